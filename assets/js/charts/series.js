/** What each chart against time shows. To add one, add it to SERIES and give it a card in components/panels/watch.py. */

import { byId } from "../dom.js";
import { parameterName, range } from "../format.js";
import { chosenAgents } from "../highlight.js";
import { pinned } from "../pin.js";
import { agentColour, look, translucent } from "../theme.js";

/** @typedef {import("../run.js").Run} Run */

const MAX_LINES = 12; // above this many agents, a band stands for all but a few
const MAX_PARAMETERS = 6;
const FLOOR = 1e-20; // for logarithmic axes
const DASHES = ["solid", "solid", "2px,2px", "2px,2px", "7px,2px", "7px,2px"];

/** @param {Run} run @returns {boolean} */
export const isBanded = (run) => run.scene.n > MAX_LINES;

/** @param {string} name @param {ArrayLike<number>} x @param {ArrayLike<number>} y @param {any} style @param {any} [more] @returns {any} */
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
function levels(run, name, values, style = {}, more = {}) {
  const { times, stages } = run.scene;
  const heights = stages.map(typeof values === "function" ? values : () => values);
  // A logarithmic axis has no zero, so each line needs a point just after it.
  const spans = stages.flatMap(({ frame }, k) => [
    times[Math.max(0, frame - 1)],
    times[frame || 1],
    times[(stages[k + 1]?.frame ?? times.length) - 1],
  ]);
  const x = heights[0].flatMap(() => [...spans, null]);
  const y = heights[0].flatMap((_, k) => [...heights.flatMap((stage) => [stage[k], stage[k], stage[k]]), null]);
  return line(name, x, y, { color: look.ink, dash: "dash", width: 1.2 * look.scale, ...style }, more);
}

/** Several curves as one trace, which Plotly draws much faster. @param {ArrayLike<number>[]} pieces @returns {Float64Array} */
function joined(pieces) {
  const all = new Float64Array(pieces.length * (pieces[0].length + 1)).fill(Number.NaN);
  for (const [k, piece] of pieces.entries()) all.set(piece, k * (piece.length + 1));
  return all;
}

/** @param {Run} run @param {((agent: number) => Float32Array)[]} quantities @returns {any[]} */
function perAgent(run, quantities) {
  const { n } = run.scene;
  const { times } = run;
  const x = joined(quantities.map(() => times));
  const lines = chosenAgents(n, isBanded(run) ? 3 : n).map((agent) => {
    const y = joined(quantities.map((quantity) => quantity(agent)));
    return line(
      `Agent ${agent + 1}`,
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
  const round = [...times, ...times.toReversed()];
  const fill = {
    fill: "toself",
    fillcolor: translucent(look.soft, 0.22),
    hoverinfo: "skip",
    hovertemplate: undefined,
    showlegend: false,
  };
  return [line(`All ${n} agents`, joined(outlines.map(() => round)), joined(outlines), { width: 0 }, fill), ...lines];
}

/** @param {Run} run @returns {boolean} */
export const hasManyParameters = (run) => run.scene.m > MAX_PARAMETERS;

/** All, or else the one that the user chose, or else ν and the three largest. @param {Run} run @returns {number[]} */
function shownParameters(run) {
  const { m, optimum } = run.scene;
  if (!hasManyParameters(run)) return range(m);
  const choice = byId("parameter").value;
  if (choice !== "" && Number(choice) < m) return [Number(choice)];
  const largest = range(m - 1).sort((a, b) => Math.abs(optimum[b]) - Math.abs(optimum[a]));
  return [...largest.slice(0, 3).sort((a, b) => a - b), m - 1];
}

/** @param {Float32Array} values @returns {Float32Array} */
const sizes = (values) => values.map((value) => Math.max(FLOOR, Math.abs(value)));

/** A positive quantity, over the pinned run's. @param {Run} run @param {string} name @param {string} quantity @returns {any[]} */
function withPinned(run, name, quantity) {
  const curve = (each, label, style) => line(label, each.times, sizes(each.column(each.series[quantity])), style);
  const own = curve(run, name, { color: look.ink, width: 2.2 * look.scale });
  return pinned.run ? [curve(pinned.run, "Pinned", { color: look.pinned, width: 3.5 * look.scale }), own] : [own];
}

/** A logarithmic axis with a few whole powers of ten. @param {...ArrayLike<number>} curves @returns {any} */
export function decades(...curves) {
  const powers = curves.flatMap((values) => Array.from(values, (value) => Math.log10(Math.max(FLOOR, value))));
  const [low, high] = [Math.min(...powers) - 0.1, Math.max(...powers) + 0.1];
  const range = high - low < 2 ? [Math.floor(low), Math.ceil(high)] : [low, high];
  return { type: "log", range, dtick: Math.ceil((high - low) / 5) };
}

/** Names for the optimum's levels, moved apart where they would collide. @param {Run} run @param {number[]} shown @param {any[]} traces @returns {any[]} */
function levelNames(run, shown, traces) {
  const { optimum, m } = run.scene;
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { y } of traces)
    for (const value of y) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const pixels = (byId("parameters").clientHeight - 40 * look.scale) / (1.1 * (high - low));
  let above = Number.POSITIVE_INFINITY;
  return shown
    .toSorted((a, b) => optimum[b] - optimum[a])
    .map((k) => {
      above = Math.min(optimum[k] * pixels, above - 12 * look.scale);
      const yshift = above - optimum[k] * pixels;
      return {
        text: parameterName(k, m),
        xref: "paper",
        x: 1,
        xanchor: "left",
        y: optimum[k],
        yshift,
        showarrow: false,
      };
    });
}

/** @type {Record<string, import("./time-chart.js").Series>} */
export const SERIES = {
  distance: (run) => {
    const data = [
      ...withPinned(run, "Furthest agent", "distance"),
      line("Disagreement", run.times, sizes(run.column(run.series.disagreement)), { color: look.soft, dash: "dot" }),
    ];
    const yaxis = decades([0.001], ...data.map(({ y }) => y));
    return { data: [...data, levels(run, "Arrived", [0.001], { color: look.good })], yaxis, keyed: true };
  },

  accuracy: (run) => {
    const part = run.accuracy.test ? byId("accuracy-part").value : "train";
    const data = perAgent(run, [(agent) => run.column(run.accuracy[part], agent)]);
    const scores = run.scores?.parts[part];
    if (scores) {
      const alone = data.filter(({ meta }) => meta && scores.alone[meta.agent] !== null);
      for (const { meta, name, line: style } of alone) {
        data.push(
          levels(
            run,
            `${name} alone`,
            [scores.alone[meta.agent]],
            { color: style.color, dash: "dot" },
            { uid: `alone${meta.agent}`, meta, showlegend: false },
          ),
        );
      }
      data.push(
        line("Learning alone", [null], [null], { color: look.soft, dash: "dot" }),
        levels(run, "Central SVM", [scores.central]),
      );
    }
    return { data, yaxis: { tickformat: ".0%" }, keyed: true, view: part };
  },

  parameters: (run) => {
    const { m } = run.scene;
    const shown = shownParameters(run);
    const agents = perAgent(
      run,
      shown.map((k) => (agent) => run.column(run.series.x, agent * m + k)),
    );
    const data = [...agents, levels(run, "Optimum", ({ optimum }) => shown.map((k) => optimum[k]))];
    return { data, layout: { annotations: levelNames(run, shown, data) }, view: shown };
  },

  loss: (run) => {
    const data = [
      ...withPinned(run, "F", "loss"),
      levels(run, "Optimal value", ({ optimalLoss }) => [optimalLoss], { color: look.good }),
    ];
    const runaway = Math.max(...run.column(run.series.loss)) > 100 * run.scene.stages.at(-1).optimalLoss;
    return {
      data,
      yaxis: runaway ? decades(run.column(run.series.loss), [run.scene.stages.at(-1).optimalLoss]) : { type: "linear" },
      view: runaway,
    };
  },

  lyapunov: (run) => {
    const data = withPinned(run, "V", "lyapunov");
    return { data, yaxis: decades(...data.map(({ y }) => y)) };
  },

  gradient: (run) => {
    const data = shownParameters(run).map((k, place) => {
      const style = {
        color: place % 2 ? translucent(look.soft, 0.6) : look.ink,
        dash: DASHES[place],
        width: 1.3 * look.scale,
      };
      return line(parameterName(k, run.scene.m), run.times, sizes(run.column(run.series.gradientSum, k)), style);
    });
    return { data, yaxis: decades(...data.map(({ y }) => y)), keyed: true };
  },
};
