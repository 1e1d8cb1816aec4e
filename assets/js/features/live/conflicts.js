/** Whose points contradict the hidden shape, and, in a class with no such truth, whose points oppose whose. */

import { dot } from "./cost.js";
import { agentsByGroup, distance, medianCurve, outside } from "./room.js";

const SLACK = 0.1; // of the shape's size: a finger may slip that far over its border
const LEAST_WRONG = { points: 4, share: 0.125 };
const NEARLY_AGREED = 0.15; // while the curves are further apart, everyone pushes
const OPPOSED = { product: -400, cosine: -0.75 }; // beyond those of students who paint one picture

/** @param {number[]} shape @param {number[][]} points @returns {number} how many contradict it, or 0 if few do */
export function wrongPoints(shape, points) {
  const count = points.filter(([u, v, label]) => label * outside(shape, u, v) < -SLACK).length;
  return count >= LEAST_WRONG.points && count >= LEAST_WRONG.share * points.length ? count : 0;
}

/** @param {{uses_shape: boolean}[]} agents @returns {boolean} whether half of them or more took points from the shape */
export const isShapeInUse = (agents) =>
  2 * agents.filter(({ uses_shape }) => uses_shape).length >= Math.max(1, agents.length);

/**
 * @template {{uses_shape: boolean, wrong: number}} Student
 * @param {Student[]} agents @returns {Student[]} those whose points contradict a shape that the class is learning
 */
export const contradicting = (agents) => (isShapeInUse(agents) ? agents.filter(({ wrong }) => wrong) : []);

/**
 * The pairs whose points push the shared curve hard, in opposite ways. The hardest come first.
 * @template {{seat: number, x: number[], push: number[]}} Student
 * @param {Room} room @param {Student[]} agents @returns {Student[][] | null} null until there is a shared curve
 */
export function opposedPairs(room, agents) {
  const groups = agentsByGroup(room, agents);
  /** @param {Student[]} group @returns {boolean} */
  const isClose = (group) => {
    const centre = medianCurve(group);
    return group.every(({ x }) => distance(x, centre) < NEARLY_AGREED);
  };
  if (room.phase === "waiting" || !groups.every(isClose)) return null;
  /** @param {Student} student @returns {number} */
  const size = ({ push }) => Math.hypot(...push);
  return groups
    .flatMap((group) => group.flatMap((one, k) => group.slice(k + 1).map((other) => [one, other])))
    .filter(
      ([one, other]) => dot(one.push, other.push) < Math.min(OPPOSED.product, OPPOSED.cosine * size(one) * size(other)),
    )
    .sort(([a, b], [c, d]) => dot(a.push, b.push) - dot(c.push, d.push));
}
