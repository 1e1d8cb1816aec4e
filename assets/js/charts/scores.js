/** The final accuracies beside their yardsticks, and the confusion matrix. */

import { byId, element } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { required } from "../lib/required.js";
import { table } from "../lib/table.js";
import { player } from "../model/player.js";

/** @param {Run} run @param {string} part "train" or "test" @returns {HTMLElement[]} */
export function scoreTables({ scores, scene }, part) {
  const { together, central, confusion, interval } = required(scores).parts[part];
  const accuracies = [
    ["The agents", percent(together)],
    ...(interval ? [["95% interval", `${Math.floor(100 * interval[0])}% to ${Math.ceil(100 * interval[1])}%`]] : []),
    ["Central SVM", percent(central)],
    [`Always “${scene.commonest}”`, percent(scene.baselines[part])],
  ];
  const rows = scene.classes.map((name, k) => {
    const size = confusion[k].reduce((sum, count) => sum + count);
    const counts = confusion[k].map((count, called) =>
      element("span", { class: !count ? "help" : called === k ? "right" : "wrong" }, count.toLocaleString("en")),
    );
    return [name, ...counts, size ? percent(confusion[k][k] / size) : "–"];
  });
  return [
    table("", [], accuracies),
    table("Rows: the truth. Columns: the answer.", [...scene.classes, "% right"], rows),
  ];
}

export function drawScores() {
  const { run } = player;
  const waiting = element("p", { class: "help" }, "The scores come when the run has been solved to its end.");
  const part = run?.scores?.parts.test ? byId("accuracy-part").value : "train";
  byId("scores").replaceChildren(...(run?.scores ? scoreTables(run, part) : [waiting]));
}
