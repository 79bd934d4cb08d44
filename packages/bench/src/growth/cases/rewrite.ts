import assert from "node:assert/strict";
import type { NodeIndex, PortIndex } from "portloom/core";
import { abs, add, constant, cos, mul, neg, sin, sub } from "portloom/math";
import {
  type Capture,
  defineOp,
  History,
  type Program,
  program,
  Trace,
  type Transaction,
  types,
  type Wire,
} from "portloom/program";
import {
  applyMatch,
  atRandom,
  avoiding,
  explain,
  findMatches,
  firstOf,
  fixpoint,
  foldConstants,
  keepIfCheaper,
  nodeCost,
  once,
  type Rule,
  reverseRule,
  rewrite,
  rule,
  Stages,
  type Strategy,
  search,
  sequence,
  shareCommon,
  tryApplyMatch,
  within,
} from "portloom/rewrite";
import { after, type Case, over, times } from "../case.js";
import { chainOf, combOf, outputOf, programs, programsOf } from "./programs.js";

const { number } = types;

const cancel = rule("cancel", { from: (x) => neg(neg(x)), to: (x) => x });
const rename = rule("rename", { from: (x) => sin(x), to: (x) => cos(x) });
const toNeg = rule("to neg", { from: (x) => sin(x), to: (x) => neg(x) });
const fold = foldConstants([constant]);
const bySearch = rule("by search", {
  ops: [sin],
  search: (subject, node) => ({
    inputs: subject.graph.inputLinks(node).flatMap((port) => port ?? []),
    outputs: [outputOf(subject, node)],
  }),
  to: ([x]) => cos(x),
});
const butterfly = rule("butterfly", {
  from: (a, b) => [add(a, b), sub(a, b)],
  to: (a, b) => [mul(a, b), b],
});
const twins = rule("twins", { from: (x) => [sin(x), cos(x)], to: (x) => [abs(x), x] });
const overShared = rule("over shared", {
  from: (a, b) => add(sin(a), neg(b)),
  to: (a, b) => sub(sin(a), b),
});
/** Each step lets the guard of the `sin` two links upstream pass. */
const lastFirst = rule("last first", {
  from: (x) => sin(x),
  to: (x) => cos(x),
  when: (_x, { program: subject, anchor }) => {
    const readersOf = (node: NodeIndex): NodeIndex[] => subject.graph.outputNeighbours(node);
    return readersOf(anchor)
      .flatMap(readersOf)
      .every((node) => subject.op(node) !== sin);
  },
});
const refused = rule("refused", { from: (x) => abs(x), to: (x) => x, when: () => false });
const cosIsDear = nodeCost((op) => (op === cos ? 2 : 1));

function bypass(tx: Transaction, node: NodeIndex): void {
  tx.redirect(outputOf(tx.program, node), tx.program.source(node, 0) as PortIndex);
}

/** Runs a strategy, and fails unless it took about a step for each cell. */
export function throughout(strategy: Strategy): (subject: Program, n: number) => void {
  return (subject, n) => assert(rewrite(subject, strategy).applied >= n - 1);
}

const tagged = defineOp({ name: "tagged", inputs: [], outputs: [number], data: types.unknown });
const scale = defineOp({ name: "scale", inputs: [number], outputs: [number], data: number });
const distinctData = (data: (index: number) => unknown): ((n: number) => Program) =>
  programsOf((x, index) => add(x, tagged(data(index)))).chain;
const scaling = (factor: number): Rule =>
  rule(`scale ${factor}`, { from: (x) => scale(factor, x), to: (x) => neg(x) });

const { hub } = programs;
const pairs = programsOf((x) => add(sin(x), cos(x)));
/** A chain whose cells all read one value, as their first or their second operand. */
const sharing = (cell: (x: Wire<number>, shared: Wire<number>) => Wire<number>) => (n: number) =>
  program({ x: number, shared: number }, ({ x, shared }) => ({
    y: chainOf(x, n, (x) => cell(x, shared)),
  }));
const butterflies = {
  comb: sharing((x, shared) => mul(add(x, shared), sub(x, shared))),
  "comb, shared first": sharing((x, shared) => mul(add(shared, x), sub(shared, x))),
};
const doubled = programsOf((x) => sin(neg(neg(x))));

export const rewriteCases: Case[] = [
  ...over(
    {
      ...doubled,
      comb: combOf(
        (x) => sin(x),
        (shared) => neg(neg(shared)),
      ),
    },
    { "rewrite, rule: remove nodes": throughout([cancel]) },
  ),
  ...over(
    { chain: programsOf((x) => neg(neg(x))).chain },
    { "rewrite: a chain collapses": throughout([cancel]) },
  ),
  ...over(
    {
      hub: (n) =>
        program({ x: number }, ({ x }) => {
          const end = chainOf(x, n, (x) => neg(neg(x)));
          return Object.fromEntries(times(n, (index) => [`y${index}`, sin(end)]));
        }),
    },
    { "rewrite: a chain collapses above n readers": throughout([cancel]) },
  ),
  ...over(programs, {
    "rewrite: replace nodes": throughout([rename]),
    "rewrite: a searcher in code": throughout([bySearch]),
    "rewrite: with a trace, a history and a check": (subject, n) => {
      new Trace(subject);
      new History(subject);
      subject.addCheck(() => undefined);
      throughout([rename])(subject, n);
    },
    "findMatches, applyMatch": (subject) =>
      findMatches(subject, [rename]).reverse().map(applyMatch),
    "findMatches, tryApplyMatch: an anchor at a time": (subject) => {
      const rules = [rename];
      return subject.nodesOf(sin).map((at) => findMatches(subject, rules, [at]).map(tryApplyMatch));
    },
    "fixpoint, once": throughout(fixpoint(once([rename]))),
    "fixpoint, firstOf, once": throughout(fixpoint(firstOf(once([cancel]), once([rename])))),
    "fixpoint, once: a searcher in code": throughout(fixpoint(once([bySearch]))),
    "fixpoint, firstOf, keepIfCheaper, once: undone between steps": throughout(
      fixpoint(firstOf(keepIfCheaper(once([rename]), cosIsDear), once([rename]))),
    ),
    atRandom: throughout(atRandom([rename, cancel])),
    "within, avoiding": (subject, n) => {
      const terminals = subject.inputs.map(({ node }) => node);
      throughout(within(subject.nodesOf(sin), avoiding(terminals, [rename])))(subject, n);
    },
    "within: each node in turn": throughout((run) => {
      const rules = [rename];
      for (const node of run.program.nodesOf(sin)) run.perform(within([node], rules));
    }),
    "fixpoint, avoiding, once": (subject, n) =>
      rewrite(subject, fixpoint(avoiding(subject.nodesOf(sin).slice(0, n >> 1), once([rename])))),
    "sequence, firstOf, reverseRule": throughout(
      sequence(firstOf([cancel], [rename]), [reverseRule(rename)]),
    ),
    "keepIfCheaper, nodeCost: undone": (subject) =>
      rewrite(subject, keepIfCheaper([rename], cosIsDear)),
  }),
  ...over(
    { ...programs, "hub of pairs": pairs.hub },
    {
      "explain: each node": (subject) =>
        subject.nodesOf(sin).map((at) => explain(subject, twins, at)),
    },
  ),
  ...over(
    { ...butterflies, "comb, no match": sharing((x, shared) => sub(shared, add(shared, x))) },
    {
      "explain: siblings at a shared operand": (subject) =>
        subject.nodesOf(add).map((at) => explain(subject, butterfly, at)),
    },
  ),
  ...over(
    { chain: programs.chain },
    {
      "fixpoint, sequence: a list after each step": throughout(
        fixpoint(sequence(once([rename]), [cancel])),
      ),
    },
    { size: 20, superlinear: "A list of rules looks at every node each time that it runs" },
  ),
  ...over(
    { hub: pairs.hub },
    { "atRandom: siblings of one operand": throughout(atRandom([twins])) },
    {
      size: 20,
      superlinear: "Any two siblings match, and it chooses among all the matches at a node",
    },
  ),
  ...over(doubled, {
    "fixpoint, keepIfCheaper: a step at a time": throughout(
      fixpoint(keepIfCheaper(once([cancel]))),
    ),
    "search: n steps": (subject, n) => search(subject, [rename], { simplify: [cancel], steps: n }),
    Stages: (subject) => new Stages(subject).rewrite([cancel]),
    "rewrite: a strategy in code": throughout((run) => {
      for (const node of run.program.nodesOf(sin)) {
        const edit = (): boolean => run.step("bypass", [node], (tx) => bypass(tx, node));
        run.tentatively(edit);
      }
    }),
  }),
  ...over(
    programsOf((x) => add(sin(x), sin(x))),
    { "rewrite: shareCommon, equal nodes": throughout([shareCommon]) },
  ),
  ...over(
    programsOf((x) => add(x, constant(2))),
    { "rewrite: shareCommon, n uses of a constant": throughout([shareCommon]) },
  ),
  ...over(
    {
      numbers: distinctData((index) => index / 7),
      records: distinctData((index) => ({ kind: "cell", at: { row: { index } } })),
      lists: distinctData((index) => [...times(20, () => 0), index]),
      "typed arrays": distinctData((index) => Float64Array.of(0, index)),
      maps: distinctData((index) => new Map([["index", index]])),
      functions: distinctData((index) => () => index),
    },
    { "rewrite: shareCommon, unequal data": (subject) => rewrite(subject, [shareCommon]) },
  ),
  ...over(
    {
      ...programsOf((x, index) => add(x, neg(constant(index)))),
      "one constant": (n) => program({}, () => ({ y: chainOf(constant(1), n, (x) => sin(x)) })),
    },
    { foldConstants: throughout([fold]) },
  ),
  ...over(
    { comb: combOf((x) => sin(x)) },
    {
      "rewrite: siblings at a shared operand, no match": (subject) => rewrite(subject, [butterfly]),
    },
  ),
  ...over(butterflies, {
    "rewrite: siblings at a shared operand": throughout([butterfly]),
    "fixpoint, once: siblings at a shared operand": throughout(fixpoint(once([butterfly]))),
    "findMatches, applyMatch: siblings at a shared operand": (subject) => {
      const rules = [butterfly];
      return subject.nodesOf(add).map((at) => findMatches(subject, rules, [at]).map(applyMatch));
    },
  }),
  ...over(
    { hub },
    {
      "rewrite: siblings of one operand, no match": (subject) => rewrite(subject, [twins]),
      "atRandom: siblings of one operand, no match": throughout(atRandom([twins, toNeg])),
      "findMatches: siblings of one operand, an anchor at a time": (subject) => {
        const rules = [twins];
        return subject.nodesOf(sin).map((at) => findMatches(subject, rules, [at]));
      },
    },
  ),
  ...over(pairs, {
    "rewrite: siblings of one operand": throughout([twins]),
    "fixpoint, once: siblings of one operand": throughout(fixpoint(once([twins]))),
  }),
  ...over(
    {
      comb: (n) =>
        program({ x: number, y: number }, ({ x, y }) => {
          const shared = neg(y);
          return { z: chainOf(x, n, (x) => add(sin(x), shared)) };
        }),
    },
    { "rewrite: an inner node that all matches share": throughout([overShared]) },
  ),
  ...over(
    { chain: programsOf((x) => abs(sin(x))).chain },
    {
      "rewrite: a guard that looks downstream": throughout([lastFirst]),
      "rewrite: a guard that always refuses": throughout([refused, rename]),
    },
  ),
  ...over(
    { chain: programsOf((x) => scale(-1, x)).chain },
    {
      "rewrite: captured data": throughout([
        rule("join", {
          from: (a: Capture<number>, b: Capture<number>, x: Wire<number>) => scale(a, scale(b, x)),
          to: (a, b, x) => scale(a * b, x),
        }),
      ]),
    },
  ),
  ...over(
    after({ chain: programsOf((x, index) => scale(index, x)).chain }, (subject, n) => ({
      subject,
      rules: times(n, scaling),
    })),
    { "rewrite: n rules": ({ subject, rules }, n) => throughout(rules)(subject, n) },
    { size: 200 },
  ),
];
