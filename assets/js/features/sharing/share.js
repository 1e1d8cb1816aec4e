/** The Share dialog: links, and scenario files. */

import { all, byId, chooseFile, dialog, download, element, first, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { pinned } from "../../model/player.js";
import { configuration, inUse, load } from "../../model/state.js";
import { accept, MAX_LINK, selfContained } from "../../net/link.js";
import { chosenIn, fragmentFor } from "./address.js";

const USUAL_CONTROLS = ["alpha", "mu", "C"];

/** Counts the links asked for, since an earlier one may be ready after a later one. */
let turn = 0;

/** @param {string} text @param {boolean} [bad] */
function say(text, bad = false) {
  setText(byId("share-note"), text);
  byId("share-note").className = bad ? "error" : "";
}

/** @param {() => Promise<any>} action @returns {Promise<void>} */
const attempt = (action) => action().catch((error) => say(error.message, true));

/** @param {string} label @param {Record<string, any>} attributes @returns {HTMLLabelElement} */
const checkbox = (label, attributes) =>
  element("label", {}, element("input", { type: "checkbox", onchange: refresh, ...attributes }), label);

/** @param {Scenario} scenario @param {boolean} embedded @returns {Promise<string>} */
async function linkTo(scenario, embedded) {
  const ticked = all("label:not([hidden]) :checked", byId("share-controls")).map((box) => box.getAttribute("value"));
  const query = [embedded && `embed=${ticked}`, byId("share-projector").checked && "projector"]
    .filter(Boolean)
    .join("&");
  return `${location.origin}${location.pathname}${query && `?${query}`}${await fragmentFor(scenario)}`;
}

function refresh() {
  const mine = ++turn;
  return attempt(async () => {
    const embedded = byId("share-embed").checked;
    if (embedded) byId("share-controls").hidden = false;
    byId("share-copy").disabled = byId("share-frame").disabled = true;
    byId("share-link").value = "";
    say("");
    const scenario = await selfContained(inUse());
    const link = await linkTo(scenario, embedded);
    if (mine !== turn) return;
    if (link.length > MAX_LINK)
      return say("This experiment’s data is too large for a link: save it as a scenario file, and send that.", true);
    byId("share-copy").disabled = byId("share-frame").disabled = false;
    byId("share-link").value = byId("share-link").dataset.link = link;
    say(
      [scenario.file && "This link contains your file’s data.", pinned.run && "The pinned run is not in it."]
        .filter(Boolean)
        .join(" "),
    );
  });
}

/** @param {string} text @param {HTMLTextAreaElement} box that shows it @returns {Promise<string>} how the copying went */
export async function copied(text, box) {
  box.value = text;
  box.select();
  // Without https there is no clipboard object, but the older command still works.
  const isCopied = await (navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  ) ?? document.execCommand("copy"));
  return isCopied ? "Copied." : "It is selected: press Ctrl+C to copy it.";
}

/** @param {string} text */
const copy = async (text) => say(await copied(text, byId("share-link")));

export function startShare() {
  const modal = dialog("share");
  byId("share-options").append(
    checkbox("Large type, for a projector", { id: "share-projector" }),
    checkbox("Show only the chosen controls, to embed in a page", { id: "share-embed" }),
  );
  const boxes = Object.entries(configuration.settings).map(([value, { label }]) =>
    checkbox(label, { value, checked: USUAL_CONTROLS.includes(value) }),
  );
  byId("share-controls").append(...boxes);
  onClick("open-share", () => {
    for (const box of boxes) box.hidden = byId(`control-${first("input", box).getAttribute("value")}`).hidden;
    byId("share-projector").checked = byId("projector").ariaPressed === "true";
    byId("share-controls").hidden = true;
    modal.showModal();
    refresh();
  });
  // Settings that are suggested for new data can arrive while the dialog is open.
  on("scenario", ({ cause }) => cause === "suggestion" && modal.open && refresh());
  onClick("share-copy", () => copy(String(byId("share-link").dataset.link)));
  onClick("share-frame", () =>
    attempt(async () => {
      const src = await linkTo(await selfContained(inUse()), true);
      const size = { width: "100%", height: 600, style: "border: 0" };
      byId("share-controls").hidden = false;
      await copy(element("iframe", { src, title: document.title, ...size }).outerHTML);
    }),
  );
  onClick("scenario-save", () =>
    attempt(async () => download(new Blob([JSON.stringify(await selfContained(inUse()))]), "scenario.json")),
  );
  onClick("scenario-open", () =>
    chooseFile((file) =>
      attempt(async () => {
        const scenario = await accept(file);
        emit("leave-tour");
        load(scenario, chosenIn(scenario));
        modal.close();
      }),
    ),
  );
}
