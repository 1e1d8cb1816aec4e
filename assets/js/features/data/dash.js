/** Loads Dash, which draws the file dialog's form, when that is first needed. */

import { all, byId, loadScript } from "../../lib/dom.js";

/** @type {Promise<void> | null} */
let loaded = null;

/** @param {(choices: any) => void} onChoices @returns {Promise<void>} */
async function load(onChoices) {
  const scripts = all("script[src]", byId("dash-scripts").content);
  await Promise.all(scripts.map((script) => loadScript(script.getAttribute("src"))));
  await new Promise((resolve) => {
    const fileReady = (choices) => {
      resolve(null);
      if (choices !== undefined) onChoices(choices);
    };
    window.dash_clientside = { ...window.dash_clientside, dsvm: { fileReady } };
    new DashRenderer();
  });
}

/** @param {(choices: any) => void} onChoices hears of each reading of the file @returns {Promise<void>} */
export function dashForm(onChoices) {
  loaded ??= load(onChoices).catch((error) => {
    loaded = null;
    throw error;
  });
  return loaded;
}

/** Writes to one of Dash's stores. @param {string} id @param {object} data */
export const setStore = (id, data) => window.dash_clientside.set_props(id, { data });
