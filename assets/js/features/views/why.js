/** Runs the cards that show why the method works, and the equations, whose terms are switches. */

import { startHinge } from "../../charts/hinge.js";
import { startLandscape } from "../../charts/landscape.js";
import { Plot } from "../../charts/plot.js";
import { all, byId, first, onClick, setText } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { parameterName } from "../../lib/format.js";
import { pointAtTerm } from "../../model/highlight.js";
import { player } from "../../model/player.js";
import { amend, configuration, state } from "../../model/state.js";
import { methodAfter } from "../../model/terms.js";
import { isWhyCurrent, why } from "../../model/why.js";
import { retitle } from "../shell/cards.js";

const switches = () => /** @type {HTMLButtonElement[]} */ (all("#terms .term"));

function showEquations() {
  const { label, terms, about, equations } = configuration.methods[state.scenario.method];
  for (const each of switches()) each.ariaChecked = String(terms.includes(each.value));
  first("#equations-title .symbols").hidden = !terms.length;
  const hasTracker = terms.includes("correction");
  byId("tracker-equation").hidden = !hasTracker;
  byId("other-equation").hidden = hasTracker;
  const words = `${label}. ${terms.length ? about : `It has rules of its own. ${about}`}`;
  setText(first("#other-equation .words"), words);
  setText(first("#other-equation .symbols"), equations ? `${label}: ${equations}` : words);
}

function showNotes() {
  const { found, trouble } = why;
  const isCurrent = isWhyCurrent();
  byId("watch-cards").classList.toggle("why-outdated", !isCurrent);
  setText(
    byId("landscape-note"),
    (!isCurrent && trouble) || (found?.landscape.note ?? "This comes when the run has been solved."),
  );
  byId("open-line").hidden = !found || found.landscape.is_exact;
  if (!found) return;
  const rings = found.landscape.bowls.length ? ", and its rings are the bowl of its own cost" : "";
  setText(byId("landscape-hint"), `Each dot is an agent’s classifier${rings}.`);
  const { parameter, title } = found.trackers;
  const along = `A gradient is the slope uphill, here along ${parameterName(parameter, found.run.scene.m)}.`;
  retitle(byId("trackers-card"), title);
  setText(byId("trackers-hint"), along);
}

export function startWhy() {
  startLandscape();
  startHinge();
  for (const each of switches()) {
    each.addEventListener("click", () => {
      if (configuration.offline) return;
      Object.assign(player, { t: 0, resumes: true });
      amend({ method: methodAfter(state.scenario.method, each.value) });
    });
    for (const name of ["pointerenter", "focus"]) each.addEventListener(name, () => pointAtTerm(each.value));
    for (const name of ["pointerleave", "blur", "click"]) each.addEventListener(name, () => pointAtTerm(null));
  }
  onClick("symbols", () => {
    byId("symbols").ariaPressed = String(byId("equations").classList.toggle("in-symbols"));
  });
  on("scenario", showEquations);
  on("run", showNotes);
  on("why", () => {
    showNotes();
    Plot.all.get("trackers")?.redraw();
  });
}
