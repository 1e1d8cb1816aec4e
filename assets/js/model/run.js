/** One run's frames, as they arrive. Each run has its own arrays, so two can never mix. */

import { range } from "../lib/format.js";
import { required } from "../lib/required.js";
import { highlight } from "./highlight.js";

/** @typedef {{source: Uint8Array | Uint16Array, target: Uint8Array | Uint16Array, weight: Float32Array, total: number}} Links */

export class Run {
  /** How many frames are here. */
  count = 0;
  /** Whether no more will come. */
  complete = false;
  /** It is the first packet, so any run with a frame has it. */
  scene = /** @type {Scene} */ ({});
  /** @type {Verdict | null} */
  verdict = null;
  /** @type {Scores | null} */
  scores = null;
  /** The same run without its last event. @type {Run | null} */
  ghost = null;
  /** Each frame's network. @type {Links[]} */
  networks = [];
  /** For each two-class problem. @type {Record<string, Float32Array>[]} */
  #series = [];
  /** By "train" and "test", (frames, n). @type {Record<string, Float32Array>} */
  accuracy = {};

  /** @param {Scenario} scenario @param {Float32Array} [basis] of an earlier run, which the server need not send again */
  constructor(scenario, basis = undefined) {
    this.earlierBasis = basis;
    this.scenario = scenario;
  }

  /** @param {RunPacket} packet */
  add(packet) {
    if (packet.kind === "frames") this.#addFrames(packet);
    else Object.assign(this, { [packet.kind]: packet });
    if (packet.kind === "scene") packet.plane.basis ??= required(this.earlierBasis);
    if (packet.kind === "verdict") this.complete = true;
  }

  /** @param {Frames} packet */
  #addFrames(packet) {
    const added = packet.network.length;
    /** @param {Record<string, Float32Array>} arrays @param {string} name @param {Float32Array} values */
    const append = (arrays, name, values) => {
      const width = values.length / added;
      arrays[name] ??= new Float32Array(this.scene.times.length * width);
      arrays[name].set(values, this.count * width);
    };
    for (const [problem, series] of packet.series.entries()) {
      this.#series[problem] ??= {};
      for (const [name, values] of Object.entries(series)) append(this.#series[problem], name, values);
    }
    for (const [name, values] of Object.entries(packet.accuracy)) append(this.accuracy, name, values);

    const { counts, totals, source, target, weight } = packet.links;
    let end = 0;
    const networks = counts.map((count, k) => {
      end += count;
      const own = (values) => values.subarray(end - count, end);
      return { source: own(source), target: own(target), weight: own(weight), total: totals[k] };
    });
    for (const k of packet.network) this.networks.push(networks[k]);
    this.count += added;
  }

  /** @returns {number} the two-class problem on show */
  get problem() {
    return highlight.problem < this.scene.problems ? highlight.problem : 0;
  }

  /** @param {number} agent @returns {string} its site's name, or else its number in words */
  nameOf(agent) {
    return this.scene.agentNames[agent] || `Agent ${agent + 1}`;
  }

  get series() {
    return this.seriesOf(this.problem);
  }

  /** @param {number} problem */
  seriesOf(problem) {
    return this.#series[problem];
  }

  /** Of the problem on show. @param {Stage} [stage] @returns {number[]} */
  optimum(stage = this.lastStage) {
    return stage.optimum.slice(this.problem * this.scene.m, (this.problem + 1) * this.scene.m);
  }

  /** @param {Stage} [stage] @returns {number} */
  optimalLoss(stage = this.lastStage) {
    return stage.optimalLosses[this.problem];
  }

  /** @returns {Stage} */
  get lastStage() {
    return required(this.scene.stages.at(-1));
  }

  /** @returns {number} */
  get endTime() {
    return this.scene.times[this.count - 1];
  }

  /** @returns {number} */
  get lastEventTime() {
    return Math.max(...this.scenario.events.map(({ at }) => at));
  }

  /** @returns {number[]} the times of the frames that are here */
  get times() {
    return this.scene.times.slice(0, this.count);
  }

  /** @returns {number} the frame at which the timeline ends. While that is not known, it keeps ahead of the solver. */
  get last() {
    const most = this.scene.times.length - 1;
    if (this.scenario.finish !== "arrival") return most;
    const halfway = (most + required(this.scene.stages.findLast(({ frame }) => frame <= most)).frame) >> 1;
    const guess = this.scenario.events.length ? halfway : most >> 1;
    return Math.min(most, Math.max(1, this.complete ? this.count - 1 : Math.max(guess, this.count + 8)));
  }

  /** A position is a frame's number, with a fraction. @param {number} position @returns {number} */
  timeAt(position) {
    const { times } = this.scene;
    const frame = Math.min(Math.floor(position), times.length - 2);
    return times[frame] + (position - frame) * (times[frame + 1] - times[frame]);
  }

  /** @param {number} t @returns {number} */
  positionOf(t) {
    const { times } = this.scene;
    const after = times.findIndex((time) => time > t);
    if (after < 0) return times.length - 1;
    return after - 1 + (t - times[after - 1]) / (times[after] - times[after - 1]);
  }

  /**
   * Every agent's state, (n, m), blended between frames.
   * @param {number} position
   * @param {number} [problem]
   * @returns {Float64Array}
   */
  stateAt(position, problem = this.problem) {
    const size = this.scene.n * this.scene.m;
    const frame = Math.floor(position);
    const before = frame * size;
    const after = Math.min(frame + 1, this.count - 1) * size;
    const blend = position - frame;
    const { x } = this.#series[problem];
    const state = new Float64Array(size);
    for (let k = 0; k < size; k++) state[k] = x[before + k] + blend * (x[after + k] - x[before + k]);
    return state;
  }

  /**
   * The optimum and the points at a position. They move only if the data changes.
   * @param {number} position
   * @returns {Stage}
   */
  stageAt(position) {
    const stage = required(this.scene.stages.findLast(({ frame }) => frame <= position + 1e-6));
    const { points } = this.scene;
    const place = (values, k) =>
      values.map((value, point) =>
        stage.arrived?.[point] === 0 ? Number.NaN : value + (stage.spread - 1) * (value - points.centre[k]),
      );
    if (stage.points) return stage;
    const added = (k) => stage.added.map((point) => point[k]);
    const present = range(this.scene.n).filter((agent) => !stage.absent.includes(agent));
    const heldBy = (agents, point) => agents.some((agent) => this.holds(agent, point, stage));
    const all = range(points.x.length + stage.added.length);
    stage.points = {
      ...points,
      x: [...place(points.x, 0), ...added(0)],
      y: [...place(points.y, 1), ...added(1)],
      classes: Uint8Array.from([...points.classes, ...added(2)]),
      tested: Uint8Array.from(all, (point) => points.tested[point] ?? 0),
      gone: all.map((point) => heldBy(stage.absent, point) && !heldBy(present, point)),
    };
    return stage;
  }

  /** One number from each frame. @param {Float32Array} values @param {number} [index] @returns {Float32Array} */
  column(values, index = 0) {
    const width = values.length / this.scene.times.length;
    const column = new Float32Array(this.count);
    for (let frame = 0; frame < this.count; frame++) column[frame] = values[frame * width + index];
    return column;
  }

  /** @param {number} agent @param {number} point @param {Stage} stage @returns {boolean} */
  holds(agent, point, stage) {
    if (point >= this.scene.points.x.length) return stage.added[point - this.scene.points.x.length][3] === agent;
    const bit = agent * this.scene.points.x.length + point;
    return Boolean((this.scene.points.held[bit >> 3] >> (bit & 7)) & 1);
  }
}
