/** The one course of somebody's own that this tab has open. Its lessons stand beside the built-in ones. */

import { emit } from "../lib/events.js";
import { keepFile } from "../lib/keep.js";
import { post } from "../net/api.js";
import { fromBase64 } from "../net/link.js";
import { configuration, same } from "./state.js";

export const ownCourse = {
  /** @type {CourseSource | null} */
  source: null,
};

/** @param {Lesson["kind"]} kind @returns {Lesson[]} */
export const sequence = (kind) => configuration.lessons.filter((lesson) => lesson.kind === kind);

/**
 * Has the server check a course, and keeps any tables that are in it.
 * @param {CourseSource | Blob} given @returns {Promise<{source: CourseSource, lessons: Lesson[]}>}
 */
export async function checkCourse(given) {
  const checked = await post("courses/check", given);
  for (const [k, lesson] of checked.source.lessons.entries()) {
    for (const side of ["scenario", "changes"]) {
      const content = lesson[side].file?.content;
      if (content) await keepFile(checked.lessons[k][side].file.sha256, fromBase64(content));
    }
  }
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
