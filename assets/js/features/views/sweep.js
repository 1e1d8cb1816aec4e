/** Runs the Sweep view's form, and plays the cell that is clicked. */

import { Plot } from "../../charts/plot.js";
import { byId, element, onClick, setOptions } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { brief, counted, parseNumber, percent } from "../../lib/format.js";
import { configuration, differences, inUse, load, state } from "../../model/state.js";
import { sweepFigure, titleOf } from "./sweep-chart.js";
import { ViewJob } from "./view-job.js";

const TEST_SHARE = 0.25;
const DURATION = 8;
const STEPS = 20;

/** @param {string} label @param {string} id @param {number} value @returns {HTMLElement} */
const field = (label, id, value) => element("label", {}, label, element("input", { id, value, inputmode: "decimal" }));

/** @param {string} id @returns {number} */
const typed = (id) => parseNumber(byId(id).value);

/** @returns {import("./view-job.js").Order} */
function request() {
  const chosen = ["x", "y"].filter((side) => byId(`sweep-${side}`).value);
  const axes = chosen.map((side) => ({
    name: byId(`sweep-${side}`).value,
    low: typed(`sweep-${side}-low`),
    high: typed(`sweep-${side}-high`),
  }));
  const lastEvent = Math.max(0, ...state.scenario.events.map(({ at }) => at));
  const duration = Number((lastEvent + typed("sweep-duration")).toPrecision(12));
  const scenario = { ...inUse(), finish: "duration", duration };
  if (byId("sweep-measure").value === "accuracy") scenario.test_share ||= TEST_SHARE;
  return { scenario, options: { axes, steps: typed("sweep-steps"), seeds: typed("sweep-seeds") } };
}

export function startSweep() {
  for (const [side, name] of [
    ["x", "alpha"],
    ["y", "link_strength"],
  ]) {
    const select = byId(`sweep-${side}`);
    const offerRange = () => {
      const range = configuration.sweep.ranges[select.value];
      byId(`sweep-${side}-range`).replaceChildren(
        ...(range ? [field("from", `sweep-${side}-low`, range[0]), field("to", `sweep-${side}-high`, range[1])] : []),
      );
    };
    select.value = name;
    select.addEventListener("change", offerRange);
    offerRange();
  }
  byId("sweep-size").append(
    field("Steps", "sweep-steps", Math.min(STEPS, configuration.sweep.steps)),
    field("Seeds", "sweep-seeds", 1),
    field("Duration", "sweep-duration", DURATION),
  );

  const cells = () => job.packets.flatMap((packet) => packet.cells ?? []);
  const plot = new Plot(
    "sweep",
    () => job.order && sweepFigure(job.order, job.packets[0].values, cells(), byId("sweep-measure").value),
    { displayModeBar: false },
  );
  let listed = null;
  const draw = () => {
    plot.redraw();
    if (listed === job.order) return;
    listed = job.order;
    const pickers = listed.options.axes.map(({ name }, k) => {
      const select = element("select");
      setOptions(
        select,
        job.packets[0].values[k].map((value) => [value, String(value)]),
      );
      return element("label", {}, titleOf(name), select);
    });
    byId("sweep-cell").replaceChildren(...pickers);
  };
  /** @returns {boolean} whether the settings have moved on in a way that would change the picture */
  const outdated = () => {
    const swept = ["finish", "duration", "test_share", ...job.order.options.axes.map(({ name }) => name)];
    return differences(job.order.scenario, inUse()).some((name) => !swept.includes(name));
  };
  const summary = () => {
    if (outdated())
      return {
        tone: "stalled",
        badge: "Outdated",
        text: "The settings have changed since this sweep.",
        action: { label: "Run again", run: () => job.run() },
      };
    const { seeds } = job.order.options;
    const converged = cells().filter(({ time }) => time !== null);
    const diverged = cells().filter((cell) => cell.diverged);
    const median = seeds > 1 ? ` Each is the median of ${seeds} seeds.` : "";
    const tested = job.order.scenario.test_share
      ? ` ${Math.round(100 * job.order.scenario.test_share)}% of the points are kept for testing, where always naming the commonest class scores ${percent(cells()[0].baseline)}.`
      : "";
    const text = `Of ${counted(cells().length, "cell")}, ${converged.length} converge by t = ${brief(job.order.scenario.duration, 4)} and ${diverged.length} diverge.${median}${tested}`;
    return { tone: "converged", badge: "Done", text };
  };
  const job = new ViewJob("sweep", request, draw, summary);

  /** @param {number[]} place one value for each axis */
  const play = (place) => {
    const changes = Object.fromEntries(job.order.options.axes.map(({ name }, k) => [name, place[k]]));
    load({ ...job.order.scenario, ...changes }, [...state.chosen, "duration", ...Object.keys(changes)]);
    emit("show-view", "watch");
  };
  plot.onFirstDraw = () =>
    plot.graph.on("plotly_click", ({ points: [{ x, y }] }) => {
      const nearest = (values, value) =>
        [...values].sort((a, b) => Math.abs(Math.log(a / value)) - Math.abs(Math.log(b / value)))[0];
      play(job.packets[0].values.map((values, k) => nearest(values, k ? y : x)));
    });
  onClick(
    "sweep-play",
    () => job.order && play([...byId("sweep-cell").querySelectorAll("select")].map(({ value }) => Number(value))),
  );
  onClick("sweep-run", () => job.run());
  byId("sweep-measure").addEventListener("change", ({ target }) =>
    target.value === "accuracy" && !job.order?.scenario.test_share ? job.run() : plot.redraw(),
  );
  on("scenario", () => byId("sweep-status").dataset.state === "done" && job.say(summary(), "done"));
  on("view", (view) => {
    if (view !== "sweep" || byId("sweep-status").dataset.state) return;
    const text = "Choose what to vary, then run the sweep. Every other setting stays as it is.";
    job.say({ tone: "ready", badge: "Ready", text }, "ready");
    // Small enough to be worth showing unasked.
    if (state.scenario.agents <= 10 && state.scenario.dataset === "circle" && state.scenario.points <= 200) job.run();
  });
}
