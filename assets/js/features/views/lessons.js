/** Guides a lesson, or a step of the tour: sets it up, asks for a prediction, makes one change, and says what to notice. */

import { setNotes } from "../../charts/notes.js";
import { all, button, byId, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { machine } from "../../lib/machine.js";
import { NO_LESSON, nextCourse, standing } from "../../model/course.js";
import { highlight } from "../../model/highlight.js";
import { sequence } from "../../model/own-course.js";
import { player, seek } from "../../model/player.js";
import { fetchBeside } from "../../model/session.js";
import { configuration, load, ownRun, same, state } from "../../model/state.js";
import { pinEarlier } from "../shell/pin.js";
import { markDone, startGallery } from "./gallery.js";
import { views } from "./views.js";

export const course = machine(NO_LESSON, nextCourse, perform);

/** The lesson, and the side of its change, that the charts are set up for. @type {[Lesson | null, boolean]} */
let staged = [null, false];
/** @type {import("../../net/job.js").Job | null} */
let earlier = null;

/** @param {import("../../model/course.js").CourseEffect} effect */
function perform(effect) {
  switch (effect.type) {
    case "load":
      return load(effect.scenario);
    case "give back":
      return load(effect.own?.scenario ?? configuration.examples.opening, effect.own?.chosen, effect.own?.start);
    case "show":
      refresh();
      return emit("lesson");
  }
}

/** @param {number} steps @returns {Lesson | undefined} */
function neighbour(steps) {
  const { lesson } = course.state;
  return lesson ? sequence(lesson.kind)[sequence(lesson.kind).indexOf(lesson) + steps] : undefined;
}

/** Sets up the charts. @param {Lesson | null} lesson @param {boolean} isAfter */
function stage(lesson, isAfter) {
  const { charts = [], charts_after = [], curves = true, margins = false, alone = false } = lesson ?? {};
  const shown = isAfter && charts_after.length ? charts_after : charts;
  const measures = shown.filter((id) => byId("measure").querySelector(`[value=${id}]`));
  emit("show-measures", measures.length ? measures : [lesson?.chart ?? "loss"]);
  emit("show-log-time", lesson?.log_time ?? true);
  emit("show-cards", shown.length ? shown : null);
  emit("show-layers", { curves, margins, alone });
  if (lesson) emit("show-settings", false);
  if (lesson !== staged[0]) {
    /** @param {string} words @param {number} k */
    const choice = (words, k) => button(words, () => course.send({ type: "predict", choice: k + 1 }));
    byId("lesson-choices").replaceChildren(...(lesson?.choices ?? []).map(choice));
  }
  earlier?.cancel();
  pinEarlier(null);
  earlier = isAfter && lesson?.ghost ? fetchBeside(lesson.scenario, pinEarlier) : null;
  staged = [lesson, isAfter];
}

/** @param {Lesson} lesson @returns {string} */
function outcome({ choices, answer, ghost }) {
  const { predicted } = course.state;
  const right =
    predicted === answer
      ? "You were right."
      : `You said “${choices[predicted - 1]}”, but it is “${choices[answer - 1]}”.`;
  return [predicted && right, ghost && "Purple is the run before."].filter(Boolean).join(" ");
}

function refresh() {
  const { lesson, predicted } = course.state;
  const { isAfter, hasStrayed } = standing(course.state, state.scenario);
  if (lesson !== staged[0] || isAfter !== staged[1]) stage(lesson, isAfter);
  const root = document.documentElement;
  const followed = hasStrayed ? null : lesson;
  byId("lesson").hidden = !lesson || views.current === "lessons";
  root.classList.toggle("plain", Boolean(lesson?.plain) && views.current === "watch");
  root.classList.toggle("no-verdict", followed?.verdict === false);
  root.classList.toggle("still", Boolean(configuration.methods[state.scenario.method]?.silent));
  // A listener's labels point at its guesses about the first agent.
  const labels = followed && !(followed.listen && highlight.pinned) ? followed.labels : [];
  setNotes(
    followed?.ranges ?? {},
    labels.filter(({ before }) => before !== isAfter),
  );
  // The remedy would give the answer away.
  const isOpen = !isAfter && !predicted && Boolean(followed?.choices.length);
  root.classList.toggle("unanswered", isOpen);
  byId("lesson-change").hidden = !(followed && isAfter) || followed.tour;
  if (!lesson) return;
  if (isAfter) markDone(lesson);
  drawStrip(lesson, { isAfter, hasStrayed });
}

/** @param {Lesson} lesson @param {{isAfter: boolean, hasStrayed: boolean}} where */
function drawStrip(lesson, { isAfter, hasStrayed }) {
  const { predicted } = course.state;
  const { tour, kind } = lesson;
  const isOpen = !isAfter && !predicted && lesson.choices.length > 0;
  const canTry = !isAfter && !hasStrayed;
  const number = sequence(kind).indexOf(lesson) + 1;
  const place = tour ? `${number} of ${sequence(kind).length}:` : `${number}.`;
  const asked = isAfter ? outcome(lesson) : lesson.question && `Predict: ${lesson.question}`;
  setText(byId("lesson-change"), `The change: ${lesson.try_this}`);
  setText(byId("lesson-title"), `${place} ${(isOpen && lesson.asks) || lesson.title}`);
  setText(byId("lesson-text"), isAfter ? `${tour ? "" : "Notice: "}${lesson.notice}` : lesson.text);
  setText(byId("lesson-question"), hasStrayed ? "You have changed this run, so the text above may not hold." : asked);
  byId("lesson-own").hidden = kind !== "own";
  byId("lesson-edit").hidden = tour;
  setText(byId("lesson-edit"), kind === "own" ? "Edit" : "Edit a copy");
  byId("lesson-choices").hidden = !canTry;
  for (const [k, choice] of all("button", byId("lesson-choices")).entries())
    choice.ariaPressed = String(k + 1 === predicted);
  setText(byId("lesson-try"), canTry ? `${tour ? "" : "Try: "}${lesson.try_this}` : "Start again");
  byId("lesson-try").classList.toggle("primary", canTry && Boolean(predicted || !lesson.choices.length));
  byId("lesson-back").hidden = !neighbour(-1);
  setText(byId("lesson-next"), neighbour(1) ? "Next" : "Finish");
  byId("lesson-next").classList.toggle("primary", isAfter);
}

function bringIntoView() {
  emit("show-view", "watch");
  byId("lesson").scrollIntoView({ block: "nearest" });
}

/** @param {Lesson | undefined} lesson */
export function openLesson(lesson) {
  if (!lesson) return;
  course.send({ type: "open", lesson, own: ownRun() });
  bringIntoView();
  (all("button", byId("lesson-choices"))[0] ?? byId("lesson-try")).focus({ preventScroll: true });
}

/** @param {string} name @param {string} [view] */
function openExample(name, view = "watch") {
  course.send({ type: "drop" });
  load(configuration.examples[name]);
  emit("show-view", view);
}

const leave = () => course.send({ type: "leave" });

/** A plain step stands at its result until Try. Any lesson that changes an event then plays from just before it. */
function placePlayheads() {
  /** @type {Run | null} */
  let placed = null;
  on("run", (run) => {
    const { lesson } = course.state;
    const { isAfter, hasStrayed } = standing(course.state, state.scenario);
    if (!lesson || run === placed || hasStrayed) return;
    const { plain, scenario, changes } = lesson;
    const added = isAfter && changes.events?.find((event) => !scenario.events.some((old) => same(old, event)));
    if (added) player.t = Math.max(player.t, 0.8 * added.at);
    else if (plain && !(isAfter && Object.keys(changes).length)) seek(run.count - 1);
    if (run.complete) placed = run;
  });
}

export function startLessons() {
  startGallery(openLesson, openExample);
  placePlayheads();
  on("open-tour", () => openLesson(sequence("tour")[0]));
  on("leave-tour", () => course.send({ type: "leave tour" }));
  onClick("views", () => views.current !== "watch" && emit("leave-tour"));
  onClick("open-line", () => openExample("line", "why"));
  onClick("open-paper", () => openExample("paper"));
  onClick("lesson-close", leave);
  onClick("lesson-back", () => openLesson(neighbour(-1)));
  onClick("lesson-try", () => {
    course.send({ type: "try", scenario: state.scenario });
    bringIntoView();
  });
  onClick("lesson-next", () => {
    if (neighbour(1)) return openLesson(neighbour(1));
    if (!course.state.lesson?.tour) emit("show-view", "lessons");
    leave();
  });
  on("scenario", refresh);
  on("scenario", ({ cause }) => {
    const isReached = cause !== "load" && !course.state.pressed && standing(course.state, state.scenario).isAfter;
    if (isReached) course.send({ type: "reach" });
  });
  on("view", refresh);
  on("highlight", () => course.state.lesson?.listen && refresh());
  on("scenario", ({ cause }) => {
    // The user's own data is no part of any lesson.
    const { lesson } = course.state;
    const { dataset } = state.scenario;
    const isOwn = ["file", "painted"].includes(dataset);
    if (lesson && cause !== "load" && isOwn && dataset !== lesson.scenario.dataset) course.send({ type: "drop" });
  });
}
