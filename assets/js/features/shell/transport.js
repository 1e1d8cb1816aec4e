/** The player's buttons, keys and timeline. */

import { drawEventMarks } from "../../charts/event-marks.js";
import { byId, element, onClick, setText, targetOf } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { brief, parseNumber, range } from "../../lib/format.js";
import { player, seek, setPlaying, step } from "../../model/player.js";

const MAX_MARKS = 60;

/** @param {Run} run @returns {number[]} none, if there are too many to show */
function switchTimes({ scene: { stages, times }, last }) {
  const spans = stages.map(({ start, period }, k) => {
    const end = Math.min(stages[k + 1]?.start ?? times[last], times[last]);
    const first = period ? Math.max(1, Math.ceil(start / period - 1e-9)) : 0;
    return { period, first, count: period ? Math.max(0, Math.ceil(end / period - 1e-9) - first) : 0 };
  });
  if (spans.reduce((sum, { count }) => sum + count, 0) > MAX_MARKS) return [];
  return spans.flatMap(({ period, first, count }) => range(count).map((k) => (first + k) * (period ?? 0)));
}

/** Makes the box that moves the playhead to a time that is typed. */
function startTimeBox() {
  const box = byId("go-to").appendChild(element("input", { id: "time", inputmode: "decimal", size: 6 }));
  const problem = element("p", { class: "help error", role: "alert" });
  byId("go-to").after(problem);
  const go = () => {
    const t = parseNumber(box.value);
    const isWrong = Boolean(box.value) && !(t >= 0);
    box.ariaInvalid = String(isWrong);
    setText(problem, isWrong ? "Type a time of 0 or later." : "");
    if (!(t >= 0) || !player.run) return;
    player.playing = false;
    seek(player.run.positionOf(t));
    if (t > player.run.endTime) box.value = brief(player.t);
  };
  box.addEventListener("change", go);
  box.addEventListener("keydown", ({ key }) => key === "Enter" && go());
}

export function startTransport() {
  const scrubber = element("input", { type: "range", id: "scrubber", min: 0, max: 1, value: 0, "aria-label": "Time" });
  const solved = element("div", { id: "solved" });
  const marks = element("div", { id: "switch-marks" });
  const events = element("div", { class: "event-marks" });
  byId("timeline").append(solved, marks, scrubber, events);
  const toggle = () => setPlaying(Boolean(player.frame?.resting));
  const restart = () => {
    seek(0);
    setPlaying(true);
  };
  onClick("play", toggle);
  onClick("restart", restart);
  onClick("step-back", () => step(-1));
  onClick("step-forward", () => step(1));
  byId("speed").value = "1";
  byId("speed").addEventListener("change", () => {
    player.speed = Number(byId("speed").value);
  });
  scrubber.addEventListener("input", () => {
    player.playing = false;
    seek(Number(scrubber.value));
  });

  startTimeBox();

  const keys = {
    " ": toggle,
    Home: restart,
    End: () => step(1e9),
    ArrowLeft: () => step(-1),
    ArrowRight: () => step(1),
  };
  document.addEventListener("keydown", (event) => {
    const { key } = event;
    const owned =
      key === " " ? "button, summary, select, textarea, input:not([type=range]), a" : "input, select, textarea";
    if (!keys[key] || event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    if (targetOf(event).closest(`${owned}, dialog`) || byId("player").hidden) return;
    event.preventDefault();
    keys[key]();
  });

  /** @param {Run} run @returns {(t: number) => number} */
  const shareOf = (run) => (t) => Math.min(1, run.positionOf(t) / run.last);
  on("scenario", () => player.run && drawEventMarks(events, player.run, shareOf(player.run), true));
  on("run", (run) => {
    const { last } = run;
    const share = shareOf(run);
    scrubber.max = String(last);
    solved.style.transform = `scaleX(${(run.count - 1) / last})`;
    drawEventMarks(events, run, share, true);
    const places = switchTimes(run).map(share);
    marks.replaceChildren(...places.map((place) => element("i", { style: `left: ${100 * place}%` })));
    byId("timeline").title = places.length ? "Each mark is a switch of network" : "";
  });

  let wasResting = false;
  on("frame", ({ position, t, resting, ended, beat }) => {
    if (!beat) return;
    byId("player").classList.toggle("ended", ended);
    const clock = `t = ${t.toFixed(t < 0.1 ? 4 : t < 100 ? 2 : 0)}`;
    scrubber.valueAsNumber = Math.round(position);
    setText(byId("clock"), clock);
    if (resting) scrubber.setAttribute("aria-valuetext", clock);
    if (resting === wasResting) return;
    wasResting = resting;
    const play = byId("play");
    play.className = `icon icon-${resting ? "play" : "pause"}`;
    play.title = play.ariaLabel = resting ? "Play (Space)" : "Pause (Space)";
  });
}
