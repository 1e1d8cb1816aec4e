/** Guides a lesson, or a step of the tour: sets it up, asks for a prediction, makes one change, and says what to notice. */

import { setNotes } from "../../charts/notes.js";
import { all, button, byId, dialog, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { recall, remember } from "../../lib/keep.js";
import { highlight } from "../../model/highlight.js";
import { player, seek } from "../../model/player.js";
import { fetchBeside } from "../../model/session.js";
import { configuration, differences, inUse, load, same, state } from "../../model/state.js";
import { pinEarlier } from "../shell/pin.js";
import { views } from "./views.js";

export const course = {
  /** @type {Lesson | null} */
  lesson: null,
  /** Whether Try was pressed, in a lesson that changes only what is shown. */
  pressed: false,
};

/** The choice that was predicted, counted from 1. */
let predicted = 0;
/** The lesson, and the side of its change, that the charts are set up for. @type {[Lesson | null, boolean]} */
let staged = [null, false];
/** @type {import("../../net/job.js").Job | null} */
let earlier = null;

/** @param {boolean} tour @returns {Lesson[]} */
const sequence = (tour) => configuration.lessons.filter((lesson) => lesson.tour === tour);

/** @param {number} steps @returns {Lesson | undefined} */
function neighbour(steps) {
  const lessons = sequence(course.lesson.tour);
  return lessons[lessons.indexOf(course.lesson) + steps];
}

/** @returns {boolean} */
function tried() {
  const changes = Object.entries(course.lesson?.changes ?? {});
  return changes.length ? changes.every(([name, value]) => same(state.scenario[name], value)) : course.pressed;
}

/** @returns {boolean} whether the user has changed something that the lesson did not */
function strayed() {
  const { scenario, changes } = course.lesson;
  return differences(inUse(), inUse({ ...scenario, ...(tried() && changes) })).length > 0;
}

/** @returns {string[]} the names of the lessons that have been tried in this browser */
const done = () => recall("lessons") ?? [];

/** @returns {Lesson | undefined} */
const firstUndone = () => sequence(false).find(({ name }) => !done().includes(name));

function showProgress() {
  const tiles = /** @type {HTMLButtonElement[]} */ (all(".lesson-tile"));
  for (const tile of tiles) {
    tile.classList.toggle("done", done().includes(tile.value));
    tile.title = done().includes(tile.value) ? "Done" : "";
  }
  const count = all(".lesson-tile.done").length;
  byId("course-progress").value = count;
  setText(byId("course-count"), `${count} of ${tiles.length} done`);
  setText(byId("course-continue"), count && firstUndone() ? "Continue" : "Start");
}

/** Sets up the charts. @param {Lesson | null} lesson @param {boolean} after */
function stage(lesson, after) {
  const { charts = [], charts_after = [], curves = true, margins = false, alone = false } = lesson ?? {};
  const shown = after && charts_after.length ? charts_after : charts;
  const measures = shown.filter((id) => byId("measure").querySelector(`[value=${id}]`));
  emit("show-measures", measures.length ? measures : [lesson?.chart ?? "loss"]);
  emit("show-log-time", lesson?.log_time ?? true);
  emit("show-cards", shown.length ? shown : null);
  emit("show-layers", { curves, margins, alone });
  if (lesson) emit("show-settings", false);
  earlier?.cancel();
  pinEarlier(null);
  earlier = after && lesson.ghost ? fetchBeside(lesson.scenario, pinEarlier) : null;
}

/** @param {Lesson} lesson @returns {string} */
function outcome({ choices, answer, ghost }) {
  const right =
    predicted === answer
      ? "You were right."
      : `You said “${choices[predicted - 1]}”, but it is “${choices[answer - 1]}”.`;
  return [predicted && right, ghost && "Purple is the run before."].filter(Boolean).join(" ");
}

function refresh() {
  const { lesson } = course;
  const after = Boolean(lesson) && tried();
  if (lesson !== staged[0] || after !== staged[1]) stage(lesson, after);
  staged = [lesson, after];
  byId("lesson").hidden = !lesson || views.current === "lessons";
  document.documentElement.classList.toggle("plain", Boolean(lesson?.plain) && views.current === "watch");
  document.documentElement.classList.toggle("still", Boolean(configuration.methods[state.scenario.method]?.silent));
  const isOnCourse = Boolean(lesson) && !strayed();
  const canTry = isOnCourse && !after;
  // A listener's labels point at its guesses about the first agent.
  const isLabelled = isOnCourse && !(lesson.listen && highlight.pinned > 0);
  setNotes(isOnCourse ? lesson.ranges : {}, isLabelled ? lesson.labels.filter(({ before }) => before !== after) : []);
  // The title and the remedy would give the answer away.
  const isOpen = canTry && !predicted && lesson.choices.length > 0;
  document.documentElement.classList.toggle("unanswered", isOpen);
  byId("lesson-change").hidden = !(isOnCourse && after) || lesson.tour;
  if (!lesson) return;
  setText(byId("lesson-change"), `The change: ${lesson.try_this}`);
  if (after && !done().includes(lesson.name)) remember("lessons", [...done(), lesson.name]);
  const tour = lesson.tour;
  const lessons = sequence(lesson.tour);
  const number = lessons.indexOf(lesson) + 1;
  setText(
    byId("lesson-title"),
    `${tour ? `${number} of ${lessons.length}:` : `${number}.`} ${(isOpen && lesson.asks) || lesson.title}`,
  );
  setText(byId("lesson-text"), after ? `${tour ? "" : "Notice: "}${lesson.notice}` : lesson.text);
  const asked = after ? outcome(lesson) : lesson.question && `Predict: ${lesson.question}`;
  setText(byId("lesson-question"), isOnCourse ? asked : "You have changed this run, so the text above may not hold.");
  byId("lesson-choices").hidden = !canTry;
  for (const [k, choice] of all("button", byId("lesson-choices")).entries())
    choice.ariaPressed = String(k + 1 === predicted);
  setText(byId("lesson-try"), canTry ? `${tour ? "" : "Try: "}${lesson.try_this}` : "Start again");
  byId("lesson-try").classList.toggle("primary", canTry && Boolean(predicted || !lesson.choices.length));
  byId("lesson-back").hidden = !neighbour(-1);
  setText(byId("lesson-next"), neighbour(1) ? "Next" : "Finish");
  byId("lesson-next").classList.toggle("primary", after);
}

/**
 * Shows a lesson's strip and charts, leaving the scenario alone.
 * @param {string | null} name
 * @param {boolean} [pressed]
 */
export function showLesson(name, pressed = false) {
  const lesson = configuration.lessons.find((each) => each.name === name) ?? null;
  course.pressed = pressed;
  if (lesson !== course.lesson) {
    course.lesson = lesson;
    predicted = 0;
    const choices = (lesson?.choices ?? []).map((choice, k) =>
      button(choice, () => {
        predicted = k + 1;
        refresh();
      }),
    );
    byId("lesson-choices").replaceChildren(...choices);
  }
  refresh();
  emit("lesson");
}

/** @param {Lesson} lesson @param {boolean} [changed] */
function begin({ name, scenario, changes }, changed = false) {
  const keepsRun = changed && !Object.keys(changes).length;
  if (!keepsRun) load({ ...scenario, ...(changed && changes) });
  showLesson(name, keepsRun);
  emit("show-view", "watch");
  byId("lesson").scrollIntoView({ block: "nearest" });
}

/** @param {Lesson} lesson */
function open(lesson) {
  begin(lesson);
  (byId("lesson-choices").firstChild ?? byId("lesson-try")).focus({ preventScroll: true });
}

/** @param {string} name */
function openExample(name) {
  showLesson(null);
  load(configuration.examples[name]);
  emit("show-view", "watch");
}

export function startLessons() {
  for (const tile of all(".lesson-tile"))
    tile.addEventListener("click", () => open(sequence(false).find(({ name }) => name === tile.getAttribute("value"))));
  on("open-tour", () => open(sequence(true)[0]));
  onClick("course-tour", () => emit("open-tour"));
  onClick("course-continue", () => open(firstUndone() ?? sequence(false)[0]));
  onClick("lesson-try", () => begin(course.lesson, !tried() && !strayed()));
  // A step of the tour may be on the method “alone”, which is no place to be left.
  onClick("lesson-close", () =>
    course.lesson.tour && neighbour(1) && !strayed() ? openExample("opening") : showLesson(null),
  );
  for (const tile of all(".example-tile"))
    tile.addEventListener("click", () => openExample(tile.getAttribute("value")));
  onClick("open-paper", () => openExample("paper"));
  on("view", (view) => {
    // Their pictures are fetched only once the gallery is opened.
    if (view === "lessons")
      for (const picture of all("#view-lessons img")) picture.setAttribute("src", picture.dataset.src);
  });
  onClick("lesson-back", () => open(neighbour(-1)));
  onClick("lesson-next", () => {
    if (neighbour(1)) return open(neighbour(1));
    if (!course.lesson.tour) emit("show-view", "lessons");
    showLesson(null);
  });
  const plan = dialog("plan");
  onClick("open-plan", () => plan.showModal());
  onClick("plan-print", () => window.print());
  on("scenario", refresh);
  on("view", refresh);
  on("highlight", () => course.lesson?.listen && refresh());
  on("view", showProgress);
  on("scenario", ({ loaded }) => {
    // The user's own data is no part of any lesson.
    const { dataset } = state.scenario;
    const isOwn = ["file", "painted"].includes(dataset);
    if (course.lesson && !loaded && isOwn && dataset !== course.lesson.scenario.dataset) showLesson(null);
  });
  // A plain step stands at its result until Try. Any lesson that changes an event then plays from just before it.
  let placed = null;
  on("run", (run) => {
    if (!course.lesson || run === placed || strayed()) return;
    const { plain, scenario, changes } = course.lesson;
    const added = tried() && changes.events?.find((event) => !scenario.events.some((old) => same(old, event)));
    if (added) player.t = Math.max(player.t, 0.8 * added.at);
    else if (plain && !(tried() && Object.keys(changes).length)) seek(run.count - 1);
    if (run.complete) placed = run;
  });
}
