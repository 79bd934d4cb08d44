import { evaluate } from "portloom/dataflow";
import { defineOp, types as t } from "portloom/program";
import { applyMatch, explain, findMatches, rewrite, rule, tryApplyMatch } from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import {
  add,
  buffer,
  countReads,
  cx,
  doubleNegation,
  driver,
  factor,
  failure,
  h,
  mul,
  neg,
  num,
  numbers,
  qubits,
  repeat,
  scale,
  snapshot,
  sub,
  twice,
  unbuffer,
} from "./support.js";

const values = { x: 3, y: 5, z: 11 };
const fuse = (sharing) =>
  rule("fuse", { sharing, from: (a, b) => sub(neg(a), b), to: (a, b) => neg(add(a, b)) });

describe("convexity", () => {
  const detour = (length) =>
    numbers(({ x }) => {
      const a = neg(x);
      return { out: sub(a, twice(repeat(length, buffer, a))) };
    });

  test.each([0, 1, 500])(
    "a path back through X and %i more nodes is refused, naming X",
    (length) => {
      const p = detour(length);
      const [outside] = p.nodesOf(twice);
      expect(findMatches(p, [fuse()])).toEqual([]);
      const why = explain(p, fuse(), driver(p, "out"));
      expect(why).toMatchObject({ condition: "convex", node: outside });
      expect(why.message).toContain(p.describe(outside));
    },
  );

  test('sharing "always" takes that match and keeps the inner node', () => {
    const p = detour(1);
    expect(rewrite(p, [fuse("always")]).applied).toBe(1);
    expect(evaluate(p, values)).toEqual({ out: 3 });
  });

  test("a single-use wire that leaves and comes back is refused", () => {
    const p = qubits(({ p, q, r }) => {
      const [a, b] = cx(p, q);
      const [c, d] = cx(a, h(b));
      return { c, d, r };
    });
    const onControl = rule("on control", {
      from: (a, b, c) => {
        const [control, target] = cx(a, b);
        return [...cx(control, c), target];
      },
      to: (a, b, c) => [a, b, c],
    });
    expect(explain(p, onControl, driver(p, "c"))).toMatchObject({
      condition: "convex",
      node: p.nodesOf(h)[0],
    });
  });

  test.each([0, 1])(
    "of two cross-linked matches, fusing number %i rules out the other",
    (first) => {
      const both = defineOp({
        name: "both",
        inputs: [t.number, t.number],
        outputs: [t.number, t.number],
      });
      const pairUp = rule("pair up", {
        from: (a, b) => [neg(a), sub(a, b)],
        to: (a, b) => both(a, b),
      });
      const p = numbers(({ x, y }) => {
        const [a1, b1] = [neg(x), neg(y)];
        return { a2: sub(x, b1), b2: sub(y, a1) };
      });
      const matches = findMatches(p, [pairUp]);
      expect(matches).toHaveLength(2);
      expect(applyMatch(matches[first])).toBe(true);
      const before = snapshot(p);
      expect(tryApplyMatch(matches[1 - first]).left.code).toBe("stale-match");
      expect(explain(p, pairUp, matches[1 - first].anchor).condition).toBe("convex");
      expect(findMatches(p, [pairUp])).toEqual([]);
      expect(snapshot(p)).toEqual(before);
    },
  );
});

describe("variables", () => {
  test("two may bind one copyable wire, and a repeated one binds only one", () => {
    const p = numbers(({ x, y }) => ({ same: sub(x, x), other: sub(x, y) }));
    const any = rule("any", { from: (a, b) => sub(a, b), apply() {} });
    const same = rule("same", { from: (a) => sub(a, a), apply() {} });
    const [x, y] = p.inputs.map(({ port }) => port);
    expect(findMatches(p, [any]).map(({ inputs }) => inputs)).toEqual([
      [x, x],
      [x, y],
    ]);
    expect(findMatches(p, [same]).map(({ anchor }) => anchor)).toEqual([driver(p, "same")]);
  });

  test("neither side may use a single-use wire twice", () => {
    expect(() => rule("r", { from: (a) => cx(a, a), apply() {} })).toThrow(/exactly once/);
    expect(() => rule("r", { from: (a, b) => cx(a, b), to: (a) => [a, a] })).toThrow(
      /exactly once/,
    );
  });

  test("captures reach the guard and the right side in the order written", () => {
    const p = numbers(({ x }) => ({ a: scale(2, scale(7, x)), b: scale(7, scale(2, x)) }));
    const join = rule("join", {
      from: (j, a, k) => scale(j, scale(k, a)),
      when: (j, a, k, match) => j < k && a === match.inputs[0],
      to: (j, a, k) => scale(j * k, a),
    });
    expect(rewrite(p, [join]).applied).toBe(1);
    expect([p.data(driver(p, "a")), p.data(driver(p, "b"))]).toEqual([14, 7]);
  });

  test.each([
    [0, 0, 1],
    [0, -0, 0],
    [Number.NaN, Number.NaN, 1],
  ])("the literal %d against %d", (wanted, given, found) => {
    const p = numbers(() => ({ out: num(given) }));
    expect(findMatches(p, [rule("r", { from: () => num(wanted), apply() {} })])).toHaveLength(
      found,
    );
  });

  test("the operands of mul swap, and never those of a sub beneath it", () => {
    const r = rule("r", { from: (a, b) => mul(sub(a, b), a), apply() {} });
    const p = numbers(({ x, y }) => ({
      plain: mul(sub(x, y), x),
      swapped: mul(x, sub(x, y)),
      wrong: mul(sub(y, x), x),
      wrongSwapped: mul(x, sub(y, x)),
    }));
    expect(findMatches(p, [r]).map(({ anchor }) => anchor)).toEqual([
      driver(p, "plain"),
      driver(p, "swapped"),
    ]);
  });
});

describe("a match is checked again", () => {
  test("it is stale when its indices were reused for the same shape", () => {
    const p = numbers(({ x }) => ({ out: neg(neg(x)) }));
    const [match] = findMatches(p, [doubleNegation]);
    applyMatch(match);
    p.transact((tx) =>
      tx.link(
        tx.port(neg(neg(tx.wire(p.input("x").port)))),
        p.graph.input(p.output("out").node, 0),
      ),
    );
    expect(p.nodesOf(neg)).toEqual(match.nodes);
    expect(failure(() => applyMatch(match)).code).toBe("stale-match");
    expect(p.size).toBe(2);
  });

  test.each([
    ["new data", (tx, node) => tx.update(node, () => 9), "stale-match"],
    [
      "a new source",
      (tx, node, p) => tx.link(p.input("y").port, p.graph.input(node, 0)),
      "stale-match",
    ],
    ["a new reader", (tx, node, p) => tx.addOutput("more", p.graph.output(node, 0)), "refused"],
  ])("it is turned down after %s", (_, edit, code) => {
    const p = numbers(({ x }) => ({ out: neg(scale(2, x)) }));
    const r = rule("r", {
      sharing: "never",
      from: (k, a) => neg(scale(k, a)),
      to: (k, a) => scale(-k, a),
    });
    const [match] = findMatches(p, [r]);
    p.transact((tx) => edit(tx, match.nodes[0], p));
    expect(tryApplyMatch(match).left).toMatchObject({ code, rule: "r" });
  });

  test("it outlives an edit elsewhere, and not a compaction that moves it", () => {
    const p = numbers(({ x, y, z }) => ({
      a: buffer(x),
      b: buffer(y),
      c: twice(twice(z)),
      d: buffer(z),
    }));
    const [a, b, d] = findMatches(p, [unbuffer]);
    expect([applyMatch(a), applyMatch(b)]).toEqual([true, true]);
    p.compact();
    expect(tryApplyMatch(d).left.code).toBe("stale-match");
  });
});

describe("locality", () => {
  const diamonds = (count, start) => repeat(count, (a) => add(twice(a), scale(3, a)), start);

  test.each([
    ["a buffer", unbuffer, (a) => buffer(a)],
    ["a double negation", doubleNegation, (a) => neg(neg(a))],
    ["a factoring", factor, (a, y, z) => add(mul(y, a), mul(z, y))],
  ])("%s between stacks of diamonds costs the same however tall they are", (_, r, site) => {
    const cost = (height) => {
      const p = numbers(({ x, y, z }) => ({
        out: diamonds(height, site(diamonds(height, x), y, z)),
      }));
      const [{ anchor }] = findMatches(p, [r]);
      return p.transact(() => {
        const reads = countReads(p, () =>
          expect(applyMatch(findMatches(p, [r], [anchor])[0])).toBe(true),
        );
        return { reads, edits: p.journal.length };
      });
    };
    const low = cost(40);
    expect(low.reads).toBeGreaterThan(0);
    expect(cost(400)).toEqual(low);
  });

  test.each([
    ["a chain", (size) => numbers(({ x }) => ({ out: repeat(size, neg, x) }))],
    [
      "nested pairs",
      (size) => numbers(({ x }) => ({ out: repeat(size, (a) => neg(buffer(a)), x) })),
    ],
    [
      "a wide fan",
      (size) => numbers(({ x }) => ({ out: repeat(size, (a) => sub(a, neg(neg(x))), x) })),
    ],
  ])("ten times %s takes about ten times the reads", (_, build) => {
    const cost = (size) => {
      const p = build(size);
      return countReads(p, () => rewrite(p, [doubleNegation, unbuffer]));
    };
    expect(cost(2000)).toBeLessThan(12 * cost(200));
  });
});
