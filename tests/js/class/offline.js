/**
 * Runs real agents with no server, for tests/components/live/test_agent.py, which knows the optimum.
 * In: a kernel, everyone's points, and stages. Out: every present agent's x after each stage.
 */

import { readFileSync } from "node:fs";
import { Agent } from "../../../assets/js/features/live/agent.js";
import { Cost } from "../../../assets/js/features/live/cost.js";
import { agreement, neighbours } from "../../../assets/js/features/live/room.js";
import { seeded } from "./seeded.js";

const { kernel, points, stages, seed } = JSON.parse(readFileSync(0, "utf8"));
const random = seeded(seed);
const fresh = (seat) => new Agent(new Cost(kernel, points[seat]));
const agents = points.map((_, seat) => fresh(seat));
const lone = agents.map(({ x }) => x);

const results = stages.map(({ ticks, loss = 0, slow = [], reloaded = [], painted = {}, ...settings }) => {
  const room = { network: "exponential", ...settings };
  for (const seat of reloaded) agents[seat] = fresh(seat);
  for (const [seat, own] of Object.entries(painted)) agents[seat].cost = new Cost(kernel, own);
  let declared = null;
  for (let tick = 0; tick < ticks; tick++) {
    for (const seat of room.seats) {
      if (random() > (slow.includes(seat) ? 0.3 : 0.9)) continue;
      const around = neighbours(room, seat);
      for (const from of [...around.sources, around.group[tick % around.group.length]]) {
        const { x, totals } = agents[from].message();
        if (from !== seat && random() >= loss) agents[seat].receive({ seat: from, x, total: totals[seat] });
      }
      agents[seat].keepOnly(around.group);
      agents[seat].tick(around, room.tracker);
    }
    const present = room.seats.map((seat) => agents[seat]);
    if (tick > room.seats.length && agreement(present).agreed) declared ??= present.map(({ x }) => x);
  }
  return { x: room.seats.map((seat) => agents[seat].x), declared };
});
console.log(JSON.stringify({ lone, results }));
