/** The way through the tour and the lessons, as a pure function from a state and an event to the next state and its effects. */

import { differences, inUse, same } from "./state.js";

/**
 * @typedef {object} Course
 * @property {Lesson | null} lesson
 * @property {boolean} pressed whether Try was pressed
 * @property {number} predicted the choice, counted from 1, or 0
 * @property {OwnRun | null} own during the tour, the run that the user had before it
 */

/**
 * "leave" is by choice of the user, and "drop" is for another run that has already taken the lesson's place.
 * "reach" is for a user who has made the lesson's change by hand.
 * @typedef {{type: "open", lesson: Lesson, own: OwnRun}
 *   | {type: "predict", choice: number}
 *   | {type: "try", scenario: Scenario}
 *   | {type: "leave" | "leave tour" | "drop" | "reach"}
 *   | {type: "restore", lesson: Lesson | null, pressed: boolean, predicted?: number, own: OwnRun | null}} CourseEvent
 */

/**
 * With no run of their own to give back, as after a link into the tour, the user gets the opening one.
 * @typedef {{type: "load", scenario: Scenario} | {type: "give back", own: OwnRun | null} | {type: "show"}} CourseEffect
 */

/** @type {Course} */
export const NO_LESSON = { lesson: null, pressed: false, predicted: 0, own: null };

/** @param {Course} course @param {CourseEvent} event @returns {[Course, CourseEffect[]]} */
export function nextCourse(course, event) {
  const { lesson } = course;
  switch (event.type) {
    case "open": {
      const own = !event.lesson.tour ? null : lesson?.tour ? course.own : event.own;
      return showing({ ...NO_LESSON, lesson: event.lesson, own }, { type: "load", scenario: event.lesson.scenario });
    }
    case "predict":
      return showing({ ...course, predicted: event.choice });
    case "try":
      return lesson ? tried(course, lesson, event.scenario) : [course, []];
    case "leave":
    case "leave tour":
      if (lesson?.tour) return showing(NO_LESSON, { type: "give back", own: course.own });
      return event.type === "leave" ? showing(NO_LESSON) : [course, []];
    case "reach":
      return showing({ ...course, pressed: true });
    case "drop":
      return showing(NO_LESSON);
    case "restore": {
      const predicted = event.lesson === lesson ? course.predicted : (event.predicted ?? 0);
      return showing({ lesson: event.lesson, pressed: event.pressed, predicted, own: event.own });
    }
  }
}

/** @param {Course} course @param {...CourseEffect} effects @returns {[Course, CourseEffect[]]} */
const showing = (course, ...effects) => [course, [...effects, { type: "show" }]];

/**
 * Makes the lesson's change, or else starts it again.
 * @param {Course} course @param {Lesson} lesson @param {Scenario} present @returns {[Course, CourseEffect[]]}
 */
function tried(course, { scenario, changes }, present) {
  const { isAfter, hasStrayed } = standing(course, present);
  if (isAfter || hasStrayed) return showing({ ...course, pressed: false }, { type: "load", scenario });
  if (!Object.keys(changes).length) return showing({ ...course, pressed: true });
  return showing({ ...course, pressed: true }, { type: "load", scenario: { ...scenario, ...changes } });
}

/**
 * Which side of the lesson's change a scenario is on, and whether the user has changed something else.
 * One that is on neither, as after a remedy, counts as being where Try left it.
 * @param {Course} course @param {Scenario} present @returns {{isAfter: boolean, hasStrayed: boolean}}
 */
export function standing({ lesson, pressed }, present) {
  if (!lesson) return { isAfter: false, hasStrayed: false };
  const { scenario, changes } = lesson;
  const names = Object.keys(changes);
  /** @param {Partial<Scenario>} side @returns {boolean} */
  const isOn = (side) => names.length > 0 && names.every((name) => same(present[name], side[name]));
  const isAfter = isOn(changes) || (pressed && !isOn(scenario));
  const expected = isAfter ? { ...scenario, ...changes } : scenario;
  return { isAfter, hasStrayed: differences(inUse(present), inUse(expected)).length > 0 };
}
