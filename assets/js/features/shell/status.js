/** Says what the solver is doing, or how the run ended. */

import { byId } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { counted, percent } from "../../lib/format.js";
import { required } from "../../lib/required.js";
import { solve, stop } from "../../model/session.js";
import { amend, configuration, edit, state as session } from "../../model/state.js";
import { statusLine, unfinished } from "./status-line.js";

/** @typedef {import("./status-line.js").Line} Line */
/** @typedef {import("../../model/run.js").Run} Run */

const OF_SCORES = ["useless", "misses", "too few"];

/** @param {Run} run @param {Progress} status @param {(offer: Offer) => void} accept @returns {Line} */
function verdictLine(run, { suggested, remedy }, accept) {
  const { scene } = run;
  const verdict = required(run.verdict);
  const part = "test" in scene.baselines ? "test" : "train";
  const picks = Object.entries(suggested?.changes ?? {}).map(([name, value]) => {
    const { label } = configuration.settings[name];
    return `${label.toLowerCase()}\u00a0${value}`;
  });
  const caveats = verdict.caveats.map(({ sentence }) => sentence);
  const caveat = verdict.status === "converged" && caveats[0];
  // A run that falls short makes a poor classifier anyway, but its files' faults still matter.
  const unsaid = caveat ? caveats.length - 1 : verdict.caveats.filter(({ kind }) => !OF_SCORES.includes(kind)).length;
  const more = unsaid > 0 && `Details has ${counted(unsaid, caveat ? "more warning" : "warning")}.`;
  const score = verdict.testScore
    ? `Test accuracy: ${verdict.testScore}.`
    : `Training accuracy: ${percent(verdict.accuracy)}.`;
  const scores = `${score} Always “${scene.commonest}”: ${percent(scene.baselines[part])}.`;
  const tuning = picks.length && `Set for this ${suggested?.subject}: ${picks.join(", ")}.`;
  const sentences = [
    caveat,
    caveat && more,
    verdict.summary,
    !caveat && more,
    (verdict.testScore || (caveat && verdict.caveats[0].kind !== "useless")) && scores,
    suggested?.subject === "method" && tuning,
  ];
  const details = caveat
    ? [...caveats, verdict.sentence, scores, tuning]
    : [verdict.sentence, ...caveats, scores, tuning];
  const offer = (caveat && verdict.mend) || remedy?.offer;
  const action = offer ? { label: offer.label, run: () => accept(offer), primary: true } : undefined;
  const search = remedy
    ? (remedy.problem ?? "None of the changes that were tried is a remedy.")
    : "Looking for a remedy…";
  /** @param {any[]} parts @returns {string} */
  const joined = (parts) =>
    [...parts, offer ? offer.cost : verdict.trouble && !configuration.offline && search].filter(Boolean).join(" ");
  const { tone, words } = verdict.badge;
  return { tone, badge: words, text: joined(sentences), details: joined(details), action };
}

export function startStatus() {
  const say = statusLine("status", "watch-cards");
  const sayInEditor = statusLine("editor-status");
  /** Takes back the remedy, until the user moves on. @type {(() => void) | undefined} */
  let undo;
  /** @param {Offer} offer */
  const accept = ({ changes }) => {
    undo = amend(changes);
    refresh();
  };
  /** A notice stays until it is dismissed, or the user moves on. @type {string | null} */
  let notice = null;
  /** @type {Progress} */
  let latest = { state: "asking" };
  const refresh = () => {
    const { state, run } = latest;
    const line = run?.verdict
      ? verdictLine(run, latest, accept)
      : unfinished(latest, { again: solve, stop, accept: edit });
    line.undo = undo;
    sayInEditor(line, state);
    // On a phone the settings hide this line, so their bar carries its badge.
    if (line.tone !== "busy") Object.assign(byId("sheet-toggle").dataset, { tone: line.tone, badge: line.badge });
    // An empty canvas is a step on the way, not a mistake.
    const classes = new Set(session.scenario.painted?.map((point) => point[2]));
    if (state === "refused" && session.scenario.dataset === "painted" && classes.size < 2)
      Object.assign(line, { tone: "ready", badge: "Paint" });
    const stale = state === "retrying" ? undefined : !run?.count;
    say(
      notice
        ? {
            tone: "refused",
            badge: "Not opened",
            text: notice,
            action: { label: "Dismiss", run: () => note(null) },
            stale,
          }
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
    undo = undefined;
  });
  on("status", (status) => {
    latest = status;
    refresh();
  });
}
