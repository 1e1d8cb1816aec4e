/** What each chart against time shows. To add one, add it to SERIES with inOwnCard. */

import { byId } from "../lib/dom.js";
import { parameterName, range } from "../lib/format.js";
import { required } from "../lib/required.js";
import { why } from "../model/why.js";
import { agentColour, look, translucent } from "./look.js";
import { plain } from "./plot.js";
import { decades, levels, line, MAX_LINES, perAgent, pinnedLines, sizes, withPinned } from "./traces.js";

/** @typedef {import("./time-chart.js").Chart & {card?: {title: string, hint: string}}} Chart */

const MAX_PARAMETERS = 6;
const DASHES = ["solid", "solid", "2px,2px", "2px,2px", "7px,2px", "7px,2px"];

/** @param {Run} run @returns {boolean} */
export const hasManyParameters = (run) => run.scene.m > MAX_PARAMETERS;

/** @param {Run} run @returns {number[]} */
const firstAgents = (run) => range(Math.min(run.scene.n, MAX_LINES));

/**
 * With a linear kernel each ω belongs to one input, and takes its name.
 * @param {Run} run
 * @param {number} k
 * @param {number} [most] letters
 * @returns {string}
 */
export function weightName({ scenario, scene: { inputs, m, plane } }, k, most = 60) {
  const name = scenario.kernel === "linear" && !plane.square && inputs.length === m - 1 && inputs[k];
  return !name ? parameterName(k, m) : name.length > most ? `${name.slice(0, most - 1)}…` : name;
}

/** All, or else the one that the user chose, or else ν and the three largest. @param {Run} run @returns {number[]} */
function shownParameters(run) {
  const { m } = run.scene;
  const optimum = run.optimum();
  const choice = Number.parseInt(byId("parameter").value, 10);
  if (choice < m) return [choice];
  if (!hasManyParameters(run)) return range(m);
  const largest = range(m - 1).sort((a, b) => Math.abs(optimum[b]) - Math.abs(optimum[a]));
  return [...largest.slice(0, 3).sort((a, b) => a - b), m - 1];
}

/** @param {any[]} traces @returns {number[]} a range that holds them all, with a little room */
function spanOf(traces) {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { y } of traces)
    for (const value of y) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const room = 0.05 * (high - low || 1);
  return [low - room, high + room];
}

/**
 * Names for the optimum's levels, moved apart where they would collide.
 * @param {Run} run
 * @param {number[]} shown
 * @param {number[]} span of the axis
 * @returns {any[]}
 */
function levelNames(run, shown, [low, high]) {
  const optimum = run.optimum();
  const pixels = (byId("parameters").clientHeight - 42 * look.scale) / (high - low);
  const gap = 12 * look.scale;
  let above = Number.POSITIVE_INFINITY;
  return [...shown]
    .sort((a, b) => optimum[b] - optimum[a])
    .map((k, place) => {
      const lowest = low * pixels + gap * (shown.length - 1 - place); // which leaves room for those below
      above = Math.min(Math.max(optimum[k] * pixels, lowest), above - gap);
      const yshift = above - optimum[k] * pixels;
      return {
        text: plain(weightName(run, k, 11)),
        xref: "paper",
        x: 1,
        xanchor: "left",
        y: optimum[k],
        yshift,
        showarrow: false,
      };
    });
}

/**
 * A chart that gets a plain card at the end of the Watch view. The others have their places in the layout.
 * @param {string} title
 * @param {string} hint
 * @param {Chart} series
 * @returns {Chart}
 */
const inOwnCard = (title, hint, series) => Object.assign(series, { card: { title, hint } });

/** @type {Record<string, Chart>} */
export const SERIES = {
  distance: (run) => {
    const data = [
      ...withPinned(run, "Furthest agent", "distance"),
      line("Disagreement", run.times, sizes(run.column(run.series.disagreement)), { color: look.soft, dash: "dot" }),
    ];
    const yaxis = decades([0.001], ...data.map(({ y }) => y));
    return { data: [...data, levels(run, "Arrived", [0.001], { color: look.good })], yaxis, keyed: true };
  },

  disagreement: (run) => {
    const data = withPinned(run, "Disagreement", "disagreement");
    return { data, yaxis: decades(...data.map(({ y }) => y)), keyed: data.length > 1 };
  },

  trackers: () => {
    if (!why.found) return { data: [] };
    const { run, trackers } = why.found;
    const agents = trackers.gradients.length / run.count;
    /** @param {string} name @param {Float32Array | null} values @param {any} style @returns {any[]} */
    const lines = (name, values, style) => {
      const own = (agent) => values?.filter((_, k) => k % agents === agent) ?? [];
      const each = (agent) =>
        line(
          `${plain(run.nameOf(agent))}: ${name.toLowerCase()}`,
          run.times,
          own(agent),
          { ...style, color: agentColour(agent) },
          { uid: `${style.dash}${agent}`, meta: { agent }, showlegend: false },
        );
      return values ? [...range(agents).map(each), line(name, [null], [null], { ...style, color: look.soft })] : [];
    };
    const data = [
      ...lines("Own gradient", trackers.gradients, { dash: "dot" }),
      ...lines("Tracker", trackers.trackers, { dash: "solid" }),
    ];
    return {
      data,
      yaxis: {
        title: `along ${parameterName(trackers.parameter, run.scene.m)}`,
        range: [-trackers.reach, trackers.reach],
        zeroline: true,
        zerolinecolor: look.line,
      },
      keyed: true,
    };
  },

  bias: (run) => {
    const data = withPinned(run, "Length of Σq", "bias", 0);
    return { data, yaxis: { type: "linear", rangemode: "nonnegative" }, keyed: data.length > 1 };
  },

  accuracy: (run) => {
    const part = run.accuracy.test ? byId("accuracy-part").value : "train";
    const data = [
      ...pinnedLines((old) =>
        old.accuracy[part] ? firstAgents(old).map((agent) => old.column(old.accuracy[part], agent)) : [],
      ),
      ...perAgent(run, [(agent) => run.column(run.accuracy[part], agent)]),
    ];
    const scores = run.scores?.parts[part];
    if (scores) {
      const alone = data.filter(({ meta }) => meta && scores.alone[meta.agent] !== null);
      for (const { meta, name, line: style } of alone) {
        data.push(
          levels(
            run,
            `${name} alone`,
            [required(scores.alone[meta.agent])],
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
    data.push(levels(run, "Commonest class", [run.scene.baselines[part]], { color: look.bad, dash: "7px,2px" }));
    return { data, yaxis: { tickformat: ".0%" }, keyed: true, view: part };
  },

  parameters: (run) => {
    const { m } = run.scene;
    const shown = shownParameters(run);
    const agents = perAgent(
      run,
      shown.map((k) => (agent) => run.column(run.series.x, agent * m + k)),
    );
    const before = pinnedLines((old) =>
      old.scene.m === m
        ? firstAgents(old).flatMap((agent) => shown.map((k) => old.column(old.series.x, agent * m + k)))
        : [],
    );
    const data = [...before, ...agents, levels(run, "Optimum", (stage) => shown.map((k) => run.optimum(stage)[k]))];
    const span = spanOf(data);
    return {
      data,
      yaxis: { range: span }, // Plotly's own would grow to hold the names
      layout: { annotations: levelNames(run, shown, span) },
      view: [shown, run.problem],
      room: Math.max(...shown.map((k) => weightName(run, k, 11).length)),
    };
  },

  loss: (run) => {
    const data = [
      ...withPinned(run, "F", "loss"),
      levels(run, "Optimal value", (stage) => [run.optimalLoss(stage)], { color: look.good }),
    ];
    const runaway = Math.max(...run.column(run.series.loss)) > 100 * run.optimalLoss();
    return {
      data,
      yaxis: runaway ? decades(run.column(run.series.loss), [run.optimalLoss()]) : { type: "linear" },
      view: runaway,
    };
  },

  lyapunov: (run) => {
    const data = withPinned(run, "V", "lyapunov");
    return { data, yaxis: decades(...data.map(({ y }) => y)) };
  },

  gradient: inOwnCard("Gradient sum", "The slope that is left.", (run) => {
    const before = pinnedLines((old) =>
      old.scene.m === run.scene.m ? shownParameters(run).map((k) => sizes(old.column(old.series.gradientSum, k))) : [],
    );
    const own = shownParameters(run).map((k, place) => {
      const style = {
        color: place % 2 ? translucent(look.soft, 0.6) : look.ink,
        dash: DASHES[place],
        width: 1.3 * look.scale,
      };
      return line(parameterName(k, run.scene.m), run.times, sizes(run.column(run.series.gradientSum, k)), style);
    });
    const data = [...before, ...own];
    return { data, yaxis: decades(...data.map(({ y }) => y)), keyed: true };
  }),
};
