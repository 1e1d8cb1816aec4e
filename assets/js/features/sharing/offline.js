/** Starts the page when it is an exported file. It has no settings and no address then, and only its own runs. */

import { all, byId } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { ownCourse } from "../../model/own-course.js";
import { playBack } from "../../model/recording.js";
import { fetchBeside } from "../../model/session.js";
import { configuration, load } from "../../model/state.js";
import { pin } from "../shell/pin.js";
import { course, openLesson } from "../views/lessons.js";

/** @param {Offline} offline */
export function startOffline({ title, recording, scenario, pinned, view }) {
  playBack(recording);
  const { lessons } = configuration;
  const [opening] = lessons;
  const hasGallery = lessons.length > 0 && !opening.tour;
  const views = ["watch", ...(scenario ? ["why"] : []), ...(hasGallery ? ["lessons"] : [])];
  for (const tab of all("#views button"))
    tab.hidden = views.length < 2 || !views.includes(String(tab.getAttribute("value")));
  for (const part of all(".term")) part.setAttribute("aria-disabled", "true");
  if (scenario) {
    load(scenario);
    emit("show-view", view === "why" ? view : "watch");
    if (pinned) fetchBeside(pinned, pin);
    return;
  }
  configuration.examples.opening = opening.scenario; // to which the tour returns
  for (const id of ["course-progress", "course-count", "course-continue"]) byId(id).hidden = opening.kind !== "course";
  if (opening.kind === "own") {
    ownCourse.source = { version: 1, title: title.replace("Somebody’s own course", ""), lessons: [] };
    emit("own-course");
  }
  on("lesson", () => course.state.lesson || hasGallery || setTimeout(openLesson, 0, opening));
  openLesson(opening);
}
