/** Each agent as a point in the plane of its parameters. Plotly draws the axes, and a canvas all that moves. */

import { element } from "../lib/dom.js";
import { on } from "../lib/events.js";
import { clamp, range } from "../lib/format.js";
import { highlight, pointAt } from "../model/highlight.js";
import { player } from "../model/player.js";
import { why } from "../model/why.js";
import { contour } from "./contour.js";
import { agentColour, look, translucent } from "./look.js";
import { blank, paint } from "./marks.js";
import { withLabels } from "./notes.js";
import { axis, layout, Plot } from "./plot.js";

const FADED = 0.13;
const DISC = 9; // pixels
const LEAST_NAMED = 30; // pixels: a shorter arrow has no room for its name
const NAMES = { slope: "slope", links: "links", correction: "correction" };

/** @param {string} term @returns {string} */
const termColour = (term) => ({ slope: look.bad, links: look.ink })[term] ?? look.classes[3];

/** @returns {string | undefined} the term that is pointed at, if it has arrows */
const litTerm = () => why.found?.landscape.terms.find((term) => term === highlight.term);

/** @param {number} agent @param {string} [term] @returns {number} how strongly to draw it */
const strengthOf = (agent, term) =>
  (highlight.agent ?? agent) === agent && (!term || (litTerm() ?? term) === term) ? 1 : FADED;

/** A run's landscape at one position of the playhead. */
export class Moment {
  /** @param {Landscape} landscape @param {number} position */
  constructor(landscape, position) {
    const frames = landscape.arrow_times.length;
    this.landscape = landscape;
    this.position = Math.min(position, frames - 1);
    this.frame = Math.floor(this.position);
    this.agents = landscape.present.length / frames;
    this.present = range(this.agents).filter((agent) => landscape.present[this.frame * this.agents + agent]);
  }

  /** One number of each frame, blended between two. @param {Float32Array} values @param {number} index */
  #blended(values, index) {
    const width = values.length / this.landscape.arrow_times.length;
    const before = values[this.frame * width + index];
    return before + (this.position - this.frame) * ((values[(this.frame + 1) * width + index] ?? before) - before);
  }

  /** @param {number} agent @returns {number[]} */
  placeOf(agent) {
    return [0, 1].map((k) => this.#blended(this.landscape.paths, 2 * agent + k));
  }

  /** @param {number} agent @param {number} term its place among the method's @returns {number[]} */
  tipOf(agent, term) {
    const { arrows, arrow_times, terms } = this.landscape;
    const first = 2 * (agent * terms.length + term);
    const frame = Math.round(this.position); // a blend of two scales would overshoot
    const move = (k) => arrow_times[frame] * arrows[2 * frame * this.agents * terms.length + first + k];
    return this.placeOf(agent).map((value, k) => value + move(k));
  }

  /** @param {number} agent @returns {{x: number[], y: number[]}} */
  pathOf(agent) {
    const [x, y] = this.placeOf(agent).map((now, k) => [
      ...range(this.frame + 1).map((frame) => this.landscape.paths[2 * (frame * this.agents + agent) + k]),
      now,
    ]);
    return { x, y };
  }

  /** The agent whose last arrows are longest, so that there is room for their names. @returns {number} */
  get plainest() {
    const { arrows, terms, ranges } = this.landscape;
    const last = arrows.subarray(arrows.length - 2 * this.agents * terms.length);
    /** @param {number} agent @returns {number} */
    const length = (agent) =>
      Math.hypot(...ranges.map(([low, high], k) => last[2 * agent * terms.length + k] / (high - low)));
    return this.present.reduce((best, agent) => (length(agent) > 1.2 * length(best) ? agent : best));
  }

  /** @returns {number[]} */
  get optimum() {
    return [0, 1].map((k) => this.landscape.optimum[2 * this.frame + k]);
  }
}

/** @type {WeakMap<Landscape, import("./contour.js").Curve[][]>} */
const ringsFound = new WeakMap();

/** @param {Moment} moment @param {number} agent @returns {import("./contour.js").Curve[]} from the innermost out */
function ringsOf({ landscape, frame, agents }, agent) {
  const { bowls, bowls_at, size, levels } = landscape;
  const known = ringsFound.get(landscape) ?? [];
  ringsFound.set(landscape, known);
  if (bowls_at[frame] < 0) return [];
  const bowl = bowls_at[frame] * agents + agent;
  known[bowl] ??= levels.map((level) =>
    contour(landscape, bowls.subarray(bowl * size ** 2, (bowl + 1) * size ** 2), level),
  );
  return known[bowl];
}

/** @param {CanvasRenderingContext2D} pen @param {string} text @param {number[]} at @param {string} colour */
function write(pen, text, [x, y], colour) {
  Object.assign(pen, { strokeStyle: translucent(look.card, 0.85), lineWidth: 4, fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** @param {CanvasRenderingContext2D} pen @param {number[]} tail @param {number[]} tip @param {string} colour */
function drawArrow(pen, [x, y], [u, v], colour) {
  const length = Math.hypot(u - x, v - y);
  const head = Math.min(11 * look.scale, length);
  const [along, across] = [(u - x) / length, (v - y) / length];
  const [backU, backV] = [u - head * along, v - head * across];
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2.6 * look.scale });
  pen.stroke(new Path2D(`M${x} ${y}L${backU} ${backV}`));
  const [sideU, sideV] = [0.45 * head * across, -0.45 * head * along];
  pen.fill(new Path2D(`M${u} ${v}L${backU + sideU} ${backV + sideV}L${backU - sideU} ${backV - sideV}z`));
}

/**
 * One agent's arrows carry their names. Where agents coincide, the others' carry their numbers.
 * @param {CanvasRenderingContext2D} pen @param {Moment} moment @param {(place: number[]) => number[]} pixels
 */
function drawArrows(pen, moment, pixels) {
  const named = highlight.agent ?? moment.plainest;
  const tails = moment.present.map((agent) => pixels(moment.placeOf(agent)));
  /** The centre and half width of each label so far, and of each disc. */
  const taken = tails.map(([x, y]) => [x, y, DISC]);
  const inTurn = [...moment.present.entries()].sort(([, a], [, b]) => Number(b === named) - Number(a === named));
  for (const [place, agent] of inTurn) {
    const [x, y] = tails[place];
    const isCrowded = tails.filter((tail) => gap(tail, [x, y]) < 2 * DISC).length > 1;
    for (const [k, term] of moment.landscape.terms.entries()) {
      const [u, v] = pixels(moment.tipOf(agent, k));
      const length = Math.hypot(u - x, v - y);
      if (!(length > 3)) continue;
      pen.globalAlpha = strengthOf(agent, term);
      drawArrow(pen, [x, y], [u, v], termColour(term));
      const words = [isCrowded && `${agent + 1}’s`, agent === named && NAMES[term]];
      const text = words.filter(Boolean).join(" ");
      if (length < LEAST_NAMED || !text) continue;
      const half = pen.measureText(text).width / 2 + 4;
      // Links' arrows meet head to head, so their name stands beside the shaft.
      const [alongU, alongV] =
        term === "links" ? [(v - y) / length, (x - u) / length] : [(u - x) / length, (v - y) / length];
      const [baseU, baseV] = term === "links" ? [(x + u) / 2, (y + v) / 2] : [u, v];
      const across = clamp(baseU + half * alongU, half, pen.canvas.clientWidth - half);
      const rise = across === baseU + half * alongU ? alongV : Math.sign(alongV || 1);
      const down = baseV + 10 * look.scale * rise;
      if (taken.some(([u, v, wide]) => Math.abs(u - across) < half + wide - 5 && Math.abs(v - down) < 12 * look.scale))
        continue;
      taken.push([across, down, half]);
      write(pen, text, [across, down], termColour(term));
    }
  }
}

/** @param {number[]} one @param {number[]} other @returns {number} */
const gap = ([x, y], [u, v]) => Math.hypot(u - x, v - y);

/**
 * Agents in one place share a disc, with a slice each.
 * @param {CanvasRenderingContext2D} pen @param {number[]} agents @param {number[][]} places @param {number[]} optimum
 */
function drawAgents(pen, agents, places, optimum) {
  for (const [k, [x, y]] of places.entries()) {
    const sharing = agents.filter((_, other) => gap(places[k], places[other]) < DISC / 3);
    const slice = (2 * Math.PI) / sharing.length;
    const from = slice * sharing.indexOf(agents[k]);
    const isRoomy = sharing.length > 1 || gap(places[k], optimum) < DISC;
    Object.assign(pen, { globalAlpha: strengthOf(agents[k]), fillStyle: agentColour(agents[k]) }).beginPath();
    pen.moveTo(x, y);
    pen.arc(x, y, (isRoomy ? 1.4 : 1) * DISC * look.scale, from, from + slice);
    pen.fill();
    if (!isRoomy) Object.assign(pen, { fillStyle: look.card }).fillText(String(agents[k] + 1), x, y + 1);
  }
  pen.globalAlpha = 1;
}

/** @param {CanvasRenderingContext2D} pen @param {number[]} optimum @param {number[][]} places of the agents */
function drawOptimum(pen, [x, y], places) {
  const corners = range(10).map((k) => {
    const radius = (k % 2 ? 4 : 9.5) * look.scale;
    return `${x + radius * Math.sin((k * Math.PI) / 5)} ${y - radius * Math.cos((k * Math.PI) / 5)}`;
  });
  const star = new Path2D(`M${corners.join("L")}z`);
  Object.assign(pen, { fillStyle: look.ink, strokeStyle: look.card, lineWidth: 2 }).stroke(star);
  pen.fill(star);
  if (places.every((place) => gap(place, [x, y]) > 4 * DISC)) write(pen, "optimum", [x, y + 19 * look.scale], look.ink);
}

/** @param {CanvasRenderingContext2D} pen @param {any} area @param {Moment} moment */
function drawMoment(pen, area, moment) {
  /** @param {number[]} place @returns {number[]} */
  const pixels = ([u, v]) => [area.x.c2p(u), area.y.c2p(v)];
  const marks = moment.present.flatMap((agent) => {
    const tinted = (share) => translucent(agentColour(agent), share * strengthOf(agent));
    const rings = ringsOf(moment, agent).map((ring, k) => ({
      ...ring,
      colour: tinted(0.6 - 0.15 * k),
      width: 1.4,
    }));
    return [...rings, { ...moment.pathOf(agent), colour: tinted(1), width: 2 }];
  });
  paint(pen, area, marks);
  pen.setLineDash([]);
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  pen.font = `650 ${12.5 * look.scale}px ${look.font}`;
  drawArrows(pen, moment, pixels);
  const places = moment.present.map((agent) => pixels(moment.placeOf(agent)));
  const optimum = pixels(moment.optimum);
  drawAgents(pen, moment.present, places, optimum);
  drawOptimum(pen, optimum, places);
}

/** @returns {Plot} */
export function startLandscape() {
  const plot = new Plot("landscape", () => {
    if (!why.found) return null;
    const { labels, ranges } = why.found.landscape;
    const [xaxis, yaxis] = [0, 1].map((k) =>
      axis({ title: labels[k], range: [...ranges[k]], mirror: true, showgrid: false, nticks: 8 }),
    );
    const axes = layout({ l: 46, r: 6, t: 4, b: 36 }, { xaxis, yaxis, uirevision: String(ranges) });
    return { data: [{ x: [], y: [] }], layout: withLabels("landscape", axes) };
  });
  const canvas = plot.box.appendChild(element("canvas", { class: "overlay" }));
  /** An outdated landscape plays on at the same time until the next has come. @returns {Moment | null} */
  const now = () =>
    why.found && player.frame && new Moment(why.found.landscape, why.found.run.positionOf(player.frame.t));
  const repaint = () => {
    const moment = plot.box.offsetParent && now();
    if (moment && plot.area) drawMoment(blank(canvas, plot.area), plot.area, moment);
  };
  plot.onAxes = () => {
    plot.cover(canvas);
    repaint();
  };
  on("why", () => plot.redraw());
  on("frame", repaint);
  on("highlight", repaint);
  plot.box.addEventListener("pointermove", ({ clientX, clientY }) => {
    const [moment, { area }] = [now(), plot];
    if (!moment || !area) return;
    const { left, top } = canvas.getBoundingClientRect();
    /** @param {number[]} place @returns {boolean} */
    const isNear = ([u, v]) => Math.hypot(area.x.c2p(u) + left - clientX, area.y.c2p(v) + top - clientY) < 2 * DISC;
    pointAt(moment.present.findLast((agent) => isNear(moment.placeOf(agent))) ?? null);
  });
  return plot;
}
