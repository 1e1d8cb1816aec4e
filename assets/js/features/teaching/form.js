/** The maker's form, which holds one lesson with the keys of a lesson's file. */

import { all, byId } from "../../lib/dom.js";
import { same } from "../../model/state.js";

const TEXTS = ["title", "asks", "text", "question", "try_this", "notice"];
const FLAGS = { ghost: true, verdict: true, margins: false, alone: false }; // with their defaults
const MOST_CHARTS = 3;

/** @param {string} name @returns {HTMLInputElement[]} */
const inputs = (name) => /** @type {HTMLInputElement[]} */ (all(`[name=${name}]`, byId("maker-form")));

function limitCharts() {
  const isFull = inputs("charts").filter(({ checked }) => checked).length >= MOST_CHARTS;
  for (const box of inputs("charts")) box.disabled = isFull && !box.checked;
}

/** @param {Record<string, any>} lesson */
export function fillForm(lesson) {
  for (const key of TEXTS) inputs(key)[0].value = lesson[key] ?? "";
  for (const [key, usual] of Object.entries(FLAGS)) inputs(key)[0].checked = lesson[key] ?? usual;
  for (const [k, box] of inputs("choices").entries()) box.value = lesson.choices?.[k] ?? "";
  for (const [k, mark] of inputs("answer").entries()) mark.checked = k + 1 === (lesson.answer ?? 1);
  for (const box of inputs("charts")) box.checked = Boolean(lesson.charts?.includes(box.value));
  limitCharts();
}

/** @param {Record<string, any>} lesson @returns {Record<string, any>} with what the form says. It keeps its other keys. */
export function readForm(lesson) {
  const typed = inputs("choices").map(({ value }) => value.trim());
  const marked = inputs("answer").findIndex(({ checked }) => checked);
  const ticked = inputs("charts").flatMap(({ checked, value }) => (checked ? [value] : []));
  const charts = [...new Set([...(lesson.charts ?? []), ...ticked])].filter((chart) => ticked.includes(chart));
  const choices = typed.filter(Boolean);
  limitCharts();
  return {
    ...lesson,
    ...Object.fromEntries(TEXTS.map((key) => [key, inputs(key)[0].value.trim()])),
    ...Object.fromEntries(Object.keys(FLAGS).map((key) => [key, inputs(key)[0].checked])),
    ...(!same(charts, lesson.charts ?? []) && { charts, charts_after: [] }),
    choices,
    // With the mark on an empty box there is no right choice, which the check refuses.
    answer: !choices.length ? 1 : typed[marked] ? typed.slice(0, marked + 1).filter(Boolean).length : 0,
  };
}
