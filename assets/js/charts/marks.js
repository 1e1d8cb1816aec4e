/** Lines and rings that move. While they do, they are painted on a canvas; at rest they become Plotly traces. */

import { required } from "../lib/required.js";
import { look, translucent } from "./look.js";

/**
 * @typedef {object} Mark
 * @property {string} [name]
 * @property {number[]} x
 * @property {number[]} y
 * @property {string} colour
 * @property {number} width
 * @property {number[]} [dash]
 * @property {number} [ring] a diameter, to ring the points instead of joining them
 * @property {string} [fill] a colour, to fill the shape instead of outlining it
 * @property {number} [agent]
 */

/**
 * Sizes a canvas to the plotting area, and clears it.
 * @param {HTMLCanvasElement} canvas
 * @param {any} area
 * @returns {CanvasRenderingContext2D}
 */
export function blank(canvas, area) {
  const [width, height] = [area.width, area.height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = required(canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, area.width + 1, area.height + 1);
  return pen;
}

/**
 * Adds to the pen's path.
 * @param {CanvasRenderingContext2D} pen
 * @param {any} area
 * @param {{x: number[], y: number[], ring?: number}} shape
 */
function outline(pen, area, { x, y, ring }) {
  // Plotly's own conversion rounds and checks each value, which adds up over thousands of them.
  const [left, right] = area.x.range;
  const [bottom, top] = area.y.range;
  const [across, down] = [area.width / (right - left), area.height / (bottom - top)];
  const [scaleX, scaleY] = [area.x, area.y].map(({ type }) => (type === "log" ? Math.log10 : Number));
  let drawing = false;
  for (let k = 0; k < x.length; k++) {
    const u = (scaleX(x[k] ?? Number.NaN) - left) * across;
    const v = (scaleY(y[k]) - top) * down;
    const joined = drawing;
    drawing = Number.isFinite(u + v);
    if (ring) {
      pen.moveTo(u + ring / 2, v);
      pen.arc(u, v, ring / 2, 0, 2 * Math.PI);
    } else if (joined) pen.lineTo(u, v);
    else pen.moveTo(u, v);
  }
}

/** @param {CanvasRenderingContext2D} pen @param {any} area @param {Mark[]} marks */
export function paint(pen, area, marks) {
  for (const mark of marks) {
    Object.assign(pen, { strokeStyle: mark.colour, lineWidth: mark.width * look.scale });
    pen.setLineDash(mark.dash ?? []);
    pen.beginPath();
    outline(pen, area, mark);
    if (mark.fill) Object.assign(pen, { fillStyle: mark.fill }).fill();
    else pen.stroke();
  }
}

/**
 * Writes each agent's number on its curve, at a different place on each, since curves coincide.
 * @param {CanvasRenderingContext2D} pen @param {any} area @param {Mark[]} curves
 */
export function number(pen, area, curves) {
  Object.assign(pen, { font: `700 ${11 * look.scale}px ${look.font}`, textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { strokeStyle: look.card, lineWidth: 4, lineJoin: "round" }).setLineDash([]);
  for (const { x, y, agent = 0, colour } of curves) {
    const k = Math.floor(((agent + 0.5) / curves.length) * (x.length - 1));
    const place = /** @type {const} */ ([String(agent + 1), area.x.c2p(x[k]), area.y.c2p(y[k])]);
    pen.strokeText(...place);
    Object.assign(pen, { fillStyle: colour }).fillText(...place);
  }
}

/**
 * Washes each region in its class's colour.
 * @param {CanvasRenderingContext2D} pen
 * @param {any} area
 * @param {{colour: string, region: {x: number[], y: number[]}}[]} regions
 */
export function tint(pen, area, regions) {
  for (const { colour, region } of regions) {
    pen.beginPath();
    outline(pen, area, region);
    pen.fillStyle = translucent(colour, regions.length > 2 ? 0.14 : 0.1);
    pen.fill("evenodd");
  }
}

/** @param {string} [dash] as Plotly names it @returns {number[]} */
export const dashLengths = (dash = "solid") =>
  ({ solid: [], dash: [9, 9], dot: [3, 3] })[dash] ?? dash.split(",").map(Number.parseFloat);

/** @param {any} trace a line @returns {Mark} */
export const asMark = ({ name, x, y, line, fillcolor }) => ({
  name,
  x,
  y,
  colour: line.color,
  width: line.width / look.scale,
  dash: dashLengths(line.dash),
  fill: fillcolor,
});

/** @param {Mark} mark @returns {any} */
export function asTrace({ name, x, y, colour, width, dash, ring, agent }) {
  const line = { color: colour, width: width * look.scale };
  if (ring)
    return {
      name,
      x,
      y,
      mode: "markers",
      hoverinfo: "skip",
      marker: { symbol: "circle-open", size: ring, color: colour, line },
    };
  return {
    name,
    x,
    y,
    mode: "lines",
    line: { ...line, dash: dash ? dash.map((length) => `${length}px`).join(",") : "solid" },
    hovertemplate: "%{fullData.name}<extra></extra>",
    ...(agent !== undefined && { meta: { agent } }),
  };
}

/**
 * The agent whose curve passes nearest, within reach.
 * @param {Mark[]} marks
 * @param {any} area
 * @param {number} u
 * @param {number} v
 * @returns {number | null}
 */
export function agentNear(marks, area, u, v) {
  /** @type {number | null} */
  let nearest = null;
  let least = 8;
  for (const { x, y, agent } of marks) {
    if (agent === undefined) continue;
    for (let k = 0; k < x.length; k++) {
      const gap = Math.hypot(area.x.c2p(x[k]) - u, area.y.c2p(y[k]) - v);
      if (gap < least) [nearest, least] = [agent, gap];
    }
  }
  return nearest;
}
