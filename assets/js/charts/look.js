/** The colours and type that the charts take from the stylesheet. */

import { element } from "../lib/dom.js";
import { emit } from "../lib/events.js";
import { range } from "../lib/format.js";
import { required } from "../lib/required.js";
import { configuration } from "../model/state.js";

const AGENT_COLOURS = 10; // in the stylesheet. Later agents get hues a golden angle apart, so no two are the same.
const FIGURE_COLOURS = 50;
const CLASS_COLOURS = 8;
const NAMES = ["ink", "soft", "faint", "line", "card", "accent", "good", "bad", "pinned"];

/** @type {Record<string, any>} */
export const look = {};

/** @param {number} agent @returns {string} */
export function agentColour(agent) {
  const hue = (agent * 137.508 + 185) % 360;
  const lightness = 27 + 11 * (agent % 3);
  const later = `hsl(${hue} 72% var(--light, ${lightness}%) var(--dark, ${lightness + 24}%))`;
  look.agents[agent] ??= resolve(agent < AGENT_COLOURS ? `var(--agent-${agent})` : later);
  return look.agents[agent];
}

const SYMBOLS = ["circle", "triangle-up", "square", "diamond", "cross", "x", "star"];

/**
 * A painted class keeps its brush's look, whichever others are there.
 * @param {string[]} classes
 * @param {number} k
 * @returns {{colour: string, symbol: string, glyph: string}}
 */
export function classLook(classes, k) {
  const brushes = classes.map((name) => configuration.brushes.findIndex((brush) => brush[1] === name));
  const place = brushes.includes(-1) ? k : brushes[k];
  const shape = place % SYMBOLS.length;
  return { colour: look.classes[place % CLASS_COLOURS], symbol: SYMBOLS[shape], glyph: "●▲■◆✚✖★"[shape] };
}

/** @param {string} colour as rgb(…) @param {number} alpha @returns {string} */
export const translucent = (colour, alpha) => colour.replace("rgb(", "rgba(").replace(")", `, ${alpha})`);

/** A little of a colour, on the card's. @param {string} colour as rgb(…) @param {number} share @returns {string} */
export function washed(colour, share) {
  const [own, ground] = [colour, look.card].map((each) => required(each.match(/[\d.]+/g)).map(Number));
  return `rgb(${own.map((value, k) => Math.round(share * value + (1 - share) * ground[k])).join(", ")})`;
}

/** @param {string} colour any that the stylesheet could give @returns {string} as rgb(…) */
function resolve(colour) {
  const probe = document.body.appendChild(element("i", { hidden: true }));
  probe.style.color = colour;
  const resolved = getComputedStyle(probe).color;
  probe.remove();
  return resolved;
}

export function readLook() {
  for (const name of NAMES) look[name] = resolve(`var(--${name})`);
  look.agents = []; // each is worked out when it is first needed
  look.classes = range(CLASS_COLOURS).map((k) => resolve(`var(--class-${k})`));
  look.font = getComputedStyle(document.body).fontFamily;
  look.scale = Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  emit("look");
}

/** @returns {Record<string, any>} the look as dsvm_core/figures/style.py takes it */
export const lookForFigures = () => ({
  ...Object.fromEntries([...NAMES, "classes", "font", "scale"].map((name) => [name, look[name]])),
  agents: range(FIGURE_COLOURS).map(agentColour),
});

/** The run as it would have gone without its last event. */
export const GHOST = "Without last event";

/** @returns {string} */
export const ghostColour = () => translucent(look.soft, 0.3);
