/** The key under the decision chart, and its menu of layers and agents. */

import { all, button, byId, element } from "../lib/dom.js";
import { emit, on } from "../lib/events.js";
import { counted, range } from "../lib/format.js";
import { highlight, pointAt, togglePin } from "../model/highlight.js";
import { pinned, player, shownRun } from "../model/player.js";
import { same } from "../model/state.js";
import { agentColour, classLook, GHOST } from "./look.js";
import { decision } from "./plane.js";

const TOGGLES = {
  margins: ["Margins and support vectors", "The band round the optimum, and the points in it"],
  alone: ["Curves learnt alone", "Dotted: the curve that each of the first 12 agents would learn alone"],
};
const LISTENER_KEY = [
  ["○", "var(--ink)", "Its real points"],
  ["✚", "var(--bad)", "Guess from the first message"],
  ["✕", "var(--ink)", "Guess from all messages"],
];
const MAX_NAMED = 8; // with more agents, their buttons have only numbers

/** @param {string} kind @param {string} text @param {string} [title] @returns {HTMLElement} */
const entry = (kind, text, title = text) =>
  element("div", { title }, element("i", { class: `swatch ${kind}` }), element("span", {}, text));

/** @param {string} glyph @param {string} colour @returns {HTMLElement} */
const swatch = (glyph, colour) =>
  element("i", { class: "glyph", style: `color: ${colour}`, "aria-hidden": "true" }, glyph);

/** @param {string} glyph @param {string} colour @param {string} text @returns {HTMLElement} */
const glyphEntry = (glyph, colour, text) =>
  element("div", { title: text }, swatch(glyph, colour), element("span", {}, text));

/** With many classes it is a button, which chooses the class for the charts. @param {Run} run @param {number} k */
function classEntry({ scene: { classes, problems }, problem }, k) {
  const { colour, glyph } = classLook(classes, k);
  if (problems === 1) return glyphEntry(glyph, colour, classes[k]);
  const onclick = () => {
    highlight.problem = k;
    emit("run", shownRun());
  };
  return element(
    "button",
    { type: "button", title: classes[k], "aria-pressed": String(k === problem), onclick },
    swatch(glyph, colour),
    element("span", {}, classes[k]),
  );
}

export function startLegend() {
  /** @type {unknown[]} */
  let drawn = [];
  const entries = byId("key");
  const toggles = Object.entries(TOGGLES).map(([id, [label, title]]) => {
    const onchange = ({ target }) => emit("show-layers", { [id]: target.checked });
    return element("label", { title }, element("input", { type: "checkbox", id, onchange }), label);
  });
  byId("layers").append(...toggles);

  const mark = () => {
    for (const [agent, chip] of [...byId("agents").children].entries()) {
      chip.ariaPressed = String(agent === highlight.pinned);
      chip.classList.toggle("pointed", agent === highlight.agent);
    }
  };
  const draw = () => {
    const { run } = player;
    if (!run) return;
    const { n, holdings, points, classes, agentNames } = run.scene;
    const tested = points.tested.includes(1);
    const revealed = Boolean(run.verdict?.revealed.includes(1));
    const ghost = Boolean(run.ghost);
    const flipped = run.scene.stages.some((stage) => stage.flipped.length);
    const wanted = [
      ghost,
      flipped,
      classes,
      run.problem,
      holdings,
      tested,
      revealed,
      decision.margins,
      decision.curves,
      decision.alone,
      Boolean(decision.overheard),
      agentNames,
      pinned.run && pinned.name,
      agentColour(0),
    ];
    if (same(wanted, drawn)) return;
    drawn = wanted;
    const focused = entries.contains(document.activeElement);
    entries.replaceChildren(
      ...classes.map((_, k) => classEntry(run, k)),
      ...(tested ? [entry("tested", "Test point")] : []),
      ...(revealed ? [entry("support revealed", "Revealed")] : []),
      ...(flipped ? [entry("support revealed", "Flipped")] : []),
      ...(decision.curves ? [entry("optimum", "Optimum", "What one computer would learn from all their points")] : []),
      ...(decision.alone ? [entry("margin", "Learnt alone")] : []),
      ...(decision.overheard ? LISTENER_KEY.map(([glyph, colour, text]) => glyphEntry(glyph, colour, text)) : []),
      ...(n > MAX_NAMED ? [] : agentNames).map((name, agent) => glyphEntry("—", agentColour(agent), name)),
      ...(pinned.run ? [entry("ghost pinned", pinned.name)] : []),
      ...(ghost ? [entry("ghost", GHOST, "Where they would be without the last event")] : []),
      ...(decision.margins ? [entry("margin", "Its margins"), entry("support", "Support")] : []),
    );
    if (focused) all("[aria-pressed=true]", entries)[0]?.focus();
    const many = n > MAX_NAMED;
    byId("agents").classList.toggle("many", many);
    byId("agents").hidden = !decision.curves;
    const chips = range(n).map((agent) =>
      button(many ? String(agent + 1) : run.nameOf(agent), () => togglePin(agent), {
        style: `--colour: ${agentColour(agent)}`,
        title: `${run.nameOf(agent)} holds ${counted(holdings[agent], "point")}. Click to keep it highlighted.`,
        onpointerenter: () => pointAt(agent),
      }),
    );
    byId("agents").replaceChildren(...chips);
    mark();
  };
  on("show-layers", (layers) => {
    Object.assign(decision, layers);
    for (const id of /** @type {const} */ (["margins", "alone"])) byId(id).checked = decision[id];
    emit("layers");
  });
  byId("agents").addEventListener("pointerleave", () => pointAt(null));
  on("pinned", draw);
  on("layers", draw);
  on("run", draw);
  on("look", draw);
  on("highlight", mark);
}
