/** Starts the main view's charts, and runs the switches on their cards. */

import { startDecision } from "../../charts/decision.js";
import { startImportance } from "../../charts/importance.js";
import { startLegend } from "../../charts/legend.js";
import { startNetwork } from "../../charts/network.js";
import { drawScores } from "../../charts/scores.js";
import { hasManyParameters, SERIES, weightName } from "../../charts/series.js";
import { hasWebGL, spaceNote, startSpace } from "../../charts/space.js";
import { startLogTime, timeChart } from "../../charts/time-chart.js";
import { startTogether } from "../../charts/together.js";
import { isBanded } from "../../charts/traces.js";
import { byId, exists, first, setOptions, setText, switcher } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { range } from "../../lib/format.js";
import { player } from "../../model/player.js";
import { configuration, edit, same, state } from "../../model/state.js";
import { chartCard, retitle } from "../shell/cards.js";

const PER_AGENT = ["parameters", "accuracy"];

/** @returns {{plot: import("../../charts/plot.js").Plot, showFlat: () => void}} the decision chart, for the painter */
export function startWatch() {
  const plot = startDecision();
  startSpace();
  startNetwork();
  startLegend();
  startTogether();
  startLogTime();
  for (const [id, { card }] of Object.entries(SERIES)) if (card) byId("watch-cards").append(chartCard(id, card));
  const charts = Object.fromEntries(
    Object.entries(SERIES)
      .filter(([id]) => exists(id))
      .map(([id, series]) => [id, timeChart(id, series, (run) => PER_AGENT.includes(id) && isBanded(run))]),
  );
  startMeasures(charts.accuracy);
  startParameterChoice([charts.parameters, charts.gradient, startImportance()]);
  const chooseDimension = startDimensions();
  const showFlat = () => {
    emit("show-decision");
    chooseDimension("flat");
  };
  return { plot, showFlat };
}

/** @returns {(dimension: string) => void} */
function startDimensions() {
  const axes = [byId("plot-x"), byId("plot-y")];
  /** @type {unknown[]} */
  let listed = [];
  const refresh = () => {
    if (!player.run) return;
    const { scene, scenario } = player.run;
    const flat = byId("space").hidden;
    setText(byId("decision-note"), flat ? (byId("decision-note").dataset.flat ?? "") : spaceNote(scene));
    byId("plot-axes").hidden = !flat || scene.inputs.length <= 2;
    if (same(listed, [scene.inputs, scenario.plot_columns])) return;
    listed = [scene.inputs, scenario.plot_columns];
    for (const [k, select] of axes.entries())
      setOptions(select, [["", "Automatic"], ...scene.inputs.entries()], scenario.plot_columns?.[k] ?? "");
  };
  for (const [k, select] of axes.entries()) {
    select.addEventListener("change", () => {
      if (select.value === "") return edit({ plot_columns: null });
      const chosen = Number(select.value);
      const before = state.scenario.plot_columns ?? (chosen === 1 - k ? [1, 0] : [0, 1]);
      const other = before[1 - k] === chosen ? before[k] : before[1 - k];
      edit({ plot_columns: k ? [other, chosen] : [chosen, other] });
    });
  }
  on("run", refresh);
  const choose = switcher("dimension", (dimension) => {
    if (dimension === "space" && !hasWebGL()) {
      choose("flat");
      return setText(byId("decision-note"), "3-D is not available: this browser has no WebGL, or has it turned off.");
    }
    byId("decision").hidden = dimension !== "flat";
    byId("space").hidden = dimension === "flat";
    refresh();
  });
  return choose;
}

/** @param {import("../../charts/plot.js").Plot} accuracyChart */
function startMeasures(accuracyChart) {
  const part = byId("accuracy-part");
  const words = {
    loss: ["Loss", "How badly their curves fit."],
    distance: ["Distance to the optimum", "How far they are from the optimum."],
    disagreement: ["Disagreement", "How far they are from their mean."],
    accuracy: ["Accuracy", "The share that each agent gets right."],
    scores: ["Scores", ""],
    bias: ["Tracker bias Σq", "The trackers’ error. It should be 0."],
  };
  /** A lesson may show two. */
  let measures = ["loss"];
  const refresh = () => {
    const [measure] = measures;
    // Without events it never moves. Without trackers there is none.
    const moves = player.run?.scenario.events.length && configuration.methods[player.run.scenario.method].tracker;
    first("#measure [value=bias]").hidden = !moves && measure !== "bias";
    const sampled = measure === "accuracy" && player.run?.verdict?.sampled;
    for (const [id, [title]] of Object.entries(words)) {
      byId(id).hidden = !measures.includes(id);
      byId(id).dataset.title = title;
    }
    byId("progress-card").classList.toggle("pair", measures.length > 1);
    if (player.run)
      words.scores[1] = `On the ${player.run.accuracy.test && part.value === "test" ? "test" : "training"} rows.`;
    const losses = player.run?.scenario.start === "alone" ? player.run.seriesOf(player.run.problem).loss : [];
    const rises = player.run?.complete && losses[player.run.count - 1] > 1.01 * losses[0];
    words.loss[1] = rises ? "It rises as each gives way to the others." : "How badly their curves fit.";
    retitle(byId("progress-card"), words[measure][0]);
    setText(
      byId("progress-hint"),
      sampled ? `Each agent, on a sample of ${sampled.toLocaleString("en")} points.` : words[measure][1],
    );
    part.hidden = !["accuracy", "scores"].includes(measure) || !player.run?.accuracy.test;
    if (measure === "scores") drawScores();
  };
  /** @param {string[]} chosen */
  const choose = (chosen) => {
    measures = chosen;
    byId("measure").value = chosen[0];
    refresh();
  };
  byId("measure").addEventListener("change", () => choose([byId("measure").value]));
  on("show-measures", choose);
  refresh();
  part.addEventListener("change", () => {
    accuracyChart.redraw();
    refresh();
  });
  on("run", refresh);
}

/** @param {import("../../charts/plot.js").Plot[]} charts */
function startParameterChoice(charts) {
  const select = byId("parameter");
  const title = byId("parameters-title").textContent;
  /** @type {unknown[]} */
  let listed = [];
  const refresh = () => {
    const bars = select.value === "columns";
    byId("parameters").hidden = bars;
    byId("importance").hidden = !bars;
    retitle(byId("parameters-card"), bars ? "Which matter" : title);
    const lines =
      player.run && isBanded(player.run) ? "Grey: all agents. Dashed: optimum." : "The numbers behind each curve.";
    setText(byId("parameters-hint"), bars ? "Each column’s effect." : lines);
  };
  select.addEventListener("change", () => {
    refresh();
    for (const chart of charts) chart.redraw();
  });
  on("run", (run) => {
    const { m, plane } = run.scene;
    select.hidden = plane.square && !hasManyParameters(run);
    const options = [
      ...(plane.square ? [] : [["columns", "Columns"]]),
      ["", hasManyParameters(run) ? `4 of ${m}` : "Weights"],
      ...range(m).map((k) => [k, weightName(run, k)]),
    ];
    if (!same(options, listed)) setOptions(select, options, run.scenario.dataset === "file" ? "columns" : "");
    listed = options;
    refresh();
    if (select.value === "columns") charts.at(-1)?.redraw();
  });
}
