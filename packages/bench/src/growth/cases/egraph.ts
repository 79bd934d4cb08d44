import assert from "node:assert/strict";
import {
  defineAnalysis,
  foldConstants,
  nodeCost,
  Program,
  program,
  rewrite,
  rule,
  types,
  type Wire,
} from "portloom";
import {
  EGraph,
  equalitySaturation,
  pictureOf,
  proveEqual,
  readEGraph,
  writeEGraph,
} from "portloom/egraph";
import { add, constant, cos, mul, neg, sin, sub } from "portloom/math";
import { after, type Case, over, times } from "../case.js";
import { combOf, programsOf, sumOp } from "./programs.js";

const steps = defineAnalysis("steps", (_, below: number[]) => (below[0] ?? 0) + 1, {
  join: Math.min,
});
const cancel = rule("cancel", { from: (x) => neg(neg(x)), to: (x) => x });
const guarded = rule("guarded", {
  from: (x) => neg(neg(x)),
  when: (x, match) => match.fact(steps, x) > 0,
  to: (x) => x,
});
const zero = [
  rule("x * 0", { from: (x) => mul(x, constant(0)), to: () => constant(0) }),
  rule("x + 0", { from: (x) => add(x, constant(0)), to: (x) => x }),
  foldConstants([constant]),
];
const siblings = rule("siblings", {
  from: (a, b) => [add(a, b), sub(a, b)],
  to: (a, b) => [add(b, a), neg(sub(b, a))],
});
/** It can apply only where it has just applied, so it takes a round for each cell. */
const ripple = rule("ripple", { from: (x) => sin(cos(x)), to: (x) => cos(sin(x)) });
const byFacts = nodeCost((_op, _data, node, subject) =>
  Math.sign(subject.fact(steps, subject.graph.outputs(node)[0])),
);

const wasteful = {
  ...programsOf((x, index) => sin(neg(neg(add(x, constant(index)))))),
  comb: combOf((x) => neg(neg(x))),
};

function saturatedBy(...rules: Parameters<EGraph["saturate"]>[0]): (subject: Program) => EGraph {
  return (subject) => {
    const egraph = new EGraph(subject);
    assert.equal(egraph.saturate(rules).stop, "saturated");
    return egraph;
  };
}

/** The n values of a chain of `sin`. */
function tapsOf(x: Wire<number>, n: number): Wire<number>[] {
  const taps = [x];
  while (taps.length < n) taps.push(sin(taps[taps.length - 1]));
  return taps;
}

/** One node that reads all of some values. */
function summing(terms: (x: Wire<number>, n: number) => Wire<number>[]): (n: number) => Program {
  return (n) =>
    program({ x: types.number }, ({ x }, tx) => {
      const ports = terms(x, n).map((term) => tx.port(term));
      return { y: tx.wire(tx.program.graph.outputs(tx.add(sumOp(ports.length), ports))[0]) };
    });
}

const deepStep = (n: number): Program =>
  program({ x: types.number }, ({ x }) => {
    const top = tapsOf(neg(neg(x)), 3 * n).at(-1) as Wire;
    return Object.fromEntries(times(n, (at) => [`y${at}`, top]));
  });

const egraphs = after(wasteful, saturatedBy(cancel));

const cases: Case[] = [
  ...over(wasteful, {
    "EGraph.saturate: fixed sides": saturatedBy(cancel),
    "EGraph.saturate: a guard that reads facts": saturatedBy(guarded),
    equalitySaturation: (subject) =>
      assert.equal(rewrite(subject, equalitySaturation([cancel])).applied, 1),
  }),
  ...over(
    programsOf((x, index) => add(mul(add(x, constant(index)), constant(0)), constant(index))),
    {
      "EGraph.saturate: one class of n members": saturatedBy(...zero),
    },
  ),
  ...over(
    programsOf((x, index) => mul(add(x, constant(index)), sub(x, constant(index)))),
    {
      "EGraph.saturate: siblings": saturatedBy(siblings),
    },
  ),
  ...over(
    { chain: programsOf((x, index) => (index === 0 ? cos(x) : sin(x))).chain },
    { "EGraph.saturate: n rounds": saturatedBy(ripple) },
  ),
  ...over(
    { ports: summing((x, n) => [...tapsOf(x, n), ...tapsOf(neg(neg(x)), n)]) },
    { "EGraph.saturate: n merges in turn below one node": saturatedBy(cancel) },
  ),
  ...over(
    after(
      { ports: summing((_, n) => times(n, (at) => neg(constant(at + 1)))) },
      saturatedBy(...zero),
    ),
    { "EGraph.fact: n revisions below one node": (egraph) => egraph.fact(steps, "y") },
  ),
  ...over(egraphs, {
    "EGraph.extract": (egraph) => egraph.extract(),
    "EGraph.extract: a weight that reads facts": (egraph) => egraph.extract({ cost: byFacts }),
    "writeEGraph, pictureOf": (egraph) => [writeEGraph(egraph), pictureOf(egraph)],
  }),
  ...over(
    after(egraphs, (egraph) => writeEGraph(egraph)),
    { readEGraph: (text) => readEGraph(text) },
  ),
  ...over(
    after({ ...wasteful, "n outputs above one step": deepStep }, (subject) => {
      const lean = new Program(subject);
      rewrite(lean, [cancel]);
      return [subject, lean];
    }),
    { proveEqual: ([a, b]) => assert.equal(proveEqual(a, b, [cancel]).verdict, "proved") },
  ),
];

// A cell here has several nodes, and each costs more in an e-graph than in a program.
export const egraphCases: Case[] = cases.map((subject) => ({ ...subject, size: 100 }));
