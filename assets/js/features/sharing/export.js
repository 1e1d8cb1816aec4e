/** The Export dialog. */

import { inert } from "../../lib/csv.js";
import { byId, dialog, download, onClick, setOptions, setText } from "../../lib/dom.js";
import { range } from "../../lib/format.js";
import { player } from "../../model/player.js";
import { configuration } from "../../model/state.js";
import { Job } from "../../net/job.js";
import { picture, pictures } from "./pictures.js";
import { replayFile } from "./replay.js";
import { reportFile } from "./report.js";

/** The run is solved again for these, which would triple what every run sends. @param {Run} run @returns {Promise<Record<string, number[]>[]>} by frame */
async function gradientsOf(run) {
  const size = run.scene.n * run.scene.m * run.scene.problems;
  const frames = [];
  await new Job("gradients", run.scenario, { frames: run.count }).follow((packets, { state, message }) => {
    if (state === "stopped" || state === "retrying") throw new Error(message);
    for (const { gradient, tracker } of packets)
      for (let at = 0; at < gradient.length; at += size)
        frames.push({ gradient: gradient.subarray(at, at + size), tracker: tracker.subarray(at, at + size) });
  });
  return frames;
}

/**
 * A row for each agent at each time.
 * @param {Run} run
 * @returns {Promise<Blob>}
 */
async function trajectories(run) {
  const { n, m, problems, agentNames } = run.scene;
  const { times } = run;
  const slopes = await gradientsOf(run);
  const kinds = ["gradient", ...(configuration.methods[run.scenario.method].tracker ? ["tracker"] : [])];
  const short = (value) => Number(value.toPrecision(7));
  const which = (problem) => (problems > 1 ? [problem] : []);
  /** @param {string} cell @returns {string[]} */
  const site = (cell) => (agentNames.length ? [cell] : []);
  const weights = [...range(m - 1).map((k) => `omega_${k + 1}`), "nu"];
  const more = kinds.flatMap((kind) => weights.map((name) => `${kind}_${name}`));
  const header = [
    "t",
    ...which("class"),
    "agent",
    ...weights,
    "loss",
    "furthest_distance",
    ...site(run.scene.hasSites ? "site" : "name"),
    ...more,
  ];
  const rows = range(problems).flatMap((problem) => {
    const { x, loss, distance } = run.seriesOf(problem);
    return times.flatMap((t, frame) =>
      range(n).map((agent) => {
        const own = x.subarray((frame * n + agent) * m, (frame * n + agent + 1) * m);
        const start = (agent * problems + problem) * m;
        return [
          ...[t, ...which(problem + 1), agent + 1, ...own, loss[frame], distance[frame]].map(short),
          ...site(inert(run.nameOf(agent))),
          ...kinds.flatMap((kind) => Array.from(slopes[frame][kind].slice(start, start + m), short)),
        ];
      }),
    );
  });
  return new Blob(
    [header, ...rows].map((row) => `${row}\r\n`),
    { type: "text/csv" },
  );
}

/** @param {Run} run @returns {Blob} */
function classifier({ scores }) {
  if (!scores) throw new Error("The classifier comes when the run has been solved to its end.");
  return new Blob([scores.classifier], { type: "application/json" });
}

export function startExport() {
  const modal = dialog("export");
  /** @param {string} id @param {() => string} name @param {(run: Run) => Blob | Promise<Blob>} make */
  const offer = (id, name, make) =>
    onClick(`export-${id}`, async () => {
      const note = byId("export-note");
      try {
        if (!player.run) throw new Error("There is no run to export yet.");
        setText(note, "Working…");
        const filename = name();
        const { run } = player;
        const partial = !run.complete ? " The solver has not finished, so it holds the frames so far." : "";
        const blob = await make(run);
        download(blob, filename);
        setText(note, `Saved ${filename}.${partial}`);
      } catch (error) {
        setText(note, error.message);
      }
    });
  const chart = byId("export-chart");
  for (const format of /** @type {const} */ (["png", "svg"]))
    offer(
      format,
      () => `${chart.value}.${format}`,
      () => picture(chart.value, format),
    );
  offer("csv", () => "trajectories.csv", trajectories);
  offer("classifier", () => "classifier.json", classifier);
  offer("report", () => "report.html", reportFile);
  offer("replay", () => "replay.html", replayFile);
  onClick("open-export", () => {
    setOptions(chart, player.run ? pictures() : [], "");
    setText(byId("export-note"), "");
    modal.showModal();
  });
}
