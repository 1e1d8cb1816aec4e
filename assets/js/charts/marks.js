/** Lines and rings that move. While they do, they are painted on a canvas; at rest they become Plotly traces. */

import { look } from "../theme.js";

/**
 * @typedef {object} Mark
 * @property {string} name
 * @property {number[]} x
 * @property {number[]} y
 * @property {string} colour
 * @property {number} width
 * @property {number[]} [dash]
 * @property {number} [ring] a diameter, to ring the points instead of joining them
 * @property {number} [agent]
 */

/** Sizes a canvas to the plotting area, and clears it. @param {HTMLCanvasElement} canvas @param {any} area @returns {CanvasRenderingContext2D} */
export function blank(canvas, area) {
  const [width, height] = [area.width, area.height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, area.width + 1, area.height + 1);
  return pen;
}

/** @param {CanvasRenderingContext2D} pen @param {any} area @param {Mark[]} marks */
export function paint(pen, area, marks) {
  // Plotly's own conversion rounds and checks each value, which adds up over thousands of them.
  const [[left, right], [bottom, top]] = [area.x.range, area.y.range];
  const [across, down] = [area.width / (right - left), area.height / (bottom - top)];
  for (const { x, y, colour, width, dash, ring } of marks) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width * look.scale });
    pen.setLineDash(dash ?? []);
    pen.beginPath();
    for (let k = 0; k < x.length; k++) {
      const u = (x[k] - left) * across;
      const v = (y[k] - top) * down;
      if (ring) {
        pen.moveTo(u + ring / 2, v);
        pen.arc(u, v, ring / 2, 0, 2 * Math.PI);
      } else if (k === 0 || Number.isNaN(x[k - 1])) pen.moveTo(u, v);
      else pen.lineTo(u, v);
    }
    pen.stroke();
  }
}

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

/** The agent whose curve passes nearest, within reach. @param {Mark[]} marks @param {any} area @param {number} u @param {number} v @returns {number | null} */
export function agentNear(marks, area, u, v) {
  let [nearest, least] = [null, 8];
  for (const { x, y, agent } of marks) {
    if (agent === undefined) continue;
    for (let k = 0; k < x.length; k++) {
      const gap = Math.hypot(area.x.c2p(x[k]) - u, area.y.c2p(y[k]) - v);
      if (gap < least) [nearest, least] = [agent, gap];
    }
  }
  return nearest;
}
