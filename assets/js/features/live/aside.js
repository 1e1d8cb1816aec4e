/** A window of its own, which the teacher keeps off the projector, that says who disagrees with whom. */

import { element } from "../../lib/dom.js";
import { opposedPairs } from "./conflicts.js";
import { nameOf } from "./register.js";

const MOST_LISTED = 12;
const ABOUT =
  "Keep this window off the projector. These students’ points push the shared curve in opposite ways. That alone does not say which of them is wrong, if either is.";

/** @type {Window | null} */
let aside = null;
let drawn = "";

/** @returns {boolean} false if the browser forbids it */
export function openAside() {
  aside = window.open("", "who-disagrees", "width=420,height=560");
  drawn = "";
  if (!aside) return false;
  aside.document.title = "Who disagrees?";
  Object.assign(aside.document.body.style, { font: "1rem/1.5 system-ui, sans-serif", margin: "1rem" });
  return true;
}

export const closeAside = () => aside?.close();

/** @param {Room} room @param {Pupil[]} agents */
export function drawAside(room, agents) {
  if (!aside || aside.closed) return;
  const pairs = opposedPairs(room, agents);
  const named = (pairs ?? [])
    .slice(0, MOST_LISTED)
    .map((pair) => pair.map((each) => `${nameOf(each)} (${each.seat + 1})`));
  const wanted = JSON.stringify([pairs?.length, named]);
  if (wanted === drawn) return;
  drawn = wanted;
  const rows = named.map(([one, other]) =>
    element("li", {}, element("bdi", {}, one), " and ", element("bdi", {}, other)),
  );
  const more = (pairs?.length ?? 0) - named.length;
  const last = !pairs
    ? "This shows once the curves are close."
    : !pairs.length
      ? "No two students clearly disagree."
      : more
        ? `And ${more} more.`
        : "";
  aside.document.body.replaceChildren(
    element("h1", {}, "Who disagrees?"),
    element("p", {}, ABOUT),
    element("ul", {}, ...rows),
    element("p", {}, last),
  );
}
