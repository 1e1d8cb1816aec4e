/** Students' predictions as the CSV that they hand in, and the count of many such files. */

import { inert, parseCsv } from "../lib/csv.js";

/** @typedef {{lesson: string, question: string, choices: string[], right: string, predicted: string}} Answer */
/** @typedef {{id: string, name: string, answers: Answer[]}} Sheet id tells one browser's from another's */
/** @typedef {Omit<Answer, "predicted"> & {counts: number[]}} Count for each choice */

const CHOICES = ["choice_1", "choice_2", "choice_3", "choice_4"];
const COLUMNS = ["name", "lesson", "question", "prediction", "right_answer", ...CHOICES, "id"];

/** @param {Omit<Answer, "predicted">} answer @returns {string} the same for answers to one question */
export const questionKey = ({ lesson, question, choices, right }) => JSON.stringify([lesson, question, choices, right]);

/** @param {Sheet} sheet @returns {string} with the mark that tells Excel its encoding */
export function writeSheet({ id, name, answers }) {
  const rows = answers.map(({ lesson, question, predicted, right, choices }) =>
    [name, lesson, question, predicted, right, ...CHOICES.map((_, k) => choices[k] ?? ""), id].map(inert),
  );
  return `\ufeff${[COLUMNS, ...rows].map((row) => `${row}\r\n`).join("")}`;
}

/** @param {string} text @returns {Sheet[]} none if it is no such file, and several if files were joined */
export function readSheets(text) {
  const [headings = [], ...rows] = parseCsv(text);
  if (!COLUMNS.every((column) => headings.includes(column))) return [];
  /** @type {Map<string, Sheet>} */
  const sheets = new Map();
  for (const row of rows) {
    const [name, lesson, question, predicted, right, ...rest] = COLUMNS.map(
      (column) => row[headings.indexOf(column)] ?? "",
    );
    const id = String(rest.pop());
    const choices = rest.filter(Boolean);
    if (!choices.includes(predicted)) continue;
    const sheet = sheets.get(id + name) ?? { id, name, answers: [] };
    sheet.answers.push({ lesson, question, choices, right, predicted });
    sheets.set(id + name, sheet);
  }
  return [...sheets.values()];
}

/**
 * A student who hands in twice counts once for each question.
 * @param {Sheet[]} sheets @returns {{names: string[], questions: Count[]}}
 */
export function tally(sheets) {
  /** @type {Map<string, Count>} */
  const questions = new Map();
  /** @type {Map<string, string>} */
  const students = new Map();
  const counted = new Set();
  for (const { id, name, answers } of sheets) {
    students.set(id + name, name);
    for (const { predicted, ...asked } of answers) {
      const key = questionKey(asked);
      const count = questions.get(key) ?? { ...asked, counts: asked.choices.map(() => 0) };
      if (!counted.has(id + name + key)) count.counts[asked.choices.indexOf(predicted)]++;
      counted.add(id + name + key);
      questions.set(key, count);
    }
  }
  return { names: [...students.values()], questions: [...questions.values()] };
}
