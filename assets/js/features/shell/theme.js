/** Light and dark, and large type. */

import { readLook } from "../../charts/look.js";
import { all, byId, onClick } from "../../lib/dom.js";
import { emit } from "../../lib/events.js";
import { recall, remember } from "../../lib/keep.js";

const WIDE = 1700; // pixels from which a projector has room for the settings too

export function startTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  root.dataset.theme = recall("theme") ?? "";
  onClick("theme", () => {
    const dark = root.dataset.theme ? root.dataset.theme === "dark" : system.matches;
    root.dataset.theme = dark ? "light" : "dark";
    remember("theme", root.dataset.theme);
    readLook();
  });
  const hasRoom = matchMedia("(min-width: 801px) and (min-height: 451px)");
  const isLarge = () => byId("projector").ariaPressed === "true";
  /** A projector's link may be opened on a phone, which keeps its own layout. @param {boolean} large */
  const project = (large) => {
    root.classList.toggle("projector", large && hasRoom.matches);
    byId("projector").ariaPressed = String(large);
    for (const link of all("#open-class")) /** @type {HTMLAnchorElement} */ (link).search = large ? "projector" : "";
    readLook();
    emit("show-settings", large && innerWidth >= WIDE && Boolean(byId("lesson").hidden));
  };
  hasRoom.addEventListener("change", () => isLarge() && project(true));
  onClick("projector", () => {
    const large = !isLarge();
    project(large);
    // In the address, so that a reload keeps it.
    const others = location.search.split(/[?&]/).filter((part) => part && !part.startsWith("projector"));
    const query = (large ? [...others, "projector"] : others).join("&");
    history.replaceState(history.state, "", `${location.pathname}${query && `?${query}`}${location.hash}`);
  });
  system.addEventListener("change", readLook);
  project(new URLSearchParams(location.search).has("projector"));
}
