/**
 * One real agent, with no clock and no network of its own. docs/method.md, "Real agents", has the algorithm.
 * It sends each link's running total, never an increment, so the next message makes good any that was lost.
 */

import { clamp } from "../../lib/format.js";
import { zeros } from "./cost.js";

const ALPHA = 0.04;
/** The share of x that comes from the neighbours, and of y that goes to them. The relay's delay is caution enough. */
const MIX = 0.8;
/** The relay refuses larger numbers. Only nonsense from another agent leads there. */
const LARGEST = 1e6;

/** Shorter to send. The sender keeps the rounded total too, so both ends agree on it. @param {number} value */
const rounded = (value) => Math.round(value * 1e8) / 1e8;

export class Agent {
  /** By the receiver's seat. @type {Map<number, number[]>} */
  sent = new Map();
  /** The last message from each seat. @type {Map<number, Letter>} */
  heard = new Map();
  /** The size of the tracker y. */
  pull = 0;

  /** @param {import("./cost.js").Cost} cost which may be replaced at any time */
  constructor(cost) {
    this.cost = cost;
    this.x = cost.alone();
  }

  /** @param {Letter} letter */
  receive(letter) {
    this.heard.set(letter.seat, letter);
  }

  /** Drops both totals of each link with an agent who is gone, so that Σq is 0 over the rest. @param {number[]} seats */
  keepOnly(seats) {
    for (const totals of [this.sent, this.heard])
      for (const seat of totals.keys()) if (!seats.includes(seat)) totals.delete(seat);
  }

  /**
   * Without its tracker an agent leaves its totals as they are, so Σq is still 0 when it is switched on again.
   * @param {{sources: number[], targets: number[]}} neighbours @param {boolean} [hasTracker]
   */
  tick({ sources, targets }, hasTracker = true) {
    const { m } = this.cost;
    const q = zeros(m);
    for (let k = 0; hasTracker && k < m; k++) {
      for (const { total } of this.heard.values()) q[k] += total?.[k] ?? 0;
      for (const total of this.sent.values()) q[k] -= total[k];
    }
    const others = sources.flatMap((seat) => this.heard.get(seat) ?? []).map(({ x }) => x);
    const v = this.x.map((own, k) =>
      others.length ? own + MIX * (others.reduce((sum, x) => sum + x[k], 0) / others.length - own) : own,
    );
    this.x = this.cost.minimise(q, 1 / ALPHA, v);
    const y = this.cost.gradient(this.x).map((value, k) => value + q[k]);
    this.pull = Math.hypot(...y);
    for (const seat of hasTracker ? targets : []) {
      const total = this.sent.get(seat) ?? zeros(m);
      this.sent.set(
        seat,
        total.map((value, k) => rounded(value + (MIX * y[k]) / targets.length)),
      );
    }
    if ([this.pull, ...this.x, ...[...this.sent.values()].flat()].every((value) => Math.abs(value) < LARGEST)) return;
    this.x = this.cost.alone();
    this.pull = LARGEST;
    this.sent.clear();
  }

  /** All that it says of its learning. @returns {{x: number[], pull: number, push: number[], totals: Record<number, number[]>}} */
  message() {
    const push = this.cost.push(this.x).map((value) => clamp(Math.round(value), -LARGEST, LARGEST));
    return { x: this.x.map(rounded), pull: rounded(this.pull), push, totals: Object.fromEntries(this.sent) };
  }
}
