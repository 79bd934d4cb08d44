import { Program, subprogram } from "portloom/program";
import {
  applyMatch,
  explain,
  findMatches,
  reverseRule,
  rewrite,
  rule,
  search,
  shareCommon,
} from "portloom/rewrite";
import { expect, test } from "vitest";
import {
  buffer,
  butterfly,
  doubleNegation,
  driver,
  failure,
  neg,
  note,
  numbers,
  scale,
  sub,
  twice,
  unbuffer,
} from "./support.js";

const oneBuffer = () => numbers(({ x }) => ({ out: buffer(x) }));

test("a variable may not bind an inner value that depends on an output of the match", () => {
  const p = numbers(({ x }) => {
    const first = neg(x);
    const inner = twice(first);
    return { first, second: sub(inner, inner) };
  });
  const fuse = rule("fuse", {
    from: (a, b) => {
      const first = neg(a);
      return [first, sub(twice(first), b)];
    },
    to: (a, b) => butterfly(a, b),
  });
  expect(rewrite(p, [fuse]).applied).toBe(0);
});

test("a rule is not reversed for data that it declines", () => {
  const partial = rule("partial", {
    from: (k, a) => neg(scale(k, a)),
    to: (k, a) => (k === 2 ? undefined : scale(k, a)),
  });
  const p = numbers(({ x }) => ({ out: scale(2, x) }));
  const outcome = p.tryTransact(() => rewrite(p, [reverseRule(partial)], { steps: 1 }).applied);
  expect([0, "invalid-rule"]).toContain(outcome.left?.code ?? outcome.right);
});

test("an observer's error is not blamed on the rule", () => {
  const p = oneBuffer();
  const error = new Error("from the observer");
  p.observe(() => {
    throw error;
  });
  expect(failure(() => applyMatch(findMatches(p, [unbuffer])[0]))).toBe(error);
});

test("giving a node its first data wakes the rules above it", () => {
  const p = numbers(({ x }) => {
    const inner = note(undefined, x);
    return { a: neg(inner), b: twice(inner) };
  });
  const rules = [
    rule("use", { from: (a) => neg(note("seen", a)), to: (a) => neg(a) }),
    rule("mark", {
      from: (a) => twice(note(undefined, a)),
      apply: (tx, { nodes }) => tx.update(nodes[0], () => "seen"),
    }),
  ];
  expect(rewrite(p, rules).applied).toBe(2);
});

test("shareCommon sees a twin at the first node it is asked about", () => {
  const p = numbers(({ x }) => ({ a: neg(x), b: neg(x) }));
  expect(explain(p, shareCommon, driver(p, "b"))).toBeUndefined();
});

const fail = () => JSON.parse("");
test.each([
  rule("guard", { from: (a) => buffer(a), when: fail, to: (a) => a }),
  rule("searcher", { search: fail, apply() {} }),
])("a $name that throws is named", (broken) => {
  expect(failure(() => rewrite(oneBuffer(), [broken]))).toMatchObject({
    code: "rule-failed",
    rule: broken.name,
  });
});

test("limits that mean nothing are refused", () => {
  expect(() => rewrite(oneBuffer(), [], { steps: Number.NaN })).toThrow(/steps/);
  expect(() => rewrite(oneBuffer(), [], { seconds: Number.NaN })).toThrow(/seconds/);
  expect(() => rule("r", { reach: -1, search() {}, apply() {} })).toThrow(/reach/);
});

test("a match is not convex if an uncommitted link leads back into it", () => {
  const fuse = rule("fuse", {
    from: (a, b) => {
      const negated = neg(a);
      return [sub(negated, b), negated];
    },
    to: (a, b) => butterfly(a, b),
  });
  const p = numbers(({ x }) => ({ y: sub(neg(x), twice(x)) }));
  expect(findMatches(p, [fuse])).toHaveLength(1);
  p.transact((tx) => {
    tx.link(p.graph.output(p.nodesOf(neg)[0], 0), p.graph.input(p.nodesOf(twice)[0], 0));
    expect(findMatches(p, [fuse])).toEqual([]);
    expect(rewrite(p, [fuse]).applied).toBe(0);
  });
});

test("a frozen body is refused, not called saturated", async () => {
  const { body } = subprogram(
    "twice",
    numbers(({ x }) => ({ y: neg(neg(x)) })),
  );
  const [match] = findMatches(body, [doubleNegation]);
  expect(() => rewrite(body, [doubleNegation])).toThrow(/frozen/);
  expect(() => applyMatch(match)).toThrow(/frozen/);
  await expect(search(body, [doubleNegation])).rejects.toThrow(/frozen/);
  expect(rewrite(new Program(body), [doubleNegation]).applied).toBe(1);
});
