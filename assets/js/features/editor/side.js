/** The editor's side panel: the report on the paper's assumption, the selection, and the list of networks. */

import { button, byId, element } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { brief, counted, parseNumber, shortened } from "../../lib/format.js";
import { withoutItem } from "../../lib/lists.js";
import { configuration, same, state } from "../../model/state.js";
import { addLinks, findLink, setWeight, shownName } from "./drawing.js";
import { commit, display, editor, remove, reverse, setBalance, setName, update } from "./model.js";

/** @param {string} tone @param {string} title @param {string} text @param {...Node} more @returns {HTMLElement} */
const finding = (tone, title, text, ...more) =>
  element(
    "div",
    { class: `finding ${tone}` },
    element("strong", {}, title),
    element("p", { class: "help" }, text),
    ...more,
  );

/** @param {any} report @returns {HTMLElement} */
function connection({ parts, joins, unionConnected }) {
  if (!joins.length) return finding("good", "Strongly connected", "Every agent can reach every other.");
  const join = button(
    `Add ${counted(joins.length, "missing link")}`,
    () => commit(addLinks(editor.drawing, editor.page, joins)),
    { id: "editor-join" },
  );
  if (unionConnected)
    return finding(
      "good",
      "Connected over the loop",
      "This network alone is in parts, but all of them together reach everyone.",
      join,
    );
  return finding(
    "bad",
    "Not strongly connected",
    `It has ${Math.max(...parts) + 1} parts, each with its own halo, that cannot all reach each other.`,
    join,
  );
}

/** @param {any} report @returns {HTMLElement} */
function balance({ surplus, canBalance, balancedWeights }) {
  const { balance: on } = state.scenario;
  const box = element("input", {
    type: "checkbox",
    id: "editor-balance",
    checked: on,
    onchange: () => setBalance(box.checked),
  });
  const toggle = element("label", {}, box, "Balance it for me");
  if (!surplus.some(Boolean))
    return finding("good", "Balanced", "Each agent’s weight in equals its weight out.", toggle);
  const marks = "The marks show each agent’s weight in, less its weight out.";
  if (!canBalance) return finding("bad", "Unbalanced", `${marks} A link with no way back cannot be balanced.`, toggle);
  if (!on) return finding("bad", "Unbalanced", `${marks} That can bias the classifier on which they agree.`, toggle);
  const changed = editor.drawing.networks[editor.page].filter(
    (link, k) => Math.abs(balancedWeights[k] / link[2] - 1) > 1e-6,
  );
  return finding(
    "good",
    "Unbalanced as drawn, balanced to run",
    `${marks} Balancing changes ${counted(changed.length, "weight")}, shown in blue.`,
    toggle,
  );
}

/** @returns {HTMLElement[] | null} null while the report is on its way */
function reportPanel() {
  const { report, drawing } = editor;
  if (drawing.positions.length < 2)
    return [finding("", "Add at least two agents", "Until then, the last network keeps running.")];
  if (!report) return null;
  const value = state.scenario.balance ? report.balancedConnectivity : report.connectivity;
  return [
    connection(report),
    balance(report),
    finding(
      "",
      `Speed of agreement λ₂ = ${brief(value * state.scenario.link_strength, 2)}`,
      "How fast averaging alone brings them together, on this network held fixed and balanced.",
    ),
  ];
}

/** @param {number} agent @returns {HTMLElement} */
function nameField(agent) {
  const name = element("input", {
    id: "editor-name",
    value: editor.drawing.names?.[agent] ?? "",
    placeholder: "No name",
    maxlength: configuration.limits.name,
    onchange: () => setName(agent, name.value),
  });
  return element("label", {}, `Agent ${agent + 1}`, name);
}

/** @returns {HTMLElement[]} */
function selectionPanel() {
  const { selection, drawing, page } = editor;
  if (!selection) return [element("p", { class: "help" }, "Pick an agent or a link.")];
  const erase = button("Delete", () => remove(selection), { id: "editor-delete" });
  if (selection.length === 1) return [element("div", { class: "toolbar" }, nameField(selection[0]), erase)];
  const [low, high] = configuration.limits.weight;
  const weight = element("input", {
    id: "editor-weight",
    value: findLink(drawing.networks[page], selection)?.[2],
  });
  weight.addEventListener("change", () => {
    const value = parseNumber(weight.value);
    if (value >= low && value <= high) commit(setWeight(editor.drawing, page, selection, value));
    else update({ error: `A weight must be a number from ${low} to ${high}.` });
  });
  const [source, target] = selection.map((agent) => shortened(shownName(drawing, agent), 20));
  const label = element("label", {}, `Weight of the link from ${source} to ${target}`, weight);
  return [
    element(
      "div",
      { class: "toolbar" },
      label,
      button("Reverse", () => reverse(selection), { id: "editor-reverse" }),
      erase,
    ),
  ];
}

/** @returns {HTMLElement[]} */
function pagesPanel() {
  const { networks } = editor.drawing;
  const pages = networks.map((_, page) =>
    button(String(page + 1), () => display(editor.drawing, { page, selection: null }), {
      id: `editor-page-${page}`,
      "aria-pressed": String(page === editor.page),
      "aria-label": `Network ${page + 1}`,
    }),
  );
  /** @param {(now: any[]) => any[]} change @param {number} page @returns {() => void} */
  const apply = (change, page) => () =>
    commit({ ...editor.drawing, networks: change(editor.drawing.networks) }, { page, selection: null });
  return [
    element("div", { class: "switcher" }, ...pages),
    button(
      "Add",
      apply((now) => [...now, []], networks.length),
      { id: "editor-add-page", disabled: networks.length >= configuration.limits.networks },
    ),
    button(
      "Remove",
      apply((now) => withoutItem(now, editor.page), editor.page),
      { id: "editor-remove-page", disabled: networks.length < 2 },
    ),
  ];
}

export function startSide() {
  const shown = new Map();
  /**
   * Rebuilds a panel only if its content changed, so that a click or a half-typed weight is not lost.
   * @param {string} id
   * @param {any} key
   * @param {() => HTMLElement[] | null} build
   */
  const refresh = (id, key, build) => {
    const children = !same(shown.get(id), key) && build();
    if (!children) return;
    shown.set(id, key);
    const focused = byId(id).contains(document.activeElement) && document.activeElement?.id;
    byId(id).replaceChildren(...children);
    if (focused) document.getElementById(focused)?.focus();
  };
  on("editor", () => {
    const { report, drawing, page, selection } = editor;
    byId("editor-report").inert = !report && drawing.positions.length > 1;
    refresh(
      "editor-report",
      [report, state.scenario.balance, state.scenario.link_strength, drawing.positions.length < 2],
      reportPanel,
    );
    const typing =
      byId("editor-selection").matches(":active") || document.activeElement?.matches("#editor-selection input");
    const [agent, target] = selection ?? [];
    const value =
      target === undefined ? drawing.names?.[agent] : findLink(drawing.networks[page], [agent, target])?.[2];
    if (typing && same(shown.get("editor-selection")?.slice(0, 2), [selection, page]))
      shown.set("editor-selection", [selection, page, value]);
    refresh("editor-selection", [selection, page, value], selectionPanel);
    refresh("editor-networks", [drawing.networks.length, page], pagesPanel);
  });
}
