/** An agent with a seat in a room. A student's page has one, and the teacher's has one for each simulated student. */

import { required } from "../../lib/required.js";
import { Refusal, randomHex } from "../../net/api.js";
import { Agent } from "./agent.js";
import { wrongPoints } from "./conflicts.js";
import { Cost } from "./cost.js";
import { keepUp } from "./line.js";
import { neighbours } from "./room.js";

const IDLE_MS = 500;
const OTHERS_HEARD = 2;
const MOST_MISSES = 10;

export class Member {
  /** @type {Room | null} */
  room = null;
  /** @type {Agent | null} */
  agent = null;
  /** What it would learn alone. @type {number[]} */
  lone = [];
  seated = false;
  left = false;
  #tab = randomHex(6);
  #turn = 0;
  #misses = 0;

  /** @param {string} code @param {Belongings} own @param {Record<string, ClassKernel>} kernels @param {Send} send */
  constructor(code, own, kernels, send) {
    this.code = code;
    this.own = own;
    this.kernels = kernels;
    this.send = send;
  }

  /** For use once it has joined. @returns {number} */
  get seat() {
    return required(this.own.seat);
  }

  /** @param {Parameters<typeof keepUp>[1]} report */
  attend(report) {
    return keepUp(async () => (this.left ? 0 : this.#exchange()), report);
  }

  /** @param {number[][]} points */
  setPoints(points) {
    this.own.points = points;
    if (!this.room) return;
    const cost = new Cost(this.kernels[this.room.kernel], points);
    this.lone = cost.alone();
    if (this.agent && this.room.phase !== "waiting") this.agent.cost = cost;
    else this.agent = new Agent(cost);
  }

  /** Its sources, and a few others in turn, who may hold the total of a link that is no more. @returns {number[]} */
  #listened() {
    if (!this.room) return [];
    const { group, sources } = neighbours(this.room, this.seat);
    const others = group.filter((seat) => seat !== this.own.seat && !sources.includes(seat));
    return [...sources, ...others.slice(0, OTHERS_HEARD).map(() => others[this.#turn++ % others.length])];
  }

  /** @param {{code: string, tab: string}} from */
  async #join(from) {
    const { secret, name, seat } = this.own;
    try {
      this.own.seat = (await this.send("join", { ...from, name, seat }, secret)).seat;
      this.seated = true;
      this.#misses = 0;
    } catch (error) {
      // Phones left open on a class that is gone would count as guessing, and bar the next one's door.
      if (error.code !== 404 || ++this.#misses < MOST_MISSES) throw error;
      throw new Refusal("This class is no longer there. If it comes back, reload: your points are kept.", 410);
    }
  }

  /** @returns {Promise<number>} */
  async #exchange() {
    const { own } = this;
    const from = { code: this.code, tab: this.#tab };
    if (!this.seated) await this.#join(from);
    // No room has round 0, so the first message is only a question.
    const said = {
      round: this.room?.round ?? 0,
      ...(this.agent?.message() ?? { x: [], pull: 0, push: [], totals: {} }),
      wrong: this.room ? wrongPoints(this.room.shape, own.points) : 0,
    };
    const { room, letters } = await this.send(
      "relay",
      { ...from, seat: own.seat, ...said, uses_shape: Boolean(own.usesShape), listen: this.#listened() },
      own.secret,
    ).catch((error) => {
      if (error.code !== 404) throw error;
      this.seated = false;
      throw new Refusal("Your seat has to be taken again.", 404);
    });
    const fresh = room.round !== this.room?.round;
    this.room = room;
    if (fresh) {
      this.agent = null;
      this.setPoints(own.points);
    }
    const around = neighbours(room, this.seat);
    const agent = required(this.agent);
    for (const letter of letters) agent.receive(letter);
    agent.keepOnly(around.group.filter((seat) => seat !== own.seat));
    const learning = room.phase === "learning" && room.led;
    if (learning && !fresh && room.seats.includes(own.seat)) agent.tick(around, room.tracker);
    return learning ? 1000 / room.rate : IDLE_MS;
  }
}
