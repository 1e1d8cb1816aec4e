/** Opens one of a class's pages with no browser: its real markup and scripts, a clock by hand, and a made-up relay. */

import { readFileSync } from "node:fs";
import { mock } from "node:test";
import { Window } from "happy-dom";

export const OVALS = {
  size: 6,
  factors: [
    [-1, 0],
    [-1, 1],
    [0, 0],
    [0, 1],
    [1, 1],
  ],
  weights: [1, 1, 0.5, Math.SQRT1_2, 0.5],
};
export const PLAN = {
  ...{ phase: "learning", round: 1, kernel: "ovals", network: "exponential", rate: 8, loss: 0 },
  ...{ split: false, locked: false, revealed: false, tracker: true, shape: [0, 0, 1, 1, 0] },
};
/** The classifier whose border is a circle of this radius. */
export const circle = (radius) => [0, 0, 2, 0, 2, -(radius ** 2)];
export const BOX = { width: 400, height: 300 };
export const clock = { now: 0 };
/** By route: a function of the request's body that gives the reply, or a status and a sentence. */
export const relay = {};
export const requests = [];

/** A pen that keeps what was last painted, as strokes with their points in pixels. */
function recorder(canvas) {
  let points = [];
  let dash = [];
  const to = (x, y) => Number.isFinite(x + y) && points.push([x, y]);
  const pen = {
    ...{ setTransform() {}, moveTo: to, lineTo: to },
    clearRect: () => Object.assign(canvas, { strokes: [], fills: [], texts: [] }),
    beginPath: () => (points = []),
    setLineDash: (lengths) => (dash = lengths),
    stroke: () => canvas.strokes.push({ points, dash, width: pen.lineWidth, colour: pen.strokeStyle }),
    fill: () => canvas.fills.push({ points, colour: pen.fillStyle }),
    fillText: (...text) => canvas.texts.push(text),
  };
  return pen;
}

export async function pass(ms) {
  for (let left = ms; left >= 0; left -= 5) {
    await new Promise(setImmediate);
    if (!left) return;
    clock.now += 5;
    mock.timers.tick(5);
  }
}

export function blankPage(name, search = "") {
  const window = new Window({ url: `http://192.168.1.7/class${search}` });
  const template = readFileSync(
    new URL(`../../../components/web/templates/class/${name}.html`, import.meta.url),
    "utf8",
  );
  const facts = { code: "ABCDEF", kernels: { ovals: OVALS, other: OVALS }, seats: 300, lifeSeconds: 100 };
  const markup = template
    .replace('"{{ name }}">', '"ovals"></option><option value="other">')
    .replace(/\{[%{].*?[%}]\}/g, "");
  window.document.body.innerHTML = `${markup}<script id="facts" type="application/json">${JSON.stringify(facts)}</script>`;
  const size = { clientWidth: { get: () => BOX.width }, clientHeight: { get: () => BOX.height } };
  Object.defineProperties(window.HTMLElement.prototype, size);
  Object.assign(window.HTMLCanvasElement.prototype, {
    getContext() {
      return recorder(this);
    },
    getBoundingClientRect: () => ({ left: 10, top: 20, width: BOX.height }),
  });
  const names = ["var(--agent-0)"];
  const colourOf = (name) => `rgb(${names.includes(name) ? names.indexOf(name) : names.push(name) - 1}, 0, 0)`;
  const { document, location, localStorage, ResizeObserver } = window;
  const make = document.createElement.bind(document);
  // The colours are stood in for, since no stylesheet is read.
  document.createElement = (tag) =>
    tag === "i" ? Object.defineProperty(make(tag), "style", { value: {} }) : make(tag);
  // Newer versions of Node have one of their own, which cannot be assigned.
  Object.defineProperty(globalThis, "navigator", { value: {}, configurable: true });
  Object.assign(globalThis, {
    ...{ window, document, location, localStorage, ResizeObserver, devicePixelRatio: 1 },
    addEventListener: window.addEventListener.bind(window),
    getComputedStyle: ({ style }) => ({ color: colourOf(style.color), fontSize: "16px", fontFamily: "sans" }),
    fetch: async (url, { body, headers }) => {
      const route = url.pathname.split("/").at(-1);
      requests.push({ route, at: clock.now, secret: headers["X-Secret"], ...JSON.parse(body) });
      const reply = relay[route](JSON.parse(body));
      const [status, content] = Array.isArray(reply) ? [reply[0], { error: reply[1] }] : [200, reply];
      const bytes = new TextEncoder().encode(JSON.stringify(content));
      return { ok: status === 200, status, headers: { get: () => "application/json" }, arrayBuffer: async () => bytes };
    },
  });
  mock.timers.enable({ apis: ["setTimeout"] });
  mock.method(performance, "now", () => clock.now);
}

export const part = (id) => document.getElementById(id);
export const textOf = (id) => part(id).textContent;
export const last = (route) => requests.findLast((each) => each.route === route);
export const fire = (id, type, more = {}) =>
  part(id).dispatchEvent(Object.assign(new window.Event(type, { cancelable: true }), more));

/** The least and the greatest distance of a stroke from the board's centre, in the plane's units. */
export function radii({ points }) {
  const distances = points.map(([x, y]) => Math.hypot(x - 150, y - 150) / 100);
  return [Math.min(...distances), Math.max(...distances)].map((distance) => Number(distance.toFixed(1)));
}
