/** The welcome, Help, and the button on each chart that opens its entry in the glossary. */

import { all, button, byId, dialog, isTyping, onClick } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { recall, remember } from "../../lib/keep.js";
import { state } from "../../model/state.js";

/** @param {HTMLElement} card @returns {HTMLElement | null} */
function entryFor(card) {
  const measure = card.querySelector("#measure [aria-pressed=true]")?.getAttribute("value");
  return byId(`term-${measure?.replace("scores", "accuracy") ?? card.id.replace("-card", "")}`);
}

function startWelcome() {
  // Whoever follows a link came for something else. After a reload, the address is the page's own.
  const greeted = recall("greeted", "sessionStorage") && history.state;
  let wanted = (greeted || !location.hash) && !recall("welcome-hidden");
  remember("greeted", Boolean(wanted), "sessionStorage");
  byId("welcome").hidden = !wanted;
  const hide = () => {
    wanted = false;
    remember("welcome-hidden", true);
    byId("welcome").hidden = true;
  };
  onClick("welcome-close", hide);
  on("open-tour", hide);
  on("scenario", () => state.scenario.dataset === "file" && hide());
  on("view", (view) => {
    byId("welcome").hidden = !wanted || view !== "watch";
  });
}

export function startHelp() {
  startWelcome();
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
    card.querySelector(".icon-enlarge").before(explain);
  }
  document.addEventListener("keydown", (press) => {
    if (press.key === "?" && !isTyping(press)) open();
  });
}
