// Symbolic differentiation by equality saturation: the rules of calculus and of algebra all apply at once,
// and the cheapest form without a derivative is taken.
import assert from "node:assert/strict";
import {
  type Capture,
  defineAnalysis,
  defineOp,
  evaluate,
  foldConstants,
  nodeCost,
  program,
  rule,
  showProgram,
  types as t,
  type Wire,
} from "portloom";
import { EGraph } from "portloom/egraph";
import { add, constant, cos, exp, mul, neg, sin } from "portloom/math";

/** The derivative with respect to the input that its data names. */
const d = defineOp({ name: "d", data: t.string, inputs: [t.number], outputs: [t.number] });

/** The inputs that a value may depend on. If two forms are equal, it depends only on those of both. */
const uses = defineAnalysis(
  "uses",
  (node, below: string[][]) => (node.name ? [node.name] : [...new Set(below.flat())].sort()),
  {
    join: (a, b) => a.filter((name) => b.includes(name)),
  },
);
/** Which input a value is, if it is one. */
const input = defineAnalysis<string | undefined>("input", (node) => node.name);

type Name = Capture<string>;
type Real = Wire<number>;
const calculus = [
  rule("d x", {
    from: (x: Name, a: Real) => d(x, a),
    when: (x, a, match) => match.fact(input, a) === x,
    to: () => constant(1),
  }),
  rule("d constant", {
    from: (x: Name, a: Real) => d(x, a),
    when: (x, a, match) => !match.fact(uses, a).includes(x),
    to: () => constant(0),
  }),
  rule("d sum", {
    from: (x: Name, a: Real, b: Real) => d(x, add(a, b)),
    to: (x, a, b) => add(d(x, a), d(x, b)),
  }),
  rule("d product", {
    from: (x: Name, a: Real, b: Real) => d(x, mul(a, b)),
    to: (x, a, b) => add(mul(d(x, a), b), mul(a, d(x, b))),
  }),
  rule("d sin", { from: (x: Name, a: Real) => d(x, sin(a)), to: (x, a) => mul(cos(a), d(x, a)) }),
  rule("d cos", {
    from: (x: Name, a: Real) => d(x, cos(a)),
    to: (x, a) => mul(neg(sin(a)), d(x, a)),
  }),
  rule("d exp", { from: (x: Name, a: Real) => d(x, exp(a)), to: (x, a) => mul(exp(a), d(x, a)) }),
];
const algebra = [
  foldConstants([constant]),
  rule("x + 0", { from: (a) => add(a, constant(0)), to: (a) => a }),
  rule("x * 0", { from: (a) => mul(a, constant(0)), to: () => constant(0) }),
  rule("x * 1", { from: (a) => mul(a, constant(1)), to: (a) => a }),
  rule("regroup", { from: (a, b, c) => mul(a, mul(b, c)), to: (a, b, c) => mul(mul(a, b), c) }),
  rule("factor", {
    from: (a, b, c) => add(mul(a, b), mul(a, c)),
    to: (a, b, c) => mul(a, add(b, c)),
  }),
];

const wave = program({ x: t.number, k: t.number }, ({ x, k }) => ({
  slope: d("x", mul(exp(mul(k, x)), sin(x))),
}));
const egraph = new EGraph(wave);
const report = egraph.saturate([...calculus, ...algebra], { nodes: 2000 });
const { program: slope, cost } = egraph.extract({
  cost: nodeCost((op) => (op === d ? Infinity : 1)),
});
console.log(`${egraph.nodeCount} e-nodes (${report.stop}) hold a form of ${cost} nodes:`);
console.log(showProgram(slope));

// That is exp(k x) (k sin x + cos x).
const [x, k] = [0.7, -1.5];
const expected = Math.exp(k * x) * (k * Math.sin(x) + Math.cos(x));
assert.equal(cost, 7);
assert(Math.abs(evaluate(slope, { x, k }).slope - expected) < 1e-12);
