/** Runs a pure state machine. */

/**
 * An event that an effect brings about waits until the effects before it have been carried out.
 * @template State, Event, Effect
 * @param {State} first
 * @param {(state: State, event: Event) => [State, Effect[]]} next
 * @param {(effect: Effect) => void} perform
 * @returns {{state: State, send: (event: Event) => void}}
 */
export function machine(first, next, perform) {
  /** @type {Event[]} */
  const waiting = [];
  const running = { state: first, send };

  /** @param {Event} event */
  function send(event) {
    if (waiting.push(event) > 1) return;
    try {
      for (const each of waiting) {
        const [state, effects] = next(running.state, each);
        running.state = state;
        for (const effect of effects) perform(effect);
      }
    } finally {
      waiting.length = 0;
    }
  }

  return running;
}
