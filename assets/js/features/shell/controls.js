/** Makes an input for each setting, and keeps the inputs and the scenario in step. */

import { byId, dialog, element, onClick, setOptions, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { parseNumber } from "../../lib/format.js";
import { suggestSettings } from "../../model/session.js";
import { configuration, edit, state } from "../../model/state.js";
import { pickerButton, showPicked } from "./picker.js";

const OPEN_DURATION = "auto";

/** @param {string} name @param {Setting} about @returns {HTMLElement[]} */
function inputsFor(name, about) {
  const common = { id: `set-${name}`, "aria-describedby": `help-${name}` };
  if (about.pictured) return [pickerButton(name, about, common, (choice) => choose(name, choice))];
  if (about.choices) {
    const select = element("select", { ...common, onchange: () => choose(name, select.value) });
    setOptions(select, Object.entries(about.choices));
    return [select];
  }
  if (typeof about.default === "boolean") {
    return [
      element("input", { ...common, type: "checkbox", onchange: ({ target }) => edit({ [name]: target.checked }) }),
    ];
  }
  const box = element("input", {
    ...common,
    inputmode: name === "duration" ? "text" : "decimal", // a phone's number pad cannot type auto
    onchange: () => type(name, box.value),
  });
  const { stops } = about;
  if (!stops) return [box];
  const oninput = ({ target }) => edit({ [name]: stops[target.value] });
  return [
    box,
    element("input", {
      ...common,
      id: `slide-${name}`,
      type: "range",
      max: stops.length - 1,
      "aria-label": about.label,
      oninput,
    }),
  ];
}

/** @param {string} name @param {string} text */
function type(name, text) {
  const { zero, minimum = 0, maximum = 0, whole } = configuration.settings[name];
  if (name === "duration" && ["", OPEN_DURATION].includes(text.trim().toLowerCase())) {
    edit({ finish: "arrival" });
    return refresh([name]);
  }
  const value = zero && text.trim().toLowerCase() === zero ? 0 : parseNumber(text);
  if (value >= minimum && value <= maximum && (!whole || Number.isInteger(value))) {
    edit({ [name]: value });
    return refresh([name]);
  }
  const [low, high] = [minimum, maximum].map((limit) => limit.toLocaleString("en", { maximumFractionDigits: 6 }));
  explain(name, `Type a ${whole ? "whole " : ""}number from ${low} to ${high}.`);
}

/** Some choices need something from the user first. @param {string} name @param {string} value */
function choose(name, value) {
  const { drawing } = state.scenario;
  if (value === "painted") emit("open-painter");
  else if ((value === "drawn" && !drawing) || (value === "loop" && !drawing?.networks[1])) emit("open-editor", value);
  else if (value === "file") emit("open-file");
  else edit({ [name]: value, ...(value === "loop" && { topology: "drawn" }) });
  refresh([name]);
}

/** @param {string} name @param {Setting} about */
function display(name, about) {
  const value = state.scenario[name];
  const input = /** @type {HTMLInputElement} */ (byId(`set-${name}`));
  if (input instanceof HTMLButtonElement) showPicked(input, name, about, value);
  else if (typeof value === "boolean") input.checked = value;
  else input.value = value === 0 && about.zero ? about.zero : value;
  if (name === "duration" && state.scenario.finish === "arrival" && state.scenario.online === "none")
    input.value = OPEN_DURATION;
  if (about.stops) {
    const slider = /** @type {HTMLInputElement} */ (byId(`slide-${name}`));
    const gaps = about.stops.map((stop) => Math.abs(stop - value));
    slider.valueAsNumber = gaps.indexOf(Math.min(...gaps));
    slider.ariaValueText = input.value;
  }
  explain(name);
}

/** @param {string} name @param {string} [problem] */
function explain(name, problem) {
  setText(byId(`help-${name}`), problem ?? configuration.settings[name].help);
  byId(`help-${name}`).classList.toggle("error", Boolean(problem));
  byId(`help-${name}`).role = problem ? "alert" : null;
  byId(`set-${name}`).ariaInvalid = String(Boolean(problem));
}

/** @param {string[]} names */
function refresh(names) {
  for (const [name, about] of Object.entries(configuration.settings)) if (names.includes(name)) display(name, about);
}

export function startControls() {
  for (const [name, about] of Object.entries(configuration.settings))
    byId(`help-${name}`).before(...inputsFor(name, about));
  on("scenario", ({ changed }) =>
    refresh(["finish", "online"].some((name) => changed.includes(name)) ? [...changed, "duration"] : changed),
  );
  dialog("picker");
  onClick("suggest", suggestSettings);
}
