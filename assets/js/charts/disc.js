/** An agent's numbered disc, as the dashboard's network and the live class both draw it. */

import { svg } from "../lib/dom.js";
import { agentColour, look } from "./look.js";

const LEAST_NUMBERED_RADIUS = 6;

/** @param {number} agent @param {number[]} centre @param {number} radius @param {Record<string, any>} [style] @returns {SVGElement[]} */
export function numberedDisc(agent, [x, y], radius, style = {}) {
  const disc = svg("circle", { cx: x, cy: y, r: radius, fill: agentColour(agent), ...style });
  if (radius < LEAST_NUMBERED_RADIUS) return [disc];
  const size = (agent < 9 ? 1.3 : 1.05) * radius;
  const type = { x, y, dy: "0.35em", fill: look.card, "font-size": size, "font-weight": 700 };
  return [disc, svg("text", type, String(agent + 1))];
}
