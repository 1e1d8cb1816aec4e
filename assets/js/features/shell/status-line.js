/** A line that says how a job is going. */

import { byId, first, onClick, setText } from "../../lib/dom.js";

/** @typedef {{label: string, run: () => void, primary?: boolean}} Action */
/** @typedef {{tone: string, badge: string, text: string, details?: string, action?: Action, undo?: () => void, progress?: number, stale?: boolean}} Line */

const QUIET_MS = 250; // most jobs are done by then, and the line need not flicker
const WAITING = {
  asking: ["Solving", "Setting up."],
  running: ["Solving", "Results appear as they arrive."],
  reading: ["Reading", "The file is being read. This happens once."],
  queued: ["Waiting", "The server is busy with other runs. Yours starts by itself."],
  preparing: ["Preparing", "The solver is being compiled. This happens once, and takes up to a minute."],
  suggesting: ["Tuning", "Trying step sizes."],
};

/**
 * The line for any job that has not ended well.
 * @param {Progress} status
 * @param {{again: () => void, stop: () => void, accept: (changes: Partial<Scenario>) => void}} actions
 * @returns {Line}
 */
export function unfinished({ state, message = "", offer, code, progress }, { again, stop, accept }) {
  if (state === "refused") {
    const retry = code === 400 ? undefined : { label: "Try again", run: again };
    const action = offer ? { label: offer.label, run: () => accept(offer.changes) } : retry;
    return { tone: "refused", badge: "Cannot run", text: message, action };
  }
  if (state === "retrying")
    return { tone: "converging", badge: "Waiting", text: `${message} Trying again; nothing of yours is lost.` };
  if (state === "stopped") return { tone: "stalled", badge: "Stopped", text: message };
  if (state === "cancelled")
    return {
      tone: "stalled",
      badge: "Stopped",
      text: "You stopped this.",
      action: { label: "Solve again", run: again },
    };
  const [badge, text] = WAITING[state] ?? WAITING.running;
  return {
    tone: "busy",
    badge,
    text: message || text,
    action: { label: "Stop", run: stop },
    progress: state === "running" ? progress : undefined,
  };
}

/**
 * @param {"status" | "editor-status"} id
 * @param {string} [cards] the id of what fades while it is stale
 * @returns {(line: Line, state: string) => void}
 */
export function statusLine(id, cards) {
  /** @type {Line} */
  let shown;
  /** @type {Line} */
  let latest;
  let timer = 0;
  const action = byId(`${id}-action`);
  const details = byId(`${id}-details`);
  const progress = byId(`${id}-progress`);
  const draw = () => {
    shown = latest;
    timer = 0;
    byId(id).dataset.tone = shown.tone;
    setText(first("span", byId(id)), shown.badge);
    setText(byId(`${id}-text`), (details.ariaPressed === "true" && shown.details) || shown.text);
    details.hidden = !shown.details;
    setText(action, shown.action?.label ?? "");
    action.hidden = !shown.action;
    action.classList.toggle("primary", Boolean(shown.action?.primary));
    byId(`${id}-undo`).hidden = !shown.undo;
    progress.hidden = shown.tone !== "busy";
    if (shown.progress === undefined) progress.removeAttribute("value");
    else progress.value = shown.progress;
    if (cards && shown.stale !== undefined) byId(cards).classList.toggle("stale", shown.stale);
  };
  // For a moment the line may still show what has been outdated.
  onClick(`${id}-action`, () => latest.action?.label === shown.action?.label && latest.action?.run());
  onClick(`${id}-details`, () => {
    details.ariaPressed = String(details.ariaPressed !== "true");
    draw();
  });
  onClick(`${id}-undo`, () => latest.undo?.());
  return (line, state) => {
    latest = line;
    byId(id).dataset.state = state;
    if (line.tone !== "busy" || shown?.tone === "busy") {
      clearTimeout(timer);
      draw();
    } else timer ||= setTimeout(draw, QUIET_MS);
  };
}
