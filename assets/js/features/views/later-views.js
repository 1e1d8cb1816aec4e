/** The views whose code is fetched when they are first opened. */

import { byId, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { sleep } from "../../lib/sleep.js";
import { views } from "./views.js";

const RETRY_MS = 1500;

/** Each fetches the function that starts its view. @type {Record<string, () => Promise<() => void>>} */
const UNSTARTED = {
  compare: async () => (await import("./compare.js")).startCompare,
  stability: async () => (await import("./stability.js")).startStability,
  sweep: async () => (await import("./sweep.js")).startSweep,
};

/** @param {string} name @param {() => Promise<() => void>} fetchView @returns {Promise<() => void>} */
async function fetchPatiently(name, fetchView) {
  for (;;) {
    try {
      return await fetchView();
    } catch {
      setText(byId(`${name}-status`).firstChild, "Waiting");
      setText(
        byId(`${name}-status-text`),
        "This view could not be fetched. Trying again; if that fails, reload the page.",
      );
      await sleep(RETRY_MS);
    }
  }
}

/** @param {string} name */
async function startOnce(name) {
  const fetchView = UNSTARTED[name];
  if (!fetchView) return;
  delete UNSTARTED[name];
  byId(`view-${name}`).inert = true;
  const start = await fetchPatiently(name, fetchView);
  start();
  byId(`view-${name}`).inert = false;
  if (views.current === name) emit("view", name);
}

export const startLaterViews = () => on("view", startOnce);
