/**
 * The life of a run, as a pure function from a state and an event to the next state and its effects.
 * session.js feeds it the events, and carries the effects out.
 */

const NEW_DATA = ["dataset", "painted", "kernel", "degree", "components"];

/**
 * @typedef {object} Life
 * @property {"idle" | "tuning" | "solving" | "solved" | "stopped" | "refused"} phase
 * @property {number} turn counts the jobs. News from an earlier one is ignored.
 * @property {"answered" | "young" | "outdated"} request While it is young, a change waits for its answer and so
 *   outdates it. A dragged slider then shows runs, and does not just cancel them.
 * @property {"at the playhead" | "from the start" | "once caught up"} entrance how the next run comes on show
 * @property {Scenario | null} scenario the present one
 * @property {Tuning | null} tuning what to ask for before solving
 * @property {Suggested | null} suggested
 * @property {Run | null} run the one that this turn's job is for, once it has answered
 * @property {boolean} isShown whether that run is on show
 */

/** @typedef {{pca?: boolean, for_method?: boolean, kept?: string[]}} Tuning */

/**
 * @typedef {PageEvents["scenario"] & ChangeFacts} Change
 * @typedef {object} ChangeFacts
 * @property {Scenario} scenario
 * @property {boolean} isTuned whether the user has set any of what a suggestion sets
 * @property {boolean} hasOwnStep whether the method may need another step size
 * @property {boolean} isWorthReplaying whether the network has changed under a run that had played to its end
 */

/**
 * @typedef {({type: "changed"} & Change)
 *   | {type: "suggest" | "stop" | "solve again"}
 *   | {type: "patience over" | "ended", turn: number}
 *   | {type: "tuning", turn: number, status: Progress, changes?: Partial<Scenario>}
 *   | {type: "news", turn: number, status: Progress, run: Run, hasGrown: boolean, playhead: number}
 *   | {type: "failed", turn: number, status: Progress}
 *   | {type: "remedy", turn: number, remedy: Progress["remedy"]}} LifeEvent
 */

/**
 * @typedef {{type: "cancel"}
 *   | {type: "start", turn: number, tuning: Tuning | null}
 *   | {type: "say", status: Progress}
 *   | {type: "accept", changes: Partial<Scenario>}
 *   | {type: "show", run: Run, fromStart: boolean}
 *   | {type: "announce" | "cut short", run: Run}
 *   | {type: "follow up", turn: number, run: Run}} LifeEffect
 */

/** @typedef {[Life, LifeEffect[]]} Step */

/** @type {Life} */
export const IDLE = {
  phase: "idle",
  turn: 0,
  request: "answered",
  entrance: "at the playhead",
  scenario: null,
  tuning: null,
  suggested: null,
  run: null,
  isShown: false,
};

/** @param {Life} life @param {LifeEvent} event @returns {Step} */
export function nextLife(life, event) {
  if ("turn" in event && event.turn !== life.turn) return [life, []];
  switch (event.type) {
    case "changed":
      return changed(life, event);
    case "suggest":
      return ask({ ...life, tuning: { pca: true } }, []);
    case "solve again":
      return ask(life, []);
    case "stop":
      return stopped(life);
    case "patience over":
      return answered(life, []);
    case "tuning":
      return tuned(life, event);
    case "news":
      return grown(life, event);
    case "failed":
      return answered({ ...life, phase: "refused" }, [{ type: "say", status: event.status }]);
    case "ended":
      return ended(life);
    case "remedy": {
      const { run, suggested } = life;
      return [life, [{ type: "say", status: { state: "done", run, suggested, remedy: event.remedy } }]];
    }
  }
}

/** Starts a job for the present scenario, unless a young request is to be waited for. @param {Life} life @param {LifeEffect[]} effects @returns {Step} */
function ask(life, effects) {
  if (life.request !== "answered") return [{ ...life, request: "outdated" }, effects];
  const { tuning } = life;
  const turn = life.turn + 1;
  return [
    { ...life, phase: tuning ? "tuning" : "solving", turn, request: "young", run: null, isShown: false },
    [
      ...effects,
      { type: "cancel" },
      { type: "say", status: { state: tuning ? "suggesting" : "asking" } },
      { type: "start", turn, tuning },
    ],
  ];
}

/** Ends the wait, and asks again if a change came during it. @param {Life} life @param {LifeEffect[]} effects @returns {Step} */
function answered(life, effects) {
  /** @type {Life} */
  const free = { ...life, request: "answered" };
  return life.request === "outdated" ? ask(free, effects) : [free, effects];
}

/** @param {Life} life @param {Change} change @returns {Step} */
function changed(life, change) {
  const suggested = change.cause === "suggestion" ? life.suggested : null;
  const entrance = entranceAfter(life, change);
  return ask({ ...life, scenario: change.scenario, suggested, entrance, tuning: tuningAfter(life, change) }, []);
}

/** @param {Life} life @param {Change} change @returns {Life["entrance"]} */
function entranceAfter({ entrance }, { cause, changed, isWorthReplaying }) {
  const isOtherRun = cause === "load" || cause === "file" || (cause === "edit" && changed.includes("dataset"));
  if (isOtherRun || isWorthReplaying || entrance === "from the start") return "from the start";
  return changed.includes("events") ? "once caught up" : "at the playhead";
}

/** @param {Life} life @param {Change} change @returns {Tuning | null} */
function tuningAfter({ tuning }, { cause, changed, kept, isTuned, hasOwnStep }) {
  if (cause === "file") return { pca: false, kept };
  if (cause !== "edit") return null;
  if (!isTuned && changed.some((name) => NEW_DATA.includes(name))) return { pca: false };
  if (!isTuned && tuning) return tuning;
  return hasOwnStep && changed.includes("method") ? { for_method: true } : null;
}

/** @param {Life} life @returns {Step} */
function stopped(life) {
  const run = life.request === "outdated" ? null : life.run;
  /** @type {LifeEffect[]} */
  const effects = [{ type: "cancel" }];
  if (life.run && life.isShown) effects.push({ type: "cut short", run: life.run });
  effects.push({ type: "say", status: { state: "cancelled", run: life.isShown ? run : null } });
  return [{ ...life, phase: "stopped", turn: life.turn + 1, request: "answered", tuning: null }, effects];
}

/** @param {Life} life @param {{status: Progress, changes?: Partial<Scenario>}} news @returns {Step} */
function tuned(life, { status, changes }) {
  if (life.request === "outdated") return answered(life, []);
  if (!changes) {
    const state = status.state === "running" ? "suggesting" : status.state;
    return answered(life, [{ type: "say", status: { ...status, state } }]);
  }
  /** @type {Suggested} */
  const suggested = { changes, subject: life.tuning?.for_method ? "method" : "data" };
  return answered({ ...life, tuning: null, suggested }, [{ type: "accept", changes }]);
}

/** @param {Life} life @param {{status: Progress, run: Run, hasGrown: boolean, playhead: number}} news @returns {Step} */
function grown(life, { status, run, hasGrown, playhead }) {
  /** @type {LifeEffect[]} */
  const effects = [];
  let { entrance, isShown } = life;
  const isBehind = () => entrance === "once caught up" && !run.complete && run.endTime <= playhead;
  if (!isShown && run.count && !isBehind()) {
    effects.push({ type: "show", run, fromStart: entrance === "from the start" });
    isShown = true;
    // An outdated run does not use up the entrance of other data.
    if (entrance === "from the start" && run.scenario.dataset === life.scenario?.dataset) entrance = "at the playhead";
  }
  if (isShown && (hasGrown || run.complete)) effects.push({ type: "announce", run });
  effects.push({ type: "say", status: { ...status, run, suggested: life.suggested } });
  return answered({ ...life, run, entrance, isShown }, effects);
}

/** @param {Life} life @returns {Step} */
function ended(life) {
  const { run, turn } = life;
  return run?.verdict
    ? [{ ...life, phase: "solved" }, [{ type: "follow up", turn, run }]]
    : [{ ...life, phase: "stopped" }, []];
}
