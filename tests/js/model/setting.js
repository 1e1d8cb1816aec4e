/** A small configuration, and what the model needs of a browser. Import it before the model's other modules. */

import { configuration } from "../../../assets/js/model/state.js";

export const motion = { matches: false };
const waiting = [];
Object.assign(globalThis, {
  matchMedia: () => motion,
  requestAnimationFrame: (callback) => waiting.push(callback),
});

/** Runs one animation frame, and says whether anything had asked for it. */
export function animate(now) {
  const callbacks = waiting.splice(0);
  for (const callback of callbacks) callback(now);
  return callbacks.length;
}

export const pickWith = (random) => (items) => items[Math.floor(random() * items.length)];

Object.assign(configuration, {
  defaults: {
    ...{ dataset: "circle", kernel: "quadratic", points: 60, split: "shares", components: 0, plot_columns: null },
    ...{ alpha: 10, mu: 3, finish: "arrival", duration: 2, method: "tracking", topology: "paper", agents: 5 },
    ...{ switching: "reshuffle", drawing: null, painted: [], file: null, events: [] },
  },
  settings: { agents: { group: "network" }, alpha: { group: "learning" } },
  methods: { tracking: { ownStep: false }, dgd: { ownStep: true } },
  examples: { opening: { alpha: 1 } },
  generated: ["circle", "moons"],
  suits: { moons: { kernel: "rbf", points: 200 } },
});
