/** Keeps the Dash controls and the scenario in step. */

import { byId, onClick, setProps, setText } from "./dom.js";
import { emit, on } from "./events.js";
import { parseNumber } from "./format.js";
import { suggestSettings } from "./session.js";
import { configuration, edit, inUse, load, same, state } from "./state.js";

/** What each control shows. Dash reports our own updates too, and those are no edits. @type {Map<string, any>} */
const shown = new Map();

/** @param {string} id @param {any} value */
function display(id, value) {
  if (same(shown.get(id), value)) return;
  shown.set(id, value);
  setProps(id, { value });
}

/** @param {any} about @param {any} value @returns {Record<string, any>} what the field's controls should hold, by prefix */
function valuesFor(about, value) {
  if (about.choices) return { set: value };
  if (typeof value === "boolean") return { set: value ? ["on"] : [] };
  const set = value === 0 && about.zero ? about.zero : String(value);
  if (!about.stops) return { set };
  const gaps = about.stops.map((stop) => Math.abs(stop - value));
  return { set, slide: gaps.indexOf(Math.min(...gaps)) };
}

/** @param {string} name @param {string} [problem] */
function explain(name, problem) {
  setText(byId(`help-${name}`), problem ?? configuration.settings[name].help);
  byId(`help-${name}`).classList.toggle("error", Boolean(problem));
  byId(`help-${name}`).role = problem ? "alert" : null;
  // Dash loads its dropdowns late, so one may not be there yet.
  byId(`set-${name}`)?.setAttribute("aria-invalid", String(Boolean(problem)));
}

/** @param {string[]} names */
function refresh(names) {
  for (const [name, about] of Object.entries(configuration.settings)) {
    const conditions = Object.entries(about.when ?? {});
    byId(`control-${name}`).hidden = !conditions.every(([field, values]) => values.includes(state.scenario[field]));
    if (!names.includes(name)) continue;
    const values = valuesFor(about, state.scenario[name]);
    for (const [prefix, value] of Object.entries(values)) display(`${prefix}-${name}`, value);
    byId(`slide-${name}`)?.setAttribute("aria-valuetext", values.set);
    explain(name);
  }
  const scenario = inUse();
  const preset = Object.entries(configuration.presets).find(([, changes]) =>
    same({ ...configuration.defaults, ...changes }, scenario),
  );
  byId("presets").value = preset?.[0] ?? "";
}

/** Called by Dash whenever a control's value changes. @param {string} id @param {any} raw */
export function controlChanged(id, raw) {
  const [, prefix, name] = id.match(/^(\w+)-(\w+)$/);
  const about = configuration.settings[name];
  const given = prefix === "slide" ? Number(raw) : raw;
  if (same(shown.get(id), given)) return;
  shown.set(id, given);

  let value = given;
  if (prefix === "slide") value = about.stops[given];
  else if (typeof about.default === "boolean") value = given.length > 0;
  else if (!about.choices) {
    value = about.zero && String(given).trim().toLowerCase() === about.zero ? 0 : parseNumber(String(given ?? ""));
    if (!(value >= about.minimum && value <= about.maximum) || (about.whole && !Number.isInteger(value))) {
      const [low, high] = [about.minimum, about.maximum].map((limit) =>
        limit.toLocaleString("en", { maximumFractionDigits: 6 }),
      );
      return explain(name, `Type a ${about.whole ? "whole " : ""}number from ${low} to ${high}.`);
    }
  }
  // These choices need something from the user first.
  const { drawing, file } = state.scenario;
  if (value === "painted") emit("open-painter");
  else if ((value === "drawn" && !drawing) || (value === "loop" && !(drawing?.networks.length > 1)))
    emit("open-editor", value);
  else if (value === "file" && !file) emit("open-file");
  else edit({ [name]: value, ...(value === "loop" && { topology: "drawn" }) });
  refresh([name]);
}

export function startControls() {
  for (const [name, about] of Object.entries(configuration.settings)) {
    for (const [prefix, value] of Object.entries(valuesFor(about, about.default)))
      shown.set(`${prefix}-${name}`, value);
    byId(`slide-${name}`)?.setAttribute("aria-label", about.label);
  }
  byId("controls").addEventListener("focusin", ({ target }) => {
    const help = target.closest(".control")?.querySelector(".help");
    if (help) target.setAttribute("aria-describedby", help.id);
  });
  on("scenario", ({ changed }) => refresh(changed));
  onClick("sheet-toggle", ({ target }) => {
    const open = target.ariaExpanded !== "true";
    target.ariaExpanded = String(open);
    setText(target, open ? "Hide settings" : "Settings");
  });
  onClick("suggest", suggestSettings);
  byId("presets").lastChild.hidden = true;
  byId("presets").addEventListener("change", ({ target }) => load(configuration.presets[target.value]));
}
