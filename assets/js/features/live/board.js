/** The plane of a class, on a canvas. The class's pages do without Plotly, which is too heavy for a phone. */

import { contour, decisionField } from "../../charts/contour.js";
import { look } from "../../charts/look.js";
import { blank, paint } from "../../charts/marks.js";
import { required } from "../../lib/required.js";
import { gridOf, outside, REACH } from "./room.js";

/** @type {Map<ClassKernel, ReturnType<typeof gridOf>>} */
const grids = new Map();

/** @param {ClassKernel} kernel */
export const gridFor = (kernel) => grids.get(kernel) ?? required(grids.set(kernel, gridOf(kernel)).get(kernel));

/** @param {ClassKernel} kernel @param {number[]} x @returns {import("../../charts/contour.js").Curve} */
export const curveOf = (kernel, x) => contour(gridFor(kernel), decisionField(gridFor(kernel), x));

/** @param {ClassKernel} kernel @param {number[]} shape @returns {import("../../charts/marks.js").Mark} */
export function shapeMark(kernel, shape) {
  const grid = gridFor(kernel);
  const field = Float32Array.from(grid.nodes, ([u, v]) => outside(shape, u, v));
  return { ...contour(grid, field), colour: look.ink, width: 2, dash: [7, 6] };
}

/** @param {number[][]} points @returns {import("../../charts/marks.js").Mark[]} a disc or a triangle for each */
export const pointMarks = (points) =>
  points.map(([u, v, label]) => {
    const [corners, radius] = label > 0 ? [3, 0.062] : [14, 0.044];
    const angles = Array.from({ length: corners }, (_, k) => (2 * Math.PI * k) / corners);
    const colour = look.classes[label > 0 ? 1 : 0];
    return {
      x: angles.map((a) => u + radius * Math.sin(a)),
      y: angles.map((a) => v + radius * Math.cos(a)),
      colour,
      fill: colour,
      width: 0,
    };
  });

/** Draws in the largest square that fits the canvas's parent. @param {HTMLCanvasElement} canvas @param {import("../../charts/marks.js").Mark[]} marks */
export function drawBoard(canvas, marks) {
  const { clientWidth, clientHeight } = required(canvas.parentElement);
  const side = Math.min(clientWidth, clientHeight);
  const whole = { range: [-REACH, REACH] };
  const area = { width: side, height: side, x: whole, y: whole };
  canvas.style.width = canvas.style.height = `${side}px`;
  paint(blank(canvas, area), area, marks);
}
