/** The Compare view: its entrants, charts and table. */

import { contour, decisionField } from "../../charts/contour.js";
import { agentColour, look } from "../../charts/look.js";
import { asTrace } from "../../charts/marks.js";
import { pick, planeLayout, pointSize, pointTraces } from "../../charts/plane.js";
import { axis, keyEntry, layout, Plot } from "../../charts/plot.js";
import { decades, line } from "../../charts/traces.js";
import { button, byId, download, element, onClick, setText, switcher } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { brief, percent, range } from "../../lib/format.js";
import { table } from "../../lib/table.js";
import { configuration, inUse, load, state } from "../../model/state.js";
import { ViewJob } from "./view-job.js";

const AT_FIRST = ["tracking", "admm", "dgd", "push_pull", "fedavg"];
const COSTS = ["rounds of messages", "numbers sent, over all links", "computation, in gradients of one point"];
const COLOURS = 10;
const FLOOR = 1e-8; // the centre's distance is zero, which a logarithmic axis cannot show
const MARGIN = { l: 46, r: 12, t: 6, b: 38 };

/** @param {string} name @returns {{color: string, width: number, dash: string}} */
function styleOf(name) {
  const place = Object.keys(configuration.methods).indexOf(name);
  return {
    color: place ? agentColour(place - 1) : look.ink,
    width: (place ? 1.8 : 2.8) * look.scale,
    dash: place > COLOURS ? "7px,2px" : "solid",
  };
}

/** @param {Entrant} entrant @returns {string} */
const nameOf = ({ method, own_network, links }) =>
  configuration.methods[method].label + (own_network ? ` ★ on its own ${links.toLocaleString("en")} links` : "");

/** @param {Entrant[]} results @param {number} cost @returns {import("../../charts/plot.js").Figure} */
function distanceFigure(results, cost) {
  const data = results.map((result) => {
    const distance = result.curve[3].map((value) => Math.max(FLOOR, value));
    // A method that has stopped spending has no line to show, so its end gets a mark.
    const size = Array.from(distance, (_, k) => (k === distance.length - 1 ? 9 : 0));
    return {
      ...line(nameOf(result), result.curve[cost], distance, styleOf(result.method)),
      mode: "lines+markers",
      showlegend: result.own_network,
      marker: { size, opacity: 1, line: { width: 0 }, symbol: result.own_network ? "star" : "circle" },
      hovertemplate: "%{fullData.name}<br>%{x:.3~s}: %{y:.2~g}<extra></extra>",
    };
  });
  const keyed = results.some(({ own_network }) => own_network);
  const xaxis = axis({ title: COSTS[cost], type: "log", dtick: 1, tickformat: "~s" });
  const yaxis = axis(decades([0.001], ...data.map(({ y }) => y)));
  const shapes = [
    {
      type: "line",
      xref: "paper",
      x0: 0,
      x1: 1,
      y0: 0.001,
      y1: 0.001,
      line: { color: look.good, width: 1, dash: "dash" },
    },
  ];
  return { data, keyed, layout: layout({ ...MARGIN, t: keyed ? 22 : MARGIN.t }, { xaxis, yaxis, shapes }) };
}

/** @param {Scene} scene @param {Entrant[]} results @returns {import("../../charts/plot.js").Figure} */
function curvesFigure({ plane, points, classes, optimum, m, problems }, results) {
  const curve = (x) => {
    const pieces = range(problems).map((k) => contour(plane, decisionField(plane, x.slice(k * m, (k + 1) * m))));
    return { x: pieces.flatMap((piece) => piece.x), y: pieces.flatMap((piece) => piece.y) };
  };
  const marks = results.map(({ method, furthest }) => ({
    name: configuration.methods[method].label,
    ...curve(furthest),
    colour: styleOf(method).color,
    width: 2,
  }));
  const rings = results
    .filter(({ points_shared }) => points_shared)
    .map(({ method, revealed }, k) => ({
      name: `Revealed: ${configuration.methods[method].label}`,
      ...pick(points, (point) => revealed[point]),
      colour: styleOf(method).color,
      width: 1.2,
      ring: pointSize(points.x.length) + 5 + 4 * k,
    }));
  const best = { name: "Optimum", ...curve(optimum), colour: look.soft, width: 1.5, dash: [5, 5] };
  return {
    data: [...pointTraces(classes, points), ...[...rings, ...marks.reverse(), best].map(asTrace)],
    layout: planeLayout(plane),
  };
}

/** @param {Entrant} entrant @returns {string} */
const outcome = ({ arrived, diverged, distance }) =>
  arrived ? "yes" : diverged ? "diverged" : `no, ${brief(distance, 2)} away`;

/** @param {Scenario} scenario @param {Entrant[]} entrants @param {Set<string>} opened @returns {HTMLElement} */
function resultsTable(scenario, entrants, opened) {
  const count = (value) => value?.toLocaleString("en") ?? "–";
  const rows = entrants.map((entrant) => {
    const { method, changes, tuned, stood_aside: aside } = entrant;
    const { label, about, needs } = configuration.methods[method];
    const details = element(
      "details",
      { open: opened.has(method), ontoggle: ({ target }) => opened[target.open ? "add" : "delete"](method) },
      element("summary", {}, keyEntry({ name: label, line: styleOf(method) })),
      element("p", { class: "help" }, `${about} ${entrant.note}`),
    );
    const remark = aside || (entrant.own_network ? `★ On its own ${count(entrant.links)} links.` : "");
    const name = element("div", {}, details, element("p", { class: "help" }, remark));
    if (aside) return [name, "not run", "", "", "", "", "", needs, "", ""];
    const play = () => {
      load({ ...scenario, ...changes }, [...state.chosen, ...Object.keys(tuned)]);
      emit("show-view", "watch");
    };
    return [
      name,
      outcome(entrant),
      ...[entrant.rounds, entrant.numbers_sent, entrant.computation, entrant.points_shared].map(count),
      percent(entrant.accuracy),
      needs,
      Object.entries(tuned)
        .map(([key, value]) => `${key === "alpha" ? "α" : key}\u00a0${value}`)
        .join(", ") || "–",
      button("Play", play, { "aria-label": `Play: ${label}` }),
    ];
  });
  const accuracy = scenario.test_share ? "Test accuracy" : "Accuracy";
  const costs = ["Rounds", "Numbers", "Computation", "Points sent"];
  return table("", ["Arrived", ...costs, accuracy, "Network needed", "Tuned to", "Watch"], rows);
}

export function startCompare() {
  const ticked = new Set(AT_FIRST);
  const opened = new Set();
  let cost = 0;
  let ownNetworks = false;
  /** @param {Record<string, any>} attributes @param {(checked: boolean) => void} use @param {Node | string} label */
  const checkbox = (attributes, use, label) => {
    const onchange = ({ target }) => {
      use(target.checked);
      job.soon();
    };
    return element("label", {}, element("input", { type: "checkbox", onchange, ...attributes }), label);
  };
  const listEntrants = () => {
    const boxes = Object.entries(configuration.methods).map(([value, { label }]) =>
      checkbox(
        { value, checked: ticked.has(value) },
        (checked) => ticked[checked ? "add" : "delete"](value),
        keyEntry({ name: label, line: styleOf(value) }),
      ),
    );
    const help = (checked) => {
      ownNetworks = checked;
    };
    const words = element("strong", {}, "Give each the network it needs");
    byId("entrants").replaceChildren(...boxes, checkbox({ id: "own-networks", checked: ownNetworks }, help, words));
  };
  const entrants = () => job.packets.filter(({ kind }) => kind === "entrant");
  const results = () => entrants().filter(({ stood_aside }) => !stood_aside);
  /** @returns {Standings | undefined} */
  const standings = () => job.packets.find(({ kind }) => kind === "standings");
  const draw = () => {
    for (const plot of plots) plot.redraw();
    if (!job.order) return;
    const [{ commonest, baselines }] = job.packets;
    byId("compare-table").replaceChildren(resultsTable(job.order.scenario, entrants(), opened));
    byId("compare-save").disabled = !standings();
    const limit = standings()
      ? `Each gets ${standings().rounds.toLocaleString("en")} rounds, and the same search. `
      : "";
    const baseline = percent(baselines.test ?? baselines.train);
    setText(
      byId("compare-table-hint"),
      `${limit}Always “${commonest}” scores ${baseline}. Sending no points is no guarantee of privacy.`,
    );
  };
  const summary = () => ({ tone: "converged", badge: "Done", text: standings().conclusion });
  const request = () => ({
    scenario: inUse(),
    options: {
      methods: Object.keys(configuration.methods).filter((name) => ticked.has(name)),
      own_networks: ownNetworks,
    },
  });
  const job = new ViewJob("compare", request, draw, summary);
  const plots = [
    new Plot("compare-cost", () => job.order && distanceFigure(results(), cost)),
    new Plot("compare-curves", () => job.order && curvesFigure(job.packets[0], results())),
  ];
  switcher("cost", (choice) => {
    cost = Number(choice);
    plots[0].redraw();
  });
  onClick("compare-save", () => download(new Blob([standings().csv], { type: "text/csv" }), "race.csv"));
  job.keepCurrent();
  listEntrants();
  on("look", () => {
    listEntrants();
    draw();
  });
}
