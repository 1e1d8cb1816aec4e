/** Keeps the experiment in the address and in the tab's history, so that reload, back and forward work. */

import { emit, on } from "../events.js";
import { recall, remember } from "../keep.js";
import { configuration, differences, inUse, load, state } from "../state.js";
import { course, showLesson } from "../views/lessons.js";
import { views } from "../views/views.js";
import { accept, MAX_LINK, pack, unpack } from "./link.js";

const SETTLE_MS = 400; // a drag makes one entry in the history, not dozens
const TOO_LARGE = "local";

let timer = 0;
let restoring = false;
let turn = 0;

/** @param {Record<string, any>} scenario @returns {Promise<string>} the part of an address from # on */
export async function fragmentFor(scenario) {
  const parts = new URLSearchParams({ s: await pack(scenario) });
  if (views.current !== "watch") parts.set("view", views.current);
  if (course.current) parts.set("lesson", course.current);
  return `#${parts}`;
}

/** @returns {any} an entry of the history */
const present = () => ({
  scenario: state.scenario,
  chosen: [...state.chosen],
  view: views.current,
  lesson: course.current,
});

/** The history's copy also has what a link leaves out, and any size fits. @param {"pushState" | "replaceState"} how */
async function record(how) {
  clearTimeout(timer);
  timer = 0;
  const entry = present();
  history[how](entry, "");
  const mine = ++turn;
  const fragment = await fragmentFor(inUse());
  if (mine === turn) history.replaceState(entry, "", fragment.length <= MAX_LINK ? fragment : `#s=${TOO_LARGE}`);
}

/**
 * @param {Record<string, any>} scenario
 * @returns {string[]} what its author chose, which must not then change unasked
 */
export const chosenIn = (scenario) => differences(scenario, configuration.defaults);

/** @returns {Promise<any>} what the address asks for, as an entry of the history */
async function fromAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const [packed, view, lesson] = ["s", "view", "lesson"].map((key) => parts.get(key));
  if (packed === TOO_LARGE)
    throw new Error("That experiment was too large for its address: ask for its scenario file.");
  if (packed === null)
    return { scenario: configuration.lessons.find(({ name }) => name === lesson)?.scenario ?? {}, view, lesson };
  const scenario = await accept(await unpack(packed));
  return { scenario, chosen: chosenIn(scenario), view, lesson };
}

/** @param {any} entry */
function enter({ scenario, chosen, view, lesson }) {
  restoring = true;
  const merged = { ...configuration.defaults, ...scenario };
  if (!state.scenario.version || differences(merged, state.scenario).length) load(scenario, chosen);
  showLesson(lesson ?? null);
  emit("show-view", view);
  restoring = false;
}

async function restore() {
  clearTimeout(timer);
  timer = 0;
  const mine = ++turn;
  const remembered = history.state?.scenario;
  try {
    let entry = history.state;
    if (!remembered) entry = await fromAddress();
    else if (remembered.version !== configuration.defaults.version)
      entry = { ...entry, scenario: await accept(new Blob([JSON.stringify(remembered)])) };
    if (mine !== turn) return;
    enter(entry);
    if (!remembered) record("replaceState");
  } catch (error) {
    if (!state.scenario.version) enter({ scenario: {} });
    emit("notice", error.message);
  }
}

export function startAddress() {
  const changed = () => {
    if (restoring) return;
    clearTimeout(timer);
    timer = setTimeout(() => record("pushState"), SETTLE_MS);
  };
  for (const name of ["view", "lesson"]) on(name, changed);
  // A suggestion belongs to the change that led to it, however long it took.
  on("scenario", ({ suggested }) => (suggested && !timer ? record("replaceState") : changed()));
  window.addEventListener("popstate", restore);
  // The history ignores what is written to it while leaving, so a change just before a reload takes another way.
  window.addEventListener("pagehide", () => remember("unrecorded", timer ? present() : null, "sessionStorage"));
  const unrecorded = recall("unrecorded", "sessionStorage");
  remember("unrecorded", null, "sessionStorage");
  if (unrecorded && performance.getEntriesByType("navigation")[0]?.type === "reload") {
    history.pushState(unrecorded, "");
    restore().then(() => record("replaceState"));
    return;
  }
  restore();
}
