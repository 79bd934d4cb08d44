import fc from "fast-check";
import {
  atRandom,
  avoiding,
  findMatches,
  fixpoint,
  once,
  rewrite,
  rule,
  sequence,
  within,
} from "portloom/rewrite";
import { expect, test } from "vitest";
import {
  add,
  buffer,
  countReads,
  counts,
  doubleNegation,
  driver,
  neg,
  numbers,
  repeat,
  twice,
  unbuffer,
} from "./support.js";

const expand = rule("expand", { from: (a) => twice(a), to: (a) => buffer(add(a, a)) });
const sample = () => numbers(({ x, y }) => ({ a: twice(x), b: twice(y), c: buffer(x) }));
const drivers = (p) => ["a", "b", "c"].map((name) => p.op(driver(p, name)).name);

test.each([
  ["a list", (nodes) => within(nodes, [expand, unbuffer])],
  ["a function", (nodes) => within(() => nodes, [expand, unbuffer])],
  ["a strategy that is repeated", (nodes) => fixpoint(within(nodes, once([expand, unbuffer])))],
])("a strategy is confined to some nodes and what replaces them: %s", (_, strategy) => {
  const p = sample();
  rewrite(p, strategy([driver(p, "a")]));
  expect(drivers(p)).toEqual(["add", "twice", "buffer"]);
});

test("a region holds neither what others made nor a new node with an old index", () => {
  const p = sample();
  const first = driver(p, "a");
  rewrite(
    p,
    sequence(
      [expand],
      within(
        [first, driver(p, "c")],
        [unbuffer, rule("add", { from: (a) => add(a, a), to: (a) => neg(a) })],
      ),
    ),
  );
  expect([drivers(p), p.count(add)]).toEqual([["buffer", "buffer", "input"], 2]);
});

test("a strategy of one's own may name nodes that its run has made", () => {
  const p = sample();
  rewrite(p, (run) => {
    run.perform([expand]);
    run.perform(within([driver(p, "b")], [unbuffer]));
  });
  expect(drivers(p)).toEqual(["buffer", "add", "buffer"]);
});

test("a match lies wholly in a region, or with overlap partly, and never touches a ban", () => {
  const applied = (strategy) => {
    const p = numbers(({ x }) => ({ y: neg(neg(x)) }));
    return rewrite(p, strategy(p.nodesOf(neg).slice(0, 1))).applied;
  };
  expect(applied((nodes) => within(nodes, [doubleNegation]))).toBe(0);
  expect(applied((nodes) => within(nodes, [doubleNegation], { overlap: true }))).toBe(1);
  expect(applied((nodes) => avoiding(nodes, [doubleNegation]))).toBe(0);
  expect(
    applied((nodes) => within(nodes, avoiding(nodes, [doubleNegation]), { overlap: true })),
  ).toBe(0);
  expect(applied(() => avoiding([], [doubleNegation]))).toBe(1);
});

test("a region that is entered at its own nodes is left with no match", () => {
  const cell = fc.tuple(fc.constantFrom(neg, neg, twice, buffer), fc.nat(3), fc.boolean());
  const fuse = rule("fuse", { from: (a) => [neg(a), twice(a)], to: (a) => [a, a] });
  const rules = [doubleNegation, unbuffer, fuse];
  const strategies = fc.constantFrom(rules, atRandom(rules), fixpoint(once(rules)));
  let applied = 0;
  const check = (cells, overlap, strategy) => {
    const p = numbers(({ x }) => {
      const wires = [x];
      for (const [op, back] of cells) wires.push(op(wires.at(-1 - back) ?? x));
      return { ...wires };
    });
    const inner = p.graph.nodes().filter((node) => !p.op(node).terminal);
    const chosen = inner.filter((_, at) => cells[at][2]);
    const generations = new Set(chosen.map((node) => p.graph.generation(node)));
    const isInside = (node) => generations.has(p.graph.generation(node));
    applied += rewrite(p, within(chosen, strategy, { overlap })).applied;
    const left = findMatches(p, rules).map(({ nodes }) => nodes);
    expect(left.filter((nodes) => nodes[overlap ? "some" : "every"](isInside))).toEqual([]);
  };
  fc.assert(fc.property(fc.array(cell, { minLength: 8 }), fc.boolean(), strategies, check));
  expect(applied).toBeGreaterThan(100);
});

test("one `once` serves several regions in turn", () => {
  const p = sample();
  const step = once([expand]);
  const [a, b] = [driver(p, "a"), driver(p, "b")];
  expect(rewrite(p, sequence(within([b], step), within([a], step))).applied).toBe(2);
});

test.each([
  ["each node in turn", (nodes, rules) => sequence(...nodes.map((node) => within([node], rules)))],
  [
    "steps beyond a ban",
    (nodes, rules) => fixpoint(avoiding(nodes.slice(0, nodes.length / 2), once(rules))),
  ],
])("a region does not pay for the rest of the program: %s", (_, strategy) => {
  const [small, large] = [100, 1000].map((size) => {
    const p = numbers(({ x }) => ({ y: repeat(size, twice, x) }));
    return countReads(p, () => rewrite(p, strategy(p.nodesOf(twice), [expand])));
  });
  expect(large).toBeLessThan(15 * small);
});

test("a dead node outside a region, or under a ban, stays", () => {
  for (const strategy of [() => within([], [unbuffer]), (dead) => avoiding(dead, [unbuffer])]) {
    const p = numbers(({ x }) => neg(x) && { x });
    rewrite(p, strategy(p.nodesOf(neg)));
    expect(p.count(neg)).toBe(1);
  }
});

test("rules are chosen by weight, however many matches each has, and repeat for a seed", () => {
  const negate = rule("negate", { from: (a) => twice(a), to: (a) => neg(a) });
  const run = (options, steps) => {
    const p = numbers(({ x, y }) => ({
      many: repeat(4000, buffer, x),
      few: repeat(800, twice, y),
    }));
    const { byRule } = rewrite(p, atRandom([unbuffer, negate], options), { steps });
    return [
      byRule.get("negate") ?? 0,
      p.nodesOf(buffer),
      counts(p),
      findMatches(p, [unbuffer, negate]).length,
    ];
  };
  const [chosen, left] = run({ weights: [1, 3], seed: 1 }, 1000);
  expect(Math.abs(chosen - 750)).toBeLessThan(50);
  expect(run({ weights: [1, 3], seed: 1 }, 1000)[1]).toEqual(left);
  expect(run({ weights: [1, 3], seed: 2 }, 1000)[1]).not.toEqual(left);
  expect(run({ weights: [1, 0] })[2]).toEqual({ twice: 800 });
  expect(run({}).slice(2)).toEqual([{ neg: 800 }, 0]);
  for (const weights of [[1], [1, -1], [1, Number.NaN]])
    expect(() => atRandom([unbuffer, negate], { weights })).toThrow(/weights/);
});

test.each([within, avoiding])("a node that the program never had is refused", (confine) => {
  const p = numbers(({ x }) => ({ x: neg(x) }));
  for (const node of [99, -1, 0.5])
    expect(() => rewrite(p, confine([node], [unbuffer]))).toThrow(`Node ${node} is not in`);
});
