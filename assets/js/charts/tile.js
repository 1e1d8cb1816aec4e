/** One agent as a small plot of its own points and its own curve. */

import { svg } from "../lib/dom.js";
import { clamp, range } from "../lib/format.js";
import { coarser, contour, decisionField, positiveRegion } from "./contour.js";
import { agentColour, classLook, look, washed } from "./look.js";
import { curveOf, decision, loneCurve, pick } from "./plane.js";
import { wedgeOf } from "./seating.js";

const MAX_POINTS = 150;
const WASH = 0.16;
const UNSEEN = 0.002; // a relative change of a classifier that is not worth drawing

/** Paths of radius r that start from their centre. @type {Record<string, (r: number) => string>} */
export const SHAPES = {
  circle: (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`,
  "triangle-up": (r) => `m0 ${-1.3 * r}l${1.2 * r} ${2.1 * r}h${-2.4 * r}z`,
  square: (r) => `m${-r} ${-r}h${2 * r}v${2 * r}h${-2 * r}z`,
  diamond: (r) => `m0 ${-1.3 * r}l${1.3 * r} ${1.3 * r}l${-1.3 * r} ${1.3 * r}l${-1.3 * r} ${-1.3 * r}z`,
  cross: (r) =>
    `m${-r / 3} ${-r}h${r / 1.5}v${2 * r}h${-r / 1.5}zm${-r / 1.5} ${r / 1.5}h${2 * r}v${r / 1.5}h${-2 * r}z`,
};

export class Tile {
  /** @param {Run} run @param {Stage} stage @param {number} agent @param {number} side in pixels */
  constructor(run, stage, agent, side) {
    const { plane, classes, problems } = run.scene;
    this.plane = plane;
    this.side = side;
    this.grid = coarser(plane);
    this.field = new Float32Array(this.grid.size ** 2);
    /** @type {number[]} */
    this.shown = [];
    // Grey outside a wedge and a wash of colour would muddy each other.
    const wedged = run.scenario.split === "region" && plane.square;
    const wash = (k) => washed(classLook(classes, k).colour, wedged ? 0 : WASH);
    const stroke = { fill: "none", stroke: agentColour(agent), "stroke-width": clamp(side / 40, 1.6, 3.5) };
    this.region = svg("path", { fill: wash(problems > 1 ? run.problem : 1), "fill-rule": "evenodd" });
    this.curve = svg("path", { class: "curve", ...stroke });
    const own = (point) => run.holds(agent, point, stage) && Number.isFinite(stage.points.x[point]);
    const lone = decision.alone && loneCurve(run, agent);
    const ghost = run.ghost && stage === run.scene.stages.at(-1) && curveOf(run.ghost, Number.POSITIVE_INFINITY);
    // A nested svg clips what is in it.
    this.node = svg(
      "svg",
      { x: -side / 2, y: -side / 2, width: side, height: side },
      svg("rect", { width: side, height: side, fill: decision.curves && problems === 1 ? wash(0) : look.card }),
      this.region,
      ...(wedged ? this.#veil(pick(stage.points, own), stage) : []),
      ...this.#points(classes, stage.points, own),
      ...(lone ? [svg("path", { class: "lone", d: this.#path(lone), ...stroke, "stroke-dasharray": "2 3" })] : []),
      ...(ghost ? [svg("path", { d: this.#path(ghost), ...stroke, stroke: look.soft, opacity: 0.45 })] : []),
      this.curve,
    );
  }

  /** @param {Float64Array} x the agent's classifier */
  show(x) {
    const unseen = UNSEEN * Math.max(...x.map(Math.abs));
    if (!decision.curves || x.every((value, k) => Math.abs(value - this.shown[k]) <= unseen)) return;
    this.shown = [...x];
    decisionField(this.grid, x, this.field);
    this.region.setAttribute("d", this.#path(positiveRegion(this.grid, this.field)));
    this.curve.setAttribute("d", this.#path(contour(this.grid, this.field)));
  }

  /** @param {number} u @param {number} v @returns {string} */
  #pixel(u, v) {
    const [[left, right], [bottom, top]] = this.plane.ranges;
    const [across, down] = [(u - left) / (right - left), (top - v) / (top - bottom)];
    return `${Math.round(10 * this.side * across) / 10} ${Math.round(10 * this.side * down) / 10}`;
  }

  /** @param {import("./contour.js").Curve} curve @returns {string} */
  #path({ x, y }) {
    let path = "";
    for (let k = 0; k < x.length; k++) {
      if (Number.isFinite(x[k] + y[k]))
        path += (Number.isFinite(x[k - 1] + y[k - 1]) ? "L" : "M") + this.#pixel(x[k], y[k]);
    }
    return path;
  }

  /** @param {string[]} classes @param {Points} points @param {(point: number) => boolean} own @returns {SVGElement[]} */
  #points(classes, points, own) {
    const held = range(points.x.length).filter(own);
    const shown = held.filter((_, k) => k % Math.ceil(held.length / MAX_POINTS) === 0);
    const radius = clamp(this.side / (8 * Math.sqrt(shown.length + 10)), 1, 4);
    return classes.map((_, place) => {
      const { colour, symbol } = classLook(classes, place);
      const shape = (SHAPES[symbol] ?? SHAPES.cross)(radius);
      const members = shown.filter((point) => points.classes[point] === place);
      const d = members.map((point) => `M${this.#pixel(points.x[point], points.y[point])}${shape}`).join("");
      return svg("path", { class: "points", d, fill: colour });
    });
  }

  /** Greys out all but the agent's wedge. @param {{x: number[], y: number[]}} held @param {Stage} stage @returns {SVGElement[]} */
  #veil(held, { points: { centre } }) {
    if (held.x.length < 2) return [];
    const [first, last] = wedgeOf(held, centre);
    const far = 2 * Math.max(...this.plane.ranges.map(([low, high]) => high - low));
    const rim = range(9).map((k) => last + (k / 8) * (2 * Math.PI - (last - first)));
    const [x, y] = [Math.cos, Math.sin].map((part, k) => [
      centre[k],
      ...rim.map((angle) => centre[k] + far * part(angle)),
    ]);
    const style = { fill: look.soft, "fill-opacity": 0.2, stroke: look.soft, "stroke-width": 0.6 };
    return [svg("path", { class: "veil", d: `${this.#path({ x, y })}Z`, ...style })];
  }
}
