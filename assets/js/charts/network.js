/** The network at the playhead: each agent as a small plot where there is room, and otherwise as a disc. */

import { byId, first, setText, svg, targetOf } from "../lib/dom.js";
import { emit, on } from "../lib/events.js";
import { brief, clamp, counted, shortened } from "../lib/format.js";
import { required } from "../lib/required.js";
import { pointAt } from "../model/highlight.js";
import { player } from "../model/player.js";
import { numberedDisc } from "./disc.js";
import { drawCuts, drawLinks, linkNear, MAX_HEADS, messagesOn } from "./links.js";
import { agentColour, look } from "./look.js";
import { decision } from "./plane.js";
import { ringSeats, seat } from "./seating.js";
import { Tile } from "./tile.js";

const SEAT_MS = 700; // agents who changed places any faster could not be followed
const MAX_NAMED = 12;

/** @param {Run} run @param {Stage} stage @param {number} agent @returns {string} */
function describe(run, stage, agent) {
  const held = run.scene.holdings[agent] + stage.added.filter((point) => point[3] === agent).length;
  const fates = { crashed: ", crashed", absent: ", has left", flipped: ", labels flipped" };
  const fate = Object.entries(fates).find(([name]) => stage[name].includes(agent))?.[1] ?? "";
  return `${run.nameOf(agent)}: ${counted(held, "point")}${fate}. Click to act on it.`;
}

/** @param {Run} run @param {Stage} stage @param {number} agent @param {number} radius @param {Tile} [tile] @returns {SVGElement} */
function drawAgent(run, stage, agent, radius, tile) {
  const handlers = {
    onpointerenter: () => pointAt(agent),
    onclick: (click) => {
      click.stopPropagation();
      emit("open-act", { agent });
    },
  };
  const opacity = stage.absent.includes(agent) ? 0.25 : 1;
  const node = svg("g", { class: "agent", opacity, ...handlers }, svg("title", {}, describe(run, stage, agent)));
  const colour = agentColour(agent);
  const flipped = stage.flipped.includes(agent) && { stroke: look.bad, "stroke-width": 3 };
  if (tile) {
    const frame = { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius, rx: 2 };
    node.append(tile.node, svg("rect", { ...frame, fill: "none", stroke: colour, "stroke-width": 2, ...flipped }));
  }
  // On a tile, the disc is a badge in the corner.
  const [r, at] = tile ? [clamp(radius / 4.5, 7, 11), 4 - radius] : [radius, 0];
  node.append(...numberedDisc(agent, [at, at], r, flipped || {}));
  const name = run.scene.n <= MAX_NAMED && run.scene.agentNames[agent];
  if (name) {
    const halo = { stroke: look.card, "stroke-width": 4, "paint-order": "stroke" };
    const type = { y: radius + 14 * look.scale, fill: look.ink, "font-size": 12 * look.scale, "font-weight": 600 };
    node.append(svg("text", { class: "site", ...type, ...halo }, shortened(name, Math.max(14, radius / 3.2))));
  }
  return node;
}

/** Puts an agent in its place, with its name clear of the edges. @param {Element} node @param {number[]} place @param {number} width */
function moveAgent(node, [x, y], width) {
  node.setAttribute("transform", `translate(${x},${y})`);
  const name = node.querySelector(".site");
  const half = 4.5 * look.scale * (name?.textContent?.length ?? 0);
  name?.setAttribute("x", String(clamp(x, half, width - half) - x));
}

/** @param {Run} run @param {number[]} size @returns {import("./seating.js").Seating} with room for the agents' names */
const seatsFor = ({ scene }, [width, height]) =>
  seat(scene.positions, [width, height - (scene.agentNames.length ? 14 * look.scale : 0)]);

/**
 * The network at one moment, as a picture that stands alone.
 * @param {Run} run @param {number} position @param {number[]} size
 * @param {boolean} withPoints false leaves out all the data
 * @returns {SVGElement}
 */
export function networkPicture(run, position, size, withPoints) {
  const stage = run.stageAt(position);
  const tiled = seatsFor(run, size);
  const seating = withPoints || !tiled.tiled ? tiled : { ...tiled, tiled: false, radius: 16 };
  const x = run.stateAt(position);
  const { m } = run.scene;
  const agents = seating.places.map((place, agent) => {
    const tile = seating.tiled ? new Tile(run, stage, agent, 2 * seating.radius) : undefined;
    tile?.show(x.subarray(agent * m, (agent + 1) * m));
    const node = drawAgent(run, stage, agent, seating.radius, tile);
    first("title", node).textContent = run.nameOf(agent);
    moveAgent(node, place, size[0]);
    return node;
  });
  const links = run.networks[Math.floor(position + 1e-6)];
  const frame = { viewBox: `0 0 ${size.join(" ")}`, "text-anchor": "middle", "font-family": look.font };
  return svg("svg", frame, ...drawLinks(links, seating), ...drawCuts(stage, seating), ...agents);
}

export function startNetwork() {
  const box = byId("network");
  const linkLayer = svg("g", { "pointer-events": "none" });
  const agentLayer = svg("g");
  const picture = box.appendChild(
    svg("svg", { class: "graph", role: "img", "text-anchor": "middle" }, linkLayer, agentLayer),
  );
  // Not on each agent, which may be drawn anew under the pointer and then never hears it leave.
  picture.addEventListener("pointerover", (event) => targetOf(event).closest(".agent") || pointAt(null));
  picture.addEventListener("pointerleave", () => pointAt(null));
  /** @type {import("./seating.js").Seating} */
  let seating;
  /** @type {Tile[]} */
  let tiles = [];
  let visible = false;
  let drawnExtras = [];
  /** @type {{stage: Stage | null, links: import("../model/run.js").Links | null, seated: typeof seating | null, move: ((position: number) => void) | null, at: number}} */
  let drawn = { stage: null, links: null, seated: null, move: null, at: 0 };

  /** @param {Run} run @param {Stage} stage */
  const drawAgents = (run, stage) => {
    const size = [box.clientWidth, box.clientHeight];
    seating = seatsFor(run, size);
    const { places, radius, tiled } = seating;
    tiles = tiled ? places.map((_, agent) => new Tile(run, stage, agent, 2 * radius)) : [];
    picture.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
    agentLayer.replaceChildren(...places.map((_, agent) => drawAgent(run, stage, agent, radius, tiles[agent])));
    const speed = stage.agreementSpeed;
    setText(byId("network-speed"), speed === null ? "" : `Speed of agreement λ₂ = ${brief(speed, 2)}`);
    drawn = { ...drawn, stage, links: null };
  };

  /** @param {Playhead} frame */
  const drawNetwork = ({ run: { scene, scenario, networks }, position, resting }) => {
    const links = networks[Math.floor(position + 1e-6)];
    if (links === drawn.links) return;
    const seats = scenario.topology === "ring" && scenario.switching === "reshuffle" && ringSeats(links, scene.n);
    if (seats && drawn.links && !resting && performance.now() - drawn.at < SEAT_MS) return;
    const seated = { ...seating, places: seats ? seats.map((k) => seating.places[k]) : seating.places };
    for (const [agent, node] of [...agentLayer.children].entries())
      moveAgent(node, seated.places[agent], picture.viewBox.baseVal.width);
    const { envelopes, move } = messagesOn(links, seated);
    linkLayer.replaceChildren(...drawLinks(links, seated), ...drawCuts(required(drawn.stage), seated), ...envelopes);
    drawn = { ...drawn, links, seated, move, at: performance.now() };

    const sampled =
      links.total > links.source.length ? `, of which ${links.source.length.toLocaleString("en")} are drawn` : "";
    picture.ariaLabel = `${counted(scene.n, "agent")} and ${counted(links.total, "link")}${sampled}.`;
    const hint = seating.tiled ? "Each square is one, with its own points." : "Each disc is an agent.";
    setText(byId("network-hint"), links.total > MAX_HEADS ? `${picture.ariaLabel} Point at one for its arrows.` : hint);
  };

  /** @param {boolean} afresh */
  const draw = (afresh) => {
    const { frame } = player;
    if (afresh) drawn.stage = null;
    if (!frame || !visible) return;
    const { run, position } = frame;
    const stage = run.stageAt(position);
    const outdated = stage !== drawn.stage || !drawn.links;
    if (stage !== drawn.stage) drawAgents(run, stage);
    if (frame.beat || outdated) drawNetwork(frame);
    drawn.move?.(position);
    if (!tiles.length) return;
    const x = run.stateAt(position);
    const { m } = run.scene;
    for (const [agent, tile] of tiles.entries()) tile.show(x.subarray(agent * m, (agent + 1) * m));
  };
  new ResizeObserver(() => {
    visible = box.clientWidth > 0 && box.clientHeight > 0;
    draw(true);
  }).observe(box);

  box.addEventListener("click", ({ clientX, clientY }) => {
    const { links, stage, seated } = drawn;
    if (!links || !stage || !seated) return;
    const { left, top } = box.getBoundingClientRect();
    const shown = Array.from(links.source, (source, e) => [source, links.target[e]]);
    const link = linkNear([...stage.cuts, ...shown], seated, [clientX - left, clientY - top]);
    if (link) emit("open-act", { link });
  });
  on("frame", () => draw(false));
  on("look", () => draw(true));
  on("layers", () => draw(true));
  on("run", (run) => {
    setText(byId("network-note"), run.scene.message);
    // What arrives after the frames, and the class on show.
    const extras = [decision.alone && run.scores, run.ghost, run.problem];
    if (extras.some((each, k) => each !== drawnExtras[k])) draw(true);
    drawnExtras = extras;
  });
  on("highlight", () => {
    drawn.links = null;
    draw(false);
  });
}
