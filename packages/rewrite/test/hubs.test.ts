import fc from "fast-check";
import { defineOp, types as t } from "portloom/program";
import {
  applyMatch,
  explain,
  findMatches,
  foldConstants,
  rewrite,
  rule,
  shareCommon,
} from "portloom/rewrite";
import { expect, test, vi } from "vitest";
import { matchOne } from "../src/matching/backtrack.js";
import { compiled } from "../src/rules/rule.js";
import { keyOf } from "./brute-force.js";
import {
  add,
  buffer,
  butterfly,
  countReads,
  doubleNegation,
  mul,
  neg,
  note,
  num,
  numbers,
  repeat,
  sub,
  twice,
} from "./support.js";

const fuse = rule("fuse", {
  from: (a, b) => [add(a, b), sub(a, b)],
  to: (a, b) => butterfly(a, b),
});
const pair = rule("pair", { from: (a) => [neg(a), twice(a)], to: (a) => butterfly(a, a) });
const cross = rule("cross", {
  from: (a, b) => [neg(a), mul(neg(a), b), add(a, b)],
  apply: () => false,
});
const inner = rule("inner", {
  from: (a) => {
    const negated = neg(a);
    return [negated, sub(negated, a)];
  },
  apply: () => false,
});
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test("patterns at hubs match as they do one by one, and leave no match behind", () => {
  const node = fc.tuple(fc.constantFrom(add, sub, mul, neg, twice), fc.nat(9), fc.nat(9));
  const check = (nodes) => {
    const p = numbers(({ x, y }) => {
      const wires = [neg(x)];
      const pick = (at) => [x, x, x, x, y, y, wires[0], wires[0]][at] ?? wires.at(-1);
      for (const [op, a, b] of nodes)
        wires.push(op(...[pick(a), pick(b)].slice(0, op.inputs.length)));
      return { ...wires };
    });
    for (const r of [fuse, pair, cross, inner]) {
      const expected = p.graph
        .nodes()
        .flatMap((at) => matchOne(r, compiled(r).searcher, p, at).matches);
      const found = findMatches(p, [fuse, pair, cross, inner]).filter((match) => match.rule === r);
      expect(found.map(keyOf).sort()).toEqual(expected.map(keyOf).sort());
      for (const at of p.graph.nodes()) {
        const { matches, nearest } = matchOne(r, compiled(r).searcher, p, at);
        expect(explain(p, r, at)?.condition).toBe(
          matches.length > 0 ? undefined : nearest.condition,
        );
      }
    }
    const flip = rule("flip", { from: (a, b) => mul(neg(a), b), to: (a, b) => sub(a, twice(b)) });
    const rules = [fuse, pair, flip, doubleNegation];
    expect(rewrite(p, rules).stop).toBe("saturated");
    expect(findMatches(p, rules)).toEqual([]);
  };
  fc.assert(fc.property(fc.array(node, { minLength: 40, maxLength: 90 }), check), { numRuns: 40 });
});

test("what is said of a hub follows edits, rollbacks and compaction", () => {
  const p = numbers(({ x }) => ({ gap: buffer(x), ...many(40, () => neg(x)) }));
  const said = () => {
    const [at] = p.nodesOf(neg);
    return [explain(p, pair, at)?.condition, findMatches(p, [pair], [at]).length];
  };
  const addSibling = (tx) => tx.add(twice, [p.input("x").port]);
  expect(said()).toEqual(["op", 0]);
  p.transact((tx) => {
    addSibling(tx);
    expect(said()).toEqual([undefined, 1]);
    tx.revert();
  });
  expect(said()).toEqual(["op", 0]);
  p.transact((tx) => [addSibling(tx), tx.remove(p.output("gap").node)]);
  expect(said()).toEqual([undefined, 1]);
  p.compact();
  expect(said()).toEqual([undefined, 1]);
});

test("a guard's refusal is found, however far down a hub the shape matches", () => {
  const p = numbers(({ x, y }) => ({
    ...many(200, (i) => sub(x, i === 100 ? y : num(i))),
    sum: add(x, y),
  }));
  const refused = rule("refused", {
    from: (a, b) => [add(a, b), sub(a, b)],
    when: () => false,
    apply() {},
  });
  expect(explain(p, refused, p.nodesOf(add)[0]).condition).toBe("guard");
});

test.each([
  ["explain", (p, at) => explain(p, fuse, at)],
  ["applyMatch", (p, at) => findMatches(p, [fuse], [at]).map(applyMatch)],
])("%s at a shared operand does not read all its readers", (_, action) => {
  const [small, large] = [100, 1000].map((size) => {
    const p = numbers(({ x, y }) => ({ s: repeat(size, (s) => mul(add(y, s), sub(y, s)), x) }));
    return countReads(p, () => p.nodesOf(add).map((at) => action(p, at)));
  });
  expect(large).toBeLessThan(15 * small);
});

test("the earliest rule wins, however far down a hub its match is", () => {
  const p = numbers(({ x }) => ({ ...many(200, () => twice(x)), last: neg(x) }));
  const last = p.nodesOf(twice).at(-1);
  const picky = rule("picky", {
    from: (a) => [neg(a), twice(a)],
    when: (_a, { nodes }) => nodes[1] === last,
    to: (a) => butterfly(a, a),
  });
  expect([...rewrite(p, [picky, pair]).byRule.keys()]).toEqual(["picky"]);
});

const twoAway = (p, node) =>
  p.graph.outputNeighbours(node).flatMap((next) => p.graph.outputNeighbours(next));
const lower = (at) =>
  rule("lower", {
    from: (a) => twice(a),
    when: (_a, { program, anchor }) =>
      at(program, anchor).every((node) => program.op(node) !== twice),
    to: (a) => buffer(a),
  });
const tag = defineOp({ name: "tag", inputs: [], outputs: [t.number], data: t.unknown });
const sumOf = (data) => (n) =>
  numbers(({ x }) => ({ s: many(n, (i) => tag(data(i))).reduce((s, k) => sub(s, k), x) }));

test.each([
  ["one constant used everywhere", [shareCommon], sumOf(() => 2)],
  [
    "data that differs deep down",
    [shareCommon],
    sumOf((i) => repeat(8, (value) => ({ value }), i)),
  ],
  ["maps as data", [shareCommon], sumOf((i) => new Map([[0, i]]))],
  ["functions as data", [shareCommon], sumOf((i) => () => i)],
  ["typed arrays as data", [shareCommon], sumOf((i) => ({ weights: Float32Array.of(0, i) }))],
  [
    "a shared operand without a match",
    [fuse],
    (n) => numbers(({ x, y }) => ({ s: repeat(n, (s) => add(y, neg(s)), x) })),
  ],
  [
    "a shared operand with matches",
    [fuse],
    (n) => numbers(({ x, y }) => ({ s: repeat(n, (s) => mul(add(s, y), sub(s, y)), x) })),
  ],
  [
    "a hub without the other op",
    [pair],
    (n) => numbers(({ x, y }) => ({ ...many(n, () => neg(x)), other: twice(y) })),
  ],
  [
    "a hub where all pairs match",
    [pair],
    (n) => numbers(({ x }) => ({ ...many(2 * n, (i) => (i < n ? neg : twice)(x)) })),
  ],
  [
    "siblings that are made at a hub",
    [
      rule("never", { from: (a) => [buffer(a), neg(a)], apply: () => false }),
      rule("make", { from: (a) => twice(a), to: (a) => neg(a) }),
    ],
    (n) => numbers(({ x }) => ({ ...many(n, () => twice(x)) })),
  ],
  [
    "a hub whose own input keeps changing",
    [
      foldConstants([num]),
      rule("skip", {
        from: (k, a) => note(k, buffer(a)),
        apply(tx, { nodes, inputs, program }) {
          tx.link(inputs[0], program.graph.input(nodes[1], 0));
        },
      }),
    ],
    (n) =>
      numbers(({ x }) => {
        const hub = note(0, repeat(n, buffer, x));
        return { ...many(n, () => neg(hub)) };
      }),
  ],
  [
    "a guard that looks downstream",
    [lower(twoAway)],
    (n) => numbers(({ x }) => ({ s: repeat(n, (s) => neg(twice(s)), x) })),
  ],
  [
    "a guard that looks far downstream",
    [lower((p, node) => repeat(3, (nodes) => nodes.flatMap((next) => twoAway(p, next)), [node]))],
    (n) => numbers(({ x }) => ({ s: repeat(n, (s) => repeat(5, neg, twice(s)), x) })),
  ],
])("%s costs in proportion to the program", (_, rules, build) => {
  const [small, large] = [200, 2000].map((n) => {
    const p = build(n);
    return countReads(p, () => expect(rewrite(p, rules).stop).toBe("saturated"));
  });
  expect(large).toBeLessThan(15 * small);
});

test("shareCommon finds twins whose data is deep, shared or holds a loop", () => {
  const looped = () => {
    const value = { name: "ring" };
    return Object.assign(value, { self: value });
  };
  const [ring, map] = [looped(), new Map()];
  const doubled = () => repeat(40, (value) => [value, value], 0);
  const deep = () => repeat(20_000, (value) => [value], 0);
  const data = [ring, ring, map, map, new Map(), doubled(), doubled(), deep(), deep()];
  const p = numbers(() => ({ ...data.map((value) => tag(value)) }));
  rewrite(p, [shareCommon]);
  expect(p.size).toBe(5);
});

test("a shared inner node costs each match little, and a new path from it is never missed", () => {
  const overShared = (to) => rule("over shared", { from: (a, b) => add(twice(a), neg(b)), to });
  const comb = (cells) =>
    numbers(({ x, y }) => {
      const shared = neg(y);
      const wires = [x];
      const pick = (back) => wires[Math.max(0, wires.length - 1 - back)];
      const step = ([isLink, back]) =>
        isLink ? mul(sub(pick(back), y), add(pick(back), y)) : add(twice(pick(0)), shared);
      for (const cell of cells) wires.push(step(cell));
      return { end: wires.at(-1), late: mul(shared, y) };
    });

  const plain = overShared((a, b) => sub(twice(a), b));
  const [small, large] = [200, 2000].map((size) => {
    const p = comb(many(size, () => [false, 0]));
    const ranks = vi.spyOn(p, "rank");
    expect(rewrite(p, [plain]).applied).toBe(size);
    return ranks.mock.calls.length;
  });
  expect(large).toBeLessThan(15 * small);

  const check = (cells, relinks) => {
    const p = comb(cells);
    const [shared] = p.nodesOf(neg);
    let steps = 0;
    const meddling = rule("meddling", {
      from: (a, b) => add(twice(a), neg(b)),
      apply: (tx, match) => {
        expect(matchOne(plain, compiled(plain).searcher, p, match.anchor).matches).not.toEqual([]);
        const [a, b] = match.inputs.map((port) => tx.wire(port));
        tx.redirect(match.outputs[0], tx.port(sub(twice(a), b)));
        const target = p.nodesOf(sub)[relinks.get(steps++) ?? -1];
        if (target !== undefined) tx.link(p.graph.output(shared, 0), p.graph.input(target, 1));
      },
    });
    rewrite(p, [meddling]);
    expect(findMatches(p, [plain])).toEqual([]);
  };
  const cells = fc.array(
    fc.tuple(
      fc.nat(9).map((draw) => draw === 0),
      fc.nat(3),
    ),
    { minLength: 80, maxLength: 120 },
  );
  const relinks = fc.array(fc.tuple(fc.integer({ min: 20, max: 60 }), fc.nat(20)), {
    maxLength: 2,
  });
  fc.assert(
    fc.property(
      cells,
      relinks.map((pairs) => new Map(pairs)),
      check,
    ),
    { numRuns: 30 },
  );
});
