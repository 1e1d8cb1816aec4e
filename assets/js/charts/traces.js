import { chosenAgents } from "../model/highlight.js";
import { pinned } from "../model/player.js";
import { agentColour, GHOST, ghostColour, look, translucent } from "./look.js";
import { plain } from "./plot.js";

export const MAX_LINES = 12; // above this many agents, a band stands for all but a few
const FLOOR = 1e-20; // for logarithmic axes

/** @param {Run} run @returns {boolean} */
export const isBanded = (run) => run.scene.n > MAX_LINES;

/**
 * @param {string} name
 * @param {ArrayLike<number | null>} x
 * @param {ArrayLike<number | null>} y
 * @param {any} style
 * @param {any} [more]
 * @returns {any}
 */
export const line = (name, x, y, style, more = {}) => ({
  type: "scatter",
  mode: "lines",
  name,
  x,
  y,
  line: { width: 1.8 * look.scale, ...style },
  hovertemplate: "%{fullData.name}<br>t = %{x:.3~g}: %{y:.4~g}<extra></extra>",
  ...more,
});

/**
 * Level lines, which step if the data changes.
 * @param {Run} run @param {string} name @param {number[] | ((stage: any) => number[])} values @param {any} [style] @param {any} [more]
 * @returns {any}
 */
export function levels(run, name, values, style = {}, more = {}) {
  const { times } = run.scene;
  const stages = run.scene.stages.filter(({ frame }) => frame <= run.last);
  const heights = stages.map(typeof values === "function" ? values : () => values);
  // A logarithmic axis has no zero, so each line needs a point just after it.
  const spans = stages.flatMap(({ frame }, k) => [
    times[Math.max(0, frame - 1)],
    times[frame || 1],
    times[stages[k + 1] ? stages[k + 1].frame - 1 : run.last],
  ]);
  const x = heights[0].flatMap(() => [...spans, null]);
  const y = heights[0].flatMap((_, k) => [...heights.flatMap((stage) => [stage[k], stage[k], stage[k]]), null]);
  return line(name, x, y, { color: look.ink, dash: "dash", width: 1.2 * look.scale, ...style }, more);
}

/**
 * Several curves as one trace, which Plotly draws much faster.
 * @param {ArrayLike<number>[]} pieces
 * @returns {Float64Array}
 */
function joined(pieces) {
  const all = new Float64Array(pieces.length * (pieces[0].length + 1)).fill(Number.NaN);
  for (const [k, piece] of pieces.entries()) all.set(piece, k * (piece.length + 1));
  return all;
}

/** @param {Run} run @param {((agent: number) => Float32Array)[]} quantities @returns {any[]} */
export function perAgent(run, quantities) {
  const { n } = run.scene;
  const { times } = run;
  const x = joined(quantities.map(() => times));
  const lines = chosenAgents(n, isBanded(run) ? 3 : n).map((agent) => {
    const y = joined(quantities.map((quantity) => quantity(agent)));
    return line(
      plain(run.nameOf(agent)),
      x,
      y,
      { color: agentColour(agent), width: 1.5 * look.scale },
      { uid: `agent${agent}`, meta: { agent }, showlegend: false },
    );
  });
  if (!isBanded(run)) return lines;
  const outlines = quantities.map((quantity) => {
    const [low, high] = [quantity(0), quantity(0)];
    for (let agent = 1; agent < n; agent++) {
      const values = quantity(agent);
      for (let k = 0; k < values.length; k++) {
        low[k] = Math.min(low[k], values[k]);
        high[k] = Math.max(high[k], values[k]);
      }
    }
    return [...low, ...high.reverse()];
  });
  const round = [...times, ...[...times].reverse()];
  const fill = {
    fill: "toself",
    fillcolor: translucent(look.soft, 0.22),
    hoverinfo: "skip",
    hovertemplate: undefined,
    showlegend: false,
  };
  return [line(`All ${n} agents`, joined(outlines.map(() => round)), joined(outlines), { width: 0 }, fill), ...lines];
}

/** @param {Float32Array} values @returns {Float32Array} */
export const sizes = (values) => values.map((value) => Math.max(FLOOR, Math.abs(value)));

/**
 * A positive quantity, over the pinned run's and the ghost's.
 * @param {Run} run
 * @param {string} name
 * @param {string} quantity
 * @param {number} [floor]
 * @returns {any[]}
 */
export function withPinned(run, name, quantity, floor = FLOOR) {
  /** @param {Run} each @returns {Float32Array} */
  const values = (each) => each.column(each.series[quantity]).map((value) => Math.max(floor, value));
  const curve = (each, label, style) => line(label, each.times, values(each), style);
  const own = [curve(run, name, { color: look.ink, width: 2.2 * look.scale })];
  if (run.ghost && run.ghost.endTime > run.lastEventTime) {
    const ghost = curve(run.ghost, GHOST, { color: ghostColour(), width: 4 * look.scale });
    const first = ghost.x.findIndex((t) => t >= run.lastEventTime);
    own.unshift({ ...ghost, x: ghost.x.slice(first), y: ghost.y.slice(first) });
  }
  // Two losses can be compared only if they are of one objective.
  const best = (each) => each.optimalLoss();
  const comparable = quantity !== "loss" || (pinned.run && best(pinned.run) === best(run));
  return [...(comparable ? pinnedLines((old) => [values(old)]) : []), ...own];
}

/** The pinned run's trace, if there is one. @param {(old: Run) => ArrayLike<number>[]} curves @returns {any[]} */
export function pinnedLines(curves) {
  const pieces = pinned.run ? curves(pinned.run) : [];
  if (!pinned.run || !pieces.length) return [];
  const { times } = pinned.run;
  const [x, y] = pieces.length > 1 ? [joined(pieces.map(() => times)), joined(pieces)] : [times, pieces[0]];
  return [line(pinned.name, x, y, { color: look.pinned, width: (pieces.length > 1 ? 1.5 : 3.5) * look.scale })];
}

/** A logarithmic axis with a few whole powers of ten. @param {...ArrayLike<number>} curves @returns {any} */
export function decades(...curves) {
  const powers = curves
    .flatMap((values) => Array.from(values, (value) => Math.log10(Math.max(FLOOR, value))))
    .filter((power) => !Number.isNaN(power));
  const [low, high] = [Math.min(...powers) - 0.1, Math.max(...powers) + 0.1];
  const range = high - low < 2 ? [Math.floor(low), Math.ceil(high) + 0.04] : [low, high];
  return { type: "log", range, dtick: Math.ceil((high - low) / 5) };
}
