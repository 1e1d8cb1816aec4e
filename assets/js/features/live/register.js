/** The list of students, in which the teacher finds, mutes or removes one. Those who need a look come first. */

import { agentColour, look } from "../../charts/look.js";
import { all, button, byId, element } from "../../lib/dom.js";
import { distance, medianCurve } from "./room.js";

/** @typedef {Record<"remove" | "mute" | "readmit", (pupil: Removed) => void>} Deeds */
/** @typedef {{pupils: Pupil[], agents: Pupil[], against: Pupil[], removed: Removed[]}} Roll against are those who contradict the shape */
/** @typedef {{pupil: Removed, note: string}} Entry */

const FAR_OFF = 20; // from the median curve, which no honest curve comes near
const URGENCY = ["against the shape", "far off", "muted", "", "away", "removed"];
const STILL_MS = 2000; // after a press, for a finger, which never hovers

let drawn = "";
/** Of the rows, by their ids. @type {string[]} */
let order = [];
let stillUntil = 0;

/** @param {Room} room @param {Roll} roll @returns {Entry[]} */
function entriesOf(room, { pupils, agents, against, removed }) {
  const median = medianCurve(agents);
  /** @param {Pupil} pupil @returns {string} */
  const note = (pupil) => {
    if (room.muted?.includes(pupil.id)) return "muted";
    if (!room.seats.includes(pupil.seat)) return "away";
    if (agents.includes(pupil) && distance(pupil.x, median) > FAR_OFF) return "far off";
    return against.includes(pupil) ? "against the shape" : "";
  };
  const seated = pupils.filter(({ id }) => !room.removed?.includes(id));
  const gone = removed.filter(({ id }) => !seated.some((pupil) => pupil.id === id));
  return [
    ...seated.map((pupil) => ({ pupil, note: note(pupil) })),
    ...gone.map((pupil) => ({ pupil, note: room.removed?.includes(pupil.id) ? "removed" : "away" })),
  ];
}

/** @param {Removed} pupil @returns {string} */
export const nameOf = ({ name, seat }) => name || `Agent ${seat + 1}`;

/** Letters that Unicode does not split into a plain one and an accent. */
const PLAIN = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th" };

/** @param {string} text @returns {string} */
const unaccented = (text) =>
  [...text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase()].map((letter) => PLAIN[letter] ?? letter).join("");

/** @param {Removed} pupil @param {string} note @param {Deeds} deeds @returns {HTMLElement} */
function row(pupil, note, { remove, mute, readmit }) {
  const name = nameOf(pupil);
  /** The second click of a double click would take the first back. @param {Deeds["mute"]} deed */
  const once = (deed) => (click) => {
    stillUntil = performance.now() + STILL_MS;
    if (!(click.detail > 1)) deed(pupil);
  };
  const [words, deed] = note === "removed" ? ["Let back in", readmit] : [note === "muted" ? "Unmute" : "Mute", mute];
  const removal = { title: `Remove ${name}`, "aria-label": `Remove ${name}`, disabled: note === "removed" };
  return element(
    "li",
    { "data-id": pupil.id },
    element("span", { class: "badge", style: `--own: ${agentColour(pupil.seat)}` }, String(pupil.seat + 1)),
    element("div", {}, element("bdi", {}, name), element("em", { class: "warning" }, note)),
    button(words, once(deed), { class: "quiet", "aria-label": `${words} ${name}` }),
    button("", once(remove), { class: "icon icon-close", ...removal }),
  );
}

/**
 * @param {Room} room @param {Roll} roll @param {Deeds} deeds
 * @returns {number | null} the seat of the first student that the teacher's search finds
 */
export function drawRegister(room, roll, deeds) {
  const sought = unaccented(byId("find").value.trim());
  /** @param {Entry} entry @returns {boolean} */
  const matches = ({ pupil }) =>
    sought === String(pupil.seat + 1) || (!/^\d+$/.test(sought) && unaccented(nameOf(pupil)).includes(sought));
  const isHovered = byId("students").matches(":hover") && matchMedia("(hover: hover)").matches;
  const isStill = isHovered || performance.now() < stillUntil;
  const places = new Map(order.map((id, place) => [id, place]));
  /** No row moves from under the pointer. @param {Entry} entry @returns {number} */
  const rank = ({ pupil, note }) => (isStill ? (places.get(pupil.id) ?? order.length) : URGENCY.indexOf(note));
  const entries = entriesOf(room, roll).sort((a, b) => rank(a) - rank(b));
  order = entries.map(({ pupil }) => pupil.id);
  const shown = entries.filter(matches);
  const wanted = JSON.stringify([
    shown.map(({ pupil: { id, name, seat }, note }) => [id, name, seat, note]),
    look.card,
  ]);
  if (wanted !== drawn) {
    const focused = document.activeElement?.closest("#students li")?.getAttribute("data-id");
    byId("students").replaceChildren(...shown.map((each) => row(each.pupil, each.note, deeds)));
    all(`#students [data-id="${focused}"] button`)[0]?.focus();
  }
  drawn = wanted;
  return sought && shown.length ? shown[0].pupil.seat : null;
}
