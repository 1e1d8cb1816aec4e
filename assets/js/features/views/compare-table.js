/** The Compare view's table of results. */

import { keyEntry } from "../../charts/plot.js";
import { button, element } from "../../lib/dom.js";
import { emit } from "../../lib/events.js";
import { brief, percent } from "../../lib/format.js";
import { table } from "../../lib/table.js";
import { configuration, load, state } from "../../model/state.js";
import { styleOf } from "./compare-charts.js";

/** @param {number | null} value @returns {string} */
const count = (value) => value?.toLocaleString("en") ?? "–";

/** @param {Entrant} entrant @param {number} seeds @returns {string} */
function outcome({ arrived, arrivals, diverged, distance }, seeds) {
  if (arrived) return "yes";
  if (arrivals) return `${arrivals} of ${seeds} seeds`;
  return diverged ? "diverged" : `no, ${brief(distance, 2)} away`;
}

/** A median, over its range if there are several seeds. @param {number | null} median @param {(number | null)[]} range */
function costCell(median, [least, most]) {
  if (least === most) return count(median);
  const span = most === null ? `${count(least)} at best` : `${count(least)}–${count(most)}`;
  return element("div", {}, count(median), element("small", {}, span));
}

/** @param {Entrant} entrant @returns {string} */
function tuning({ tuned }) {
  const values = Object.entries(tuned).map(([key, value]) => `${key === "alpha" ? "α" : key}\u00a0${value}`);
  return values.join(", ") || "–";
}

/** @param {import("./view-job.js").Order} order @param {Entrant[]} entrants @param {Set<string>} opened @returns {HTMLElement} */
export function resultsTable({ scenario, options }, entrants, opened) {
  const rows = entrants.map((entrant) => {
    const { method, changes, tuned, stood_aside: aside } = entrant;
    const { label, about, needs } = configuration.methods[method];
    const details = element(
      "details",
      { open: opened.has(method), ontoggle: ({ target }) => opened[target.open ? "add" : "delete"](method) },
      element("summary", {}, keyEntry({ name: label, line: styleOf(method) })),
      element("p", { class: "help" }, aside ? about : `${about} ${entrant.note}`),
    );
    const remark = aside || (entrant.own_network ? `★ On its own ${count(entrant.links)} links.` : "");
    const name = element("div", {}, details, element("p", { class: "help" }, remark));
    if (aside) return [name, "not run", "", "", "", "", "", needs, "", ""];
    const play = () => {
      load({ ...scenario, ...changes }, [...state.chosen, ...Object.keys(tuned)]);
      emit("show-view", "watch");
    };
    const medians = [entrant.rounds, entrant.numbers_sent, entrant.computation];
    return [
      name,
      outcome(entrant, options.seeds),
      ...medians.map((median, cost) => costCell(median, entrant.ranges[cost])),
      count(entrant.points_shared),
      percent(entrant.accuracy),
      needs,
      tuning(entrant),
      button("Play", play, { "aria-label": `Play: ${label}` }),
    ];
  });
  const accuracy = scenario.test_share ? "Test accuracy" : "Accuracy";
  const costs = ["Rounds", "Numbers", "Computation", "Points sent"];
  return table("", ["Arrived", ...costs, accuracy, "Network needed", "Tuned to", "Watch"], rows);
}
