/** The page's scripts and styles use nothing that Safari 15.4 lacks, going by MDN's compatibility data. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { parse } from "acorn";

const data = createRequire(import.meta.url)("@mdn/browser-compat-data");
const OLDEST = 15.4;
const ASSETS = new URL("../../../assets/", import.meta.url);
/** What may be used all the same, and why. */
const ALLOWED = {
  CompressionStream: "net/link.js asks the server instead",
  DecompressionStream: "net/link.js asks the server instead",
  wakeLock: "without it the student is told to keep the screen on",
  inert: "it only keeps an outdated panel from being used for a moment",
  "user-select": "-webkit-user-select stands beside it",
  "scrollbar-width": "it only makes a scrollbar thinner",
  "forced-color-adjust": "Safari has no forced colours",
  "details-content": "it has a rule of its own, and Safari needs none",
};

function isSupported(feature) {
  const entries = [feature.__compat?.support.safari ?? []].flat();
  const plain = entries.filter((entry) => !entry.prefix && !entry.flags && !entry.alternative_name);
  return plain.some(({ version_added }) => Number.parseFloat(String(version_added).replace("≤", "")) <= OLDEST);
}

/** The names that are too new in every group of features that has them. */
function tooNew(groups, isRelevant = () => true) {
  const features = groups.flatMap((group) => Object.entries(group)).filter(([name]) => name !== "__compat");
  const named = (list) => list.map(([name]) => name.replace(/_static$/, ""));
  const old = new Set(named(features.filter(([, feature]) => isSupported(feature))));
  return new Set(named(features).filter((name) => !old.has(name) && isRelevant(name)));
}

const { builtins } = data.javascript;
const OBJECTS = [
  "Array",
  "Object",
  "String",
  "Promise",
  "Set",
  "Map",
  "Math",
  "Number",
  "RegExp",
  "TypedArray",
  "JSON",
];
const INTERFACES = `Element HTMLElement Document Window Navigator HTMLFormElement HTMLInputElement HTMLDialogElement
  CanvasRenderingContext2D AbortSignal URL Blob Response Crypto`.split(/\s+/);
const GLOBALS = tooNew([builtins, data.api], (name) => /^[A-Z]|^request/.test(name));
const MEMBERS = tooNew([...OBJECTS.map((name) => builtins[name]), ...INTERFACES.map((name) => data.api[name])]);
const PROPERTIES = tooNew([data.css.properties]);
const SELECTORS = tooNew([data.css.selectors]);
const AT_RULES = tooNew([data.css["at-rules"]]);
const FUNCTIONS = tooNew([data.css.types, data.css.types.color], (name) => name.length > 3);

function* nodesOf(node) {
  if (node?.type) yield node;
  for (const child of Object.values(node ?? {})) if (typeof child === "object") yield* nodesOf(child);
}

function scriptFindings(source, ownNames = new Set()) {
  const found = [];
  for (const node of nodesOf(parse(source, { ecmaVersion: 2022, sourceType: "module" }))) {
    if (node.type === "StaticBlock") found.push("static block");
    if (/\(\?<[=!]/.test(node.regex?.pattern)) found.push("lookbehind");
    if (GLOBALS.has(node.callee?.name)) found.push(node.callee.name);
    if (node.type === "MemberExpression" && MEMBERS.has(node.property.name) && !ownNames.has(node.property.name))
      found.push(node.property.name);
    if (typeof node.value === "string") found.push(...(node.value.match(/light-dark|color-mix|:modal/g) ?? []));
  }
  return found;
}

function styleFindings(source) {
  const text = source.replace(/\/\*.*?\*\/|"[^"]*"/gs, "");
  const among = (pattern, names) => [...text.matchAll(pattern)].map((match) => match[1]).filter((n) => names.has(n));
  return [
    ...among(/^\s*([a-z-]+):\s/gm, PROPERTIES),
    ...among(/:([a-z-]+)/g, SELECTORS),
    ...among(/@([a-z-]+)/g, AT_RULES),
    ...among(/[\s(]([a-z-]+)\(/g, FUNCTIONS),
    ...(text.match(/&|\bsubgrid\b|overflow[-xy]*: clip|\dcq[a-z]+|\dr?lh\b|\((width|height) [<>]/g) ?? []),
  ];
}

const sources = (ending) =>
  readdirSync(ASSETS, { recursive: true })
    .filter((path) => path.endsWith(ending))
    .map((path) => [path, readFileSync(new URL(path, ASSETS), "utf8")]);

function findings(ending, find) {
  const each = sources(ending).flatMap(([path, source]) => find(source).map((name) => [name, path]));
  return each.filter(([name]) => !(name in ALLOWED)).map(([name, path]) => `${path}: ${name}`);
}

test("the check knows what is too new", () => {
  const script = "a.toSorted(); b.checkVisibility(); new OffscreenCanvas(); /(?<=x)/; a.at(-1); structuredClone(a);";
  assert.deepEqual(scriptFindings(script), ["toSorted", "checkVisibility", "OffscreenCanvas", "lookbehind"]);
  const style = "a:has(b):modal {\n  text-wrap: balance;\n  color: light-dark(red, red);\n  & b {}\n}\n@container {}";
  assert.deepEqual(styleFindings(style), ["text-wrap", "modal", "container", "light-dark", "&"]);
});

test("the scripts run on Safari 15.4", () => {
  // Fields of our own objects, which happen to share their name with something new.
  const own = new Set(["ink", "alpha"]);
  assert.deepEqual(
    findings(".js", (source) => scriptFindings(source, own)),
    [],
  );
});

test("the styles work on Safari 15.4", () => {
  assert.deepEqual(findings(".css", styleFindings), []);
});
