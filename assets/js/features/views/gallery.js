/** The gallery of questions, with the progress that this browser has made through them. */

import { all, button, byId, dialog, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { recall, remember } from "../../lib/keep.js";
import { ownCourse, sequence } from "../../model/own-course.js";

/** @returns {string[]} the names of the lessons that have been tried in this browser */
const done = () => recall("lessons") ?? [];

/** @param {Lesson} lesson */
export function markDone({ name, kind }) {
  if (kind !== "own" && !done().includes(name)) remember("lessons", [...done(), name]);
}

/** @returns {Lesson | undefined} */
const firstUndone = () => sequence("course").find(({ name }) => !done().includes(name));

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
    tile.addEventListener("click", () => open(sequence("course").find(({ name }) => name === tile.value)));
  for (const tile of tilesOf("example"))
    tile.addEventListener("click", () => openExample(tile.value, tile.dataset.view));
  on("own-course", () => {
    const tile = (lesson, k) =>
      button(`${k + 1}. ${lesson.asks || lesson.title}`, () => open(lesson), { class: "tile" });
    const { title = "" } = ownCourse.source ?? {};
    byId("own-course").hidden = false;
    setText(byId("own-title"), `Somebody’s own course${title && `: ${title}`}`);
    byId("own-tiles").replaceChildren(...sequence("own").map(tile));
  });
  onClick("course-tour", () => emit("open-tour"));
  onClick("course-continue", () => open(firstUndone() ?? sequence("course")[0]));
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
