/** The gallery of questions, with the progress that this browser has made through them. */

import { all, byId, dialog, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { recall, remember } from "../../lib/keep.js";
import { configuration } from "../../model/state.js";

/** @param {boolean} tour @returns {Lesson[]} the steps of the tour, or else the lessons */
export const sequence = (tour) => configuration.lessons.filter((lesson) => lesson.tour === tour);

/** @returns {string[]} the names of the lessons that have been tried in this browser */
const done = () => recall("lessons") ?? [];

/** @param {Lesson} lesson */
export function markDone({ name }) {
  if (!done().includes(name)) remember("lessons", [...done(), name]);
}

/** @returns {Lesson | undefined} */
const firstUndone = () => sequence(false).find(({ name }) => !done().includes(name));

/** @param {string} kind @returns {HTMLButtonElement[]} */
const tilesOf = (kind) => /** @type {HTMLButtonElement[]} */ (all(`.${kind}-tile`));

function showProgress() {
  const tiles = tilesOf("lesson");
  for (const tile of tiles) {
    tile.classList.toggle("done", done().includes(tile.value));
    tile.title = done().includes(tile.value) ? "Done" : "";
  }
  const count = all(".lesson-tile.done").length;
  byId("course-progress").value = count;
  setText(byId("course-count"), `${count} of ${tiles.length} done`);
  setText(byId("course-continue"), count && firstUndone() ? "Continue" : "Start");
}

/** @param {(lesson: Lesson | undefined) => void} open @param {(name: string, view?: string) => void} openExample */
export function startGallery(open, openExample) {
  for (const tile of tilesOf("lesson"))
    tile.addEventListener("click", () => open(sequence(false).find(({ name }) => name === tile.value)));
  for (const tile of tilesOf("example"))
    tile.addEventListener("click", () => openExample(tile.value, tile.dataset.view));
  onClick("course-tour", () => emit("open-tour"));
  onClick("course-continue", () => open(firstUndone() ?? sequence(false)[0]));
  on("view", (view) => {
    if (view !== "lessons") return;
    showProgress();
    // Their pictures are fetched only once the gallery is opened.
    for (const picture of all("#view-lessons img")) picture.setAttribute("src", String(picture.dataset.src));
  });
  const plan = dialog("plan");
  onClick("open-plan", () => plan.showModal());
  onClick("plan-print", () => window.print());
}
