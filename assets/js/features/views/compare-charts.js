/** The Compare view's two charts. */

import { contour, decisionField } from "../../charts/contour.js";
import { agentColour, look, translucent } from "../../charts/look.js";
import { asTrace } from "../../charts/marks.js";
import { pick, planeLayout, pointSize, pointTraces } from "../../charts/plane.js";
import { axis, layout } from "../../charts/plot.js";
import { decades, line } from "../../charts/traces.js";
import { range } from "../../lib/format.js";
import { configuration } from "../../model/state.js";

const COSTS = ["rounds of messages", "numbers sent, over all links", "computation, in gradients of one point"];
const COLOURS = 10;
const FLOOR = 1e-8; // the centre's distance is zero, which a logarithmic axis cannot show
const MARGIN = { l: 46, r: 12, t: 6, b: 38 };

/** @param {string} name @returns {{color: string, width: number, dash: string}} */
export function styleOf(name) {
  const place = Object.keys(configuration.methods).indexOf(name);
  return {
    color: place ? agentColour(place - 1) : look.ink,
    width: (place ? 1.8 : 2.8) * look.scale,
    dash: place > COLOURS ? "7px,2px" : "solid",
  };
}

/** @param {Entrant} entrant @returns {string} */
const nameOf = ({ method, own_network, links }) =>
  configuration.methods[method].label + (own_network ? ` ★ on its own ${links.toLocaleString("en")} links` : "");

/** The range of a method's distance over the seeds. @param {Entrant} result @param {number} cost @returns {any} */
function band({ method, bands }, cost) {
  const [spent, low, , high] = bands[cost];
  const x = [...spent, ...[...spent].reverse()];
  const y = [...high, ...[...low].reverse()].map((value) => Math.max(FLOOR, value));
  const fill = { fill: "toself", fillcolor: translucent(styleOf(method).color, 0.16) };
  const silent = { hoverinfo: "skip", hovertemplate: undefined, showlegend: false };
  return line(`Range: ${configuration.methods[method].label}`, x, y, { width: 0 }, { ...fill, ...silent });
}

/** @param {Entrant} result @param {number} cost @returns {any} */
function median(result, cost) {
  const [spent, , middle] = result.bands[cost];
  const distance = middle.map((value) => Math.max(FLOOR, value));
  // A method that has stopped spending has no line to show, so its end gets a mark.
  const size = Array.from(distance, (_, k) => (k === distance.length - 1 ? 9 : 0));
  return {
    ...line(nameOf(result), spent, distance, styleOf(result.method)),
    mode: "lines+markers",
    showlegend: result.own_network,
    marker: { size, opacity: 1, line: { width: 0 }, symbol: result.own_network ? "star" : "circle" },
    hovertemplate: "%{fullData.name}<br>%{x:.3~s}: %{y:.2~g}<extra></extra>",
  };
}

/** @param {Entrant[]} results @param {number} cost @param {number} seeds @returns {import("../../charts/plot.js").Figure} */
export function distanceFigure(results, cost, seeds) {
  const bands = seeds > 1 ? results.map((result) => band(result, cost)) : [];
  const data = [...bands, ...results.map((result) => median(result, cost))];
  const keyed = results.some(({ own_network }) => own_network);
  const xaxis = axis({ title: COSTS[cost], type: "log", dtick: 1, tickformat: "~s" });
  const yaxis = axis(decades([0.001], ...data.map(({ y }) => y)));
  const shapes = [
    {
      type: "line",
      xref: "paper",
      x0: 0,
      x1: 1,
      y0: 0.001,
      y1: 0.001,
      line: { color: look.good, width: 1, dash: "dash" },
    },
  ];
  return { data, keyed, layout: layout({ ...MARGIN, t: keyed ? 22 : MARGIN.t }, { xaxis, yaxis, shapes }) };
}

/** @param {Scene} scene @param {Entrant[]} results @returns {import("../../charts/plot.js").Figure} */
export function curvesFigure({ plane, points, classes, optimum, m, problems }, results) {
  const curve = (x) => {
    const pieces = range(problems).map((k) => contour(plane, decisionField(plane, x.slice(k * m, (k + 1) * m))));
    return { x: pieces.flatMap((piece) => piece.x), y: pieces.flatMap((piece) => piece.y) };
  };
  const marks = results.map(({ method, furthest }) => ({
    name: configuration.methods[method].label,
    ...curve(furthest),
    colour: styleOf(method).color,
    width: 2,
  }));
  const rings = results
    .filter(({ points_shared }) => points_shared)
    .map(({ method, revealed }, k) => ({
      name: `Revealed: ${configuration.methods[method].label}`,
      ...pick(points, (point) => revealed[point]),
      colour: styleOf(method).color,
      width: 1.2,
      ring: pointSize(points.x.length) + 5 + 4 * k,
    }));
  const best = { name: "Optimum", ...curve(optimum), colour: look.soft, width: 1.5, dash: [5, 5] };
  return {
    data: [...pointTraces(classes, points), ...[...rings, ...marks.reverse(), best].map(asTrace)],
    layout: planeLayout(plane),
  };
}
