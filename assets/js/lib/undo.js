/** Undo and redo, over values that are never changed in place. */

import { required } from "./required.js";

const DEPTH = 100;

/** @template T */
export class UndoStack {
  /** @type {T[]} */
  past = [];
  /** @type {T[]} */
  future = [];

  /** @param {T} outgoing the value about to be replaced */
  record(outgoing) {
    this.past = [...this.past.slice(1 - DEPTH), outgoing];
    this.future = [];
  }

  /** @param {T} present @returns {T} */
  undo(present) {
    if (!this.past.length) return present;
    this.future.push(present);
    return required(this.past.pop());
  }

  /** @param {T} present @returns {T} */
  redo(present) {
    if (!this.future.length) return present;
    this.past.push(present);
    return required(this.future.pop());
  }
}
