/** The line that says what the solver is doing, or how the run ended. */

import { byId, onClick, setText } from "./dom.js";
import { on } from "./events.js";
import { solve, stop, suggestSettings } from "./session.js";
import { configuration, edit } from "./state.js";

const QUIET_MS = 250; // most runs are done by then, and the line need not flicker
const VERDICTS = { converged: "Converges", converging: "Not there yet", stalled: "Stalls", diverged: "Diverges" };

/** @type {Record<string, [string, string]>} */
export const WAITING = {
  asking: ["Solving", "Setting up the run."],
  running: ["Solving", "Frames play as they arrive."],
  queued: ["Waiting", "Other runs are ahead of yours. It starts by itself."],
  preparing: ["Preparing", "The solver is being compiled. This happens once, and takes up to a minute."],
  suggesting: ["Tuning", "Trying step sizes on this data."],
};

/** @typedef {{tone: string, badge: string, text: string, action?: [string, () => void], progress?: number}} Line */

/** @param {any} status @returns {Line} */
function lineFor({ state, message, offer, run, progress, suggested }) {
  if (state === "refused") {
    const action = offer ? [offer.label, () => edit(offer.changes)] : ["Try again", solve];
    return { tone: "refused", badge: "Cannot run", text: message, action };
  }
  if (state === "retrying")
    return { tone: "converging", badge: "Waiting", text: `${message} Trying again; nothing of yours is lost.` };
  if (run?.verdict) {
    const { status, sentence } = run.verdict;
    const picks = Object.entries(suggested ?? {}).map(([name, value]) => {
      const { symbol, label } = configuration.settings[name];
      return `${symbol ?? label.toLowerCase()} = ${value}`;
    });
    const text = picks.length ? `${sentence} Suggested: ${picks.join(", ")}.` : sentence;
    const tunable = run.verdict.tunable && !suggested;
    return {
      tone: status,
      badge: VERDICTS[status],
      text,
      action: tunable ? ["Suggest settings", suggestSettings] : undefined,
    };
  }
  if (state === "stopped") return { tone: "stalled", badge: "Stopped", text: message };
  if (state === "cancelled")
    return { tone: "stalled", badge: "Stopped", text: "You stopped this run.", action: ["Solve again", solve] };
  const [badge, text] = WAITING[state] ?? WAITING.running;
  return { tone: "busy", badge, text, action: ["Stop", stop], progress: state === "running" ? progress : undefined };
}

export function startStatus() {
  /** @type {Line} */
  let line;
  /** @type {Line} */
  let latest;
  let timer = 0;
  const draw = () => {
    [line, timer] = [latest, 0];
    byId("status").dataset.tone = line.tone;
    setText(byId("status-badge"), line.badge);
    setText(byId("status-text"), line.text);
    setText(byId("status-action"), line.action?.[0] ?? "");
    byId("status-action").hidden = !line.action;
    byId("status-progress").hidden = line.tone !== "busy";
    if (line.progress === undefined) byId("status-progress").removeAttribute("value");
    else byId("status-progress").value = line.progress;
    byId("cards").classList.toggle("stale", line.stale);
  };
  onClick("status-action", () => line.action[1]());
  on("status", (status) => {
    latest = { ...lineFor(status), stale: !status.run?.count && !(status.state === "retrying" && !line?.stale) };
    byId("status").dataset.state = status.state;
    if (latest.tone !== "busy" || line?.tone === "busy") {
      clearTimeout(timer);
      draw();
    } else timer ||= setTimeout(draw, QUIET_MS);
  });
}
