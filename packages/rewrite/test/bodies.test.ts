import fc from "fast-check";
import { evaluate } from "portloom/dataflow";
import {
  defineAnalysis,
  defineOp,
  fold,
  History,
  ifElse,
  map,
  Program,
  program,
  readTrace,
  replay,
  subprogram,
  Trace,
  types as t,
  whileLoop,
  writeProgram,
  writeTrace,
} from "portloom/program";
import { findMatches, foldConstants, rewrite, rule, shareCommon } from "portloom/rewrite";
import { expect, test } from "vitest";
import { numbers as list, literal } from "../../program/test/family-ops.js";
import {
  add,
  counts,
  doubleNegation,
  driver,
  factor,
  failure,
  mul,
  neg,
  num,
  snapshot,
  sub,
} from "./support.js";

const less = defineOp({
  name: "less",
  inputs: [t.number, t.number],
  outputs: [t.boolean],
  run: (a, b) => a < b,
});
const inputs = { xs: list, k: t.number };
const values = { xs: [1, -2, 3], k: 5 };
const fuse = rule("fuse", {
  from: (xs, f, g) => map(map(xs, f), g),
  to: (xs, f, g) => map(xs, (x) => g(f(x))),
});
const absorb = rule("absorb", {
  from: (xs, f, start, g) => fold(map(xs, f), start, g),
  to: (xs, f, start, g) => fold(xs, start, (sofar, x) => g(sofar, f(x))),
});
const decide = rule("decide", {
  from: (c, yes, no) => ifElse(literal(c), yes, no),
  to: (c, yes, no) => (c ? yes() : no()),
});
const everywhere = (p) => [
  p,
  ...[...p.opCounts().keys()].flatMap((op) => op.bodies.flatMap(everywhere)),
];

test("a rule captures bodies with what they read, and builds new ones from them", () => {
  const p = program(inputs, ({ xs, k }) => ({
    y: fold(
      map(
        map(xs, (x) => neg(add(x, k))),
        (x) => neg(x),
      ),
      k,
      (sofar, x) => add(sofar, mul(x, neg(k))),
    ),
  }));
  const before = evaluate(p, values);
  rewrite(p, [fuse, absorb, doubleNegation], { deep: true });
  expect(counts(p)).toEqual({ fold: 1 });
  expect(counts(p.op(p.nodesOf(fold)[0]).bodies[0])).toEqual({ add: 2, mul: 1, neg: 1 });
  expect(evaluate(p, values)).toEqual(before);
});

test("a rule opens the branch that a constant chooses, with all its outputs", () => {
  const p = program(inputs, ({ k }) => ({
    ...ifElse(
      literal(false),
      () => [k, k],
      () => [neg(k), add(k, k)],
    ),
  }));
  expect(rewrite(p, [decide]).applied).toBe(1);
  expect(counts(p)).toEqual({ add: 1, neg: 1 });
});

test("a right side may build a body from its variables, and a left side may not", () => {
  const lazily = rule("lazily", {
    from: (a, b) => sub(a, b),
    to: (a, b) =>
      ifElse(
        less(a, b),
        () => neg(add(b, neg(a))),
        () => add(a, neg(b)),
      ),
  });
  const p = program(inputs, ({ k }) => ({ y: sub(k, num(7)) }));
  expect(rewrite(p, [lazily]).applied).toBe(1);
  expect(evaluate(p, values)).toEqual({ y: -2 });
  expect(() => rule("literal", { from: (xs) => map(xs, (x) => x), to: (xs) => xs })).toThrow(
    /match one with a variable/,
  );
});

test("constants fold through bodies, but not through a loop without end", () => {
  const count = (limit) =>
    whileLoop(
      num(0),
      (i) => less(i, num(limit)),
      (i) => add(i, num(1)),
    );
  const p = program({}, () => ({ short: count(9), endless: count(Infinity) }));
  rewrite(p, [foldConstants([num])]);
  expect([p.data(driver(p, "short")), p.count(whileLoop)]).toEqual([9, 1]);
});

test("a shared body is rewritten once, in a transaction that is undone, traced and limited", () => {
  const inner = subprogram(
    "inner",
    program({ a: t.number }, ({ a }) => ({ b: neg(neg(neg(neg(a)))) })),
  );
  const build = () =>
    program(inputs, ({ xs, k }) => ({ a: inner({ a: inner({ a: k }).b }).b, b: map(xs, inner) }));
  const p = build();
  const before = snapshot(p);
  const [history, trace] = [new History(p), new Trace(p)];
  expect(rewrite(p, [doubleNegation]).applied).toBe(0);
  expect(rewrite(p, [doubleNegation], { deep: true })).toMatchObject({
    applied: 2,
    stop: "saturated",
  });
  expect(new Set(everywhere(p)).size).toBe(2);
  expect(inner.body.size).toBe(4);
  expect(writeProgram(replay(readTrace(writeTrace(trace), { ops: [neg] })))).toBe(writeProgram(p));
  history.undo();
  expect(snapshot(p)).toEqual(before);

  expect(rewrite(p, [doubleNegation], { deep: true, steps: 1 })).toMatchObject({
    applied: 1,
    stop: "budget",
  });
  const broken = rule("broken", {
    from: (a) => neg(a),
    apply: (_tx, match) => match.missing.field,
  });
  const q = build();
  const untouched = snapshot(q);
  expect(failure(() => rewrite(q, [broken], { deep: true })).code).toBe("rule-failed");
  expect(snapshot(q)).toEqual(untouched);
});

test("deep rewriting keeps the outputs, and leaves no match at any depth", () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3, depthSize: "xlarge" }, fc.nat(5), {
      weight: 5,
      arbitrary: fc.tuple(
        fc.constantFrom("neg", "neg", "add", "mul", "call", "if", "while", "fold"),
        tie("value"),
        tie("value"),
        tie("value"),
      ),
    }),
  }));
  const build = (term, xs, known) => {
    if (!Array.isArray(term)) return known.at(-1 - term) ?? num(term);
    const [kind, ...parts] = term;
    const part = (at, ...more) => build(parts[at], xs, [...known, ...more]);
    if (kind === "neg") return neg(neg(part(0)));
    if (kind === "add" || kind === "mul") return (kind === "add" ? add : mul)(part(0), part(1));
    if (kind === "if")
      return ifElse(
        less(part(0), num(2)),
        () => part(1),
        () => part(2),
      );
    if (kind === "while")
      return whileLoop(
        num(0),
        part(0),
        (i) => less(i, num(2)),
        (i, a) => [add(i, num(1)), part(1, a)],
      )[1];
    if (kind === "fold")
      return fold(
        map(
          map(xs, (x) => neg(x)),
          (x) => part(0, x),
        ),
        part(1),
        (a, x) => part(2, a, x),
      );
    return subprogram(
      "part",
      program(inputs, (own) => ({ y: build(parts[0], own.xs, [own.k]) })),
    )({ xs, k: part(1) }).y;
  };
  const all = [
    doubleNegation,
    factor,
    fuse,
    absorb,
    decide,
    shareCommon,
    foldConstants([num, literal]),
  ];
  let inside = 0;
  const check = (term, rules) => {
    const p = program(inputs, ({ xs, k }) => ({ y: build(term, xs, [k]) }));
    const original = new Program(p);
    const { applied, stop } = rewrite(p, rules, { deep: true });
    expect([stop, evaluate(p, values)]).toEqual(["saturated", evaluate(original, values)]);
    expect(everywhere(p).flatMap((q) => findMatches(q, rules))).toEqual([]);
    inside += applied - rewrite(original, rules).applied;
  };
  fc.assert(fc.property(value, fc.shuffledSubarray(all), check), { numRuns: 100 });
  expect(inside).toBeGreaterThan(30);
});

test("a deep run with facts knows inside a body what is known of the values around it", () => {
  const isZero = defineAnalysis("is zero", (node) => node.is(num) && node.data === 0);
  const dropZero = rule("drop zero", {
    from: (a, b) => add(a, b),
    when: (_a, b, match) => match.fact(isZero, b),
    to: (a) => a,
  });
  const shifted = () =>
    program({ xs: t.list(t.number) }, ({ xs }, tx) => {
      const zero = tx.wire(tx.port(num(0)));
      return { ys: map(xs, (x) => add(x, zero)) };
    });
  expect(rewrite(shifted(), [dropZero], { deep: true }).applied).toBe(0);
  const subject = shifted();
  expect(rewrite(subject, [dropZero], { deep: { facts: [isZero] } }).applied).toBe(1);
  expect([subject.count(num), evaluate(subject, { xs: [1, 2] }).ys]).toEqual([0, [1, 2]]);
});
