import { defineAnalysis, defineOp, program, types as t } from "portloom/program";
import { keepIfCheaper, nodeCost, reverseRule, rewrite, rule, search } from "portloom/rewrite";
import { expect, test } from "vitest";
import { buffer, counts, driver, neg, num, numbers, repeat, scale, twice } from "./support.js";

const value = defineAnalysis("value", (node, [a]) =>
  node.is(num) ? node.data : node.is(buffer) ? a : undefined,
);

test("a right side with one more parameter gets the match, and runs for each", () => {
  const known = rule("known", {
    from: (a) => neg(a),
    to: (a, match) => (match.fact(value, a) === undefined ? undefined : num(-match.fact(value, a))),
  });
  const p = numbers(({ x }) => ({ a: neg(buffer(num(2))), b: neg(num(3)), c: neg(x) }));
  expect(rewrite(p, [known]).applied).toBe(2);
  expect(["a", "b"].map((name) => p.data(driver(p, name)))).toEqual([-2, -3]);
  expect(() => reverseRule(known)).toThrow(/takes the match/);
});

test.each([
  [
    "a guard",
    { from: (a) => twice(a), when: (a, match) => match.fact(value, a) === 0, to: () => num(0) },
  ],
  [
    "a searcher",
    {
      ops: [twice],
      search: (p, node) => (p.fact(value, p.source(node, 0)) === 0 ? {} : undefined),
      to: () => num(0),
    },
  ],
])(
  "a rule that %s refused for a fact is tried again when that changes, however far off",
  (_, definition) => {
    const p = numbers(({ x }) => ({ y: twice(repeat(50, buffer, x)) }));
    p.transact((tx) =>
      tx.link(
        tx.port(scale(0, tx.wire(p.input("x").port))),
        p.graph.input(p.nodesOf(buffer)[0], 0),
      ),
    );
    const zero = rule("zero", { from: (a) => scale(0, a), to: () => num(0) });
    rewrite(p, [rule("double", definition), zero]);
    expect(counts(p)).toEqual({ num: 1 });
  },
);

test("a step that an enforced analysis refuses is declined", () => {
  const p = numbers(() => ({ a: neg(num(1)), b: neg(num(-1)) }));
  p.enforce(
    defineAnalysis(
      "sign",
      (node) => node.is(scale) && node.fact(value, 0) < 0 && node.refuse("negative"),
    ),
  );
  expect(
    rewrite(p, [rule("scale", { from: (a) => neg(a), to: (a) => scale(-1, a) })]).applied,
  ).toBe(1);
});

const matrix = defineOp({ name: "matrix", data: t.unknown, inputs: [], outputs: [t.unknown] });
const times = defineOp({ name: "times", inputs: [t.unknown, t.unknown], outputs: [t.unknown] });
const shape = defineAnalysis("shape", (node, [a, b]) =>
  node.is(matrix) ? node.data : [a[0], b[1]],
);
const regroup = rule("regroup", {
  from: (a, b, c) => times(times(a, b), c),
  to: (a, b, c) => times(a, times(b, c)),
});
const sizes = [30, 35, 15, 5, 10, 20, 25];
const product = (of = sizes) =>
  program({}, () => ({
    y: of
      .slice(1)
      .map((columns, at) => matrix([of[at], columns]))
      .reduce((a, b) => times(a, b)),
  }));
const byRecursion = (p, port) => {
  const node = p.graph.portNode(port);
  return p.data(node) ?? [0, 1].map((side) => byRecursion(p, p.source(node, side))[side]);
};
const flops = (shapeOf) => (op, _data, node, p) => {
  if (op !== times) return 0;
  const [a, b] = [0, 1].map((side) => shapeOf(p, p.source(node, side)));
  return a[0] * a[1] * b[1];
};
const byFacts = flops((p, port) => p.fact(shape, port));

test.each([
  ["facts", () => nodeCost(byFacts)],
  ["its own walk upstream", () => nodeCost(flops(byRecursion))],
  [
    "a program that it closes over",
    (p) => nodeCost((op, data, node) => flops(byRecursion)(op, data, node, p)),
  ],
  [
    "a total alone",
    () => ({
      total: (p) => p.nodesOf(times).reduce((sum, node) => sum + byFacts(times, 0, node, p), 0),
    }),
  ],
])("a cost that reads %s leads a search to the best order of a product", async (_, costFor) => {
  const p = product();
  const report = await search(p, [regroup, reverseRule(regroup)], {
    cost: costFor(p),
    temperature: 10_000,
    steps: 2000,
  });
  expect(report).toMatchObject({ costBefore: 40_500, costAfter: 15_125 });
  rewrite(p, keepIfCheaper([regroup], costFor(p)));
  p.compact();
  expect(costFor(p).total(p)).toBe(15_125);
});

test("a weight that keeps to its own node is asked only near a move, and its sum stays exact", async () => {
  let weighed = 0;
  const cost = nodeCost((op, data, node, p) => ++weighed && byFacts(op, data, node, p));
  const p = product(Array.from({ length: 2000 }, (_, at) => 2 + ((at * 7) % 11)));
  await search(p, [regroup, reverseRule(regroup)], { cost, steps: 2000, temperature: 50 });
  expect(weighed).toBeLessThan(30 * 2000);
  p.compact();
  expect(cost.total(p)).toBe(
    p.nodesOf(times).reduce((sum, node) => sum + byFacts(times, 0, node, p), 0),
  );
});
