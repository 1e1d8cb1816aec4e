/** A setting that is chosen by picture: a button that shows the present choice, and opens a dialog of them all. */

import { all, byId, element, setText } from "../../lib/dom.js";
import { brief } from "../../lib/format.js";
import { configuration, state } from "../../model/state.js";
import { post, ROOT } from "../../net/api.js";

const OWN = { painted: "✎", file: "⇪", drawn: "✎" }; // choices that have no picture until the user makes one

/** @param {string} name @param {string} choice @returns {HTMLElement} */
const thumbnail = (name, choice) =>
  OWN[choice] || configuration.offline
    ? element("i", { class: "thumbnail", "aria-hidden": "true" }, OWN[choice] ?? "")
    : element("img", { class: "thumbnail", alt: "", src: new URL(`pictures/${name}/${choice}.svg`, ROOT) });

/** Writes each shape's λ₂ on its tile. The picker does without, if the server does not answer. */
async function showSpeeds() {
  const { agents, link_strength, seed } = state.scenario;
  const tiles = all("#picker-choices .tile");
  const note = `λ₂ is the speed of agreement: how fast averaging alone brings ${agents} agents together, if the links stay fixed.`;
  const figures = tiles.map((tile) => tile.appendChild(element("small", { class: "help" }, "\u00a0")));
  setText(byId("picker-note"), note);
  const speeds = await post("networks/speeds", { agents, link_strength, seed }).catch(() => ({}));
  for (const [k, tile] of tiles.entries()) {
    const speed = speeds[String(tile.getAttribute("value"))];
    if (speed) setText(figures[k], `λ₂ = ${brief(speed, 2)}`);
  }
}

/**
 * @param {string} name
 * @param {Setting} about
 * @param {Record<string, any>} attributes
 * @param {(choice: string) => void} choose
 * @returns {HTMLButtonElement}
 */
export function pickerButton(name, { label, choices = {} }, attributes, choose) {
  const tile = ([value, words]) => {
    const onclick = () => {
      byId("picker").close();
      choose(value);
    };
    const pressed = { "aria-pressed": String(value === opener.value), autofocus: value === opener.value };
    return element(
      "button",
      { type: "button", class: "tile", value, onclick, ...pressed },
      thumbnail(name, value),
      words,
    );
  };
  const onclick = () => {
    setText(byId("picker-title"), label);
    byId("picker-choices").replaceChildren(...Object.entries(choices).map(tile));
    setText(byId("picker-note"), "");
    if (name === "topology") showSpeeds();
    byId("picker").showModal();
  };
  const opener = element("button", { ...attributes, type: "button", "aria-haspopup": "dialog", onclick });
  return opener;
}

/** @param {HTMLButtonElement} opener @param {string} name @param {Setting} about @param {string} choice */
export function showPicked(opener, name, { label, choices = {} }, choice) {
  if (opener.value === choice) return;
  opener.value = choice;
  opener.ariaLabel = `${label}: ${choices[choice]}`;
  opener.replaceChildren(thumbnail(name, choice), element("span", {}, choices[choice]));
}
