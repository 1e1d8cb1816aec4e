/** Where the agents sit in the picture of the network, and how large they are. */

import { range } from "../lib/format.js";
import { discRadius } from "./arrows.js";

const MAX_TILES = 12;
const LEAST_TILE = 36; // pixels
const MAX_STRETCH = 1.3; // so that a ring still looks like one
const TILE_SHARE = 0.66; // of the way to the nearest agent

/** @typedef {{places: number[][], radius: number, tiled: boolean}} Seating tiled agents are squares, the others discs */

/** @param {number[][]} positions @param {number[]} size @param {number} margin @returns {number[][]} */
function fit(positions, size, margin) {
  const spans = [0, 1]
    .map((k) => positions.map((position) => position[k]))
    .map((values) => [Math.min(...values), Math.max(...values)]);
  const room = size.map((length, k) => (length - 2 * margin) / Math.max(1e-6, spans[k][1] - spans[k][0]));
  const scales = room.map((scale) => Math.min(scale, MAX_STRETCH * Math.min(...room)));
  return positions.map((position) =>
    size.map((length, k) => length / 2 + scales[k] * (position[k] - (spans[k][0] + spans[k][1]) / 2)),
  );
}

/** @param {number[][]} places @returns {number} the side of the largest squares that do not overlap */
const spacing = (places) =>
  Math.min(
    ...places.flatMap(([x, y], k) => places.slice(0, k).map(([u, v]) => Math.max(Math.abs(x - u), Math.abs(y - v)))),
  );

/** The largest tiles that leave room for links, or else discs. @param {number[][]} positions @param {number[]} size @returns {Seating} */
export function seat(positions, size) {
  const n = positions.length;
  const room = Math.min(...size);
  for (let side = 0.36 * room; n <= MAX_TILES && side >= LEAST_TILE; side *= 0.97) {
    const places = fit(positions, size, side / 2 + 7);
    if (side <= TILE_SHARE * spacing(places)) return { places, radius: side / 2, tiled: true };
  }
  const radius = discRadius(n, room * (n > MAX_TILES ? 1.2 : 1));
  return { places: fit(positions, size, radius + 4), radius, tiled: false };
}

/**
 * Each agent's seat, counted from the first agent along the links, if they make one ring.
 * @param {{source: ArrayLike<number>, target: ArrayLike<number>}} links @param {number} n @returns {number[] | null}
 */
export function ringSeats({ source, target }, n) {
  const next = new Map(range(source.length).map((e) => [source[e], target[e]]));
  const order = [0];
  while (order.length < n) order.push(next.get(order[order.length - 1]) ?? -1);
  const seats = range(n).map((agent) => order.indexOf(agent));
  return source.length === n && !seats.includes(-1) ? seats : null;
}

/**
 * The narrowest wedge from a centre that holds all the points.
 * @param {{x: number[], y: number[]}} points @param {number[]} centre @returns {number[]} its first and last angle
 */
export function wedgeOf({ x, y }, centre) {
  const angles = x.map((u, k) => Math.atan2(y[k] - centre[1], u - centre[0])).sort((a, b) => a - b);
  const gaps = angles.map((angle, k) => (angles[k + 1] ?? angles[0] + 2 * Math.PI) - angle);
  const widest = gaps.indexOf(Math.max(...gaps));
  const first = angles[(widest + 1) % angles.length];
  return [first, first + 2 * Math.PI - gaps[widest]];
}
