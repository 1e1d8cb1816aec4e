/** A setting that is chosen by picture: a button that shows the present choice, and opens a dialog of them all. */

import { byId, element, setText } from "../../lib/dom.js";
import { ROOT } from "../../net/api.js";

const OWN = { painted: "✎", file: "⇪", drawn: "✎" }; // choices that have no picture until the user makes one

/** @param {string} name @param {string} choice @returns {HTMLElement} */
const thumbnail = (name, choice) =>
  OWN[choice]
    ? element("i", { class: "thumbnail", "aria-hidden": "true" }, OWN[choice])
    : element("img", { class: "thumbnail", alt: "", src: new URL(`pictures/${name}/${choice}.svg`, ROOT) });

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
    const state = { "aria-pressed": String(value === opener.value), autofocus: value === opener.value };
    return element(
      "button",
      { type: "button", class: "tile", value, onclick, ...state },
      thumbnail(name, value),
      words,
    );
  };
  const onclick = () => {
    setText(byId("picker-title"), label);
    byId("picker-choices").replaceChildren(...Object.entries(choices).map(tile));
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
