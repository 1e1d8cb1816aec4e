/** Switches between the views. */

import { all, byId, exists, first, switcher } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";

const WITH_PLAYER = ["watch", "why", "stability"];

const OF_THE_SCRIPTS = ["watch", "why", "lessons"];

export const views = {
  current: "watch",
  /** @param {string} name @returns {boolean} whether Dash draws this view */
  isDash: (name) => !OF_THE_SCRIPTS.includes(name),
};

function showCurrent() {
  const id = `view-${views.current === "why" ? "watch" : views.current}`; // it is Watch with other cards
  for (const view of all(".view")) view.hidden = view.id !== id;
  byId("view-loading").hidden = exists(id);
}

export function startViews() {
  const choose = switcher("views", (name) => {
    if (name === views.current) return;
    views.current = name;
    showCurrent();
    byId("player").hidden = !WITH_PLAYER.includes(name);
    for (const scroller of [window, first("main")]) scroller.scrollTo(0, 0);
    emit("view", name);
  });
  const names = all("#views button").map((button) => button.getAttribute("value"));
  on("show-view", (name) => choose(names.includes(name) ? name : "watch"));
  on("dash-views", showCurrent);
}
