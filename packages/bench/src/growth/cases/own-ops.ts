// What a user's own domain adds to a program: families, analyses, bodies and listings.
import { inspect } from "node:util";
import { evaluate } from "portloom/dataflow";
import { add, constant, cos, neg, sin } from "portloom/math";
import {
  type Capture,
  defineAnalysis,
  defineOp,
  fold,
  fromPortGraph,
  ifElse,
  many,
  map,
  type Op,
  type Program,
  program,
  showProgram,
  subprogram,
  types,
  type Wire,
  type Wires,
  whileLoop,
} from "portloom/program";
import {
  anyOf,
  atRandom,
  avoiding,
  type CapturedBody,
  type MatchedOp,
  nodeCost,
  rewrite,
  rule,
  showRule,
  within,
} from "portloom/rewrite";
import { after, building, type Case, over, times } from "../case.js";
import { type Cell, chainOf, inputsOf, programs, programsOf } from "./programs.js";

const { number } = types;
const list = types.list(number);

const sum = defineOp({ name: "sum", inputs: [many(number)], outputs: [number] });
const same = defineOp({ name: "same", inputs: [types.T], outputs: [types.T] });
const source = defineOp({ name: "source", inputs: [], outputs: [number] });
const sink = defineOp({ name: "sink", inputs: [number], outputs: [] });
const twice = defineOp({ name: "twice", inputs: [number], outputs: [list], run: (x) => [x, x] });
const isSmall = defineOp({
  name: "isSmall",
  inputs: [number],
  outputs: [types.boolean],
  run: (x) => x < 0.5,
});

const hasSine = defineAnalysis(
  "has sine",
  (node, inputs: boolean[]) => node.is(sin) || inputs.includes(true),
);

/** A cell with a body of each kind, the first of which has a double negation. */
const withBodies: Cell = (x) => {
  const total = fold(
    map(twice(x), (item) => neg(neg(sin(item)))),
    x,
    add,
  );
  const grown = whileLoop(
    total,
    (y) => isSmall(y),
    (y) => cos(sin(y)),
  );
  return ifElse(
    isSmall(x),
    () => grown,
    () => x,
  );
};

function summed(cell: Cell): (n: number) => Program {
  return (n) =>
    program({ x: number }, ({ x }) => ({ y: sum(...times(n, (index) => cell(x, index))) }));
}

/** Nodes that no output reads, which a listing has to sort. */
function unused(n: number): Program {
  return program({ x: number }, ({ x }) => {
    for (let index = 0; index < n; index++) neg(sin(x));
    return {};
  });
}

/** A bare graph has no terminals, so ordinary ops stand in for them. */
function plainOp(op: Op): Op {
  if (op.terminal === undefined) return op;
  return op.terminal === "input" ? source : sink;
}

function readAll(subject: Program): void {
  for (const { port } of subject.outputs) subject.fact(hasSine, port);
}

export const programOwnOpCases: Case[] = [
  ...building("defineOp, many: calls of families", {
    ...programsOf((x) => sum(same(x), x)),
    ports: summed((x) => x),
  }),
  ...over(programs, {
    "defineAnalysis, Program.fact: every output": readAll,
    fromPortGraph: (subject) => fromPortGraph(subject.graph, (node) => plainOp(subject.op(node))),
    "Program.enforce": (subject) => subject.enforce(hasSine),
  }),
  ...over(
    { ...programs, unused },
    { showProgram, "Program: console.log": (subject) => inspect(subject) },
  ),
  ...over(
    programsOf(withBodies),
    { "showProgram: bodies": (subject) => showProgram(subject) },
    { size: 50 },
  ),
  ...over(
    { cells: () => programsOf(withBodies).chain },
    { "Program: calls of map, fold, whileLoop and ifElse": (make, n) => make(n) },
    { size: 50 },
  ),
];

export const dataflowOwnOpCases: Case[] = over(
  programsOf(withBodies),
  {
    "evaluate: map, fold, whileLoop and ifElse": (subject) => evaluate(subject, inputsOf(subject)),
  },
  { size: 50 },
);

const cancel = rule("cancel", { from: (x) => neg(neg(x)), to: (x) => x });
const afterSine = rule("after sine", {
  from: (x) => neg(x),
  when: (x, match) => match.fact(hasSine, x),
  to: (x) => cos(x),
});
const wave = anyOf([sin, cos]);
const unwrap = rule("unwrap", {
  from: (f: Capture<MatchedOp>, x: Wire<number>) => wave(f, x),
  to: (_f, x) => neg(x),
});
const flatten = rule("flatten", {
  from: (inner: Wires<number>, rest: Wires<number>) => sum(sum(...inner), ...rest),
  to: (inner, rest) => sum(...inner, ...rest),
});
const fuse = rule("fuse", {
  from: (xs: Wire<unknown[]>, f: CapturedBody, g: CapturedBody) => map(map(xs, f), g),
  to: (xs, f, g) => map(xs, (x) => g(f(x))),
});
const byFact = nodeCost((_op, _data, node, subject) =>
  Number(subject.fact(hasSine, subject.graph.inputs(node)[0])),
);
const guarded = programsOf((x) => neg(sin(x)));

const { ports: enforcedPorts, ...enforced } = after(guarded, (subject) => {
  subject.enforce(hasSine);
  return subject;
});
const underAnalysis = {
  "rewrite: under an enforced analysis": (subject: Program) => rewrite(subject, [afterSine]),
};

function sharingOneBody(n: number): Program {
  const cell: Cell = (x) => neg(neg(sin(x)));
  const shared = subprogram(
    "shared",
    program({ x: number }, ({ x }) => ({ y: chainOf(x, n, cell) })),
  );
  return program({ x: number }, ({ x }) => ({ y: chainOf(x, n, (y) => shared({ x: y }).y) }));
}

export const rewriteOwnOpCases: Case[] = [
  ...over(guarded, {
    "rewrite: a guard that reads a fact": (subject) => rewrite(subject, [afterSine]),
    "nodeCost: a weight that reads a fact": (subject) => byFact.total(subject),
  }),
  ...over(enforced, underAnalysis),
  ...over({ ports: enforcedPorts }, underAnalysis, {
    size: 20,
    superlinear:
      "Each step relinks a node of n inputs, which the analysis then judges on all n facts",
  }),
  ...over(
    programsOf((x) => neg(neg(sin(x)))),
    {
      atRandom: (subject) => rewrite(subject, atRandom([cancel])),
      within: (subject) => rewrite(subject, within(subject.nodesOf(neg), [cancel])),
      avoiding: (subject) => rewrite(subject, avoiding(subject.nodesOf(sin), [cancel])),
    },
  ),
  ...over(programs, { "rewrite: anyOf": (subject) => rewrite(subject, [unwrap]) }),
  ...over(
    {
      ...programsOf((x) => sin(sum(sum(x, x), x))),
      ports: summed((x, index) => (index === 0 ? sum(x, x) : x)),
    },
    { "rewrite: spreads": (subject) => rewrite(subject, [flatten]) },
  ),
  ...over(
    { chain: programsOf((x) => sum(x, constant(1))).chain },
    {
      "rewrite: spreads that gather one node of n inputs": (subject) => rewrite(subject, [flatten]),
    },
    { size: 20, superlinear: "Each step builds a node with all the inputs gathered so far" },
  ),
  ...over(
    programsOf(withBodies),
    { "rewrite: deep": (subject) => rewrite(subject, [cancel], { deep: true }) },
    { size: 50 },
  ),
  ...over(
    { "one shared body": sharingOneBody },
    { "rewrite: deep": (subject) => rewrite(subject, [cancel], { deep: true }) },
    { size: 100 },
  ),
  ...over(
    programsOf((x) =>
      fold(
        map(
          map(twice(x), (y) => sin(y)),
          (y) => cos(y),
        ),
        x,
        add,
      ),
    ),
    { "rewrite: captured bodies": (subject) => rewrite(subject, [fuse]) },
    { size: 50 },
  ),
  ...over(
    {
      chain: (n) =>
        rule("long", { from: (x: Wire<number>) => chainOf(x, n, (y) => sin(y)), to: (x) => x }),
    },
    { showRule },
    { size: 20 },
  ),
];
