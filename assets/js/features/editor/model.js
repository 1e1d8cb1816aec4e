/** The editor's state. Each finished edit goes straight into the scenario, and to the server to be checked. */

import { emit } from "../../lib/events.js";
import { withoutItem } from "../../lib/lists.js";
import { required } from "../../lib/required.js";
import { UndoStack } from "../../lib/undo.js";
import { configuration, edit, same, state } from "../../model/state.js";
import { post } from "../../net/api.js";
import { addAgent, BLANK, deleteAgent, eventsWithout, rename, reverseLink, setWeight, shownName } from "./drawing.js";

/**
 * What Undo brings back: the sheet, and the network that was running, which is another until the sheet is edited.
 * It has the events only if the edit changed them.
 * @typedef {Pick<Scenario, "topology" | "agents" | "drawing" | "switching" | "balance">} Running
 * @typedef {{drawing: Drawing, running: Running, events?: RunEvent[]}} Snapshot
 */

export const editor = {
  /** @type {Drawing} */
  drawing: BLANK,
  /** Which of the networks is on the sheet. */
  page: 0,
  tool: "link",
  /** One agent, or a link's source and target. @type {number[] | null} */
  selection: null,
  /** The server's report on this very drawing, once it has come. @type {any} */
  report: null,
  error: "",
  /** Whether the sheet shows a file's network, which is yet to be accepted. */
  isPreview: false,
  /** @type {UndoStack<Snapshot>} */
  history: new UndoStack(),
};

let checks = 0;
/** How things stood when the editor last looked. @type {Snapshot | null} */
let seen = null;

/** @param {Drawing} [sheet] @returns {Snapshot} */
function snapshot(sheet = editor.drawing) {
  const { topology, agents, drawing, switching, balance } = state.scenario;
  return { drawing: sheet, running: { topology, agents, drawing, switching, balance } };
}

/** @param {Partial<typeof editor>} changes */
export function update(changes) {
  Object.assign(editor, changes);
  emit("editor");
}

/** The page's network first, as the server's routes expect. @returns {Drawing} */
export function pageFirst() {
  const { drawing, page } = editor;
  return { ...drawing, networks: [drawing.networks[page], ...withoutItem(drawing.networks, page)] };
}

/**
 * Puts a drawing on the sheet, leaving the scenario alone.
 * @param {Drawing} drawing
 * @param {Partial<typeof editor>} [more]
 */
export function display(drawing, more = {}) {
  const page = Math.min(more.page ?? editor.page, drawing.networks.length - 1);
  const onlyMoved =
    drawing.networks === editor.drawing.networks &&
    drawing.positions.length === editor.drawing.positions.length &&
    page === editor.page;
  update({ drawing, error: "", ...more, page, report: onlyMoved ? editor.report : null });
  if (editor.report) return;
  const check = ++checks;
  if (!drawing.positions.length) return;
  post("networks/check", pageFirst()).then(
    (report) => check === checks && update({ report }),
    (error) => check === checks && update({ error: error.message }),
  );
}

/**
 * Puts the running network on the sheet. If something else has changed the user's drawing, Undo can take that back.
 * @param {Drawing} drawing
 */
export function showRunning(drawing) {
  const now = snapshot(drawing);
  if (seen?.running.topology === "drawn" && !same(seen.running, now.running)) editor.history.record(seen);
  seen = now;
  display(drawing, { selection: null });
}

/** @param {Partial<Scenario>} changes */
function run(changes) {
  const { switching } = state.scenario;
  edit(changes);
  if (state.scenario.switching !== switching) state.chosen.delete("switching"); // it was the editor's choice
  seen = snapshot();
}

/** @param {Drawing} drawing @param {Partial<typeof editor>} more @param {RunEvent[]} [events] */
function apply(drawing, more, events = state.scenario.events) {
  display(drawing, more);
  if (drawing.positions.length < 2) return run({ events });
  const isDrawn = state.scenario.topology === "drawn";
  const pages = isDrawn ? required(state.scenario.drawing).networks.length : 1;
  let { switching } = state.scenario;
  // Reshuffling would hide the very links that the user is drawing.
  if (drawing.networks.length > pages) switching = "loop";
  else if (drawing.networks.length === 1 && (switching === "loop" || (switching === "reshuffle" && !isDrawn)))
    switching = "fixed";
  run({ topology: "drawn", drawing, switching, events });
}

/**
 * @param {Drawing} drawing
 * @param {Partial<typeof editor>} [more]
 * @param {Drawing} [before] if the sheet shows a drag in progress
 */
export function commit(drawing, more = {}, before = editor.drawing) {
  if (drawing === before) return update(more);
  editor.history.record(snapshot(before));
  apply(drawing, more);
}

/** @param {boolean} balance */
export function setBalance(balance) {
  editor.history.record(snapshot());
  run({ balance });
}

/** @param {Snapshot} earlier */
function restore({ drawing, running, events = state.scenario.events }) {
  display(drawing, { selection: null });
  run({ ...running, events });
  update({});
}

/** The present, with as much in it as the snapshot that replaces it. @param {Snapshot} [other] @returns {Snapshot} */
const inPlaceOf = (other) => ({ ...snapshot(), events: other?.events && state.scenario.events });

export const undo = () => restore(editor.history.undo(inPlaceOf(editor.history.past.at(-1))));
export const redo = () => restore(editor.history.redo(inPlaceOf(editor.history.future.at(-1))));

/** @param {number[]} position */
export function placeAgent(position) {
  const count = editor.drawing.positions.length;
  if (count >= configuration.limits.agents) update({ error: `A network may have at most ${count} agents.` });
  else commit(addAgent(editor.drawing, position), { selection: [count] });
}

/** @param {number} agent @param {string} typed */
export function setName(agent, typed) {
  const { drawing } = editor;
  const name = typed.replace(/[\p{Cc}\s]+/gu, " ").trim();
  const isTaken = drawing.positions.some((_, other) => other !== agent && shownName(drawing, other) === name);
  if (isTaken) update({ error: `Another agent is called “${name}”.` });
  else if (name !== (drawing.names?.[agent] ?? "")) commit(rename(drawing, agent, name));
}

/** @param {Drawing} drawing from a file @param {RunEvent[]} moved the events, as they are on it */
export function takeNetwork(drawing, moved) {
  const { events } = state.scenario;
  editor.history.record({ ...snapshot(), events: events.length ? events : undefined });
  apply(drawing, { selection: null }, moved);
}

/** @param {number} agent */
function removeAgent(agent) {
  const { events } = state.scenario;
  editor.history.record({ ...snapshot(), events: events.length ? events : undefined });
  apply(deleteAgent(editor.drawing, agent), { selection: null }, eventsWithout(events, agent));
}

/** @param {number[]} item */
export function remove(item) {
  if (item.length === 1) removeAgent(item[0]);
  else commit(setWeight(editor.drawing, editor.page, item, 0), { selection: null });
}

/** @param {number[]} pair */
export const reverse = (pair) =>
  commit(reverseLink(editor.drawing, editor.page, pair), { selection: [...pair].reverse() });
