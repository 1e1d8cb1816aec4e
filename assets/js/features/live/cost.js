/** One agent's cost f, and how to minimise it. docs/method.md has the formula. */

import { range } from "../../lib/format.js";

const C = 6;
const MU = 3;
const FULL_WEIGHT = 12; // points. More count for no more, so that nobody can outvote the class by tapping.
const NEWTON_STEPS = 40;

/** @param {number[]} a @param {ArrayLike<number>} b @returns {number} */
export const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);

/** @param {number} length @returns {number[]} */
export const zeros = (length) => new Array(length).fill(0);

/** φ(z), and a last 1 for the offset. @param {ClassKernel} kernel @param {number} u @param {number} v @returns {number[]} */
export function features({ factors, weights = [], frequencies = [], phases = [] }, u, v) {
  if (factors) return [...factors.map((term, k) => term.reduce((p, at) => p * ([u, v][at] ?? 1), weights[k])), 1];
  const scale = Math.sqrt(2 / phases.length);
  return [...phases.map((phase, k) => scale * Math.cos(u * frequencies[0][k] + v * frequencies[1][k] + phase)), 1];
}

/** Solves A·x = b for a positive definite A, which it spoils. @param {number[][]} A @param {number[]} b @returns {number[]} */
function solve(A, b) {
  const x = [...b];
  for (let k = 0; k < x.length; k++) {
    for (let row = k + 1; row < x.length; row++) {
      const factor = A[row][k] / A[k][k];
      for (let column = k; column < x.length; column++) A[row][column] -= factor * A[k][column];
      x[row] -= factor * x[k];
    }
  }
  for (let k = x.length - 1; k >= 0; k--) {
    for (let column = k + 1; column < x.length; column++) x[k] -= A[k][column] * x[column];
    x[k] /= A[k][k];
  }
  return x;
}

export class Cost {
  /** @param {ClassKernel} kernel @param {number[][]} points each is across, up, and a label of ±1 */
  constructor(kernel, points) {
    this.m = kernel.size;
    this.price = C * Math.min(1, FULL_WEIGHT / points.length);
    this.signed = points.map(([u, v, label]) => features(kernel, u, v).map((value) => label * value));
  }

  /** @param {number[]} x @returns {number} what the points cost */
  #loss(x) {
    const gaps = this.signed.map((row) => MU * (1 - dot(row, x)));
    const hinge = gaps.reduce((sum, gap) => sum + Math.max(gap, 0) + Math.log1p(Math.exp(-Math.abs(gap))), 0);
    return (this.price / MU) * hinge;
  }

  /** @param {number[]} x @returns {number} */
  value(x) {
    return dot(x.slice(0, -1), x) + this.#loss(x);
  }

  /** The gradient of the points' loss alone: which way they push a curve, and how hard. @param {number[]} x @returns {number[]} */
  push(x) {
    return this.gradient(x).map((value, k) => value - (k < this.m - 1 ? 2 * x[k] : 0));
  }

  /** How hard each point pushes, from 0 to 1. @param {number[]} x @returns {number[]} */
  #pushes(x) {
    return this.signed.map((row) => 1 / (1 + Math.exp(MU * (dot(row, x) - 1))));
  }

  /** @param {number[]} x @returns {number[]} */
  gradient(x) {
    const pushes = this.#pushes(x);
    return x.map(
      (value, k) =>
        (k < this.m - 1 ? 2 * value : 0) -
        this.price *
          dot(
            pushes,
            this.signed.map((row) => row[k]),
          ),
    );
  }

  /** @param {number[]} x @param {number} pull added to the diagonal @returns {number[][]} */
  #hessian(x, pull) {
    const H = range(this.m).map((k) => Object.assign(zeros(this.m), { [k]: pull + (k < this.m - 1 ? 2 : 0) }));
    for (const [point, push] of this.#pushes(x).entries()) {
      const row = this.signed[point];
      const bend = this.price * MU * push * (1 - push);
      for (let j = 0; j < this.m; j++) for (let k = 0; k < this.m; k++) H[j][k] += bend * row[j] * row[k];
    }
    return H;
  }

  /**
   * The u that minimises f(u) + qᵀu + ½ pull ‖u − v‖², by damped Newton steps.
   * @param {number[]} q @param {number} pull @param {number[]} v @returns {number[]}
   */
  minimise(q, pull, v) {
    /** @param {number[]} u @returns {number} */
    const objective = (u) =>
      this.value(u) + u.reduce((sum, value, k) => sum + q[k] * value + (pull / 2) * (value - v[k]) ** 2, 0);
    let u = v;
    for (let count = 0; count < NEWTON_STEPS; count++) {
      const slope = this.gradient(u).map((value, k) => value + q[k] + pull * (u[k] - v[k]));
      const step = solve(this.#hessian(u, pull), slope);
      const before = objective(u);
      const gain = dot(slope, step);
      const moved = (share) => u.map((value, k) => value - share * step[k]);
      if (gain < 1e-8) return moved(1);
      let share = 1;
      while (share > 1e-9 && objective(moved(share)) > before - 0.1 * share * gain) share /= 2;
      u = moved(share);
    }
    return u;
  }

  /** What the agent would learn alone. With one class it always names that, and with no point it is 0. @returns {number[]} */
  alone() {
    const labels = [...new Set(this.signed.map((row) => row[this.m - 1]))];
    if (labels.length < 2) return [...zeros(this.m - 1), labels[0] ?? 0];
    return this.minimise(zeros(this.m), 1e-9, zeros(this.m));
  }
}
