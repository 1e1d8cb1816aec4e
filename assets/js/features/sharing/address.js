/** Keeps the experiment in the address and in the tab's history, so that reload, back and forward work. */

import { emit, on } from "../../lib/events.js";
import { recall, remember } from "../../lib/keep.js";
import { required } from "../../lib/required.js";
import { openCourse, ownCourse } from "../../model/own-course.js";
import { configuration, differences, inUse, load, ownRun, same, state } from "../../model/state.js";
import { accept, MAX_LINK, pack, unpack } from "../../net/link.js";
import { restoreStudies, studies } from "../views/dash.js";
import { course } from "../views/lessons.js";
import { views } from "../views/views.js";

const SETTLE_MS = 400; // a drag makes one entry in the history, not dozens
const TOO_LARGE = "local";
/** A frame shares its history with the page round it, whose Back must stay its own. */
const NEW_ENTRY = window.top === window ? "pushState" : "replaceState";

let timer = 0;
let restoring = false;
let turn = 0;
/** False while the address holds something that has not been opened, which a reload should try again. */
let opened = false;

/** @returns {boolean} whether somebody's own course is on show, as a lesson or in the gallery */
const courseInUse = () =>
  course.state.lesson?.kind === "own" || (views.current === "lessons" && Boolean(ownCourse.source));

/** @param {Scenario} scenario @returns {Promise<string>} the part of an address from # on */
export async function fragmentFor(scenario) {
  const parts = new URLSearchParams({ s: await pack(scenario) });
  if (views.current !== "watch") parts.set("view", views.current);
  if (studies[views.current]) parts.set("study", JSON.stringify(studies[views.current]));
  if (course.state.lesson) parts.set("lesson", course.state.lesson.name);
  if (courseInUse()) parts.set("course", await pack(required(ownCourse.source)));
  if (course.state.pressed) parts.set("tried", "1");
  return `#${parts}`;
}

/** @returns {any} an entry of the history */
const present = () => ({
  ...ownRun(),
  view: views.current,
  choices: { ...studies },
  lesson: course.state.lesson?.name ?? null,
  pressed: course.state.pressed,
  predicted: course.state.predicted,
  own: course.state.own,
  course: ownCourse.source,
});

/** The history's copy also has what a link leaves out, and any size fits. @param {"pushState" | "replaceState"} how */
async function record(how) {
  clearTimeout(timer);
  timer = 0;
  const entry = present();
  history[how](entry, "");
  const mine = ++turn;
  const fragment = await fragmentFor(inUse()).catch(() => ""); // old Safari needs the server for it
  const fits = fragment && fragment.length <= MAX_LINK;
  if (mine === turn) history.replaceState(entry, "", fits ? fragment : `#s=${TOO_LARGE}`);
}

/**
 * @param {Scenario} scenario
 * @returns {string[]} what its author chose, which must not then change unasked
 */
export const chosenIn = (scenario) => differences(scenario, configuration.defaults);

/** @param {URLSearchParams} parts @returns {Record<string, any>} the choices of the link's study, unless damaged */
function choicesIn(parts) {
  try {
    return parts.has("study") ? { [String(parts.get("view"))]: { ...JSON.parse(String(parts.get("study"))) } } : {};
  } catch {
    return {};
  }
}

/** @param {string | null} name @returns {Lesson | null} that lesson, or the one that has replaced it */
const lessonNamed = (name) =>
  configuration.lessons.find((each) => each.name === name) ??
  configuration.lessons.find(({ replaces }) => replaces.includes(String(name))) ??
  null;

/** @returns {Promise<any>} what the address asks for, as an entry of the history */
async function fromAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const [packed, view, packedCourse] = ["s", "view", "course"].map((key) => parts.get(key));
  if (packedCourse !== null) await openCourse(await unpack(packedCourse));
  const lesson = parts.get("lesson") ?? (packedCourse !== null && packed === null ? "own:1" : null);
  const choices = choicesIn(parts);
  if (packed === TOO_LARGE)
    throw new Error("That experiment was too large for its address: ask for its scenario file.");
  if (packed === null) {
    // An embedded page that names no run has always shown the paper's example.
    const example = parts.get("example") ?? (new URLSearchParams(location.search).has("embed") ? "paper" : "opening");
    const own = lessonNamed(lesson)?.scenario;
    if (lesson && !own) throw new Error(`This server has no lesson named “${lesson}”.`);
    const scenario = own ?? configuration.examples[example];
    if (!scenario) throw new Error(`This server has no example named “${example}”.`);
    return { scenario, view, choices, lesson };
  }
  const scenario = await accept(await unpack(packed));
  return { scenario, chosen: chosenIn(scenario), view, choices, lesson, pressed: parts.has("tried") };
}

/** @param {any} entry */
function enter({ scenario, chosen, start, view, choices, lesson: name, pressed = false, predicted = 0, own = null }) {
  restoring = true;
  const merged = { ...configuration.defaults, ...scenario };
  if (!state.scenario.version || differences(merged, state.scenario).length) load(scenario, chosen, start);
  restoreStudies(choices ?? {});
  course.send({ type: "restore", lesson: lessonNamed(name), pressed, predicted, own });
  emit("show-view", view);
  restoring = false;
}

async function restore() {
  clearTimeout(timer);
  timer = 0;
  opened = false;
  const mine = ++turn;
  const remembered = history.state?.scenario;
  try {
    let entry = history.state;
    if (!remembered) entry = await fromAddress();
    else if (remembered.version !== configuration.defaults.version)
      entry = { ...entry, start: undefined, own: null, scenario: await accept(new Blob([JSON.stringify(remembered)])) };
    if (entry.course) await openCourse(entry.course);
    if (mine !== turn) return;
    enter(entry);
    opened = true;
    if (!remembered) record("replaceState");
  } catch (error) {
    if (!state.scenario.version) enter({ scenario: configuration.examples.opening });
    emit("notice", error.message);
  }
}

export function startAddress() {
  const changed = () => {
    if (restoring) return;
    opened = true;
    clearTimeout(timer);
    timer = setTimeout(() => timer && record(NEW_ENTRY), SETTLE_MS);
  };
  on("view", changed);
  on("lesson", changed);
  on("study", () => !timer && opened && record("replaceState"));
  // A suggestion belongs to the change that led to it, however long it took.
  on("scenario", ({ cause }) => (cause === "suggestion" && !timer ? record("replaceState") : changed()));
  window.addEventListener("popstate", () => {
    // A dialog would go on showing the drawing, link or file of the run that is left. Act closes itself.
    for (const modal of document.querySelectorAll("dialog")) if (modal.id !== "act") modal.close();
    restore();
  });
  // A reload restores the history's entry as it was when the reload began, and loses whatever was written since.
  // So nothing is written meanwhile, which could also overwrite the entry before it.
  window.addEventListener("beforeunload", () => {
    timer = 0;
  });
  window.addEventListener("pagehide", () => remember("left", opened ? present() : null, "sessionStorage"));
  const left = recall("left", "sessionStorage");
  remember("left", null, "sessionStorage");
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (left && visit?.type === "reload") {
    if (!same(left, history.state)) history[NEW_ENTRY](left, "");
    restore().then(() => (opened ? record("replaceState") : undefined));
  } else restore();
}
