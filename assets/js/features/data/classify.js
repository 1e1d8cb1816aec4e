/** The dialog that applies the run's classifier to new rows. */

import { all, byId, dialog, download, element, onClick, setText } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { brief, counted } from "../../lib/format.js";
import { required } from "../../lib/required.js";
import { table } from "../../lib/table.js";
import { player } from "../../model/player.js";
import { post } from "../../net/api.js";
import { ClassifyJob } from "../../net/job.js";
import { send, startSource, takeDrops } from "./source.js";

/** @typedef {{table: string[][], numbers: number[], count: number, answered: number, flagged: number, notes: string[]}} Preview */
/** @typedef {{name: string, kind: string, examples?: string[], limits?: number[], decimal?: string}} Rule */

const MOST_FIELDS = 60;

/** @param {Rule} rule @returns {string | false} what an empty field suggests */
function hint({ kind, examples = [], limits, decimal }) {
  if (kind === "date") return "such as 2025-01-31";
  if (kind === "duration") return "such as 1:30:00";
  if (examples.length) return `such as ${examples[0]}`;
  const written = (value) => brief(value, 4).replace(".", decimal ?? ".");
  return limits?.map(written).join(" to ") ?? false;
}

/** @param {Rule} rule @param {number} k @returns {HTMLElement} */
function field(rule, k) {
  const { name, kind, examples = [] } = rule;
  const text = ["category", "choices"].includes(kind);
  const input = element("input", {
    "data-column": name,
    list: text && `classify-options-${k}`,
    placeholder: hint(rule),
  });
  const options = element(
    "datalist",
    { id: `classify-options-${k}` },
    ...examples.map((value) => element("option", { value })),
  );
  return element("label", { title: name }, element("span", {}, name), input, ...(text ? [options] : []));
}

/** @param {string} id @param {string} text @param {boolean} [bad] */
function say(id, text, bad = false) {
  setText(byId(id), text);
  byId(id).className = bad ? "error" : "";
}

/** @param {Preview} preview */
function showPreview({ table: cells, numbers, count, answered, flagged, notes }) {
  // The answers come first here, where a wide table would push them out of sight.
  const added = flagged ? 3 : 2;
  const [[, ...columns], ...rows] = cells.map((row, k) => [
    String(numbers[k - 1]),
    ...row.slice(-2),
    ...row.slice(-added, -2),
    ...row.slice(0, -added).slice(0, MOST_FIELDS),
  ]);
  byId("classify-table").replaceChildren(table("", columns, rows));
  byId("classify-table").hidden = false;
  const shown = rows.length < count ? ` The first ${rows.length} are shown.` : "";
  const done = `Classified ${answered < count ? `${answered.toLocaleString("en")} of ` : ""}${counted(count, "row")}`;
  say("classify-note", [`${done}${flagged ? `, and flagged ${flagged}` : ""}.${shown}`, ...notes].join(" "));
}

/** Shows or hides the progress bar and its Stop button. @param {boolean} busy @param {number} [fraction] if known */
function showProgress(busy, fraction = 0) {
  byId("classify-progress").hidden = byId("classify-stop").hidden = !busy;
  if (fraction) byId("classify-progress").value = fraction;
  else byId("classify-progress").removeAttribute("value");
}

export function startClassify() {
  const modal = dialog("classify");
  let classifier = "";
  /** The classified file, in pieces. @type {string[]} */
  let csv = [];
  /** @type {ClassifyJob | undefined} */
  let job;
  /** Goes up with each file, so that news of an earlier one is ignored. */
  let turn = 0;

  /** Drops the rows that were brought, and stops any work on them. @param {string} note */
  const clearRows = (note) => {
    turn++;
    job?.cancel();
    csv = [];
    byId("classify-save").disabled = byId("classify-table").hidden = true;
    showProgress(false);
    say("classify-note", note);
  };
  /** @param {any[]} packets @param {Progress} status */
  const onNews = (packets, { state, message, progress }) => {
    if (state === "stopped") throw new Error(message);
    for (const packet of packets) {
      if (packet.kind === "preview") showPreview(packet);
      else csv.push(packet.text);
    }
    if (!csv.length) say("classify-note", state === "retrying" ? `${message} Trying again.` : "Reading the rows…");
    showProgress(state !== "done", progress);
    byId("classify-save").disabled = state !== "done";
  };
  /** @type {import("./source.js").Taker} */
  const take = async (source, name) => {
    clearRows("Reading the rows…");
    showProgress(true);
    const mine = turn;
    try {
      const upload = await send(source, name);
      if (mine !== turn) return;
      job = new ClassifyJob(classifier, upload);
      await job.follow(onNews);
    } catch (error) {
      if (mine !== turn) return;
      clearRows("");
      say("classify-note", error.message, true);
    }
  };
  const stop = () => byId("classify-stop").hidden || clearRows("You stopped this.");
  onClick("classify-stop", stop);
  modal.addEventListener("close", stop);
  /** @param {number} count */
  const refuseSeveral = (count) =>
    say("classify-note", `None of those ${count} files was classified: give one file at a time.`, true);
  startSource("classify", take, false);
  takeDrops(take, () => modal.open, refuseSeveral);

  byId("classify-form").addEventListener("submit", (event) => {
    event.preventDefault();
    const row = Object.fromEntries(
      all("input", byId("classify-fields")).map((input) => [
        input.dataset.column,
        /** @type {HTMLInputElement} */ (input).value,
      ]),
    );
    post("classify/row", { classifier, row }).then(
      ({ name, score, notes }) => {
        say("classify-answer", `${name} (score ${Number(score).toFixed(2)})`);
        byId("classify-answer").append(element("small", { class: "help" }, notes.join(" ")));
      },
      (error) => say("classify-answer", error.message, true),
    );
  });
  byId("classify-form").addEventListener("input", () => say("classify-answer", ""));
  onClick("classify-save", () => download(new Blob(["\ufeff", ...csv], { type: "text/csv" }), "classified.csv"));
  onClick("open-classify", () => {
    const latest = required(player.run?.scores).classifier;
    if (classifier !== latest) {
      classifier = latest;
      const { rules, classes } = JSON.parse(classifier);
      const meaning =
        classes.length > 2
          ? "The score is that of the winning class."
          : `A score above 0 means “${classes[1]}”, and one below it “${classes[0]}”.`;
      setText(byId("classify-score"), `${meaning} It is not a probability.`);
      byId("classify-fields").replaceChildren(...rules.map(field));
      byId("classify-paste").value = "";
      say("classify-answer", "");
      clearRows("");
    }
    modal.showModal();
  });
  on("run", ({ scene, scores }) => {
    byId("open-classify").hidden = scene.plane.square;
    byId("open-classify").disabled = !scores;
  });
}
