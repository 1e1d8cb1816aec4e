/** The final accuracies beside their yardsticks, and the confusion matrix. */

import { byId, element } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { table } from "../lib/table.js";
import { player } from "../model/player.js";

export function drawScores() {
  const { scores, scene } = player.run ?? {};
  if (!scores)
    return byId("scores").replaceChildren(
      element("p", { class: "help" }, "The scores come when the run has been solved to its end."),
    );
  const part = scores.parts.test ? byId("accuracy-part").value : "train";
  const { together, alone, central, confusion, interval } = scores.parts[part];
  const able = alone.filter((value) => value !== null);
  const apart = able.reduce((sum, value) => sum + value) / able.length;
  const gain = Math.round(1000 * (together - apart)) / 10;
  const accuracies = [
    ["Together", percent(together)],
    ...(interval ? [["95% interval", `${Math.floor(100 * interval[0])}% to ${Math.ceil(100 * interval[1])}%`]] : []),
    ["Central SVM", percent(central)],
    [`Always “${scene.commonest}”`, percent(scene.baselines[part])],
    ["Alone, at worst", percent(Math.min(...able))],
    ["Alone, on average", percent(apart)],
    ["Gain, in points", `${gain < 0 ? "−" : "+"}${Math.abs(gain).toFixed(1)}`],
  ];
  const rows = scene.classes.map((name, k) => {
    const size = confusion[k].reduce((sum, count) => sum + count);
    const counts = confusion[k].map((count, called) =>
      element("span", { class: !count ? "help" : called === k ? "right" : "wrong" }, count.toLocaleString("en")),
    );
    return [name, ...counts, size ? percent(confusion[k][k] / size) : "–"];
  });
  byId("scores").replaceChildren(
    table("", [], accuracies),
    table("Rows: the truth. Columns: the answer.", [...scene.classes, "% right"], rows),
  );
}
