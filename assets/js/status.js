/** Says what the solver is doing, or how the run ended. */

import { on } from "./events.js";
import { solve, stop, suggestSettings } from "./session.js";
import { configuration, edit } from "./state.js";
import { statusLine, unfinished } from "./status-line.js";

const VERDICTS = { converged: "Converges", converging: "Not there yet", stalled: "Stalls", diverged: "Diverges" };

/** @param {any} verdict @param {Record<string, number> | null} suggested @returns {import("./status-line.js").Line} */
function verdictLine({ status, sentence, tunable }, suggested) {
  const picks = Object.entries(suggested ?? {}).map(([name, value]) => {
    const { symbol, label } = configuration.settings[name];
    return `${symbol ?? label.toLowerCase()} = ${value}`;
  });
  return {
    tone: status,
    badge: VERDICTS[status],
    text: picks.length ? `${sentence} Suggested: ${picks.join(", ")}.` : sentence,
    action: tunable && !suggested ? ["Suggest settings", suggestSettings] : undefined,
  };
}

export function startStatus() {
  const say = statusLine("status", "watch-cards");
  /** A notice stays until it is dismissed, or the user moves on. @type {string | null} */
  let notice = null;
  let latest = { state: "asking" };
  const refresh = () => {
    const { state, run, suggested } = latest;
    const line = run?.verdict
      ? verdictLine(run.verdict, suggested)
      : unfinished(latest, { again: solve, stop, accept: edit });
    const stale = state === "retrying" ? undefined : !run?.count;
    say(
      notice
        ? { tone: "refused", badge: "Not opened", text: notice, action: ["Dismiss", () => note(null)], stale }
        : { ...line, stale },
      state,
    );
  };
  /** @param {string | null} text */
  const note = (text) => {
    notice = text;
    refresh();
  };
  on("notice", note);
  on("scenario", () => {
    notice = null;
  });
  on("status", (status) => {
    latest = status;
    refresh();
  });
}
