/** Level curves of ωᵀφ + ν, from the values of φ on a grid, by marching squares. */

import { required } from "../lib/required.js";

/** @typedef {Pick<Plane, "size" | "ranges">} Grid */
/** @typedef {{x: number[], y: number[]}} Curve pieces are parted by NaN */

/**
 * @param {Pick<Plane, "size" | "basis">} plane
 * @param {ArrayLike<number>} x one classifier
 * @param {Float32Array} [field] to reuse
 * @returns {Float32Array}
 */
export function decisionField({ size, basis }, x, field = new Float32Array(size * size)) {
  const nodes = size * size;
  field.fill(0);
  let k = 0;
  // Four features to a pass, since the passes over the field cost more than the products.
  for (; k + 3 < x.length; k += 4) {
    const a = x[k];
    const b = x[k + 1];
    const c = x[k + 2];
    const d = x[k + 3];
    for (let node = 0, at = k * nodes; node < nodes; node++, at++) {
      field[node] += a * basis[at] + b * basis[at + nodes] + c * basis[at + 2 * nodes] + d * basis[at + 3 * nodes];
    }
  }
  for (; k < x.length; k++) for (let node = 0; node < nodes; node++) field[node] += x[k] * basis[k * nodes + node];
  return field;
}

/** @param {Grid} grid @param {Float32Array} field @param {number} [level] @returns {Curve} */
export function contour({ size, ranges }, field, level = 0) {
  // A grid edge is 2·node for the one to the node's right, and 2·node + 1 for the one above it.
  // Going round each cell, a segment leads from where the level is crossed downwards to where it is crossed upwards.
  /** @type {Map<number, number>} */
  const next = new Map();
  for (let row = 0; row < size - 1; row++) {
    // Each cell's right corners are the next one's left.
    let b = field[row * size] > level;
    let c = field[(row + 1) * size] > level;
    for (let node = row * size, end = node + size - 1; node < end; node++) {
      const a = b;
      const d = c;
      b = field[node + 1] > level;
      c = field[node + size + 1] > level;
      if (a === b && b === c && c === d) continue;
      const above = [a, b, c, d];
      const sides = [2 * node, 2 * node + 3, 2 * (node + size), 2 * node + 1];
      // In a saddle cell, the centre says which corners are joined.
      const turn = field[node] + field[node + 1] + field[node + size] + field[node + size + 1] > 4 * level ? 1 : 3;
      for (let side = 0; side < 4; side++) {
        if (!above[side] || above[(side + 1) % 4]) continue;
        let exit = (side + turn) % 4;
        while (above[exit] || !above[(exit + 1) % 4]) exit = (exit + turn) % 4;
        next.set(sides[side], sides[exit]);
      }
    }
  }

  /** @type {Curve} */
  const curve = { x: [], y: [] };
  const [[left, right], [bottom, top]] = ranges;
  const reached = new Set(next.values());
  const starts = [...next.keys()];
  // Open curves first, from their loose ends, so that none is cut in two.
  for (const start of [...starts.filter((edge) => !reached.has(edge)), ...starts]) {
    if (!next.has(start)) continue;
    /** @type {number | undefined} */
    let edge = start;
    while (edge !== undefined) {
      const node = edge >> 1;
      const upward = edge & 1;
      const along = (level - field[node]) / (field[node + (upward ? size : 1)] - field[node]);
      curve.x.push(left + ((right - left) * ((node % size) + (upward ? 0 : along))) / (size - 1));
      curve.y.push(bottom + ((top - bottom) * (Math.floor(node / size) + (upward ? along : 0))) / (size - 1));
      const following = next.get(edge);
      next.delete(edge);
      edge = following;
    }
    curve.x.push(Number.NaN);
    curve.y.push(Number.NaN);
  }
  return curve;
}

/** Closed outlines of where the field is positive. @param {Grid} grid @param {Float32Array} field @returns {Curve} */
export function positiveRegion({ size, ranges }, field) {
  // A deeply negative border closes each curve along the grid's edge.
  const bordered = new Float32Array((size + 2) ** 2).fill(-1e30);
  for (let row = 0; row < size; row++)
    bordered.set(field.subarray(row * size, (row + 1) * size), (row + 1) * (size + 2) + 1);
  const wider = ranges.map(([low, high]) => [low - (high - low) / (size - 1), high + (high - low) / (size - 1)]);
  return contour({ size: size + 2, ranges: wider }, bordered);
}

/** @type {WeakMap<Plane, Grid & {basis: Float32Array}>} */
const halved = new WeakMap();

/** Every other row and column of a grid of even size, for a small picture. @param {Plane} plane */
export function coarser(plane) {
  if (!halved.has(plane)) {
    const { size, ranges, basis } = plane;
    halved.set(plane, {
      size: size / 2,
      ranges: ranges.map(([low, high]) => [low, high - (high - low) / (size - 1)]),
      basis: basis.filter((_, k) => k % 2 === 0 && Math.floor(k / size) % 2 === 0),
    });
  }
  return required(halved.get(plane));
}
