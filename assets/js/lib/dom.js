/** Small helpers for the document. Text always goes in as text, never as markup. */

import { required } from "./required.js";

/**
 * An element that has to be there. elements.d.ts gives the type of each that is more than an HTMLElement.
 * @template {string} Id
 * @param {Id} id
 * @returns {ElementWithId<Id>}
 */
export const byId = (id) => /** @type {ElementWithId<Id>} */ (required(document.getElementById(id)));

/** @param {string} id @returns {boolean} */
export const exists = (id) => document.getElementById(id) !== null;

/** The first match, which has to be there. @param {string} selector @param {ParentNode} [within] @returns {HTMLElement} */
export const first = (selector, within = document) => required(within.querySelector(selector));

/** @param {Event} event @returns {HTMLElement} */
export const targetOf = (event) => /** @type {HTMLElement} */ (event.target);

/** Whether a key press belongs to a text box or a dialog, and so is no shortcut. @param {Event} press @returns {boolean} */
export const isTyping = (press) => Boolean(targetOf(press).closest("input:not([type=range]), textarea, dialog"));

/** @param {string} selector @param {ParentNode} [within] @returns {HTMLElement[]} */
export const all = (selector, within = document) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/**
 * @template {Element} Kind
 * @param {Kind} node @param {Record<string, any>} attributes @param {(Node | string)[]} children @returns {Kind}
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, any>} [attributes] @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  // Otherwise Back and Forward refill an input, and that would count as an edit.
  const unfilled = ["input", "select"].includes(tag) && { autocomplete: "off" };
  return fill(document.createElement(tag), { ...unfilled, ...attributes }, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, any>} [attributes] @param {...(Node | string)} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {Record<string, any>} [attributes]
 * @returns {HTMLButtonElement}
 */
export const button = (label, onclick, attributes = {}) =>
  element("button", { type: "button", onclick, ...attributes }, label);

/** @param {string} id @param {(event: MouseEvent) => void} action */
export const onClick = (id, action) => byId(id).addEventListener("click", action);

/**
 * Writes only a change, which spares the layout and keeps screen readers quiet.
 * @param {Element} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {HTMLSelectElement} select @param {(string | number)[][]} options values and labels @param {string | number} [chosen] */
export function setOptions(select, options, chosen = select.value) {
  select.replaceChildren(...options.map(([value, label]) => element("option", { value }, String(label))));
  select.value = String(chosen);
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

/**
 * Runs a group of buttons of which one is pressed.
 * @param {string} id @param {(value: string) => void} onChoice @returns {(value: string) => void} presses one
 */
export function switcher(id, onChoice) {
  const buttons = [...byId(id).querySelectorAll("button")];
  /** @param {string} value */
  const choose = (value) => {
    for (const each of buttons) each.setAttribute("aria-pressed", String(each.value === value));
    onChoice(value);
  };
  for (const each of buttons) each.addEventListener("click", () => choose(each.value));
  return choose;
}

/** @param {string} id @returns {HTMLDialogElement} */
export function dialog(id) {
  const modal = /** @type {HTMLDialogElement} */ (byId(id));
  onClick(`${id}-close`, () => modal.close());
  return modal;
}

/**
 * A new input each time, so that choosing the same file again still counts.
 * @param {(...files: File[]) => void} use @param {boolean} [multiple]
 */
export function chooseFile(use, multiple = false) {
  const input = element("input", { type: "file", multiple });
  input.addEventListener("change", () => input.files?.length && use(...input.files));
  input.click();
}

/** @param {Blob} blob @param {string} name */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/** Scripts run in the order in which they are asked for. @param {string | URL} source @returns {Promise<void>} */
export const loadScript = (source) =>
  new Promise((resolve, reject) => {
    const onerror = () => reject(new Error("The server cannot be reached: try again."));
    document.head.append(Object.assign(element("script", { src: source, onload: resolve, onerror }), { async: false }));
  });

/** How many pixels each arrow key moves a thing. @type {Record<string, number[]>} */
export const ARROWS = { ArrowLeft: [-12, 0], ArrowRight: [12, 0], ArrowUp: [0, -12], ArrowDown: [0, 12] };
