import assert from "node:assert/strict";
import fc from "fast-check";
import { abs, add, constant, mathOps, neg } from "portloom/math";
import { defineOp, defineType, type Program, program } from "portloom/program";
import { type Rule, rule } from "portloom/rewrite";
import { arbitraryInputs, arbitraryProgram, checkRule } from "portloom/testing";
import { type Case, over, times } from "../case.js";
import { programs, programsOf, sumOp } from "./programs.js";

const cancel = rule("cancel", { from: (x) => neg(neg(x)), to: (x) => x });
const wrong = rule("wrong", { from: (x) => neg(neg(x)), to: (x) => abs(x) });
const line = defineType({ name: "line", singleUse: true });
const pair = defineOp({ name: "pair", inputs: [line, line], outputs: [line, line] });

function checked(subject: Rule | Rule[], verdicts: RegExp): (given: Program) => void {
  return (given) =>
    assert.match(checkRule(subject, { programs: fc.constant(given), runs: 1 }).verdict, verdicts);
}

const oneMatch = programsOf((x, index) => (index === 0 ? neg(neg(x)) : add(x, constant(0.5))));
const manyMatches = programsOf((x) => neg(neg(x)));

export const testingCases: Case[] = [
  ...over(
    { numbers: () => mathOps, "single-use values": () => [pair] },
    {
      "arbitraryProgram: up to n steps": (ops, n) =>
        fc.sample(arbitraryProgram(ops, { size: n, inputs: n }), { seed: 1, numRuns: 4 }),
    },
  ),
  ...over(
    { ports: (n) => [sumOp(n), add] },
    {
      "arbitraryProgram: an op of n inputs": (ops, n) =>
        fc.sample(arbitraryProgram(ops, { inputs: n }), { seed: 1, numRuns: 2 }),
    },
    { size: 200 },
  ),
  ...over(
    { wide: programs.wide },
    { arbitraryInputs: (subject) => fc.sample(arbitraryInputs(subject), { seed: 1, numRuns: 2 }) },
  ),
  ...over(
    { "n types": (n) => times(n, (at) => defineType({ name: `x${at}` })) },
    {
      "arbitraryInputs: an arbitrary for each": (all) =>
        arbitraryInputs(
          program(Object.fromEntries(all.map((type) => [type.name, type])), () => ({})),
          { arbitraries: all.map((type) => [type, fc.nat()]) },
        ),
    },
  ),
  ...over(
    oneMatch,
    {
      "checkRule: a rule that holds": checked(cancel, /tested/),
      "checkRule: a list of rules": checked([cancel], /tested/),
      "checkRule: a counterexample": checked([wrong], /different/),
    },
    { size: 200 },
  ),
  ...over(
    { chain: manyMatches.chain },
    { "checkRule: n matches": checked(cancel, /tested/) },
    { size: 10, superlinear: "Each match is applied to a copy of its own, which is then run" },
  ),
  ...over(
    { rules: (n) => times(n, () => rule("cancel", { from: (x) => neg(neg(x)), to: (x) => x })) },
    { "checkRule: n rules": (rules) => checkRule(rules, { runs: 10 }) },
    { size: 100 },
  ),
];
