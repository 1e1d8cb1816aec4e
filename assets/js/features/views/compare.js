/** The Compare view: its choice of methods, and its job. */

import { keyEntry, Plot } from "../../charts/plot.js";
import { byId, download, element, onClick, setOptions, setText, switcher } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { percent, range } from "../../lib/format.js";
import { configuration, inUse } from "../../model/state.js";
import { curvesFigure, distanceFigure, styleOf } from "./compare-charts.js";
import { resultsTable } from "./compare-table.js";
import { ViewJob } from "./view-job.js";

const AT_FIRST = ["tracking", "admm", "dgd", "push_pull", "fedavg"];

/** The tick boxes and options above the charts. */
class Choices {
  ticked = new Set(AT_FIRST);
  ownNetworks = false;
  seeds = 1;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  get options() {
    const methods = Object.keys(configuration.methods).filter((name) => this.ticked.has(name));
    return { methods, own_networks: this.ownNetworks, seeds: this.seeds };
  }

  draw() {
    const boxes = Object.entries(configuration.methods).map(([value, { label }]) =>
      this.#checkbox(
        { value, checked: this.ticked.has(value) },
        (checked) => this.ticked[checked ? "add" : "delete"](value),
        keyEntry({ name: label, line: styleOf(value) }),
        element("small", { id: `obstacle-${value}` }),
      ),
    );
    const ownNetworks = this.#checkbox(
      { id: "own-networks", checked: this.ownNetworks },
      (checked) => {
        this.ownNetworks = checked;
      },
      element("strong", {}, "Give each the network it needs"),
    );
    byId("entrants").replaceChildren(...boxes, ownNetworks, this.#seedMenu());
  }

  /** Says on each tick box why its method cannot run. @param {Obstacles["reasons"]} reasons */
  explain(reasons) {
    for (const [name, reason] of Object.entries(reasons)) {
      const note = byId(`obstacle-${name}`);
      setText(note, reason && `(${reason})`);
      note.parentElement.classList.toggle("unable", Boolean(reason));
    }
  }

  /** @param {Record<string, any>} attributes @param {(checked: boolean) => void} use @param {Node[]} label */
  #checkbox(attributes, use, ...label) {
    const onchange = ({ target }) => {
      use(target.checked);
      this.changed();
    };
    return element("label", {}, element("input", { type: "checkbox", onchange, ...attributes }), ...label);
  }

  #seedMenu() {
    const onchange = ({ target }) => {
      this.seeds = Number(target.value);
      this.changed();
    };
    const menu = element("select", { id: "compare-seeds", onchange });
    const counts = range(configuration.sweep.seeds).map((place) => String(place + 1));
    setOptions(
      menu,
      counts.map((count) => [count, count]),
    );
    menu.value = this.seeds;
    return element("label", {}, element("strong", {}, "Seeds"), menu);
  }
}

/** @param {Scene} scene @param {Standings | undefined} standings @param {number} seeds @returns {string} */
function tableHint({ commonest, baselines }, standings, seeds) {
  const sentences = [
    standings && `Each gets ${standings.rounds.toLocaleString("en")} rounds, and the same search.`,
    seeds > 1 && `Medians of ${seeds} seeds, over their range. Tuning and Play are the first seed’s.`,
    `Always “${commonest}” scores ${percent(baselines.test ?? baselines.train)}.`,
    "Sending no points is no guarantee of privacy.",
  ];
  return sentences.filter(Boolean).join(" ");
}

export function startCompare() {
  const choices = new Choices(() => job.soon());
  const opened = new Set();
  let cost = 0;
  /** @param {string} wanted @returns {any[]} */
  const packets = (wanted) => job.packets.filter(({ kind }) => kind === wanted);
  const results = () => packets("entrant").filter(({ stood_aside }) => !stood_aside);
  /** @returns {Standings | undefined} */
  const standings = () => packets("standings")[0];
  const draw = () => {
    for (const plot of plots) plot.redraw();
    if (!job.order) return;
    choices.explain(packets("obstacles")[0]?.reasons ?? {});
    byId("compare-table").replaceChildren(resultsTable(job.order, packets("entrant"), opened));
    byId("compare-save").disabled = !standings();
    setText(byId("compare-table-hint"), tableHint(job.packets[0], standings(), job.order.options.seeds));
  };
  const summary = () => ({ tone: "converged", badge: "Done", text: standings().conclusion });
  const job = new ViewJob("compare", () => ({ scenario: inUse(), options: choices.options }), draw, summary);
  const plots = [
    new Plot("compare-cost", () => job.order && distanceFigure(results(), cost, job.order.options.seeds)),
    new Plot("compare-curves", () => job.order && curvesFigure(job.packets[0], results())),
  ];
  switcher("cost", (choice) => {
    cost = Number(choice);
    plots[0].redraw();
  });
  onClick("compare-save", () => download(new Blob([standings().csv], { type: "text/csv" }), "race.csv"));
  job.keepCurrent();
  choices.draw();
  on("look", () => {
    choices.draw();
    draw();
  });
}
