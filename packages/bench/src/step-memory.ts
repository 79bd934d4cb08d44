// Usage: node step-memory.js ENTRY. Takes three million steps on a graph of one node, with the
// portloom whose root module is ENTRY, and prints the peak resident memory of the process in MiB.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";

const STEPS = 3_000_000;

const engine: typeof import("portloom") = await import(pathToFileURL(process.argv[2]).href);
const { defineOp, program, rewrite, rule, types } = engine;

const unary = { inputs: [types.number], outputs: [types.number] } as const;
const tick = defineOp({ name: "tick", ...unary });
const tock = defineOp({ name: "tock", ...unary });
const rules = [
  rule("tick", { from: (x) => tick(x), to: (x) => tock(x) }),
  rule("tock", { from: (x) => tock(x), to: (x) => tick(x) }),
];

const clock = program({ x: types.number }, ({ x }) => ({ y: tick(x) }));
assert.equal(rewrite(clock, rules, { steps: STEPS }).applied, STEPS);
console.log(process.resourceUsage().maxRSS / 1024);
