/** Prints the small changes that can be made to a script, as mutants.py lists them for Python. Its text comes on stdin. */

import { readFileSync } from "node:fs";
import { parse } from "acorn";

const OTHER_OPERATOR = {
  ...{ "<": ">=", "<=": ">", ">": "<=", ">=": "<", "===": "!==", "!==": "===" },
  ...{ "+": "-", "-": "+", "*": "/", "/": "*", "&&": "||", "||": "&&" },
};
const OTHER_FUNCTION = { min: "max", max: "min", some: "every", every: "some" };
const DEEDS = ["CallExpression", "ChainExpression", "AssignmentExpression"];

const source = readFileSync(0, "utf8");
const textOf = ({ start, end }) => source.slice(start, end);

function replacement(node) {
  const { type, operator, value } = node;
  if (["BinaryExpression", "LogicalExpression"].includes(type) && OTHER_OPERATOR[operator])
    return `((${textOf(node.left)}) ${OTHER_OPERATOR[operator]} (${textOf(node.right)}))`;
  if (type === "UnaryExpression" && operator === "!") return `(${textOf(node.argument)})`;
  if (type === "Literal" && typeof value === "boolean") return String(!value);
  if (type === "Literal" && typeof value === "number")
    return String(Number.isInteger(value) && value <= 2 ? value + 1 : 3 * value);
  if (type === "MemberExpression" && !node.computed && Object.hasOwn(OTHER_FUNCTION, node.property.name))
    return `(${textOf(node.object)}).${OTHER_FUNCTION[node.property.name]}`;
  if (type === "ThrowStatement" || (type === "ExpressionStatement" && DEEDS.includes(node.expression.type))) return ";";
  return null;
}

function* mutants(node) {
  const after = node.type && replacement(node);
  if (after) yield { line: node.loc.start.line, start: node.start, end: node.end, before: textOf(node), after };
  for (const child of Object.values(node)) if (child && typeof child === "object") yield* mutants(child);
}

const found = [...mutants(parse(source, { ecmaVersion: "latest", sourceType: "module", locations: true }))];
// Python counts characters otherwise, so the one that is asked for is applied here.
const chosen = found[process.argv[2]];
console.log(chosen ? source.slice(0, chosen.start) + chosen.after + source.slice(chosen.end) : JSON.stringify(found));
