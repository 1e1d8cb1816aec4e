/** What mouse, touch and keys do on the editor's sheet. */

import { ARROWS, byId, svg, targetOf } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { required } from "../../lib/required.js";
import { same } from "../../model/state.js";
import { addLinks, moveAgent } from "./drawing.js";
import { commit, editor, placeAgent, remove, reverse, update } from "./model.js";
import { drawSheet, Frame } from "./sheet.js";

const SLOP = 6; // pixels that a click may wander

/** @param {Event} event @returns {number[] | undefined} an agent, or a link's two ends */
const itemOf = (event) => targetOf(event).closest("[data-item]")?.getAttribute("data-item")?.split(" ").map(Number);

/** @param {number} source @param {number} target */
function link(source, target) {
  const pairs =
    editor.tool === "both"
      ? [
          [source, target],
          [target, source],
        ]
      : [[source, target]];
  commit(addLinks(editor.drawing, editor.page, pairs), { selection: [source, target] });
}

export function startGestures() {
  const box = byId("editor-sheet");
  const band = svg("path", { class: "band" });
  const sheet = box.appendChild(
    svg("svg", { tabindex: -1, role: "application", "aria-label": "The network" }, svg("g"), svg("g"), band),
  );
  let frame = new Frame(box);
  /** @type {{item?: number[], from: number[], before: any, dragged: boolean} | null} */
  let press = null;
  /** The agent on which Enter began a link. @type {number | null} */
  let linkFrom = null;

  const draw = () => {
    if (!box.clientWidth) return;
    if (!press) frame = new Frame(box);
    drawSheet(sheet, frame);
  };
  on("editor", draw);
  new ResizeObserver(draw).observe(box);

  /** @param {PointerEvent} event @returns {number[]} */
  const pixelsOf = ({ clientX, clientY }) => {
    const { left, top } = sheet.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  /** @param {PointerEvent} event @returns {number | undefined} */
  const agentAt = (event) => {
    const [u, v] = pixelsOf(event);
    const gaps = editor.drawing.positions
      .map((position) => frame.toPixels(position))
      .map(([x, y]) => Math.hypot(x - u, y - v));
    const least = Math.min(...gaps);
    return least <= frame.radius + (event.pointerType === "touch" ? 12 : 4) ? gaps.indexOf(least) : undefined;
  };

  sheet.addEventListener("pointerdown", (event) => {
    if (event.button || press) return;
    // A name that is being typed is taken first, or the click would act on the drawing without it.
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
    const agent = agentAt(event);
    press = {
      item: agent === undefined ? itemOf(event) : [agent],
      from: pixelsOf(event),
      before: editor.drawing,
      dragged: false,
    };
    sheet.setPointerCapture(event.pointerId);
  });
  sheet.addEventListener("pointermove", (event) => {
    if (!press) return;
    const at = pixelsOf(event);
    press.dragged ||= Math.hypot(at[0] - press.from[0], at[1] - press.from[1]) > SLOP;
    if (!press.dragged || press.item?.length !== 1 || editor.tool === "delete") return;
    if (editor.tool === "move") update({ drawing: moveAgent(press.before, press.item[0], frame.toPosition(at)) });
    else band.setAttribute("d", `M${frame.toPixels(editor.drawing.positions[press.item[0]])}L${at}`);
  });
  const lift = () => {
    const lifted = required(press);
    press = null;
    linkFrom = null;
    band.removeAttribute("d");
    return lifted;
  };
  sheet.addEventListener("pointercancel", () => press && update({ drawing: lift().before }));
  sheet.addEventListener("pointerup", (event) => {
    if (!press) return;
    const { item, from, before, dragged } = lift();
    const linking = editor.tool === "link" || editor.tool === "both";
    if (!dragged) {
      if (item && editor.tool === "delete") remove(item);
      else if (!item && linking) placeAgent(frame.toPosition(from));
      else update({ selection: item ?? null });
    } else if (item?.length === 1) {
      const target = agentAt(event);
      if (editor.tool === "move") commit(editor.drawing, { selection: item }, before);
      else if (linking && target !== undefined && target !== item[0]) link(item[0], target);
    }
  });

  sheet.addEventListener("keydown", (event) => {
    const item = itemOf(event);
    if (!item || event.ctrlKey || event.metaKey || event.altKey) return;
    const [agent] = item;
    if (event.key === "Delete" || event.key === "Backspace") remove(item);
    else if (event.key.toLowerCase() === "r" && item.length === 2) reverse(item);
    else if (ARROWS[event.key] && item.length === 1) {
      const moved = frame.toPixels(editor.drawing.positions[agent]).map((value, k) => value + ARROWS[event.key][k]);
      commit(moveAgent(editor.drawing, agent, frame.toPosition(moved)));
    } else if (event.key === "Enter" || event.key === " ") {
      const source = same(editor.selection, [linkFrom]) ? linkFrom : null;
      linkFrom = item.length === 1 && source === null ? agent : null;
      if (item.length === 1 && source !== null && source !== agent) link(source, agent);
      else update({ selection: source === agent && item.length === 1 ? null : item });
      if (item.length === 2) byId("editor-weight").select();
    } else return;
    event.preventDefault();
  });
}
