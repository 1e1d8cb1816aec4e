/** The mapped points in three dimensions, where the curved boundary is a flat plane. */

import { on } from "../lib/events.js";
import { range } from "../lib/format.js";
import { highlight } from "../model/highlight.js";
import { player } from "../model/player.js";
import { agentColour, classLook, look } from "./look.js";
import { pointSize } from "./plane.js";
import { layout, Plot, plain } from "./plot.js";

const SYMBOLS = ["circle", "diamond", "square", "cross", "x"]; // all that Plotly has in 3-D
const REDRAW_MS = 150;
const FIRST_CAMERA = { eye: { x: 1.7, y: -1.75, z: 0.7 }, center: { x: 0, y: 0, z: -0.1 } };

/** @type {boolean | undefined} */
let webGL;

/** @returns {boolean} */
export function hasWebGL() {
  webGL ??= Boolean(document.createElement("canvas").getContext("webgl"));
  return webGL;
}

/** @param {Scene} scene @returns {string} */
export function spaceNote({ m }) {
  const planes = "Filled: one agent’s plane. Dashed: the optimum’s. Drag to turn.";
  if (m === 4) return `The kernel maps each point to three features, where a plane separates them. ${planes}`;
  return m < 4
    ? `This kernel makes fewer than three features, so the points lie flat. ${planes}`
    : `The first 3 of ${m - 1} features, with the others at their means. ${planes}`;
}

/**
 * Where a classifier's plane meets the box, as corners in order.
 * @param {Scene} scene
 * @param {ArrayLike<number>} x
 * @param {number[][]} box
 * @returns {Record<string, number[]>}
 */
function section({ m, points }, x, box) {
  const normal = range(3).map((k) => (k < m - 1 ? x[k] : 0));
  let offset = x[m - 1];
  for (let k = 3; k < m - 1; k++) offset += x[k] * points.featureMeans[k];
  const corners = [];
  for (const free of range(3)) {
    const a = (free + 1) % 3;
    const b = (free + 2) % 3;
    for (const u of box[a]) {
      for (const v of box[b]) {
        const w = -(offset + normal[a] * u + normal[b] * v) / normal[free];
        if (w >= box[free][0] && w <= box[free][1]) corners.push(Object.assign([], { [free]: w, [a]: u, [b]: v }));
      }
    }
  }
  const steepest = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
  const a = (steepest + 1) % 3;
  const b = (steepest + 2) % 3;
  const centre = range(3).map((k) => corners.reduce((sum, corner) => sum + corner[k], 0) / corners.length);
  const angle = (corner) => Math.atan2(corner[b] - centre[b], corner[a] - centre[a]);
  corners.sort((p, q) => angle(p) - angle(q));
  const closed = [...corners, ...corners.slice(0, 1)];
  return { x: closed.map((p) => p[0]), y: closed.map((p) => p[1]), z: closed.map((p) => p[2]) };
}

/** @returns {Plot} */
export function startSpace() {
  let timer = 0;
  let turning = false;
  const plot = new Plot(
    "space",
    () => {
      if (!player.frame || turning || !hasWebGL()) return null;
      const { run, position } = player.frame;
      const { m, points, classes } = run.scene;
      const optimum = run.optimum(run.stageAt(position));
      const count = points.x.length;
      const features = range(3).map((k) => points.mapped.subarray(k * count, (k + 1) * count));
      const box = features.map((values) => {
        const [low, high] = [Math.min(...values), Math.max(...values)];
        const margin = 0.05 * (high - low) || 1;
        return [low - margin, high + margin];
      });
      const dots = classes.map((name, place) => {
        const [x, y, z] = features.map((values) => values.filter((_, k) => points.classes[k] === place));
        const marker = {
          size: pointSize(count) / 2,
          symbol: SYMBOLS[place % SYMBOLS.length],
          color: classLook(classes, place).colour,
        };
        return {
          type: "scatter3d",
          mode: "markers",
          name: plain(name),
          x,
          y,
          z,
          marker,
          hovertemplate: "%{fullData.name}<extra></extra>",
        };
      });
      const agent = highlight.agent ?? 0;
      const sheet = section(run.scene, run.stateAt(position).subarray(agent * m, (agent + 1) * m), box);
      const fan = range(Math.max(0, sheet.x.length - 3));
      const triangles = { i: fan.map(() => 0), j: fan.map((k) => k + 1), k: fan.map((k) => k + 2) };
      const names = run.scenario.kernel === "quadratic" && m === 4 ? ["z₁²", "z₂²", "√2 z₁z₂"] : ["φ₁", "φ₂", "φ₃"];
      const [xaxis, yaxis, zaxis] = names.map((text, k) => ({
        title: { text },
        range: box[k],
        gridcolor: look.line,
        zeroline: false,
        showspikes: false,
        nticks: 5,
      }));
      // The camera glides on after a drag, and none of Plotly's events says where it came to rest.
      const camera = plot.graph._fullLayout?.scene?._scene?.getCamera() ?? FIRST_CAMERA;
      return {
        data: [
          ...dots,
          {
            type: "mesh3d",
            name: plain(run.nameOf(agent)),
            ...sheet,
            ...triangles,
            color: agentColour(agent),
            opacity: 0.45,
            hoverinfo: "skip",
          },
          {
            type: "scatter3d",
            mode: "lines",
            name: "Optimum",
            ...section(run.scene, optimum, box),
            line: { color: look.ink, dash: "dash", width: 4 },
            hoverinfo: "skip",
          },
        ],
        layout: layout(
          { l: 0, r: 0, t: 0, b: 0 },
          { scene: { xaxis, yaxis, zaxis, aspectmode: "cube", camera, dragmode: "turntable" }, dragmode: "turntable" },
        ),
      };
    },
    { modeBarButtons: [["resetCameraDefault3d"]] },
  );
  // A redraw in mid-drag would snatch the camera back.
  plot.box.addEventListener(
    "pointerdown",
    () => {
      turning = true;
    },
    true,
  );
  const soon = () => {
    if (plot.box.hidden || timer) return;
    timer = setTimeout(() => {
      timer = 0;
      plot.redraw();
    }, REDRAW_MS);
  };
  for (const name of ["pointerup", "pointercancel"]) {
    window.addEventListener(name, () => {
      turning = false;
      soon();
    });
  }
  on("frame", soon);
  on("highlight", soon);
  return plot;
}
