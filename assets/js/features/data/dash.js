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

/** Gives the form a file to read, or null. @param {object | null} draft */
export const setDraft = (draft) => window.dash_clientside?.set_props?.("file-draft", { data: draft });
