/** The panel round the settings: presets, which settings are on show and which differ, the finder, and help. */

import { all, byId, element, isTyping, onClick, setText, targetOf } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { counted, spell } from "../../lib/format.js";
import { configuration, differences, inUse, load, state } from "../../model/state.js";

const INVITATION = "Point at a setting, or touch it, to read what it does.";

/** The preset that the scenario last matched. */
let preset = "paper";

/** @param {string} name @returns {Scenario} */
const presetScenario = (name) => ({ ...configuration.defaults, ...configuration.presets[name] });

/** @param {string} name @returns {string} */
const presetLabel = (name) => byId("presets").querySelector(`[value=${name}]`).textContent;

/** @param {Setting} about @returns {string} the choice that this setting waits for, if any */
function lacks({ when = {} }) {
  const [field, values] = Object.entries(when).find(([name, allowed]) => !allowed.includes(state.scenario[name])) ?? [];
  if (!field) return "";
  const { label, choices } = configuration.settings[field];
  if (values.length > 3) return `It does not apply while ${label} is “${choices[state.scenario[field]]}”.`;
  return `It applies when ${label} is ${values.map((value) => `“${choices[value]}”`).join(" or ")}.`;
}

/** @param {string} name @param {Setting} about @param {string[]} words @returns {boolean} */
function matches(name, { label, symbol = "", help, choices = {} }, words) {
  const text = [name, label, symbol, help, ...Object.values(choices)].join(" ").toLowerCase();
  return words.every((word) =>
    word.length > 1 ? text.includes(word) : word === symbol.toLowerCase() || label.toLowerCase().startsWith(word),
  );
}

function showControls() {
  const words = byId("find").value.toLowerCase().split(" ").filter(Boolean);
  byId("controls").classList.toggle("searching", words.length > 0);
  for (const [name, about] of Object.entries(configuration.settings)) {
    const control = byId(`control-${name}`);
    const lack = lacks(about);
    control.hidden = words.length ? !matches(name, about, words) : Boolean(lack);
    if (control.dataset.lacks === lack) continue;
    control.dataset.lacks = lack;
    for (const input of control.querySelectorAll("input, select")) input.disabled = Boolean(lack);
  }
  if (words.length) setText(byId("setting-help"), all(".control:not([hidden])").length ? "" : "No setting matches.");
}

function showDifferences() {
  const scenario = inUse();
  preset =
    Object.keys(configuration.presets).find((name) => !differences(presetScenario(name), scenario).length) ?? preset;
  const changed = differences(presetScenario(preset), scenario);
  for (const name of Object.keys(configuration.settings))
    byId(`control-${name}`).classList.toggle("changed", changed.includes(name));
  const folded = all("#advanced .control.changed:not([hidden])").length;
  setText(byId("advanced-count"), folded ? `${folded} changed` : "");
  setText(
    byId("presets").lastChild,
    `${counted(changed.length, "change")} from ${preset === "paper" ? "the example" : "“As printed”"}`,
  );
  byId("presets").value = changed.length ? "" : preset;
  byId("method-name").hidden = scenario.method === configuration.defaults.method;
  setText(byId("method-name"), `Method: ${configuration.methods[scenario.method].label}`);
}

/** @param {Event} event */
function explain(event) {
  const control = targetOf(event).closest(".control");
  if (!control || byId("find").value) return;
  const name = control.id.replace("control-", "");
  const about = configuration.settings[name];
  const usual = control.matches(".changed")
    ? ` ${presetLabel(preset)}: ${spell(about, presetScenario(preset)[name])}.`
    : "";
  setText(byId("setting-help"), about.help + usual);
}

/** The panel folds away on a small screen and on a projector. @param {boolean} open */
function unfold(open) {
  byId("sheet-toggle").ariaExpanded = String(open);
  setText(byId("sheet-toggle"), open ? "Hide settings" : "Settings");
}

function startFinder() {
  let wasOpen = null;
  const oninput = () => {
    wasOpen ??= byId("advanced").open;
    byId("advanced").open = Boolean(find.value) || wasOpen;
    if (!find.value) wasOpen = null;
    setText(byId("setting-help"), INVITATION);
    showControls();
  };
  const label = "Find a setting";
  const find = element("input", { id: "find", type: "search", placeholder: label, "aria-label": label, oninput });
  byId("finder").append(find);
  document.addEventListener("keydown", (press) => {
    if (press.key !== "/" || isTyping(press)) return;
    press.preventDefault();
    unfold(true);
    find.focus();
  });
}

export function startPanel() {
  startFinder();
  setText(byId("setting-help"), INVITATION);
  for (const name of ["pointerover", "focusin"]) byId("controls").addEventListener(name, explain);
  on("scenario", () => {
    showControls();
    showDifferences();
  });
  on("show-settings", unfold);
  onClick("sheet-toggle", () => {
    unfold(byId("sheet-toggle").ariaExpanded !== "true");
    // On a phone the panel rises over the foot of the screen, so the plot goes to its top.
    const plot = [byId("decision"), ...all(".chart")].find((chart) => chart.offsetParent);
    if (getComputedStyle(byId("controls")).position === "sticky") plot?.scrollIntoView();
  });
  byId("presets").lastChild.hidden = true;
  byId("presets").addEventListener("change", ({ target }) => load(configuration.presets[target.value]));
}
