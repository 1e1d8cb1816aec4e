/** The links in the picture of the network, and the messages on them. */

import { svg } from "../lib/dom.js";
import { brief, clamp, range } from "../lib/format.js";
import { required } from "../lib/required.js";
import { highlight } from "../model/highlight.js";
import { arrow, labelPlacer } from "./arrows.js";
import { agentColour, look } from "./look.js";

/** @typedef {import("./seating.js").Seating} Seating */

const FEW = 16;
export const MAX_HEADS = 150;
const MAX_MESSAGES = 60;
const THICKNESSES = 5;
const REACH = 14; // pixels
const PIECES = 12; // straight ones, which stand for a bent link
const FRAMES_PER_TRIP = 22;

/**
 * @param {import("../model/run.js").Links} links
 * @param {Seating} seating
 * @returns {SVGElement[]}
 */
export function drawLinks({ source, target, weight }, seating) {
  const { places, radius } = seating;
  const count = source.length;
  const present = new Map(range(count).map((e) => [source[e] * 256 + target[e], weight[e]]));
  const strongest = Math.max(...weight);
  // Links of one thickness and emphasis share a path, since hundreds of elements would be slow to replace.
  const bundles = new Map();
  const labels = [];
  const place = labelPlacer(26 * look.scale, 14 * look.scale);
  for (const e of range(count)) {
    const near = highlight.agent === source[e] || highlight.agent === target[e];
    const thickness = Math.ceil((THICKNESSES * weight[e]) / strongest);
    const headed = near || count <= MAX_HEADS;
    // Two opposite links of one weight are drawn as one line, with a head at each end.
    const back = present.get(target[e] * 256 + source[e]);
    const bent = headed && back !== undefined && back !== weight[e];
    const repeat = back === weight[e] && source[e] > target[e];
    const shape = arrow(seating, source[e], target[e], bent, headed ? (count > FEW ? 6 : 10) * look.scale : 0);
    const key = thickness + (near ? THICKNESSES : 0);
    const bundle = bundles.get(key) ?? bundles.set(key, { near, thickness, shafts: "", heads: "" }).get(key);
    if (!repeat) bundle.shafts += shape.shaft;
    if (headed) bundle.heads += shape.head;
    if (!repeat && near && count <= 4 * places.length && radius > 6) {
      const style = {
        fill: look.ink,
        stroke: look.card,
        "stroke-width": 8 * look.scale,
        "stroke-linejoin": "round",
        "paint-order": "stroke",
        "font-size": 10.5 * look.scale,
      };
      labels.push(svg("text", { ...place(shape.spots), dy: "0.35em", ...style }, brief(weight[e], 2)));
    }
  }
  const paths = [...bundles.values()]
    .sort((a, b) => a.near - b.near)
    .flatMap(({ near, thickness, shafts, heads }) => {
      const colour = near ? agentColour(required(highlight.agent)) : look.soft;
      const opacity = near ? 1 : (highlight.agent === null ? 1 : 0.3) * Math.min(0.8, 12 / Math.sqrt(count));
      const width = (0.5 + 0.4 * thickness) * (count > MAX_HEADS && !near ? 0.4 : count > FEW ? 0.65 : 1) * look.scale;
      return [
        svg("path", {
          d: shafts,
          class: "shaft",
          fill: "none",
          stroke: colour,
          "stroke-width": width,
          "stroke-opacity": opacity,
        }),
        svg("path", { d: heads, fill: colour, "fill-opacity": Math.min(1, 1.25 * opacity) }),
      ];
    });
  return [...paths, ...labels];
}

/** @param {Stage} stage @param {Seating} seating @returns {SVGElement[]} */
export const drawCuts = ({ cuts }, seating) =>
  cuts.flatMap(([source, target]) => {
    const { shaft, head } = arrow(seating, source, target, true, 10 * look.scale);
    return [
      svg("path", {
        d: shaft,
        class: "cut",
        fill: "none",
        stroke: look.bad,
        "stroke-width": 2,
        "stroke-dasharray": "3 4",
      }),
      svg("path", { d: head, fill: look.bad }),
    ];
  });

/**
 * The link that passes nearest, within reach. Of two opposite ones, that whose head is nearer.
 * @param {number[][]} links sources and targets @param {Seating} seating @param {number[]} point
 * @returns {number[] | undefined}
 */
export function linkNear(links, seating, [x, y]) {
  const gaps = links.map(([source, target]) => {
    const { along } = arrow(seating, source, target, false, 0);
    const pieces = range(PIECES).map((k) => {
      const [[x0, y0], [x1, y1]] = [along(k / PIECES), along((k + 1) / PIECES)];
      const share = clamp(((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1), 0, 1);
      return Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y) - (k + share) / PIECES;
    });
    return Math.min(...pieces);
  });
  return Math.min(...gaps) < REACH ? links[gaps.indexOf(Math.min(...gaps))] : undefined;
}

/**
 * An envelope for each link, in its sender's colour. They show the direction of the flow, not how often messages go.
 * @param {import("../model/run.js").Links} links @param {Seating} seating
 * @returns {{envelopes: SVGElement[], move: (position: number) => void}}
 */
export function messagesOn({ source, target, weight }, seating) {
  const links = range(source.length <= MAX_MESSAGES ? source.length : 0);
  const routes = links.map((e) => {
    const bent = links.some((k) => source[k] === target[e] && target[k] === source[e] && weight[k] !== weight[e]);
    return arrow(seating, source[e], target[e], bent, 0).along;
  });
  const r = clamp(seating.radius / 9, 2.5, 6);
  const d = `M${-1.4 * r} ${-r}h${2.8 * r}v${2 * r}h${-2.8 * r}zl${1.4 * r} ${1.2 * r}l${1.4 * r} ${-1.2 * r}`;
  const style = { class: "message", d, stroke: look.card, "stroke-width": r / 5, "stroke-linejoin": "round" };
  const envelopes = links.map((e) => svg("path", { ...style, fill: agentColour(source[e]) }));
  /** @param {number} position */
  const move = (position) => {
    for (const e of links) {
      const [x, y] = routes[e]((position / FRAMES_PER_TRIP + 0.4 + 0.13 * source[e]) % 1);
      envelopes[e].setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)})`);
    }
  };
  return { envelopes, move };
}
