/** The axis of time. On a log scale it starts afresh at each event, so that what follows a late one has room. */

import { brief } from "../lib/format.js";
import { pinned } from "../model/player.js";
import { axis } from "./plot.js";

const ONSET = 0.003; // the time after an event below which the scale is even

/**
 * @typedef {object} TimeScale
 * @property {Record<string, any>} axis
 * @property {((t: number) => number) | null} place where a time goes on the axis, unless that is the time itself
 */

/** @param {Run} run @param {boolean} logarithmic @param {number} [labels] the most that fit @returns {TimeScale} */
export function timeScale(run, logarithmic, labels = 5) {
  const { times } = run.scene;
  const end = Math.max(times[run.last], pinned.run?.times.at(-1) ?? 0);
  const starts = [...new Set([0, ...run.scenario.events.map(({ at }) => at)])].sort((a, b) => a - b);
  if (!logarithmic) return { axis: axis({ title: "time t", type: "linear", range: [0, end] }), place: null };
  if (starts.length === 1) {
    const range = [Math.max(Math.min(times[3], end / 10), end / 1e6), end].map(Math.log10);
    const ticks = { tickformat: "~g", tickangle: 0, dtick: Math.ceil((range[1] - range[0]) / Math.min(labels, 5)) };
    return { axis: axis({ title: "time t, on a log scale", type: "log", range, ...ticks }), place: null };
  }
  const stretch = (span) => Math.log10(1 + span / ONSET);
  const offsets = [0];
  for (let k = 1; k < starts.length; k++) offsets.push(offsets[k - 1] + stretch(starts[k] - starts[k - 1]));
  /** @param {number} t @returns {number} */
  const place = (t) => {
    const k = starts.findLastIndex((start) => start <= t);
    return t === null || k < 0 ? Number.NaN : offsets[k] + stretch(t - starts[k]);
  };
  const ticks = [];
  for (const t of [end, ...starts, ...starts.map((start) => start + 0.1)])
    if (t <= end && ticks.every((other) => Math.abs(place(other) - place(t)) > place(end) / labels)) ticks.push(t);
  const named = { tickvals: ticks.map(place), ticktext: ticks.map((t) => (t ? brief(t, 3) : "0")), tickangle: 0 };
  const title = "log time, from each event";
  return { axis: axis({ title, type: "linear", range: [0, place(end)], ...named }), place };
}

/** @param {any} trace @param {TimeScale} scale @returns {any} */
export function onScale(trace, { place }) {
  if (!place) return trace;
  const hovertemplate = trace.hovertemplate?.replace("%{x:", "%{customdata:");
  return { ...trace, x: Array.from(trace.x, place), customdata: Array.from(trace.x), hovertemplate };
}
