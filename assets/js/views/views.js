/** Switches between the views. */

import { byId, switcher } from "../dom.js";
import { emit, on } from "../events.js";

const WITH_PLAYER = ["watch", "stability"];

export const views = { current: "watch" };

export function startViews() {
  const choose = switcher("views", (name) => {
    if (name === views.current) return;
    views.current = name;
    for (const view of document.querySelectorAll(".view")) view.hidden = view.id !== `view-${name}`;
    byId("player").hidden = !WITH_PLAYER.includes(name);
    for (const scroller of [window, document.querySelector("main")]) scroller.scrollTo(0, 0);
    emit("view", name);
  });
  on("show-view", (name) => choose(byId(`view-${name}`) ? name : "watch"));
}
