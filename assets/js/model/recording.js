/** Jobs' answers in a form that an exported file can hold, and play back with no server. */

import { Refusal } from "../net/api.js";
import { Job } from "../net/job.js";
import { canCompress, fromBase64, toBase64 } from "../net/link.js";
import { decode } from "../net/wire.js";
import { inUse, same } from "./state.js";

/** @typedef {{order: {task: string, scenario: Scenario, options: Record<string, any>}, packets: any[]}} Recorded */

const TOO_OLD = "This needs a newer browser, such as Safari 16.4.";

/** A run's grid is always recorded, so it does not matter which one the page has. @param {Recorded["order"]} order */
const essence = ({ task, scenario, options: { has_basis, ...options } }) => [task, inUse(scenario), options];

/** @param {Recorded[]} recording @param {Recorded["order"]} order @returns {any[] | undefined} */
export const packetsFor = (recording, order) =>
  recording.find((each) => same(essence(each.order), essence(order)))?.packets;

/**
 * Writes one packet, as net/wire.js reads them. Equal arrays are kept once, since many runs share a grid.
 * @param {Recorded[]} recording @returns {Promise<string>}
 */
export async function packRecording(recording) {
  if (!canCompress()) throw new Error(TOO_OLD);
  /** @type {{octets: Uint8Array, at: number}[]} */
  const kept = [];
  let end = 0;
  const head = JSON.stringify(recording, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const octets = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    const twin = kept.find(
      (each) => each.octets.length === octets.length && each.octets.every((byte, k) => byte === octets[k]),
    );
    const at = twin?.at ?? end;
    if (!twin) {
      kept.push({ octets, at });
      end += octets.length;
    }
    return { $array: [value instanceof Float32Array ? "f4" : "u1", at, at + octets.length] };
  });
  const text = new TextEncoder().encode(head);
  const whole = new Blob([Uint32Array.of(text.length, end), text, ...kept.map(({ octets }) => octets.slice())]);
  return toBase64(await new Response(whole.stream().pipeThrough(new CompressionStream("deflate"))).blob());
}

/** @param {string} packed @returns {Promise<Recorded[]>} */
async function unpackRecording(packed) {
  if (!canCompress()) throw new Error(TOO_OLD);
  const octets = fromBase64(packed).stream().pipeThrough(new DecompressionStream("deflate"));
  return decode(await new Response(octets).arrayBuffer())[0];
}

/** From now on, every job is answered from a recording. @param {string} packed */
export function playBack(packed) {
  const recording = unpackRecording(packed);
  Job.standIn = async (order) => {
    const packets = packetsFor(await recording, order);
    if (!packets) throw new Refusal("This file holds only the runs that were saved in it, and that is none of them.");
    return structuredClone(packets);
  };
}
