/** Light and dark, large type, and the colours that the charts take from the stylesheet. */

import { byId, element, onClick } from "./dom.js";
import { emit } from "./events.js";
import { range } from "./format.js";
import { recall, remember } from "./keep.js";

const AGENT_COLOURS = 10;
const NAMES = ["ink", "soft", "faint", "line", "card", "accent", "negative", "positive", "good", "bad", "pinned"];

/** @type {Record<string, any>} */
export const look = {};

/** @param {number} agent @returns {string} */
export const agentColour = (agent) => look.agents[agent % AGENT_COLOURS];

/** @param {string} colour as rgb(…) @param {number} alpha @returns {string} */
export const translucent = (colour, alpha) => colour.replace("rgb(", "rgba(").replace(")", `, ${alpha})`);

function readLook() {
  const probe = document.body.appendChild(element("i", { hidden: true }));
  /** @param {string} name @returns {string} */
  const resolve = (name) => {
    probe.style.color = `var(--${name})`;
    return getComputedStyle(probe).color;
  };
  for (const name of NAMES) look[name] = resolve(name);
  look.agents = range(AGENT_COLOURS).map((k) => resolve(`agent-${k}`));
  look.font = getComputedStyle(probe).fontFamily;
  look.scale = Number.parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  probe.remove();
  emit("look");
}

export function startTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  root.style.colorScheme = recall("theme") ?? "";
  onClick("theme", () => {
    const dark = root.style.colorScheme ? root.style.colorScheme === "dark" : system.matches;
    root.style.colorScheme = dark ? "light" : "dark";
    remember("theme", root.style.colorScheme);
    readLook();
  });
  /** @param {boolean} large */
  const project = (large) => {
    root.classList.toggle("projector", large);
    byId("projector").ariaPressed = String(large);
    readLook();
  };
  onClick("projector", () => project(!root.classList.contains("projector")));
  system.addEventListener("change", readLook);
  project(new URLSearchParams(location.search).has("projector"));
}
