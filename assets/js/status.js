/** Says what the solver is doing, or how the run ended. */

import { byId } from "./dom.js";
import { emit, on } from "./events.js";
import { percent } from "./format.js";
import { solve, stop, suggestSettings } from "./session.js";
import { configuration, edit, state as session } from "./state.js";
import { statusLine, unfinished } from "./status-line.js";

const VERDICTS = { converged: "Converges", converging: "Not there yet", stalled: "Stalls", diverged: "Diverges" };

/** @type {Record<string, [string, () => void]>} */
const REMEDIES = {
  links: ["Open the editor", () => emit("open-editor")],
  tracker: ["Do that", () => edit({ tracker_start: "gradient" })],
  balance: ["Do that", () => edit({ balance: true })],
};

/**
 * @param {import("./run.js").Run} run
 * @param {Record<string, number> | null} suggested
 * @returns {import("./status-line.js").Line}
 */
function verdictLine({ verdict, scenario, scene }, suggested) {
  const { status, sentence, tunable, broken, accuracy } = verdict;
  // A slice of measured data does not show how good the classifier is, so say it.
  const score =
    !scene.plane.square &&
    `They get ${percent(accuracy)} of the ${scenario.test_share ? "test" : "training"} rows right.`;
  const next =
    status === "converged" && scenario.dataset === "file"
      ? ["Export", () => byId("open-export").click()]
      : REMEDIES[broken];
  const picks = Object.entries(suggested ?? {}).map(([name, value]) => {
    const { symbol, label } = configuration.settings[name];
    return `${symbol ?? label.toLowerCase()} = ${value}`;
  });
  return {
    tone: status,
    badge: VERDICTS[status],
    text: [sentence, score, picks.length && `Suggested: ${picks.join(", ")}.`].filter(Boolean).join(" "),
    action: tunable && !suggested ? ["Suggest settings", suggestSettings] : next,
  };
}

export function startStatus() {
  const say = statusLine("status", "watch-cards");
  /** A notice stays until it is dismissed, or the user moves on. @type {string | null} */
  let notice = null;
  let latest = { state: "asking" };
  const refresh = () => {
    const { state, run, suggested } = latest;
    const line = run?.verdict ? verdictLine(run, suggested) : unfinished(latest, { again: solve, stop, accept: edit });
    // An empty canvas is a step on the way, not a mistake.
    const classes = new Set(session.scenario.painted?.map((point) => point[2]));
    if (state === "refused" && session.scenario.dataset === "painted" && classes.size < 2)
      Object.assign(line, { tone: "ready", badge: "Paint" });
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
