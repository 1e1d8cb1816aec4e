/** Reads the packets that components/tasks/wire.py writes. */

/** @type {Record<string, (bytes: ArrayBuffer) => ArrayLike<number>>} */
const KINDS = {
  u1: (bytes) => new Uint8Array(bytes),
  f4: (bytes) => new Float32Array(bytes),
  f8: (bytes) => [...new Float64Array(bytes)],
};

/** @param {ArrayBuffer} body @returns {any[]} */
export function decode(body) {
  const view = new DataView(body);
  const packets = [];
  for (let at = 0; at < body.byteLength; ) {
    const tail = at + 8 + view.getUint32(at, true);
    const head = new TextDecoder().decode(new Uint8Array(body, at + 8, tail - at - 8));
    /** @param {any} value @returns {any} */
    const restore = (value) => {
      if (!value || typeof value !== "object") return value;
      if (Array.isArray(value)) return value.map(restore);
      if (value.$array) return KINDS[value.$array[0]](body.slice(tail + value.$array[1], tail + value.$array[2]));
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, restore(inner)]));
    };
    packets.push(restore(JSON.parse(head)));
    at = tail + view.getUint32(at + 4, true);
  }
  return packets;
}
