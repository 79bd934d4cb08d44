import type { PortIndex } from "portloom/core";
import {
  type Capture,
  defineAnalysis,
  defineOp,
  many,
  map,
  types as t,
  type Wire,
  type Wires,
} from "portloom/program";
import { anyOf, type CapturedBody, type MatchedOp, nodeCost, rule } from "portloom/rewrite";

const add = defineOp({ name: "add", inputs: [t.number, t.number], outputs: [t.number] });
const scale = defineOp({ name: "scale", data: t.number, inputs: [t.number], outputs: [t.number] });
const sign = defineOp({ name: "sign", inputs: [t.number], outputs: [t.number, t.boolean] });
const not = defineOp({ name: "not", inputs: [t.boolean], outputs: [t.boolean] });

rule("wires need no annotation", { from: (a, b) => add(a, b), to: (a, b) => add(b, a) });
rule("several outputs", { from: (a) => sign(add(a, a)), to: (a) => sign(a) });
rule("captures are values", {
  from: (k: Capture<number>, a: Wire<number>) => scale(k, a),
  when: (k, a, match) => (k satisfies number) > 0 && (a satisfies PortIndex) === match.inputs[0],
  to: (k, a) => (k === 1 ? a : scale(k * 2, a)),
});
rule("a searcher's data reaches its applier", {
  search: () => ({ data: { factor: 2 } }),
  to: ([a], { factor }) => scale(factor, a),
});

// @ts-expect-error a number is replaced by a boolean
rule("wrong result", { from: (a) => add(a, a), to: (a) => not(a) });
// @ts-expect-error two wires are replaced by one
rule("too few", { from: (a) => sign(a), to: (a) => add(a, a) });
// @ts-expect-error a number is wired to a boolean
rule("wrong wire", { from: (a) => not(add(a, a)), apply() {} });
// @ts-expect-error a string is captured from a number
rule("wrong capture", { from: (k: Capture<string>, a: Wire<number>) => scale(k, a), apply() {} });
// @ts-expect-error captured data is not a wire
rule("data", { from: (k: Capture<number>) => scale(k, wire), to: (k) => add(k, k) });
// @ts-expect-error there is no such sharing
rule("wrong sharing", { from: (a) => not(a), to: (a) => a, sharing: "some" });

declare const wire: Wire<number>;

const list = t.list(t.number);
const concat = defineOp({ name: "concat", inputs: [many(list)], outputs: [list] });
const take = defineOp({ name: "take", data: t.number, inputs: [list], outputs: [list] });
const length = defineAnalysis("length", (node, lengths: number[]) =>
  node.is(take) ? Math.min(node.data, lengths[0]) : Infinity,
);
const unary = anyOf("unary");

rule("spreads", {
  from: (first: Wires<number[]>, rest: Wires<number[]>) => concat(concat(...first), ...rest),
  when: (first) => first.every((port) => (port satisfies PortIndex) >= 0),
  to: (first, rest) => concat(...first, ...rest),
});
rule("facts", {
  from: (n: Capture<number>, xs: Wire<number[]>) => take(n, xs),
  when: (n, xs, match) => match.fact(length, xs) <= n,
  to: (_n, xs, match) => take(match.fact(length, xs), xs),
});
rule("a match without captures", {
  from: (a) => add(a, a),
  to: (a, match) => scale(match.anchor, a),
});
rule("typed captures", {
  from: (a: Wire<number>, k: Capture<number>) => scale(k, a),
  apply: (_tx, { data: [k] }) => k.toFixed() === "1",
});
rule("groups", {
  from: (f: Capture<MatchedOp>, a: Wire<number>) => scale(2, unary(f, a)),
  when: ({ op }) => !op.impure,
  to: (f, a) => unary(f, scale(2, a)),
});
rule("bodies", {
  from: (xs: Wire<unknown[]>, f: CapturedBody, g: CapturedBody) => map(map(xs, f), g),
  when: (_xs, f) => f.effects().length === 0,
  to: (xs, f, g) => map(xs, (x) => g(f(x))),
});
rule<number>("a searcher's data may be given", {
  search: () => ({ data: 1 }),
  to: ([a], k) => scale(k, a),
});
rule<[Wire<number>], Wire<number>>("so may the variables", {
  from: (a) => add(a, a),
  to: (a) => a,
});

// A weight needs no annotations, and one that keeps to the op and its data has a `delta`.
nodeCost((op, _data, node, program) => op.inputs.length + program.rank(node));
nodeCost((op) => op.inputs.length).delta satisfies object;
