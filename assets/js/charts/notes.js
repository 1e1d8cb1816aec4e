/** What a lesson adds to the charts: the range of an axis, and labels at the things to notice. */

import { emit } from "../lib/events.js";
import { same } from "../model/state.js";
import { look, translucent } from "./look.js";
import { plain } from "./plot.js";

const OFFSETS = { left: [-34, 0], right: [34, 0], above: [0, -30], below: [0, 30] };
const ANCHORS = {
  left: { xanchor: "right" },
  right: { xanchor: "left" },
  above: { yanchor: "bottom" },
  below: { yanchor: "top" },
};

/** @type {{ranges: Record<string, number[]>, labels: Label[]}} */
let notes = { ranges: {}, labels: [] };

/** @param {Record<string, number[]>} ranges @param {Label[]} labels */
export function setNotes(ranges, labels) {
  if (same(notes, { ranges, labels })) return;
  notes = { ranges, labels };
  emit("notes");
}

/** @param {any} axis @param {number} value @returns {number} Plotly wants a logarithm on a logarithmic axis */
const along = (axis, value) => (axis?.type === "log" ? Math.log10(value) : value);

/** @param {string} chart @param {any} axis @returns {any} the upright axis, with the lesson's range if it has one */
export function withRange(chart, axis) {
  const range = notes.ranges[chart];
  return range ? { ...axis, range: range.map((value) => along(axis, value)) } : axis;
}

/**
 * @param {string} chart
 * @param {Record<string, any>} layout
 * @param {((t: number) => number) | null} [place] where a time goes on the axis
 * @returns {Record<string, any>} the layout, with the chart's labels
 */
export function withLabels(chart, layout, place = null) {
  const labels = notes.labels
    .filter((label) => label.chart === chart)
    .map(({ text, x, y, side }) => ({
      text: plain(text),
      x: place ? place(x) : along(layout.xaxis, x),
      y: along(layout.yaxis, y),
      ax: OFFSETS[side][0] * look.scale,
      ay: OFFSETS[side][1] * look.scale,
      ...ANCHORS[side],
      arrowhead: 2,
      arrowcolor: look.accent,
      bgcolor: translucent(look.card, 0.9),
      font: { color: look.accent, size: 14 * look.scale, weight: 600 },
    }));
  return { ...layout, annotations: [...(layout.annotations ?? []), ...labels] };
}
