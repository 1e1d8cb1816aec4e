import assert from "node:assert/strict";
import { test } from "node:test";
import { BOX, blankPage, circle, clock, OVALS, PLAN, part, radii, textOf } from "./page.js";

blankPage("teacher");
const { readLook } = await import("../../../assets/js/charts/look.js");
const { project } = await import("../../../assets/js/features/live/projector.js");
readLook();

const pupilsOf = (sizes, more = {}) =>
  sizes.map((size, seat) => ({
    seat,
    id: `id${seat}`,
    name: "",
    round: 1,
    x: circle(size),
    pull: 0,
    wrong: 0,
    ...more,
  }));

function shown(pupils, changes = {}) {
  project({ ...PLAN, seats: pupils.map(({ seat }) => seat), ...changes }, pupils, OVALS, {});
  return `${textOf("status")} [${part("status").className}]`;
}

const [same, apart] = [pupilsOf([1, 1, 1, 1]), pupilsOf([1, 2, 1, 2])];
for (const [pupils, changes, heading] of [
  [[], { phase: "waiting" }, "Waiting for students []"],
  [same, { phase: "waiting", revealed: true }, "4 agents, each with the curve it would learn alone []"],
  [same, { phase: "paused" }, "Paused, with 4 agents []"],
  [[], { revealed: true }, "Nobody is here []"],
  [[], { muted: ["id0"] }, "Nobody is heard []"],
  [pupilsOf([1], { uses_shape: true }), {}, "One agent, with nobody to learn from. Its curve is 100% right []"],
  [same, { seats: [0, 1, 2, 3, 4] }, "5 agents are learning []"],
  [same, { round: 2 }, "4 agents are learning []"],
  [pupilsOf([1, 1], { x: [] }), {}, "2 agents are learning []"],
  [pupilsOf([1, 1], { pull: 1 }), {}, "2 agents are learning: nearly there []"],
  [pupilsOf([1, 1.11]), {}, "2 agents are learning: 0.12 apart []"],
  [pupilsOf([1, 1, 1, 2]), { split: true }, "Two halves are learning: 1.5 apart within a half []"],
  [pupilsOf([1, 2]), { tracker: false }, "With no tracker, 2 agents are 1.5 apart []"],
  [pupilsOf([1, 1.11]), { tracker: false }, "With no tracker, 2 agents are 0.12 apart []"],
  [pupilsOf([1, 1]), { tracker: false, revealed: true }, "All 2 agents agree. Their mean curve is 100% right [agreed]"],
  [pupilsOf([2, 2]), { revealed: true }, "All 2 agents agree. The shared curve is 35% right []"],
  [
    pupilsOf([1, 1], { uses_shape: true, wrong: 5 }),
    { phase: "waiting" },
    "2 agents, each with the curve it would learn alone []",
  ],
  [apart, { split: true }, "Each half agrees within itself [agreed]"],
  [apart, { split: true, revealed: true }, "Each half agrees within itself. Their curves are 100% and 35% right []"],
  [pupilsOf([1, 1]), { revealed: true }, "All 2 agents agree. The shared curve is 100% right [agreed]"],
  [[{ ...same[0], uses_shape: true }, same[1], { ...same[2], wrong: 9 }], {}, "All 3 agents agree [agreed]"],
  [
    [
      { ...same[0], uses_shape: true },
      { ...same[1], wrong: 9 },
    ],
    {},
    "All 2 agents agree. The shared curve is 100% right. 1 student has points that contradict the hidden shape [warning]",
  ],
]) {
  test(heading, () => assert.equal(shown(pupils, changes), heading));
}

test("each curve is drawn in its place and colour, with the shape once it is revealed", () => {
  shown(pupilsOf([0.5, 1.2, 9]), { revealed: true });
  const [small, large, , shape] = part("plot").strokes;
  assert.deepEqual([small, large, shape].flatMap(radii), [0.5, 0.5, 1.2, 1.2, 1, 1]);
  assert.deepEqual([small.colour === large.colour, shape.dash.length, part("plot").style.width], [false, 2, "300px"]);
  assert.match(textOf("caption"), /^Dashed.*1 agent with no curve in view.*stay on the phones/);
});

const centres = () =>
  [...part("network").querySelectorAll("circle")].map((disc) =>
    ["cx", "cy"].map((name) => Number(disc.getAttribute(name))),
  );

test("the network is a ring for each half, clockwise from the top, inside its box", () => {
  shown(same);
  const [top, right, bottom, left] = centres();
  const reach = 150 - top[1];
  assert.ok(reach > 110 && reach < 140);
  assert.deepEqual(
    [top, right, bottom, left].flat().map(Math.round),
    [200, 150 - reach, 200 + reach, 150, 200, 150 + reach, 200 - reach, 150].map(Math.round),
  );
  assert.equal(part("network").firstChild.getAttribute("aria-label"), "4 agents and 8 links");
  shown(same, { split: true });
  assert.deepEqual(
    centres().map(([x]) => Math.round(x)),
    [100, 300, 100, 300],
  );
  assert.ok(centres().every(([, y]) => Math.abs(y - 150) < BOX.width / 4));
});

test("in a crowd the curves are thin, and the student who is sought has theirs and their links picked out", () => {
  const crowd = pupilsOf(Array(61).fill(1));
  shown(crowd.slice(1));
  const usual = part("plot").strokes[0].width;
  assert.match(textOf("links"), /Who sends to whom/);
  shown(crowd);
  assert.match(textOf("links"), /The links of number 1\b/);
  part("find").value = "42";
  shown(crowd);
  part("find").value = "";
  const { strokes } = part("plot");
  assert.deepEqual([strokes.length, strokes.at(-1).colour, centres().length], [62, strokes[41].colour, 62]);
  assert.deepEqual(centres().at(-1), centres()[41]);
  assert.ok(strokes[0].width < usual && usual < strokes.at(-1).width);
  assert.match(textOf("links"), /The links of number 42/);
});

test("the disagreement is drawn for the last minute, level with the label of its value", () => {
  for (const [seconds, spread] of [
    [100, 5],
    [170, 1],
    [200, 0.01],
  ]) {
    clock.now = 1000 * seconds;
    shown(pupilsOf([1, Math.sqrt(1 + 2 * spread)]));
  }
  const { strokes, texts } = part("history");
  const heightOf = Object.fromEntries(texts.map(([text, , y]) => [text, Math.round(y)]));
  const { points } = strokes.at(-1);
  assert.deepEqual(
    points.map(([, y]) => Math.round(y)),
    [heightOf[1], heightOf[0.01]],
  );
  assert.deepEqual(
    strokes.slice(0, 5).map((each) => Math.round(each.points[0][1])),
    texts.map(([text]) => heightOf[text]),
  );
  assert.deepEqual(
    texts.map(([text]) => text),
    ["10", "1", "0.1", "0.01", "0.001"],
  );
  const [[start], [end]] = strokes[0].points;
  assert.deepEqual(
    [points[0][0], points[1][0], end].map(Math.round),
    [start, (start + end) / 2, BOX.width].map(Math.round),
  );
  assert.ok(start > 30 && start < 70 && heightOf[10] > 0 && heightOf[0.001] < BOX.height);
});

test("the register puts those who need a look first, finds a name however it is spelt, and keeps the focus", () => {
  const pupils = pupilsOf([1, 1, 1, 5, 1, 1, 1, 1, 1], { uses_shape: true });
  Object.assign(pupils[0], { name: "Łukasz Zoë 7" });
  Object.assign(pupils[4], { wrong: 4 });
  Object.assign(pupils[5], { wrong: 12 });
  const listed = (sought) => {
    part("find").value = sought;
    shown(pupils, { seats: [0, 3, 4, 5, 6, 7, 8], muted: ["id2"] });
    return [...part("students").children].map(
      (row) => `${row.firstChild.textContent} ${row.querySelector("em").textContent}`,
    );
  };
  assert.deepEqual(listed("").slice(0, 6), [
    "5 against the shape",
    "6 against the shape",
    "4 far off",
    "3 muted",
    "1 ",
    "7 ",
  ]);
  part("students").querySelector("[data-id=id0] button").focus();
  assert.deepEqual(listed(" lukasz ZOE "), ["1 "]);
  assert.equal(document.activeElement.getAttribute("aria-label"), "Mute Łukasz Zoë 7");
  assert.deepEqual(listed("7"), ["7 "]);
});

test("the heading keeps its agreement through a wobble, but does not start one with it", () => {
  const wobbling = pupilsOf([1, 1], { pull: 0.03 });
  const headings = [apart, wobbling, same, wobbling].map((pupils) => shown(pupils).includes("agree"));
  assert.deepEqual(headings, [false, false, true, true]);
});

test("the network is drawn again only if it has changed, and a crowd's shows the links of one student", () => {
  const links = () => part("network").querySelectorAll("path").length;
  shown(same);
  const [drawing, few] = [part("network").firstChild, links()];
  shown(apart);
  assert.ok(part("network").firstChild === drawing && few > 0);
  shown(pupilsOf(Array(61).fill(1)));
  const radii = [...part("network").querySelectorAll("circle")].map((disc) => Number(disc.getAttribute("r")));
  const [first, second] = centres();
  assert.ok(2 * radii[0] < Math.hypot(first[0] - second[0], first[1] - second[1]), "the dots do not touch");
  assert.ok(first[1] >= radii.at(-1) && first[1] < 20, "the numbered disc just fits");
  assert.ok(links() <= 3 * few);
});

test("the disagreement has a gap while nobody learns, stays in view at zero, and has its labels at the left", () => {
  const pointsAfter = (seconds, pupils, changes) => {
    clock.now = 1000 * seconds;
    shown(pupils, changes);
    return part("history").strokes.at(-1).points;
  };
  assert.equal(pointsAfter(1000, apart, { phase: "paused" }).length, 0);
  assert.equal(pointsAfter(1001, same.slice(0, 1)).length, 0);
  pointsAfter(1002, same);
  const points = pointsAfter(1003, same.slice(0, 2));
  const { strokes, texts, style } = part("history");
  const lowest = texts.at(-1)[2];
  assert.ok(points.length === 2 && points.every(([, y]) => y > lowest + 40 && y < BOX.height));
  assert.equal(Math.round(points[0][0]), Math.round(strokes[0].points[0][0]));
  assert.ok(texts.every(([, x]) => x === 0));
  assert.deepEqual([style.width, style.height], ["400px", "300px"]);
  const agreed = strokes[5];
  assert.ok(agreed.dash.length && agreed.points[0][1] > texts[3][2] && agreed.points[0][1] < lowest);
  assert.ok(strokes[0].width < strokes.at(-1).width && strokes.at(-1).width < 4);
});
