/** Light and dark, and large type. */

import { readLook } from "../../charts/look.js";
import { byId, onClick } from "../../lib/dom.js";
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
  /** @param {boolean} large */
  const project = (large) => {
    root.classList.toggle("projector", large);
    byId("projector").ariaPressed = String(large);
    readLook();
    emit("show-settings", large && innerWidth >= WIDE && byId("lesson").hidden);
  };
  onClick("projector", () => {
    const large = !root.classList.contains("projector");
    project(large);
    // In the address, so that a reload keeps it.
    const others = location.search.split(/[?&]/).filter((part) => part && !part.startsWith("projector"));
    const query = (large ? [...others, "projector"] : others).join("&");
    history.replaceState(history.state, "", `${location.pathname}${query && `?${query}`}${location.hash}`);
  });
  system.addEventListener("change", readLook);
  project(new URLSearchParams(location.search).has("projector"));
}
