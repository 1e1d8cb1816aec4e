/** The panel from which the user acts on the network at the playhead. */

import { all, byId, element, isTyping, onClick, setOptions, setText, switcher } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { brief, clamp, parseNumber, range } from "../../lib/format.js";
import { required } from "../../lib/required.js";
import { pointAt } from "../../model/highlight.js";
import { player, playhead, setPlaying, shownRun } from "../../model/player.js";
import { act, canUndoEvent, timeToAct, undoEvent } from "../../model/run-events.js";
import { configuration, same, state } from "../../model/state.js";

const TABS = ["agent", "link", "network", "point", "setting"];

/** @param {"agent" | "source" | "target" | "class"} name @returns {number} */
const chosen = (name) => Number(byId(`act-${name}`).value);

/** @param {"across" | "up" | "value"} name @returns {number} NaN if it is not one */
const typed = (name) => parseNumber(byId(`act-${name}`).value);

/** @returns {Stage} with the events at the playhead itself done */
const stageNow = () => required(shownRun().scene.stages.findLast(({ start }) => start <= timeToAct()));

/** @returns {number[]} */
const ticked = () => all("#act-side input").flatMap((box, agent) => (box.matches(":checked") ? [agent] : []));

/** @param {...string} keys @returns {string[]} */
const kindsTaking = (...keys) =>
  Object.keys(configuration.eventKinds).filter((kind) => same(configuration.eventKinds[kind].keys, keys));

/** Shows only what can be done now. */
function refresh() {
  const { absent, flipped, cuts, side } = stageNow();
  const method = configuration.methods[state.scenario.method];
  const away = absent.includes(chosen("agent"));
  const cut = cuts.some((link) => same(link, [chosen("source"), chosen("target")]));
  const fitsAgent = (kind) => configuration.eventKinds[kind].forAbsent === away;
  const offered = {
    ...Object.fromEntries(kindsTaking("agent").map((kind) => [kind, fitsAgent(kind)])),
    cut: !cut,
    mend: cut,
    split: !side.length,
    rejoin: side.length > 0,
    restart_trackers: method.tracker,
  };
  for (const [kind, shown] of Object.entries(offered)) required(byId(`act-${kind}`).parentElement).hidden = !shown;
  byId("act-side").hidden = side.length > 0;
  setText(byId("act-flip"), flipped.includes(chosen("agent")) ? "Flip back" : "Flip labels");
  setText(byId("act-title"), `Act at t = ${timeToAct() ? brief(timeToAct(), 3) : 0}`);
  setText(byId("act-message"), obstacle());
  byId("act-body").disabled = Boolean(obstacle());
}

/** @returns {string} why no event can be added, if so */
function obstacle() {
  const { method, events } = state.scenario;
  const { noEvents } = configuration.methods[method];
  if (noEvents) return noEvents;
  return events.length < configuration.limits.events
    ? ""
    : `A run can have up to ${events.length} events: remove some.`;
}

/**
 * Checks for the last agent going, and for a cut of a link that is not drawn. The server checks every event in full.
 * @param {Omit<RunEvent, "at">} event
 * @returns {string} why it cannot happen, if so
 */
function whyImpossible({ kind, source, target }) {
  const { scene, networks, scenario } = shownRun();
  const stage = stageNow();
  if (["leave", "crash"].includes(kind) && stage.absent.length === scene.n - 1) return "The last agent has to stay.";
  const links = networks[stage.frame];
  const knowsAll = scenario.switching === "fixed" && links && links.total === links.source.length;
  if (kind !== "cut" || !knowsAll) return "";
  const exists = links.source.some((from, k) => from === source && links.target[k] === target);
  return exists ? "" : "There is no such link: choose one that is drawn.";
}

function showSetting() {
  const name = byId("act-name").value;
  byId("act-value").value = String(stageNow().settings[name] ?? shownRun().scenario[name]);
}

function fillChoices() {
  const { scene, networks } = shownRun();
  const agents = range(scene.n).map((agent) => [agent, shownRun().nameOf(agent)]);
  const links = networks[Math.floor(playhead().position + 1e-6)];
  setOptions(byId("act-agent"), agents);
  setOptions(byId("act-source"), agents, links.source[0]);
  setOptions(byId("act-target"), agents, links.target[0]);
  setOptions(
    byId("act-class"),
    scene.classes.map((name, k) => [k || -1, name]),
  );
  const box = (agent) => element("input", { type: "checkbox", checked: agent < scene.n >> 1 });
  byId("act-side").replaceChildren(...agents.map(([agent, name]) => element("label", {}, box(agent), `${name}`)));
  showSetting();
}

/** Where it hides least of the agents and their curves. A phone has it at the foot. @param {HTMLElement} panel */
function place(panel) {
  const { offsetWidth: width, offsetHeight: height } = panel;
  const [network, decision] = ["network", "decision"].map((id) => byId(id).getBoundingClientRect());
  /** @param {number[]} corner @param {DOMRect} box @returns {number} */
  const overlap = ([x, y], { left, right, top, bottom }) =>
    Math.max(0, Math.min(x + width, right) - Math.max(x, left)) *
    Math.max(0, Math.min(y + height, bottom) - Math.max(y, top));
  /** @param {number[]} corner @returns {number} */
  const hidden = (corner) => 10 * overlap(corner, network) + overlap(corner, decision);
  const corners = [
    [network.left - width - 16, network.top],
    [network.left, network.bottom + 28],
    [innerWidth, network.top],
  ].map(([x, y]) => [clamp(x, 4, innerWidth - width - 4), clamp(y, 4, innerHeight - height - 4)]);
  const [left, top] = corners.reduce((best, corner) => (hidden(corner) < hidden(best) ? corner : best));
  panel.style.setProperty("--left", `${left}px`);
  panel.style.setProperty("--top", `${top}px`);
}

/** @param {{plot: import("../../charts/plot.js").Plot, showFlat: () => void}} decision */
export function startAct({ plot, showFlat }) {
  const panel = byId("act");
  const box = (name, label, more = {}) =>
    element("input", { id: `act-${name}`, class: "amount", placeholder: label, "aria-label": label, ...more });
  // A place may be negative, and an iPhone's number pad has no minus sign.
  byId("act-place").append(box("across", "Across"), box("up", "Up"));
  byId("act-amount").append(box("value", "Value", { inputmode: "decimal" }));
  let tab = "agent";
  let wasPlaying = false;
  const target = plot.box.appendChild(element("div", { id: "drop-point", class: "overlay", hidden: true }));
  const close = (resume = wasPlaying) => {
    if (!panel.open) return;
    panel.close();
    target.hidden = true;
    pointAt(null);
    if (resume) setPlaying(true);
  };
  /** @param {string} sentence */
  const refuse = (sentence) => setText(byId("act-message"), sentence);
  /** @param {Omit<RunEvent, "at">} event */
  const perform = (event) => {
    const reason = whyImpossible(event);
    if (reason) return refuse(reason);
    close(false);
    act(event);
  };
  const chooseTab = switcher("act-tab", (choice) => {
    tab = choice;
    for (const name of TABS) byId(`act-on-${name}`).hidden = name !== tab;
    byId("act-who").hidden = !["agent", "point"].includes(tab);
    target.hidden = tab !== "point" || Boolean(obstacle());
    if (tab === "point") {
      showFlat();
      if (plot.area) plot.cover(target);
      target.scrollIntoView({ block: "nearest" });
    }
    refresh();
    place(panel);
  });

  /** @param {PageEvents["open-act"]} subject */
  const open = ({ agent, link }) => {
    if (!player.frame || configuration.offline) return;
    if (!panel.open) wasPlaying = !player.frame.resting;
    setPlaying(false);
    fillChoices();
    if (agent !== undefined) byId("act-agent").value = String(agent);
    if (link) [byId("act-source").value, byId("act-target").value] = link.map(String);
    panel.show();
    chooseTab(link ? "link" : agent !== undefined && tab !== "point" ? "agent" : tab);
  };
  on("open-act", open);
  onClick("open-act", () => (panel.open ? close() : open({})));
  onClick("act-close", () => close());
  panel.addEventListener("change", refresh);
  byId("act-name").addEventListener("change", showSetting);
  on("frame", ({ beat }) => beat && panel.open && refresh());
  on("scenario", () => close(false));
  on("view", () => close(false));
  window.addEventListener("resize", () => panel.open && place(panel));

  for (const keys of /** @type {const} */ ([["agent"], ["source", "target"], []])) {
    for (const kind of kindsTaking(...keys))
      onClick(`act-${kind}`, () => perform({ kind, ...Object.fromEntries(keys.map((key) => [key, chosen(key)])) }));
  }
  for (const kind of kindsTaking("agents")) {
    onClick(`act-${kind}`, () =>
      ticked().length % shownRun().scene.n
        ? perform({ kind, agents: ticked() })
        : refuse("Tick some of the agents, but not all."),
    );
  }

  /** @param {number} u @param {number} v */
  const drop = (u, v) => {
    if (!Number.isFinite(u + v)) return refuse("Type two numbers, or press on the plot.");
    if (stageNow().absent.includes(chosen("agent"))) return refuse("That agent is away: choose another.");
    const { origin, axes } = shownRun().scene.plane;
    const inputs = origin.map((value, k) => Number((value + u * axes[0][k] + v * axes[1][k]).toPrecision(6)));
    perform({ kind: "add_points", agent: chosen("agent"), points: [[...inputs, chosen("class")]] });
  };
  onClick("act-add_points", () => drop(typed("across"), typed("up")));
  target.addEventListener("click", ({ offsetX, offsetY }) =>
    drop(plot.area?.x.p2c(offsetX), plot.area?.y.p2c(offsetY)),
  );

  const set = () => {
    const name = byId("act-name").value;
    const value = typed("value");
    const { label, minimum = 0, maximum = 0 } = configuration.settings[name];
    if (value >= minimum && value <= maximum) perform({ kind: "set", changes: { [name]: value } });
    else refuse(`${label} must be a number from ${minimum} to ${maximum}.`);
  };
  onClick("act-set", set);
  byId("act-value").addEventListener("keydown", (press) => {
    if (press.key !== "Enter") return;
    press.preventDefault(); // or it would go on to press the button that gets the focus back
    set();
  });

  onClick("undo-event", undoEvent);
  on("scenario", () => {
    byId("undo-event").hidden = !canUndoEvent();
  });
  document.addEventListener("keydown", (press) => {
    if (press.key === "Escape") close();
    const free = !isTyping(press) && byId("painter").hidden;
    if (press.key === "z" && (press.ctrlKey || press.metaKey) && free && !press.defaultPrevented) undoEvent();
  });
}
