/** Edits to a drawing, as dsvm_core's Drawing defines it. Each returns a new one. */

import { withItem, withoutItem } from "../../lib/lists.js";

const USUAL_WEIGHT = 0.25;

/** @type {Drawing} */
export const BLANK = { positions: [], networks: [[]] };

/** @param {number[]} position @returns {number[]} */
const rounded = (position) => position.map((value) => Number(value.toFixed(3)));

/** @param {Link[]} links @param {number[]} pair @returns {Link | undefined} */
export const findLink = (links, [source, target]) => links.find((link) => link[0] === source && link[1] === target);

/** @param {Drawing} drawing @param {number} page @param {Link[]} links @returns {Drawing} */
const withLinks = (drawing, page, links) => ({ ...drawing, networks: withItem(drawing.networks, page, links) });

/** @param {Drawing} drawing @param {number} agent @returns {string} its name, or else its number */
export const shownName = ({ names }, agent) => names?.[agent] || String(agent + 1);

/** A name that is now another agent's number gets a mark, so that no two are alike. @param {Drawing} drawing @param {string[]} names @returns {Drawing} */
function withNames({ positions, networks }, names) {
  const isTaken = (name) => /^[1-9]\d*$/.test(name) && names[Number(name) - 1] === "";
  return {
    positions,
    networks,
    ...(names.some(Boolean) && { names: names.map((name) => (isTaken(name) ? `${name}′` : name)) }),
  };
}

/** @param {Drawing} drawing @returns {string[]} */
const namesOf = ({ positions, names }) => names ?? positions.map(() => "");

/** @param {Drawing} drawing @param {number} agent @param {string} name @returns {Drawing} */
export const rename = (drawing, agent, name) => withNames(drawing, withItem(namesOf(drawing), agent, name));

/** @param {Drawing} drawing @param {number[]} position @returns {Drawing} */
export const addAgent = (drawing, position) =>
  withNames({ ...drawing, positions: [...drawing.positions, rounded(position)] }, [...namesOf(drawing), ""]);

/** @param {Drawing} drawing @param {number} agent @param {number[]} position @returns {Drawing} */
export const moveAgent = (drawing, agent, position) => ({
  ...drawing,
  positions: withItem(drawing.positions, agent, rounded(position)),
});

/** @param {Drawing} drawing @param {number} agent @returns {Drawing} */
export function deleteAgent(drawing, agent) {
  const networks = drawing.networks.map((links) =>
    links
      .filter(([source, target]) => source !== agent && target !== agent)
      .map(([source, target, weight]) => [...[source, target].map((end) => (end > agent ? end - 1 : end)), weight]),
  );
  return withNames(
    { positions: withoutItem(drawing.positions, agent), networks },
    withoutItem(namesOf(drawing), agent),
  );
}

/**
 * The events as they are once an agent is deleted: its own go with it, and the rest stay with their agents.
 * @param {RunEvent[]} events @param {number} deleted @returns {RunEvent[]}
 */
export function eventsWithout(events, deleted) {
  const roles = ["agent", "source", "target"];
  const renumbered = (agent) => (agent > deleted ? agent - 1 : agent);
  return events
    .filter((event) => roles.every((role) => event[role] !== deleted))
    .map((event) => {
      const moved = { ...event };
      for (const role of roles) if (event[role] > deleted) moved[role] = renumbered(event[role]);
      if (event.agents) moved.agents = event.agents.filter((agent) => agent !== deleted).map(renumbered);
      return moved;
    })
    .filter(({ agents }) => agents?.length !== 0);
}

/**
 * New links get the median weight.
 * @param {Drawing} drawing
 * @param {number} page
 * @param {number[][]} pairs
 * @returns {Drawing}
 */
export function addLinks(drawing, page, pairs) {
  const links = drawing.networks[page];
  const weight = links.map((link) => link[2]).sort((a, b) => a - b)[links.length >> 1] ?? USUAL_WEIGHT;
  const fresh = pairs.filter(([source, target]) => source !== target && !findLink(links, [source, target]));
  return fresh.length ? withLinks(drawing, page, [...links, ...fresh.map((pair) => [...pair, weight])]) : drawing;
}

/**
 * @param {Drawing} drawing
 * @param {number} page
 * @param {number[]} pair
 * @param {number} weight 0 deletes the link
 * @returns {Drawing}
 */
export function setWeight(drawing, page, [source, target], weight) {
  const links = drawing.networks[page].map((link) =>
    link[0] === source && link[1] === target ? [source, target, weight] : link,
  );
  return withLinks(
    drawing,
    page,
    links.filter((link) => link[2] > 0),
  );
}

/**
 * If the opposite link exists too, the two swap weights.
 * @param {Drawing} drawing
 * @param {number} page
 * @param {number[]} pair
 * @returns {Drawing}
 */
export function reverseLink(drawing, page, pair) {
  const between = (link) => pair.includes(link[0]) && pair.includes(link[1]);
  return withLinks(
    drawing,
    page,
    drawing.networks[page].map((link) => (between(link) ? [link[1], link[0], link[2]] : link)),
  );
}

/** A spot far from every agent, for one added by keyboard. @param {Drawing} drawing @returns {number[]} */
export function freeSpot({ positions }) {
  const spots = Array.from({ length: 400 }, (_, k) => {
    const angle = 2.4 * k;
    const radius = 0.5 * Math.sqrt(1 - k / 400);
    return [0.5 + radius * Math.sin(angle), 0.5 - radius * Math.cos(angle)];
  });
  const room = spots.map(([x, y]) => Math.min(9, ...positions.map(([u, v]) => Math.hypot(x - u, y - v))));
  return spots[room.indexOf(Math.max(...room))];
}
