/** Measurements taken inside the page. Loaded before its own scripts. */

/** @param {string} name @returns {any} a module of the page's model */
const pageModule = (name) => /** @type {any} */ (window).dsvmModules[`model/${name}.js`];

/**
 * Resolves once a frame in which the condition held has been painted.
 * @param {() => any} condition
 * @returns {Promise<number>}
 */
async function painted(condition) {
  do await new Promise(requestAnimationFrame);
  while (!condition());
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now();
}

/** @param {string} id @returns {any} */
const graphData = (id) => /** @type {any} */ (document.querySelector(`#${id} .graph`))?.data;

/** @returns {Promise<Record<string, number>>} seconds until a picture moves and all are drawn, and what came before */
async function firstVisit() {
  performance.setResourceTimingBufferSize(1000);
  const isMoving = () => performance.getEntriesByName("first-frame").length;
  const moving = await painted(isMoving);
  const drawn = await painted(() => ["decision", "parameters", "loss", "gradient"].every(graphData));
  const fetched = /** @type {PerformanceResourceTiming[]} */ (performance.getEntries());
  const before = fetched.filter(({ responseEnd }) => responseEnd <= moving);
  const kilobytes = before.reduce((sum, { transferSize }) => sum + transferSize, 0) / 1000;
  return { moving: moving / 1000, drawn: drawn / 1000, requests: before.length, kilobytes };
}

const probes = {
  firstVisit: firstVisit(),

  /**
   * Moves the α slider.
   * @param {number} stop
   * @returns {Promise<number[]>} ms until every chart shows the new run, and until its axes fit it
   */
  async slide(stop) {
    const [{ player }, { configuration }] = ["player", "state"].map(pageModule);
    const charts = ["parameters", "loss", "gradient"];
    const before = charts.map(graphData);
    const slider = /** @type {HTMLInputElement} */ (document.getElementById("slide-alpha"));
    const start = performance.now();
    slider.valueAsNumber = stop;
    slider.dispatchEvent(new Event("input"));
    const isNew = (id, k) => graphData(id) !== before[k];
    const drawn = await painted(
      () =>
        player.frame.run.scenario.alpha === configuration.settings.alpha.stops[stop] &&
        charts.every((id, k) => isNew(id, k) || document.getElementById(id)?.matches(".sketched")),
    );
    return [drawn - start, (await painted(() => charts.every(isNew))) - start];
  },

  /** @param {number} stop of the α slider @returns {Promise<number>} ms until both of Stability's charts show it */
  async slideStability(stop) {
    const alpha = pageModule("state").configuration.settings.alpha.stops[stop];
    const slider = /** @type {HTMLInputElement} */ (document.getElementById("slide-alpha"));
    const traces = (id) => /** @type {any} */ (document.querySelector(`#${id} .js-plotly-plot`)).data;
    const start = performance.now();
    slider.valueAsNumber = stop;
    slider.dispatchEvent(new Event("input"));
    const isNew = () =>
      traces("rates").at(-1).x[0] === alpha && traces("spectrum").some(({ name }) => name === `α = ${alpha}`);
    return (await painted(isNew)) - start;
  },

  /** Kicks an agent at the playhead. @returns {Promise<number>} ms until the new run is playing on from there */
  async kick() {
    const [{ player }, { state }] = ["player", "state"].map(pageModule);
    document.getElementById("open-act")?.click();
    await new Promise((resolve) => setTimeout(resolve, 300));
    const start = performance.now();
    document.getElementById("act-kick")?.click();
    const { events } = state.scenario;
    return (
      (await painted(() => player.frame.run.scenario.events === events && player.frame.t > events.at(-1).at)) - start
    );
  },

  /** Plays the run from its start to its end. @returns {Promise<number[]>} the gaps between frames, in ms */
  async play() {
    const { player } = pageModule("player");
    document.getElementById("restart")?.click();
    const times = [];
    do times.push(await new Promise(requestAnimationFrame));
    while (times.length < 3 || !player.frame.ended);
    return times.slice(1).map((time, k) => time - times[k]);
  },
};
Object.assign(window, { probes });
