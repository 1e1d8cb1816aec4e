/** Makes plain cards, lets any card fill its view, and chooses the cards that Watch shows. */

import { look } from "../../charts/look.js";
import { all, byId, first, setOptions, setText, targetOf } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { wantWhy } from "../../model/why.js";

/** @param {HTMLElement} card @param {string} title */
export function retitle(card, title) {
  setText(first("h2", card), title);
  const [tool] = all(".icon-enlarge", card);
  tool.title = tool.ariaLabel = `Enlarge: ${title}`;
}

/**
 * A copy of the blank card in components/panels/watch.py.
 * @param {string} id
 * @param {{title: string, hint: string}} words
 * @returns {HTMLElement}
 */
export function chartCard(id, { title, hint }) {
  const card = /** @type {HTMLElement} */ (byId("blank-card").cloneNode(true));
  for (const part of [card, ...all("[id]", card)]) part.id = part.id.replace("blank", id);
  card.setAttribute("aria-labelledby", `${id}-title`);
  const line = first("p", card);
  line.textContent = line.title = hint;
  retitle(card, title);
  return card;
}

/** @param {Element | null} chosen */
function enlarge(chosen) {
  for (const card of document.querySelectorAll(".card")) {
    card.classList.toggle("enlarged", card === chosen);
    card.querySelector(".icon-enlarge")?.setAttribute("aria-pressed", String(card === chosen));
  }
}

/** How many cards fit, on a page that must not scroll. @returns {number} */
function room() {
  if (!document.documentElement.matches(".projector, .embedded")) return Number.POSITIVE_INFINITY;
  const { clientWidth, clientHeight } = byId("view-watch");
  const [width, height] = [clientWidth, clientHeight].map((pixels) => pixels / (16 * look.scale));
  return width < 36 ? 1 : width < 54 || height < 22 ? 2 : Number.POSITIVE_INFINITY;
}

/** Shows the cards that a lesson asks for, or all. If they do not fit, the user picks one from a list. */
function startChoice() {
  const cards = all("#watch-cards > .card");
  const choice = byId("card-choice");
  const decision = byId("decision-card");
  const together = byId("together-card");
  const [landscape, trackers, hinge] = ["landscape", "trackers", "hinge"].map((id) => byId(`${id}-card`));
  const ofWhy = [landscape, trackers, hinge];
  const usual = cards.filter((card) => card !== together && !ofWhy.includes(card));
  let view = "watch";
  /** What a lesson asks for. @type {HTMLElement[] | null} */
  let asked = null;
  let withTogether = false;
  let picked = "";
  const arrange = () => {
    if (byId("view-watch").hidden) return wantWhy(false);
    const chosen = view === "why" ? [landscape, decision, trackers] : asked;
    const wanted = chosen ?? [...usual, ...(withTogether ? [together] : [])];
    byId("equations").hidden = !wanted.includes(landscape);
    const most = wanted.includes(landscape) && room() > 1 ? wanted.length : room();
    const kept = most === 2 && wanted.includes(decision) ? [decision] : [];
    const offered = wanted.filter((card) => !kept.includes(card));
    const opening = offered.includes(decision) ? decision : offered[0];
    const options = offered.map((card) => [card.id, first("h2", card).textContent]);
    setOptions(choice, options, offered.some(({ id }) => id === picked) ? picked : opening?.id);
    choice.hidden = wanted.length <= most;
    const shown = choice.hidden ? wanted : [byId(choice.value), ...kept];
    const isUsual = !chosen && choice.hidden;
    wantWhy(shown.some((card) => ofWhy.includes(card)));
    byId("watch-cards").classList.toggle("why", shown.includes(landscape) && shown.length > 1);
    byId("watch-cards").style.setProperty("--beside", String(shown.length - 1));
    byId("watch-cards").classList.toggle("chosen", !isUsual);
    for (const card of cards) {
      card.hidden = !shown.includes(card);
      card.style.order = isUsual ? "" : String(shown.indexOf(card));
    }
  };
  choice.addEventListener("change", () => {
    picked = choice.value;
    arrange();
  });
  // Not at once, since that would resize what is being observed.
  new ResizeObserver(() => requestAnimationFrame(arrange)).observe(byId("view-watch"));
  on("look", arrange);
  on("view", (name) => {
    view = name;
    arrange();
  });
  on("show-decision", () => {
    if (!decision.hidden) return;
    if (asked && !asked.includes(decision)) asked = [asked[0], decision];
    picked = decision.id;
    arrange();
  });
  on("show-together", (shown) => {
    withTogether = shown;
    if (shown) picked = together.id;
    enlarge(null);
    arrange();
  });
  on("show-cards", (charts) => {
    asked = charts && [...new Set(charts.map((id) => first(`.card:has(#${id})`)))];
    enlarge(null);
    arrange();
  });
}

export function startCards() {
  startChoice();
  // On the document, since Dash draws some cards later.
  document.addEventListener("click", (event) => {
    const card = targetOf(event).closest(".icon-enlarge")?.closest(".card");
    if (card) enlarge(card.classList.contains("enlarged") ? null : card);
  });
  on("view", () => enlarge(null));
  document.addEventListener(
    "keydown",
    ({ key }) => key === "Escape" && !document.querySelector("dialog[open]") && enlarge(null),
  );
}
