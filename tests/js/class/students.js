/**
 * Whole classes against a real server, with the page's own Member: node students.js URL ROOMS STUDENTS SECONDS [RATE].
 * It prints, for each room, the points, any errors, and everyone's x whenever the teacher looked.
 */

import http from "node:http";
import { keepUp } from "../../../assets/js/features/live/line.js";
import { Member } from "../../../assets/js/features/live/member.js";
import { agreement, cornerPoints, newShape } from "../../../assets/js/features/live/room.js";
import { randomHex } from "../../../assets/js/net/api.js";
import { seeded } from "./seeded.js";

const [url, rooms, students, seconds, rate = 8] = process.argv.slice(2).map((word, k) => (k ? Number(word) : word));
const page = await (await fetch(`${url}class`)).text();
const { kernels } = JSON.parse(page.match(/id="facts">(.*)<\/script>/)[1]);

/** One connection each, as a phone has. Node's fetch would cost more than the server does. */
function connect() {
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
  return (route, body, secret) =>
    new Promise((resolve, reject) => {
      const options = { method: "POST", agent, headers: { "X-Secret": secret }, signal: AbortSignal.timeout(5000) };
      const lost = ({ message }) => reject({ message, code: 0 });
      const read = async (response) => {
        const reply = JSON.parse(Buffer.concat(await response.toArray()));
        if (response.statusCode === 200) resolve(reply);
        else reject({ message: reply.error, code: response.statusCode });
      };
      const request = http.request(`${url}api/class/${route}`, options, (response) => read(response).catch(lost));
      request.on("error", lost).end(JSON.stringify(body));
    });
}

async function teach(number) {
  const [random, send, secret, tab] = [seeded(number), connect(), randomHex(16), randomHex(6)];
  const flags = { split: false, locked: false, revealed: false, removed: [] };
  const plan = {
    phase: "waiting",
    round: 1,
    kernel: "ovals",
    network: "exponential",
    rate,
    loss: 0,
    ...flags,
    shape: newShape(random),
  };
  const { code } = await send("open", { tab, plan, address: url }, secret);
  const record = { points: [], errors: [], looks: [], agreedAt: null, ticks: 0 };
  const report = (trouble) => {
    if (trouble) record.errors.push(trouble.message);
    else if (plan.phase === "learning") record.ticks++;
  };
  const members = Array.from({ length: students }, (_, seat) => {
    record.points.push(cornerPoints(plan.shape, seat, random));
    return new Member(code, { secret: randomHex(16), name: "", seat, points: record.points[seat] }, kernels, connect());
  });
  for (const member of members) member.attend(report);
  let start = 0;
  await keepUp(async () => {
    const { seats, students: pupils } = await send("steer", { tab, plan }, secret);
    const ready = seats.length === students && pupils.every(({ x }) => x.length);
    if (ready && !start) [start, plan.phase] = [performance.now(), "learning"];
    else if (ready) {
      const t = (performance.now() - start) / 1000;
      record.looks.push({ t, x: pupils.map(({ x }) => x) });
      if (agreement(pupils).agreed) record.agreedAt ??= t;
      if (t > seconds || t > (record.agreedAt ?? seconds) + 2) return 0;
    }
    return Math.max(150, 2 * students);
  }, report);
  for (const member of members) member.left = true;
  return record;
}

const records = await Promise.all(Array.from({ length: rooms }, (_, number) => teach(number)));
process.stdout.write(JSON.stringify(records), () => process.exit());
