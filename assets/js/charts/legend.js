/** The key beside the decision chart, and a button for each agent. */

import { button, byId, element } from "../lib/dom.js";
import { emit, on } from "../lib/events.js";
import { counted, range } from "../lib/format.js";
import { highlight, pointAt, togglePin } from "../model/highlight.js";
import { pinned, player } from "../model/player.js";
import { same } from "../model/state.js";
import { agentColour, classLook } from "./look.js";
import { decision } from "./plane.js";

const TOGGLES = {
  margins: ["Margins", "The band round the best curve, and the points in it"],
  alone: ["Alone", "Dotted: the curve that each of the first 12 agents would learn alone"],
};
const NAMED_ENTRIES = 7; // of classes and agents. With more, agents have only their numbers.

/** @param {string} kind @param {string} text @param {string} [title] @returns {HTMLElement} */
const entry = (kind, text, title = text) =>
  element("div", { title }, element("i", { class: `swatch ${kind}` }), element("span", {}, text));

/** With many classes it is a button, which chooses the class for the charts. @param {Run} run @param {number} k */
function classEntry({ scene: { classes, problems }, problem }, k) {
  const { colour, glyph } = classLook(classes, k);
  const parts = [
    element("i", { class: "glyph", style: `color: ${colour}`, "aria-hidden": "true" }, glyph),
    element("span", {}, classes[k]),
  ];
  if (problems === 1) return element("div", { title: classes[k] }, ...parts);
  const onclick = () => {
    highlight.problem = k;
    emit("run", player.run);
  };
  return element(
    "button",
    { type: "button", title: classes[k], "aria-pressed": String(k === problem), onclick },
    ...parts,
  );
}

export function startLegend() {
  let drawn = null;
  const entries = element("div", { class: "entries" });
  const toggles = Object.entries(TOGGLES).map(([id, [label, title]]) => {
    const onchange = ({ target }) => emit("show-layers", { [id]: target.checked });
    return element("label", { title }, element("input", { type: "checkbox", id, onchange }), label);
  });
  byId("key").append(entries, ...toggles);

  const mark = () => {
    for (const [agent, chip] of [...byId("agents").children].entries()) {
      chip.ariaPressed = String(agent === highlight.pinned);
      chip.classList.toggle("pointed", agent === highlight.agent);
    }
  };
  const draw = () => {
    if (!player.run) return;
    const { n, holdings, points, classes } = player.run.scene;
    const tested = points.tested.includes(1);
    const revealed = Boolean(player.run.verdict?.revealed.includes(1));
    const ghost = Boolean(player.run.ghost);
    const flipped = player.run.scene.stages.some((stage) => stage.flipped.length);
    const wanted = [
      ghost,
      flipped,
      classes,
      player.run.problem,
      holdings,
      tested,
      revealed,
      decision.margins,
      decision.curves,
      pinned.run && pinned.name,
      agentColour(0),
    ];
    if (same(wanted, drawn)) return;
    drawn = wanted;
    const focused = entries.contains(document.activeElement);
    entries.replaceChildren(
      ...classes.map((_, k) => classEntry(player.run, k)),
      ...(tested ? [entry("tested", "Test point")] : []),
      ...(revealed ? [entry("support revealed", "Revealed")] : []),
      ...(flipped ? [entry("support revealed", "Flipped")] : []),
      ...(decision.curves
        ? [entry("optimum", "Best curve", "The optimum: what one computer would learn from all their points")]
        : []),
      ...(pinned.run ? [entry("ghost pinned", pinned.name)] : []),
      ...(ghost ? [entry("ghost", "No event", "Where they would be without the last event")] : []),
      ...(decision.margins ? [entry("margin", "Its margins"), entry("support", "Support")] : []),
    );
    if (focused) entries.querySelector("[aria-pressed=true]")?.focus();
    const many = n + classes.length > NAMED_ENTRIES;
    byId("agents").classList.toggle("many", many);
    byId("agents").hidden = !decision.curves;
    const chips = range(n).map((agent) =>
      button(many ? String(agent + 1) : `Agent ${agent + 1}`, () => togglePin(agent), {
        style: `--colour: ${agentColour(agent)}`,
        title: `Agent ${agent + 1} holds ${counted(holdings[agent], "point")}. Click to keep it highlighted.`,
        onpointerenter: () => pointAt(agent),
        onpointerleave: () => pointAt(null),
      }),
    );
    byId("agents").replaceChildren(...chips);
    mark();
  };
  on("show-layers", (layers) => {
    Object.assign(decision, layers);
    for (const id of Object.keys(TOGGLES)) byId(id).checked = decision[id];
    draw();
    emit("layers");
  });
  on("pinned", draw);
  on("run", draw);
  on("look", draw);
  on("highlight", mark);
}
