/** The geometry of a link, shared by the live network and the editor. */

import { range } from "../lib/format.js";

/** @typedef {import("./seating.js").Seating} Seating */
/**
 * Two SVG paths, places for the weight with the best first, and any place on the way.
 * @typedef {{shaft: string, head: string, spots: number[][], along: (share: number) => number[]}} Arrow
 */

const MAX_AVOIDED = 20; // among more agents, links are too many to follow one by one
const DETOURS = range(20).flatMap((k) => [(k + 1) / 20, -(k + 1) / 20]);
const SAMPLES = range(24).map((k) => (k + 0.5) / 24);
const CLEARANCES = [10, 2]; // pixels: the second, where there is no room for the first

/**
 * The arrow from one agent to another. It goes round any agent in its way, where it would seem to end.
 * @param {Seating} seating @param {number} source @param {number} target
 * @param {boolean} bent whether to leave room for its opposite
 * @param {number} head its length
 * @returns {Arrow}
 */
export function arrow(seating, source, target, bent, head) {
  const [from, to] = [seating.places[source], seating.places[target]];
  // Opposite links take the same way round, close together.
  const round = source < target ? detour(seating, source, target) : -detour(seating, target, source);
  const aside = bent ? Math.min(0.18, (round ? CLEARANCES[0] : 26) / Math.hypot(to[0] - from[0], to[1] - from[1])) : 0;
  return bowed(seating, from, to, round + aside, head);
}

/**
 * The least bow that takes a link clear of the other agents, or 0 if none is needed or none does.
 * @param {Seating} seating @param {number} source @param {number} target @returns {number}
 */
function detour(seating, source, target) {
  const { places, radius, tiled } = seating;
  const others = places.filter((_, agent) => agent !== source && agent !== target);
  if (others.length > MAX_AVOIDED) return 0;
  const [from, to] = [places[source], places[target]];
  /** @param {number} dx @param {number} dy @returns {number} */
  const distance = (dx, dy) => (tiled ? Math.max(Math.abs(dx), Math.abs(dy)) : Math.hypot(dx, dy));
  /** @param {number} bow @returns {number[][]} */
  const way = (bow) => SAMPLES.map(bowed(seating, from, to, bow, 0).along);
  /** @param {number} bow @param {number} gap @returns {boolean} */
  const isClear = (bow, gap) =>
    way(bow).every(([x, y]) => others.every(([u, v]) => distance(x - u, y - v) > radius + gap));
  if (isClear(0, 0)) return 0;
  // A way outside the agents' rectangle may leave the picture, so it is tried last.
  const inside = DETOURS.filter((bow) => isAmong(places, way(bow)[SAMPLES.length / 2], radius));
  for (const bows of [inside, DETOURS]) {
    for (const gap of CLEARANCES) {
      const found = bows.find((bow) => isClear(bow, gap));
      if (found) return found;
    }
  }
  return 0;
}

/** @param {number[][]} places @param {number[]} point @param {number} margin @returns {boolean} */
const isAmong = (places, point, margin) =>
  point.every(
    (value, k) =>
      places.some((place) => place[k] - margin <= value) && places.some((place) => place[k] + margin >= value),
  );

/**
 * An arrow from one agent's rim to another's.
 * @param {Seating} seating @param {number[]} from @param {number[]} to
 * @param {number} bow how far its control point lies to the side, as a share of its length
 * @param {number} head @returns {Arrow}
 */
function bowed({ radius, tiled }, [x0, y0], [x1, y1], bow, head) {
  const bend = [(x0 + x1) / 2 + bow * (y1 - y0), (y0 + y1) / 2 - bow * (x1 - x0)];
  /** @param {number} x @param {number} y @param {number} beyond the rim @param {number} [aside] @returns {number[]} */
  const towardsBend = (x, y, beyond, aside = 0) => {
    const reach = Math.hypot(bend[0] - x, bend[1] - y) || 1;
    const [dx, dy] = [(bend[0] - x) / reach, (bend[1] - y) / reach];
    const out = beyond + radius / (tiled ? Math.max(Math.abs(dx), Math.abs(dy), 0.7) : 1);
    return [x + out * dx - aside * dy, y + out * dy + aside * dx].map((value) => Math.round(10 * value) / 10);
  };
  const start = towardsBend(x0, y0, 0);
  const tip = towardsBend(x1, y1, 1);
  const neck = towardsBend(x1, y1, head);
  const barbs = [1, -1].map((side) => towardsBend(x1, y1, 1 + head, 0.42 * side * head));
  /** @param {number} s @returns {number[]} */
  const along = (s) => [0, 1].map((k) => (1 - s) ** 2 * start[k] + 2 * s * (1 - s) * bend[k] + s ** 2 * tip[k]);
  // Off centre, since links that cross tend to do so near their middles.
  const spots = [0.44, 0.32, 0.58, 0.22, 0.7].map(along);
  return { shaft: `M${start}Q${bend} ${neck}`, head: `M${tip}L${barbs[0]}L${barbs[1]}Z`, spots, along };
}

/** @param {number} n @param {number} room the drawing's shorter side @returns {number} */
export const discRadius = (n, room) =>
  Math.max(2.5, Math.min(0.065 * room + 1, 18, (1.15 * room) / n, (0.2 * room) / Math.sqrt(n)));

/**
 * @param {number} width @param {number} height of a label
 * @returns {(spots: number[][]) => {x: number, y: number}} picks a spot that no earlier label has taken
 */
export function labelPlacer(width, height) {
  const taken = [];
  return (spots) => {
    const [x, y] =
      spots.find(([u, v]) => taken.every(([p, q]) => Math.abs(u - p) > width || Math.abs(v - q) > height)) ?? spots[0];
    taken.push([x, y]);
    return { x, y };
  };
}
