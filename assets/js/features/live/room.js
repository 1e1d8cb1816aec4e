/** What follows from a room's settings: who is linked to whom, the hidden shape, and whether the agents agree. */

import { range } from "../../lib/format.js";
import { mean } from "../../lib/lists.js";
import { dot, features } from "./cost.js";

export const REACH = 1.5;
export const AGREED = { spread: 0.005, pull: 0.02 };
const GOLDEN_ANGLE = 2.39996;
const CORNER = 1.1; // radians
const BAND = [0.08, 0.55]; // how far from the border points lie, on either side
const HANDFUL = 12;

/** How many seats on each agent sends, among n. @type {Record<string, (n: number) => number[]>} */
const HOPS = {
  exponential: (n) => range(Math.ceil(Math.log2(n))).map((k) => 2 ** k),
  grid: (n) => [1, Math.round(Math.sqrt(n))].flatMap((hop) => [hop, n - hop]),
  two_way_ring: (n) => [1, n - 1],
};

/** The seats that can hear of each other. A split goes by seat, so that a newcomer moves nobody. @param {Room} room @returns {number[][]} */
export const groupsOf = ({ seats, split }) =>
  (split ? [0, 1].map((side) => seats.filter((seat) => seat % 2 === side)) : [seats]).filter(({ length }) => length);

/** @param {Room} room @param {number} seat @returns {{group: number[], sources: number[], targets: number[]}} */
export function neighbours(room, seat) {
  const group = groupsOf(room).find((seats) => seats.includes(seat)) ?? [seat];
  const n = group.length;
  const place = group.indexOf(seat);
  const hops = [...new Set(HOPS[room.network](n).map((hop) => hop % n))].filter(Boolean);
  const [sources, targets] = [-1, 1].map((way) => hops.map((hop) => group[(place + n + way * hop) % n]));
  return { group, sources, targets };
}

/** @param {number[]} a @param {number[]} b @returns {number} */
export const distance = (a, b) => Math.hypot(...a.map((value, k) => value - b[k]));

/**
 * Agents can share a curve that is still on its way, so the trackers must have faded too.
 * Agents who had agreed get some slack, or else the answer would flicker as they pass the limits.
 * @param {{x: number[], pull: number}[]} agents @param {boolean} [hadAgreed]
 * @returns {{spread: number, agreed: boolean}}
 */
export function agreement(agents, hadAgreed = false) {
  const centre = mean(agents.map(({ x }) => x));
  const spread = Math.max(...agents.map(({ x }) => distance(x, centre)));
  const slack = hadAgreed ? 2 : 1;
  return { spread, agreed: spread < slack * AGREED.spread && agents.every(({ pull }) => pull < slack * AGREED.pull) };
}

/**
 * @template {{seat: number}} Student
 * @param {Room} room @param {Student[]} agents @returns {Student[][]} those of each group that has any
 */
export const agentsByGroup = (room, agents) =>
  groupsOf(room)
    .map((seats) => agents.filter(({ seat }) => seats.includes(seat)))
    .filter(({ length }) => length);

/** @param {number[]} values @returns {number} */
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

/** @param {{x: number[]}[]} agents @returns {number[]} */
export const medianCurve = (agents) => agents[0]?.x.map((_, k) => median(agents.map(({ x }) => x[k])));

/** An oval's centre, half axes and tilt. @param {() => number} [random] @returns {number[]} */
export const newShape = (random = Math.random) =>
  [
    [-0.2, 0.2],
    [-0.2, 0.2],
    [1.05, 1.25],
    [0.65, 0.85],
    [0, 3.14],
  ].map(([low, high]) => Number((low + random() * (high - low)).toFixed(2)));

/** Negative inside the shape, and positive outside. @param {number[]} shape @param {number} u @param {number} v @returns {number} */
export function outside([u0, v0, long, short, tilt], u, v) {
  const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
  return Math.hypot(((u - u0) * cos + (v - v0) * sin) / long, ((v - v0) * cos - (u - u0) * sin) / short) - 1;
}

/**
 * Points of both kinds from one corner of the shape. Seats next to each other get corners far apart.
 * @param {number[]} shape @param {number} seat @param {() => number} [random] @returns {number[][]}
 */
export function cornerPoints(shape, seat, random = Math.random) {
  const points = [];
  while (points.length < HANDFUL) {
    const [u, v] = [0, 1].map(() => 0.97 * REACH * (2 * random() - 1));
    const label = points.length % 2 ? 1 : -1;
    const turn = Math.atan2(v - shape[1], u - shape[0]) - seat * GOLDEN_ANGLE;
    const depth = label * outside(shape, u, v);
    if (Math.cos(turn) > Math.cos(CORNER / 2) && depth > BAND[0] && depth < BAND[1]) points.push([u, v, label]);
  }
  return points;
}

/** The plane as a grid, on which curves are found and scored. @param {ClassKernel} kernel @param {number} [size] */
export function gridOf(kernel, size = 48) {
  const at = (k) => REACH * ((2 * k) / (size - 1) - 1);
  const nodes = range(size * size).map((node) => [at(node % size), at(Math.floor(node / size))]);
  const rows = nodes.map(([u, v]) => features(kernel, u, v));
  const basis = Float32Array.from(range(kernel.size).flatMap((k) => rows.map((row) => row[k])));
  return { size, ranges: [0, 1].map(() => [-REACH, REACH]), nodes, rows, basis };
}

/** The share of the plane that a classifier names as the shape does. @param {ReturnType<typeof gridOf>} grid @param {number[]} shape @param {number[]} x @returns {number} */
export const score = ({ nodes, rows }, shape, x) =>
  nodes.filter(([u, v], node) => outside(shape, u, v) > 0 === dot(rows[node], x) > 0).length / nodes.length;
