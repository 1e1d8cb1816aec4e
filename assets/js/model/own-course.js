/** The one course of somebody's own that this tab has open. Its lessons stand beside the built-in ones. */

import { emit } from "../lib/events.js";
import { lessonFiles } from "../lib/keep.js";
import { post } from "../net/api.js";
import { fromBase64 } from "../net/link.js";
import { configuration, same } from "./state.js";

export const ownCourse = {
  /** @type {CourseSource | null} */
  source: null,
};

/** @param {Lesson["kind"]} kind @returns {Lesson[]} */
export const sequence = (kind) => configuration.lessons.filter((lesson) => lesson.kind === kind);

/** Takes any tables out of lessons' settings. A job sends one to the server when that asks for it. @param {Lesson[]} lessons */
export function takeOutTables(lessons) {
  for (const { file } of lessons.flatMap(({ scenario, changes }) => [scenario, changes])) {
    if (!file?.content) continue;
    lessonFiles.set(file.sha256, fromBase64(file.content));
    delete file.content;
  }
}

/** @param {CourseSource | Blob} given @returns {Promise<{source: CourseSource, lessons: Lesson[]}>} as the server has checked it */
export async function checkCourse(given) {
  const checked = await post("courses/check", given);
  takeOutTables(checked.lessons);
  return checked;
}

/** @param {CourseSource | Blob} given */
export async function openCourse(given) {
  if (!(given instanceof Blob) && same(given, ownCourse.source)) return;
  const { source, lessons } = await checkCourse(given);
  ownCourse.source = source;
  configuration.lessons = [...configuration.lessons.filter(({ kind }) => kind !== "own"), ...lessons];
  emit("own-course");
}
