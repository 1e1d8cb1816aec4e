/** The scenario, which lives in this tab and nowhere else. */

import { emit } from "../lib/events.js";

const TUNING = ["alpha", "link_strength", "duration"];
const SUITED = ["kernel", "degree", "points", "gamma", "fourier_features", "C", "split", "test_share", "seed"];
const OF_THE_DATA = ["version", "dataset", "file", "painted", "components", "plot_columns"];

/** Filled at the start, as is the scenario. */
export const configuration = /** @type {Configuration} */ ({});

export const state = {
  scenario: /** @type {Scenario} */ ({}),
  /** The settings that the user chose, which nothing may then change unasked. @type {Set<string>} */
  chosen: new Set(),
  /** The scenario that was last opened, from which changes are marked. */
  start: /** @type {Scenario} */ ({}),
};

/** Compares two values of JSON, whatever the order of their keys. @param {any} a @param {any} b @returns {boolean} */
export function same(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  if (Array.isArray(a)) return a.length === b.length && a.every((item, k) => same(item, b[k]));
  return Object.keys({ ...a, ...b }).every((key) => same(a[key], b[key]));
}

/** A change by the user. @param {Partial<Scenario>} changes */
export function edit(changes) {
  if ("duration" in changes) changes = { finish: "duration", ...changes };
  const changed = Object.keys(changes).filter((name) => !same(changes[name], state.scenario[name]));
  if (!changed.length) return;
  for (const name of changed) state.chosen.add(name);
  if (changes.finish === "arrival") state.chosen.delete("duration");
  const scenario = { ...state.scenario, ...changes };
  const otherData = changed.includes("dataset");
  if (otherData) {
    Object.assign(scenario, { components: 0, plot_columns: null });
    const suited = { ...configuration.defaults, ...configuration.suits[scenario.dataset] };
    // Between generated shapes the points stay dealt as they were, so that the agents still need each other.
    if ([scenario, state.scenario].every(({ dataset }) => configuration.generated.includes(dataset)))
      suited.split = state.scenario.split;
    if (scenario.split === "column") state.chosen.delete("split");
    for (const name of SUITED) if (!state.chosen.has(name) && !(name in changes)) scenario[name] = suited[name];
  }
  if (state.scenario.topology === "drawn" && scenario.topology !== "drawn" && !("switching" in changes))
    scenario.switching = switchingForAShape();
  if (scenario.topology === "drawn" && scenario.drawing) scenario.agents = scenario.drawing.positions.length;
  const moved = Object.keys(scenario).filter((name) => scenario[name] !== state.scenario[name]);
  state.scenario = scenario;
  emit("scenario", { changed: moved, cause: "edit" });
}

/** The editor holds a drawing's links still, or loops them. A shape gets back the switching from before that. @returns {string} */
function switchingForAShape() {
  const candidates = [state.chosen.has("switching") && state.scenario.switching, state.start.switching];
  return candidates.find((each) => each && each !== "loop") || configuration.defaults.switching;
}

/** @returns {Partial<Scenario>} the settings that the user chose, and that other data would keep */
export function ownSettings() {
  const { scenario, chosen } = state;
  const isDrawn = scenario.topology === "drawn" && (chosen.has("topology") || chosen.has("drawing"));
  const names = [...chosen, ...(isDrawn ? ["topology", "drawing", "switching"] : [])].filter(
    (name) => !OF_THE_DATA.includes(name),
  );
  return Object.fromEntries(names.map((name) => [name, scenario[name]]));
}

/**
 * Takes the scenario that the server has drafted for a file, and has it tuned.
 * @param {FileDraft} draft
 */
export function useFile({ scenario, kept }) {
  const { drawing, painted } = state.scenario;
  const drafted = { ...scenario, drawing, painted };
  const changed = differences(drafted, state.scenario);
  state.scenario = drafted;
  state.chosen = new Set([...kept, "dataset", "file"]);
  emit("scenario", { changed, cause: "file", kept });
}

/** @returns {boolean} whether the user has set any of what a suggestion sets */
export const isTuned = () => TUNING.some((name) => state.chosen.has(name));

/** @param {Partial<Scenario>} changes */
export function acceptSuggestion(changes) {
  for (const name of TUNING) if (name in changes) state.chosen.delete(name);
  state.scenario = { ...state.scenario, ...changes };
  emit("scenario", { changed: Object.keys(changes), cause: "suggestion" });
}

/**
 * Makes exactly these changes, with none of those that an edit brings along.
 * @param {Partial<Scenario>} changes
 * @returns {() => void} takes them back
 */
export function amend(changes) {
  const before = Object.fromEntries(Object.keys(changes).map((name) => [name, state.scenario[name]]));
  state.scenario = { ...state.scenario, ...changes };
  emit("scenario", { changed: Object.keys(changes), cause: "amend" });
  return () => void amend(before);
}

/**
 * Starts afresh from the defaults. A drawing, painting or file is set aside, not lost.
 * @param {Partial<Scenario>} settings @param {string[]} [chosen] those that count as the user's own
 * @param {Scenario} [start] what these settings were made from, if they are taken up again
 */
export function load(settings, chosen = [], start = undefined) {
  const { drawing, painted, file } = state.scenario;
  const scenario = { ...configuration.defaults, ...settings };
  scenario.drawing ??= drawing ?? null;
  scenario.file ??= file ?? null;
  if (!scenario.painted.length && scenario.dataset !== "painted") scenario.painted = painted ?? [];
  state.scenario = scenario;
  state.chosen = new Set(chosen);
  state.start = start ?? inUse(scenario);
  emit("scenario", { changed: Object.keys(scenario), cause: "load" });
}

/** @returns {OwnRun} all that load needs to bring the present run back */
export const ownRun = () => ({ scenario: state.scenario, chosen: [...state.chosen], start: state.start });

/** The settings in which two scenarios differ. @param {Scenario} a @param {Scenario} b @returns {string[]} */
export const differences = (a, b) => Object.keys(configuration.defaults).filter((name) => !same(a[name], b[name]));

/** The scenario without what is set aside. @param {Scenario} [scenario] @returns {Scenario} */
export const inUse = (scenario = state.scenario) => ({
  ...scenario,
  drawing: scenario.topology === "drawn" ? scenario.drawing : null,
  painted: scenario.dataset === "painted" ? scenario.painted : [],
  file: scenario.dataset === "file" ? scenario.file : null,
});
