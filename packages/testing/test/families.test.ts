import fc from "fast-check";
import {
  anyOf,
  defineAnalysis,
  defineOp,
  defineType,
  evaluate,
  fold,
  ifElse,
  many,
  map,
  program,
  readProgram,
  rule,
  showProgram,
  subprogram,
  types as t,
  whileLoop,
  writeProgram,
} from "portloom";
import { arbitraryInputs, arbitraryProgram, checkRule } from "portloom/testing";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";

const list = t.list(t.T);
const itemwise = { inputs: [t.list(t.number)], outputs: [t.list(t.number)], groups: ["itemwise"] };
const concat = defineOp({
  name: "concat",
  inputs: [many(list)],
  outputs: [list],
  run: (...lists) => lists.flat(),
});
const reverse = defineOp({
  name: "reverse",
  inputs: [list],
  outputs: [list],
  run: (xs) => xs.toReversed(),
});
const slice = defineOp({
  name: "slice",
  inputs: [list, t.optional(t.number), t.optional(t.number)],
  outputs: [list],
  run: (xs, start, end) => xs.slice(start, end),
});
const count = defineType({ name: "count", values: [1, 2, 3] });
const take = defineOp({
  name: "take",
  data: count,
  inputs: [list],
  outputs: [list],
  run: (n, xs) => xs.slice(0, n),
});
const split = defineOp({
  name: "split",
  data: count,
  inputs: [list],
  outputs: [many(list)],
  outputCount: (n) => n,
  run: (n, xs) =>
    Array.from({ length: n }, (_, at) => xs.slice(at, at === n - 1 ? undefined : at + 1)),
});
const literal = defineOp({
  name: "literal",
  data: t.T,
  inputs: [],
  outputs: [t.T],
  run: (value) => value,
});
const pair = defineOp({
  name: "pair",
  inputs: [t.T, t.U],
  outputs: [t.record({ a: t.T, b: t.U })],
  run: (a, b) => ({ a, b }),
});
const first = defineOp({
  name: "first",
  inputs: [t.record({ a: t.T })],
  outputs: [t.T],
  run: ({ a }) => a,
});
const squares = defineOp({ name: "squares", ...itemwise, run: (xs) => xs.map((x) => x * x) });
const ranks = defineOp({ name: "ranks", ...itemwise, run: (xs) => xs.map((_, at) => at) });
const not = defineOp({ name: "not", inputs: [t.boolean], outputs: [t.boolean], run: (a) => !a });
const yes = defineOp({ name: "yes", inputs: [], outputs: [t.boolean], run: () => true });

const length = defineAnalysis("length", (node, [xs]) =>
  node.is(take) ? Math.min(node.data, xs) : Infinity,
);
const needless = (slack) =>
  rule("needless", {
    from: (n, xs) => take(n, xs),
    when: (n, xs, match) => match.fact(length, xs) <= n + slack,
    to: (_n, xs) => xs,
  });
const facts = [[length, (value) => value?.length]];
const check = (subject, options) => checkRule(subject, { runs: 20, ...options });

test("random programs hold members of families, which run, save and load", () => {
  const ops = [concat, slice, split, literal, pair, first, map, fold, ifElse, squares, not];
  const members = new Set();
  const cases = arbitraryProgram(ops).chain((p) => fc.tuple(fc.constant(p), arbitraryInputs(p)));
  fc.assert(
    fc.property(cases, ([subject, inputs]) => {
      for (const op of subject.opCounts().keys()) members.add(op);
      const outputs = evaluate(subject, inputs);
      for (const { name, type } of subject.outputs) expect(type.is(outputs[name])).toBe(true);
      expect(showProgram(readProgram(writeProgram(subject), { ops }))).toBe(showProgram(subject));
    }),
  );
  const kinds = (family, of) =>
    new Set([...members].filter((op) => op.family === family).map(of)).size;
  expect(new Set([...members].map(({ family }) => family))).toEqual(new Set(ops));
  expect(kinds(concat, ({ inputs }) => inputs.length)).toBeGreaterThan(2);
  expect(kinds(slice, ({ absent }) => `${absent}`)).toBeGreaterThan(2);
  expect(kinds(literal, ({ data }) => data)).toBeGreaterThan(1);
});

describe("values", () => {
  const valuesOf = (type, arbitraries) =>
    fc
      .sample(
        arbitraryInputs(
          program({ x: type }, ({ x }) => ({ x })),
          { arbitraries },
        ),
        50,
      )
      .map(({ x }) => x);
  const of = (schema) => defineType({ name: "checked", schema });
  const person = z.object({
    age: z.int().min(18).max(99),
    mail: z.email(),
    code: z
      .string()
      .regex(/^[A-Z]{3}$/)
      .optional(),
    tags: z.array(z.enum(["a", "b"])).min(1),
    place: z.tuple([z.number().gt(0).lt(1), z.literal(7)]).nullable(),
    marks: z.record(z.string(), z.boolean()),
  });

  test.each([
    ["built types", t.list(t.record({ a: t.optional(t.string), b: t.list(t.boolean) }))],
    ["a schema that describes itself", of(person)],
    ["a refined schema", of(z.int().refine((n) => n % 2 === 0))],
    ["a simple schema that does not", t.optional(of(v.array(v.pipe(v.number(), v.minValue(0)))))],
  ])("of %s fit and vary", (_, type) => {
    const values = valuesOf(type);
    expect(values.filter((value) => !type.is(value))).toEqual([]);
    expect(new Set(values.map((value) => fc.stringify(value))).size).toBeGreaterThan(10);
  });

  test("of a part come from its arbitrary", () => {
    expect(
      new Set(valuesOf(t.optional(t.boolean), [[t.boolean, fc.constant(true)]])),
    ).not.toContain(false);
  });

  test.each([v.object({ a: v.number() }), z.string().refine((text) => text === "open sesame")])(
    "are asked for where a schema gives too little away",
    (schema) => expect(() => valuesOf(t.list(of(schema)))).toThrow(/"checked".*arbitraries/),
  );
});

const [group, listed] = [anyOf("itemwise"), anyOf([squares, take])];
describe.each([
  [
    "spreads",
    (a, b, c) => concat(...a, concat(...b), ...c),
    (a, b, c) => concat(...a, ...b, ...c),
    (a, b, c) => concat(...a, ...b.toReversed(), ...c),
  ],
  [
    "any number of outputs",
    (n, xs) => concat(...split(n, xs)),
    (_n, xs) => xs,
    (n, xs) => (n === 3 ? reverse(xs) : xs),
  ],
  [
    "an input left out",
    (xs, end) => slice(slice(xs), undefined, end),
    (xs, end) => slice(xs, undefined, end),
    (xs, end) => slice(xs, end),
  ],
  [
    "a spread with gaps",
    (xs, ends) => slice(slice(xs), ...ends),
    (xs, ends) => slice(xs, ...ends),
    (xs, ends) => slice(xs, ...ends.filter(Boolean)),
  ],
  ["type parameters", (a, b) => first(pair(a, b)), (a) => a, (_a, b) => b],
  [
    "a list of ops",
    (f, xs) => listed(f, reverse(reverse(xs))),
    (f, xs) => listed(f, xs),
    (f, xs) => reverse(listed(f, reverse(xs))),
  ],
  [
    "bodies",
    (xs, f, g) => map(map(xs, f), g),
    (xs, f, g) => map(xs, (x) => g(f(x))),
    (xs, f, g) => map(reverse(xs), (x) => g(f(x))),
  ],
  [
    "a body used twice",
    (xs, f) => map(map(xs, f), f),
    (xs, f) => map(xs, (x) => f(f(x))),
    (xs, f) => map(xs, f),
  ],
  [
    "a fold",
    (xs, f, z, g) => fold(map(xs, f), z, g),
    (xs, f, z, g) => fold(xs, z, (s, x) => g(s, f(x))),
    (xs, f, z, g) => fold(xs, z, (_s, x) => g(z, f(x))),
  ],
  [
    "branches",
    (c, f, g) => ifElse(not(c), f, g),
    (c, f, g) => ifElse(c, g, f),
    (c, f, g) => ifElse(c, f, g),
  ],
  [
    "a loop",
    (x, c, f) => whileLoop(x, c, f),
    (x, c, f) =>
      ifElse(
        c(x),
        () => whileLoop(f(x), c, f),
        () => x,
      ),
    (x, c, f) =>
      ifElse(
        c(x),
        () => f(x),
        () => x,
      ),
  ],
  [
    "a right side that takes the match",
    (xs) => reverse(reverse(xs)),
    (xs, _match) => xs,
    (xs, match) => (match.nodes.length === 2 ? reverse(xs) : xs),
  ],
])("a rule with %s", (_, from, right, wrong) => {
  test("is tested if it is right", () => {
    const { verdict, message } = check(rule("right", { from, to: right }));
    expect(verdict, message).toBe("tested");
  });

  test("is caught if it is wrong", () => {
    const { verdict, message } = checkRule(rule("wrong", { from, to: wrong }));
    expect(verdict, message).toBe("different");
  });
});

test("a group is tried with each of the ops that are given for it", () => {
  const sink = rule("sink", {
    from: (f, xs) => group(f, reverse(xs)),
    to: (f, xs) => reverse(group(f, xs)),
  });
  expect(() => check(sink)).toThrow(/"itemwise".*`ops`/);
  expect(check(sink, { ops: [squares] }).verdict).toBe("tested");
  expect(check(sink, { ops: [squares, ranks] }).message).toContain("ranks(");
  expect(checkRule([sink], { ops: [squares, ranks] }).verdict).toBe("different");
});

test("a rule that keeps a loop from ending does not pass", () => {
  const endless = rule("endless", {
    from: (x, c, f) => whileLoop(x, c, f),
    to: (x, _c, f) => whileLoop(x, () => yes(), f),
  });
  expect(check(endless, { runs: 3 })).toMatchObject({
    verdict: "undecided",
    message: expect.stringMatching(/still looping/),
  });
});

describe("a guard that reads facts", () => {
  test.each([
    ["of nodes", {}],
    ["of inputs", { facts }],
  ])("%s is tested, or caught", (_, options) => {
    expect(check(needless(0), options).verdict).toBe("tested");
    expect(checkRule(needless(1), options).verdict).toBe("different");
  });

  test("is not blamed for inputs that belie their facts", () => {
    const programs = fc.constant(
      program({ xs: t.list(t.number) }, ({ xs }, tx) => {
        tx.assume(xs, length, 1);
        return { y: take(2, xs) };
      }),
    );
    expect(check(needless(0), { programs, runs: 2 }).message).toMatch(
      /could not be checked.*`facts`/,
    );
    expect(check(needless(0), { programs, facts }).verdict).toBe("tested");
  });

  test("is not blamed for programs that its analysis refuses", () => {
    const strict = defineAnalysis("strict", (node) => node.refuse("nothing is known"));
    const subject = rule("r", {
      from: (a) => not(a),
      when: (a, match) => match.fact(strict, a),
      to: (a) => a,
    });
    expect(check(subject, { runs: 2 }).message).toMatch(/could not be checked.*nothing is known/);
  });
});

test('"proved" is kept for what was covered in full', () => {
  const twice = { from: (a) => not(not(a)), to: (a) => a };
  const same = defineOp({ name: "same", inputs: [t.T], outputs: [t.T], run: (a) => a });
  const inner = subprogram(
    "inner",
    program({ a: t.boolean }, ({ a }) => ({ b: not(a) })),
  );
  const verdicts = [
    twice,
    { from: (a) => inner({ a }).b, to: (a) => not(a) },
    { ...twice, when: (a, match) => match.fact(length, a) > 0 },
    { from: (a) => not(same(a)), to: (a) => not(a) },
  ].map((definition) => check(rule("r", definition), { runs: 5 }).verdict);
  expect(verdicts).toEqual(["proved", "proved", "tested", "tested"]);
});
