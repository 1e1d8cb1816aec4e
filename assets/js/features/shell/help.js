/** The welcome, Help, and the button on each chart that opens its entry in the glossary. */

import { all, button, byId, dialog, first, isTyping, onClick } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { state } from "../../model/state.js";
import { views } from "../views/views.js";

/** @param {HTMLElement} card @returns {HTMLElement | null} */
function entryFor(card) {
  const measure = card.querySelector("select#measure") && byId("measure").value;
  return document.getElementById(
    `term-${measure ? measure.replace("scores", "accuracy").replace("disagreement", "distance") : card.id.replace("-card", "")}`,
  );
}

export function startHelp() {
  // Whoever has changed something, or has data of their own, needs the room more than the question.
  let hasBegun = false;
  const greet = () => {
    byId("welcome").hidden = views.current !== "watch" || hasBegun;
  };
  on("view", greet);
  on("scenario", ({ cause }) => {
    hasBegun ||= cause !== "load" || state.chosen.size > 1 || ["file", "painted"].includes(state.scenario.dataset);
    greet();
  });
  const help = dialog("help");
  /** @param {HTMLElement | null} [asked] */
  const open = (asked = null) => {
    for (const entry of all("dl > div", help)) {
      entry.classList.toggle("asked", entry === asked);
      for (const formula of entry.querySelectorAll("details")) formula.open = entry === asked;
    }
    help.showModal();
    byId("help-body").scrollTo(0, 0);
    asked?.scrollIntoView({ block: "center" });
  };
  onClick("open-help", () => open());
  for (const id of ["tour", "help-tour"]) {
    onClick(id, () => {
      help.close();
      emit("open-tour");
    });
  }
  for (const card of all("#watch-cards > .card").filter(entryFor)) {
    const title = "What this chart shows, and its formula";
    const explain = button("", () => open(entryFor(card)), { class: "icon icon-explain", title, "aria-label": title });
    first(".icon-enlarge", card).before(explain);
  }
  document.addEventListener("keydown", (press) => {
    if (press.key === "?" && !isTyping(press)) open();
  });
}
