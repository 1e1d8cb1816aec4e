/** The editor's state. Each finished edit goes straight into the scenario, and to the server to be checked. */

import { emit } from "../../lib/events.js";
import { withoutItem } from "../../lib/lists.js";
import { UndoStack } from "../../lib/undo.js";
import { configuration, edit, state } from "../../model/state.js";
import { post } from "../../net/api.js";
import { addAgent, BLANK, deleteAgent, eventsWithout, reverseLink, setWeight } from "./drawing.js";

/**
 * What Undo brings back. It has the events only if the edit changed them.
 * @typedef {{drawing: Drawing, balance: boolean, events?: RunEvent[]}} Snapshot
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
  /** @type {UndoStack<Snapshot>} */
  history: new UndoStack(),
};

let checks = 0;

/** @param {Drawing} [drawing] @returns {Snapshot} */
export const snapshot = (drawing = editor.drawing) => ({ drawing, balance: state.scenario.balance });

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

/** @param {Drawing} drawing @param {Partial<typeof editor>} more @param {RunEvent[]} [events] */
function apply(drawing, more, events = state.scenario.events) {
  const pages = editor.drawing.networks.length;
  display(drawing, more);
  if (drawing.positions.length < 2) return edit({ events });
  let { switching } = state.scenario;
  // Reshuffling would hide the very links that the user is drawing.
  if (drawing.networks.length > Math.max(1, pages)) switching = "loop";
  else if (
    drawing.networks.length === 1 &&
    (switching === "loop" || (switching === "reshuffle" && state.scenario.topology !== "drawn"))
  )
    switching = "fixed";
  edit({ topology: "drawn", drawing, switching, events });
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
  edit({ balance });
}

/** @param {Snapshot} earlier */
function restore({ drawing, balance, events }) {
  if (drawing !== editor.drawing) apply(drawing, { selection: null }, events);
  edit({ balance });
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
