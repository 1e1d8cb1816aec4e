/** The list of students, in which the teacher finds, mutes or removes one. Those who need a look come first. */

import { agentColour, look } from "../../charts/look.js";
import { all, button, byId, element } from "../../lib/dom.js";
import { distance, medianCurve } from "./room.js";

/** @typedef {{remove: (pupil: Pupil) => void, mute: (pupil: Pupil) => void}} Deeds */

const FAR_OFF = 20; // from the median curve, which no honest curve comes near
const URGENCY = ["pulls hardest", "pulls against", "far off", "muted"];

let drawn = "";

/** @param {Room} room @param {Pupil[]} agents @param {Pupil[]} against @returns {(pupil: Pupil) => string} */
function noteFor(room, agents, against) {
  const median = medianCurve(agents);
  return (pupil) => {
    if (room.muted?.includes(pupil.id)) return "muted";
    if (!room.seats.includes(pupil.seat)) return "away";
    if (agents.includes(pupil) && distance(pupil.x, median) > FAR_OFF) return "far off";
    if (against.includes(pupil)) return pupil === against[0] ? "pulls hardest" : "pulls against";
    return "";
  };
}

/** @param {Pupil} pupil @returns {string} */
const nameOf = ({ name, seat }) => name || `Agent ${seat + 1}`;

/** Letters that Unicode does not split into a plain one and an accent. */
const PLAIN = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th" };

/** @param {string} text @returns {string} */
const unaccented = (text) =>
  [...text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase()].map((letter) => PLAIN[letter] ?? letter).join("");

/** @param {Pupil} pupil @param {string} note @param {Deeds} deeds @returns {HTMLElement} */
function row(pupil, note, { remove, mute }) {
  const name = nameOf(pupil);
  const muting = note === "muted" ? "Unmute" : "Mute";
  return element(
    "li",
    { "data-id": pupil.id },
    element("span", { class: "badge", style: `--own: ${agentColour(pupil.seat)}` }, String(pupil.seat + 1)),
    element("div", {}, element("bdi", {}, name), element("em", { class: "warning" }, note)),
    button(muting, () => mute(pupil), { class: "quiet", "aria-label": `${muting} ${name}` }),
    button("", () => remove(pupil), {
      class: "icon icon-close",
      title: `Remove ${name}`,
      "aria-label": `Remove ${name}`,
    }),
  );
}

/**
 * @param {Room} room @param {Pupil[]} pupils @param {Pupil[]} agents
 * @param {Pupil[]} against those who pull against the rest, the hardest first
 * @param {Deeds} deeds
 * @returns {number | null} the seat of the first student that the teacher's search finds
 */
export function drawRegister(room, pupils, agents, against, deeds) {
  const note = noteFor(room, agents, against);
  const sought = unaccented(byId("find").value.trim());
  const matches = (pupil) =>
    sought === String(pupil.seat + 1) || (!/^\d+$/.test(sought) && unaccented(nameOf(pupil)).includes(sought));
  const rank = ({ note }) => [...URGENCY, note].indexOf(note);
  const shown = pupils.filter(matches).map((pupil) => ({ pupil, note: note(pupil) }));
  shown.sort((a, b) => rank(a) - rank(b));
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
