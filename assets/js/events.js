/**
 * How the page's parts hear of each other.
 * scenario: a setting changed. run: the run on show is new or has grown. frame: the playhead moved.
 * status: the solver's state changed. highlight: another agent is pointed at. look: colours or type changed.
 * view: another view is on show. pinned: a run was pinned or let go. notice: something to say on the status line.
 */

/** @type {Map<string, ((detail: any) => void)[]>} */
const listeners = new Map();

/** @param {string} name @param {(detail: any) => void} listener */
export function on(name, listener) {
  listeners.set(name, [...(listeners.get(name) ?? []), listener]);
}

/** @param {string} name @param {any} [detail] */
export function emit(name, detail) {
  for (const listener of listeners.get(name) ?? []) listener(detail);
}
