/** Keeps the labels of a chart within its edges. */

import { look } from "./look.js";

const LIFT = 30; // pixels, which take a label clear of the point that it is about

/**
 * Moves each label with an arrow that is cut off at a side of the chart.
 * @param {any} graph as Plotly has drawn it
 */
export async function fitLabels(graph) {
  /** @type {Record<string, number>} */
  const moves = {};
  for (const [k, { ax, ay }] of (graph.layout.annotations ?? []).entries()) {
    if (ax === undefined) continue; // it has no arrow
    const label = graph.querySelector(`.annotation[data-index="${k}"] .annotation-text-g`);
    if (!label) continue;
    const edges = graph.querySelector(".main-svg").getBoundingClientRect();
    const { left, right } = label.getBoundingClientRect();
    const shift = left < edges.left ? edges.left - left : Math.min(0, edges.right - right);
    if (!shift) continue;
    moves[`annotations[${k}].ax`] = ax + shift;
    moves[`annotations[${k}].ay`] = ay || -LIFT * look.scale;
  }
  if (Object.keys(moves).length) await Plotly.relayout(graph, moves);
}
