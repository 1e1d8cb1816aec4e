/** The views whose code is fetched when they are first opened. */

import { byId, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { views } from "./views.js";

/** @type {Record<string, () => Promise<void>>} */
const UNSTARTED = {
  compare: async () => (await import("./compare.js")).startCompare(),
  stability: async () => (await import("./stability.js")).startStability(),
  sweep: async () => (await import("./sweep.js")).startSweep(),
};

/** @param {string} name */
async function startOnce(name) {
  const start = UNSTARTED[name];
  if (!start) return;
  delete UNSTARTED[name];
  byId(`view-${name}`).inert = true;
  try {
    await start();
    byId(`view-${name}`).inert = false;
    if (views.current === name) emit("view", name);
  } catch {
    setText(byId(`${name}-status-text`), "This view could not be fetched: reload the page. Your settings stay.");
  }
}

export const startLaterViews = () => on("view", startOnce);
