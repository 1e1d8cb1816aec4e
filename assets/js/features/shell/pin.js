/** Keeps one run on the charts, and says how the present one differs from it. */

import { byId, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { spell } from "../../lib/format.js";
import { required } from "../../lib/required.js";
import { pinned, player, shownRun } from "../../model/player.js";
import { configuration, differences } from "../../model/state.js";

const OTHERS = {
  drawing: "the drawing",
  painted: "the painting",
  file: "the file",
  events: "the events",
  plot_columns: "the plot’s axes",
};

/** The run that the user pinned. @type {Run | null} */
let own = null;

/** @param {string} name @param {any} before @param {any} after @returns {string} */
function change(name, before, after) {
  if (OTHERS[name]) return OTHERS[name];
  const about = configuration.settings[name];
  return `${about.symbol ?? about.label.toLowerCase()} ${spell(about, before)} → ${spell(about, after)}`;
}

/** @param {Partial<Scenario>} before with defaults left out @param {Partial<Scenario>} changes @returns {string[]} */
export const changesInWords = (before, changes) =>
  Object.keys(changes).map((name) =>
    change(name, before[name] ?? configuration.settings[name]?.default, changes[name]),
  );

export const ownPin = () => own;

/** @returns {string} a name for the pinned run that stands alone: how it differs from the present one */
export function pinnedName() {
  const before = required(pinned.run).scenario;
  const own = differences(before, shownRun().scenario).map((name) => {
    const about = configuration.settings[name];
    return OTHERS[name]
      ? `${OTHERS[name]} as before`
      : `${about.symbol ?? about.label} = ${spell(about, before[name])}`;
  });
  return own.join(", ") || "The same run";
}

function describe() {
  byId("pinned").hidden = !own || pinned.run !== own;
  if (byId("pinned").hidden) return;
  const before = required(pinned.run).scenario;
  const after = shownRun().scenario;
  const changes = differences(before, after).map((name) => change(name, before[name], after[name]));
  const text = changes.length
    ? `The pinned run is the purple line. Changed since: ${changes.join("; ")}.`
    : "Pinned. Change a setting, and this run stays behind as a purple line.";
  setText(byId("pinned-text"), text);
  byId("make-lesson").hidden = !changes.length;
}

/** A lesson's earlier run takes the place of the user's, until null gives it back. @param {Run | null} run */
export function pinEarlier(run) {
  if (pinned.run === (run ?? own)) return;
  Object.assign(pinned, run ? { run, name: "Before" } : { run: own, name: "Pinned" });
  describe();
  emit("pinned");
}

/** @param {Run | null} run */
export function pin(run) {
  own = run;
  pinEarlier(null);
}

export function startPin() {
  onClick("pin", () => pin(player.run));
  onClick("unpin", () => pin(null));
  on("run", describe);
}
