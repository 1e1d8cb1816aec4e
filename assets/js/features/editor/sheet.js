/** Draws the editor's sheet. */

import { arrow, discRadius, labelPlacer } from "../../charts/arrows.js";
import { agentColour, look } from "../../charts/look.js";
import { all, svg } from "../../lib/dom.js";
import { brief, clamp, range, shortened } from "../../lib/format.js";
import { same, state } from "../../model/state.js";
import { shownName } from "./drawing.js";
import { editor } from "./model.js";

const MAX_LIVE_LINKS = 300; // above this, only the selected agent's links can be picked
const MAX_FAINT_LINKS = 2500;
const MAX_LABELS = 40;
const LETTER = 3.8; // pixels, for half of one
const FEW_LINKS = 12; // with more, one weight for all is not worth its labels

/** Converts between a drawing's positions and pixels. The unit square fits the sheet, with a margin. */
export class Frame {
  /** @param {HTMLElement} box */
  constructor(box) {
    this.size = [box.clientWidth, box.clientHeight];
    this.scale = Math.max(0.8 * Math.min(...this.size), Math.min(...this.size) - 84);
    // Agents drawn on a wider screen must not fall off this one.
    for (const position of editor.drawing.positions) {
      for (const k of [0, 1]) this.scale = Math.min(this.scale, (this.size[k] / 2 - 18) / Math.abs(position[k] - 0.5));
    }
    this.radius = Math.max(4, discRadius(editor.drawing.positions.length || 1, this.scale));
  }

  /** @param {number[]} position @returns {number[]} */
  toPixels(position) {
    return position.map((value, k) => this.size[k] / 2 + (value - 0.5) * this.scale);
  }

  /** @param {number[]} pixels @returns {number[]} */
  toPosition(pixels) {
    return pixels.map((value, k) =>
      clamp(0.5 + (clamp(value, 20, this.size[k] - 20) - this.size[k] / 2) / this.scale, -1, 2),
    );
  }
}

/** @param {Frame} frame @param {number[][]} places @returns {SVGElement[]} */
function drawLinks({ radius }, places) {
  const { drawing, page, selection, report } = editor;
  const links = drawing.networks[page];
  const present = new Set(links.map(([source, target]) => source * 256 + target));
  const seating = { places, radius, tiled: false };
  const headLength = Math.max(6, 0.7 * radius);
  const live = [];
  const place = labelPlacer(56, 16);
  const areAlike = links.length > FEW_LINKS && links.every((link) => link[2] === links[0][2]);
  let faint = "";
  for (const [k, [source, target, weight]] of links.entries()) {
    if (
      links.length > MAX_LIVE_LINKS &&
      source !== selection?.[0] &&
      target !== selection?.[0] &&
      !same(selection, [target, source])
    ) {
      if (k % Math.ceil(links.length / MAX_FAINT_LINKS) === 0) faint += `M${places[source]}L${places[target]}`;
      continue;
    }
    const shape = arrow(seating, source, target, present.has(target * 256 + source), headLength);
    const balanced = (state.scenario.balance && report?.balancedWeights[k]) || weight;
    const changed = Math.abs(balanced / weight - 1) > 1e-6;
    const selected = same(selection, [source, target]);
    const label = `Link from ${shownName(drawing, source)} to ${shownName(drawing, target)}, weight ${brief(weight)}`;
    const attributes = {
      class: `link${selected ? " selected" : ""}${changed ? " changed" : ""}`,
      "data-item": `${source} ${target}`,
    };
    const node = svg("g", { ...attributes, tabindex: 0, role: "button", "aria-label": label });
    node.append(
      svg("path", { class: "grip", d: shape.shaft }),
      svg("path", { class: "shaft", d: shape.shaft }),
      svg("path", { class: "head", d: shape.head }),
    );
    if (selected || (links.length <= MAX_LABELS && (changed || !areAlike))) {
      node.append(
        svg(
          "text",
          { ...place(shape.spots), dy: "0.35em" },
          changed ? `${brief(weight)} → ${brief(balanced)}` : brief(weight),
        ),
      );
    }
    live.push(node);
  }
  const joins = (report?.joins ?? [])
    .slice(0, links.length && !editor.isPreview ? MAX_LABELS : 0)
    .map(([source, target]) => {
      const shape = arrow(seating, source, target, true, headLength);
      return svg(
        "g",
        { class: "offer" },
        svg("path", { class: "shaft", d: shape.shaft }),
        svg("path", { class: "head", d: shape.head }),
      );
    });
  return [svg("path", { class: "faint", d: faint }), ...joins, ...live];
}

/**
 * @param {Frame} frame @param {number[][]} places
 * @returns {(agent: number, name: string, mark: number) => number[] | undefined} finds a spot beside an agent, as far
 *   as can be from its links and from any mark above (−1) or below (1) it, at which its name hides nothing
 */
function namePlacer({ radius, size }, places) {
  const taken = places.map(([x, y]) => [x, y, radius, radius]);
  /** @type {number[][]} */
  const bearings = places.map(() => []);
  for (const [source, target] of editor.drawing.names ? editor.drawing.networks[editor.page] : []) {
    const angle = Math.atan2(places[target][1] - places[source][1], places[target][0] - places[source][0]);
    bearings[source].push(angle);
    bearings[target].push(angle + Math.PI);
  }
  return (agent, name, mark) => {
    const [x, y] = places[agent];
    const half = LETTER * name.length;
    const used = [...bearings[agent], ...(mark ? [(mark * Math.PI) / 2] : [])];
    /** @param {number} angle @returns {number} */
    const crowding = (angle) => Math.max(-1, ...used.map((other) => Math.cos(angle - other)));
    /** @param {number[]} spot @returns {boolean} */
    const isFree = ([left, top]) =>
      left > half &&
      left < size[0] - half &&
      taken.every(([u, v, wide, high]) => Math.abs(u - left) > half + wide || Math.abs(v - top) > 6 + high);
    const spot = range(8)
      .map((k) => ((k + 2) * Math.PI) / 4)
      .sort((a, b) => crowding(a) - crowding(b))
      .map((angle) => [x + (radius + half + 4) * Math.cos(angle), y + (radius + 9) * Math.round(Math.sin(angle))])
      .find(isFree);
    if (spot) taken.push([...spot, half, 6]);
    return spot && [spot[0] - x, spot[1] - y];
  };
}

/** @param {Frame} frame @param {number[][]} places @returns {SVGElement[]} */
function drawAgents(frame, places) {
  const { radius } = frame;
  const { selection, report } = editor;
  const { names, positions } = editor.drawing;
  const place = namePlacer(frame, places);
  const split = report?.parts.some((part) => part > 0);
  return places.map(([x, y], agent) => {
    const surplus = report?.surplus[agent];
    const about = [
      `Agent ${agent + 1}`,
      names?.[agent],
      split && `part ${report.parts[agent] + 1}`,
      surplus && `surplus ${brief(surplus)}`,
    ]
      .filter(Boolean)
      .join(", ");
    const attributes = {
      class: `agent${same(selection, [agent]) ? " selected" : ""}`,
      "data-item": agent,
      transform: `translate(${x} ${y})`,
    };
    const node = svg("g", { ...attributes, tabindex: 0, role: "button", "aria-label": about }, svg("title", {}, about));
    if (split)
      node.append(svg("circle", { class: "part", r: 1.65 * radius, fill: agentColour(report.parts[agent] + 4) }));
    node.append(svg("circle", { class: "disc", r: radius, fill: agentColour(agent) }));
    if (radius >= 8)
      node.append(
        svg("text", { dy: "0.35em", fill: look.card, "font-size": radius, "font-weight": 700 }, String(agent + 1)),
      );
    const side = positions[agent][1] > 0.5 ? 1 : -1;
    const name = shortened(names?.[agent] ?? "", 16);
    const spot = name && place(agent, name, surplus ? side : 0);
    if (spot) node.append(svg("text", { class: "name", x: spot[0], y: spot[1], dy: "0.35em" }, name));
    if (surplus) {
      const text = radius >= 8 ? `${surplus > 0 ? "+" : ""}${brief(surplus, 2)}` : surplus > 0 ? "+" : "−";
      node.append(svg("text", { class: "surplus", y: side * (radius + 10), dy: "0.35em" }, text));
    }
    return node;
  });
}

/** @param {SVGSVGElement} sheet @param {Frame} frame */
export function drawSheet(sheet, frame) {
  const focused = all(":focus", sheet)[0]?.dataset.item;
  const places = editor.drawing.positions.map((position) => frame.toPixels(position));
  const [links, agents] = sheet.children;
  links.replaceChildren(...drawLinks(frame, places));
  agents.replaceChildren(...drawAgents(frame, places));
  if (focused === undefined) return;
  const find = (item) => all(`[data-item="${item}"]`, sheet)[0];
  (find(focused) ?? find(editor.selection?.join(" ")) ?? sheet).focus({ preventScroll: true });
}
