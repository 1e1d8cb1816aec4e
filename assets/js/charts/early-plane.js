/** Stands in for the decision chart's axes and points until Plotly has arrived, in the place where it will put them. */

import { range } from "../lib/format.js";
import { classLook, look } from "./look.js";
import { planeLayout, pointSize } from "./plane.js";
import { SHAPES } from "./tile.js";

/** @param {HTMLElement} box @param {Plane} plane @returns {import("./plot.js").Plot["area"]} */
export function earlyArea(box, plane) {
  const { l, r, t, b } = planeLayout(plane).margin;
  const room = [box.clientWidth - l - r, box.clientHeight - t - b];
  const spans = plane.ranges.map(([low, high]) => high - low);
  const scale = Math.min(room[0] / spans[0], room[1] / spans[1]);
  const [width, height] = plane.square ? spans.map((span) => scale * span) : room;
  if (!(width > 0 && height > 0)) return null;
  const [[left], [, top]] = plane.ranges;
  return {
    left: l + (room[0] - width) / 2,
    top: t + (room[1] - height) / 2,
    width,
    height,
    x: {
      range: plane.ranges[0],
      c2p: (u) => (width * (u - left)) / spans[0],
      p2c: (at) => left + (at * spans[0]) / width,
    },
    y: {
      range: plane.ranges[1],
      c2p: (v) => (height * (top - v)) / spans[1],
      p2c: (at) => top - (at * spans[1]) / height,
    },
  };
}

/** @param {CanvasRenderingContext2D} pen @param {any} area @param {{classes: string[], points: Points}} scene */
export function paintPoints(pen, area, { classes, points }) {
  Object.assign(pen, { strokeStyle: look.line, lineWidth: 2 }).setLineDash([]);
  pen.strokeRect(0, 0, area.width, area.height);
  for (const place of classes.keys()) {
    const { colour, symbol } = classLook(classes, place);
    const shape = (SHAPES[symbol] ?? SHAPES.cross)(0.45 * pointSize(points.x.length));
    const members = range(points.x.length).filter((k) => points.classes[k] === place && Number.isFinite(points.x[k]));
    const path = members.map((k) => `M${area.x.c2p(points.x[k])} ${area.y.c2p(points.y[k])}${shape}`).join("");
    Object.assign(pen, { fillStyle: colour }).fill(new Path2D(path));
  }
}
