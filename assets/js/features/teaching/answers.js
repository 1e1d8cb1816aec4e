/** Keeps a student's predictions for them to hand in, and shows a teacher how a class answered. */

import { byId, chooseFile, dialog, download, element, onClick, setText } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { counted } from "../../lib/format.js";
import { recall, remember } from "../../lib/keep.js";
import { questionKey, readSheets, tally, writeSheet } from "../../model/answers.js";
import { standing } from "../../model/course.js";
import { state } from "../../model/state.js";
import { randomHex } from "../../net/api.js";
import { course } from "../views/lessons.js";

const MOST_BYTES = 1_000_000;

/** @typedef {import("../../model/answers.js").Answer & {isTried: boolean}} Kept */

/** Where storage is barred, it lasts as long as the tab. @type {{id: string, answers: Kept[]}} */
let own = { id: `id-${randomHex(6)}`, answers: [] };
/** @type {import("../../model/answers.js").Sheet[]} */
let sheets = [];

/** Another tab may have added to them. */
function catchUp() {
  own = recall("answers") ?? own;
}

/** @param {typeof own} next */
function keep(next) {
  own = next;
  remember("answers", own);
}

/** A prediction can be changed until its lesson has been tried, and one that comes after that is none. */
function record() {
  const { lesson, predicted } = course.state;
  if (!lesson?.choices.length) return;
  const { asks, title, question, choices, answer } = lesson;
  const asked = { lesson: asks || title, question, choices, right: choices[answer - 1] };
  const { isAfter } = standing(course.state, state.scenario);
  catchUp();
  const earlier = own.answers.find((each) => questionKey(each) === questionKey(asked));
  if (earlier?.isTried || !(predicted || isAfter)) return;
  const latest = { ...asked, predicted: choices[predicted - 1] ?? earlier?.predicted ?? "", isTried: isAfter };
  keep({ ...own, answers: [...own.answers.filter((each) => each !== earlier), latest] });
}

const predictions = () => own.answers.filter(({ predicted }) => predicted);

function showOwn() {
  catchUp();
  const { length } = predictions();
  const which = `This browser has ${counted(length, "prediction")}. One counts as it stood when you first pressed Try.`;
  setText(byId("answers-own"), length ? which : "You have made no prediction yet.");
  byId("answers-save").toggleAttribute("disabled", !length);
  byId("answers-forget").toggleAttribute("disabled", !own.answers.length);
}

/** @param {import("../../model/answers.js").Count} count @returns {HTMLElement} */
function bars({ lesson, question, choices, right, counts }) {
  const total = counts.reduce((sum, count) => sum + count);
  const rows = choices.map((choice, k) =>
    element(
      "tr",
      { class: choice === right && "right" },
      element("th", { scope: "row" }, choice === right ? `${choice} ✓` : choice),
      element("td", {}, element("progress", { value: counts[k], max: total, "aria-hidden": "true" })),
      element("td", {}, `${counts[k]} of ${total}`),
    ),
  );
  return element("table", {}, element("caption", {}, element("strong", {}, lesson), ` ${question}`), ...rows);
}

/** @param {string[]} [refused] the names of files */
function showTally(refused = []) {
  const { names, questions } = tally(sheets);
  const named = names.filter(Boolean).sort();
  const nameless = names.length - named.length;
  const who = [...named, ...(nameless ? [`${nameless} with no name`] : [])].join(", ");
  const sentences = [
    names.length && `From ${counted(names.length, "student")}: ${who}.`,
    refused.length && `No predictions were found in ${refused.map((name) => `“${name}”`).join(", ")}.`,
  ];
  setText(byId("answers-note"), sentences.filter(Boolean).join(" "));
  byId("answers-tally").replaceChildren(...questions.map(bars));
  byId("answers-clear").hidden = !sheets.length;
}

/** @param {File} file @returns {Promise<import("../../model/answers.js").Sheet[]>} */
const sheetsIn = async (file) => (file.size > MOST_BYTES ? [] : readSheets(await file.text().catch(() => "")));

function open() {
  showOwn();
  if (!byId("answers").open) byId("answers").showModal();
}

/** @param {File[]} files @param {import("../../model/answers.js").Sheet[][]} found in each */
function count(files, found) {
  sheets = [...sheets, ...found.flat()];
  showTally(files.filter((_, k) => !found[k].length).map(({ name }) => name));
  open();
}

/** @param {File[]} files @returns {Promise<boolean>} whether they were meant to be counted, and so are no table to learn from */
export async function takeAnswers(files) {
  const found = await Promise.all(files.map(sheetsIn));
  const isMeant = byId("answers").open || found.some(({ length }) => length);
  if (isMeant) count(files, found);
  return isMeant;
}

export function startAnswers() {
  dialog("answers");
  showTally();
  on("lesson", record);
  on("scenario", ({ cause }) => cause !== "load" && record());
  onClick("open-answers", open);
  onClick("open-tally", open);
  onClick("answers-save", () => {
    const name = byId("answers-name").value.trim();
    const stem = ["predictions", ...(name.match(/[\p{L}\p{N}]+/gu) ?? [own.id])].join("-");
    download(new Blob([writeSheet({ id: own.id, name, answers: predictions() })], { type: "text/csv" }), `${stem}.csv`);
  });
  onClick("answers-forget", () => {
    if (confirm("Forget your predictions in this browser?")) keep({ id: `id-${randomHex(6)}`, answers: [] });
    showOwn();
  });
  onClick("answers-choose", () => chooseFile((...files) => takeAnswers(files), true));
  onClick("answers-clear", () => {
    sheets = [];
    showTally();
  });
}
