/** The panel round the settings: which settings are on show and which differ, the finder, and help. */

import { all, byId, element, isTyping, onClick, setText, targetOf } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { spell } from "../../lib/format.js";
import { configuration, differences, inUse, state } from "../../model/state.js";

/** @param {Setting} about @returns {string} the choice that this setting waits for, if any */
function lacks({ when = {} }) {
  const [field, values] = Object.entries(when).find(([name, allowed]) => !allowed.includes(state.scenario[name])) ?? [];
  if (!field || !values) return "";
  const { label, choices = {} } = configuration.settings[field];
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
    for (const input of all("input, select", control)) input.toggleAttribute("disabled", Boolean(lack));
  }
  if (words.length) setText(byId("setting-help"), all(".control:not([hidden])").length ? "" : "No setting matches.");
}

function showDifferences() {
  const scenario = inUse();
  const changed = differences(state.start, scenario);
  for (const name of Object.keys(configuration.settings))
    byId(`control-${name}`).classList.toggle("changed", changed.includes(name));
  const folded = all("#advanced .control.changed:not([hidden])").length;
  setText(byId("advanced-count"), folded ? `${folded} changed` : "");
  byId("method-name").hidden = scenario.method === configuration.defaults.method;
  setText(byId("method-name"), `Method: ${configuration.methods[scenario.method].label}`);
}

/** @param {Event} event */
function explain(event) {
  const control = targetOf(event).closest(".control");
  if (!control || byId("find").value) return;
  const name = control.id.replace("control-", "");
  const about = configuration.settings[name];
  const usual = control.matches(".changed") ? ` At the start: ${spell(about, state.start[name])}.` : "";
  setText(byId("setting-help"), `${about.label}: ${about.help}${usual}`);
}

/** The panel folds away on a small screen and on a projector. @param {boolean} open */
function unfold(open) {
  byId("sheet-toggle").ariaExpanded = String(open);
  setText(byId("sheet-toggle"), open ? "Hide settings" : "Settings");
}

function startFinder() {
  const oninput = () => {
    setText(byId("setting-help"), "");
    showControls();
  };
  const label = "Find a setting";
  const find = element("input", { id: "find", type: "search", placeholder: label, "aria-label": label, oninput });
  byId("finder").append(find);
  document.addEventListener("keydown", (press) => {
    if (press.key !== "/" || isTyping(press)) return;
    press.preventDefault();
    unfold(true);
    byId("advanced").open = true;
    find.focus();
  });
}

export function startPanel() {
  startFinder();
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
  // It opens at the top of the panel, and not below the fold.
  byId("advanced").addEventListener("toggle", () => {
    const panel = byId("controls");
    if (byId("advanced").open && !byId("find").value) panel.scrollTop = byId("advanced").offsetTop;
  });
}
