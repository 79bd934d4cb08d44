import { explain, rule } from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import {
  add,
  butterfly,
  doubleNegation,
  driver,
  neg,
  numbers,
  scale,
  sub,
  twice,
} from "./support.js";

describe("explain", () => {
  const left = (from, more) => rule("r", { from, apply() {}, ...more });
  const withInner = ({ x }) => {
    const inner = neg(x);
    twice(inner);
    return neg(inner);
  };

  test.each([
    ["op", doubleNegation, ({ x }) => twice(x), /starts at neg, not at twice/],
    ["op", doubleNegation, ({ x }) => neg(twice(x)), /input 0 of neg .* reads output 0 of twice/i],
    ["op", left((a) => [neg(a), twice(a)]), ({ x }) => neg(x), /share its wire .* twice/],
    [
      "link",
      left((a, b) => neg(butterfly(a, b)[0])),
      ({ x, y }) => neg(butterfly(x, y)[1]),
      /has output 0 of butterfly/,
    ],
    [
      "link",
      left((a, b) => sub(...butterfly(a, b))),
      ({ x, y }) => sub(butterfly(x, y)[0], y),
      /input 1 of sub/i,
    ],
    ["same-wire", left((a) => sub(a, a)), ({ x, y }) => sub(x, y), /input 1 of sub .* "y"/i],
    ["data", left((a) => scale(1, a)), ({ x }) => scale(2, x), /data of scale.* is not 1/],
    [
      "data",
      left((k, a) => scale(k, scale(k, a))),
      ({ x }) => scale(2, scale(3, x)),
      /already has/,
    ],
    [
      "distinct",
      left((a, b) => sub(neg(a), neg(b))),
      ({ x }) => sub(...Array(2).fill(neg(x))),
      /another node/,
    ],
    [
      "shared",
      left((a) => neg(neg(a)), { sharing: "never" }),
      withInner,
      /output 0 of neg .* outside/i,
    ],
    ["guard", left((a) => neg(a), { when: () => false }), ({ x }) => neg(x), /guard said no/],
    ["search", rule("r", { search() {}, apply() {} }), ({ x }) => neg(x), /found nothing at neg/],
    [
      "op",
      rule("r", { ops: [add], search: () => ({}), apply() {} }),
      ({ x }) => neg(x),
      /not run at neg/,
    ],
  ])("names the condition %s (%#)", (condition, r, build, message) => {
    const p = numbers((inputs) => ({ out: build(inputs) }));
    const why = explain(p, r, driver(p, "out"));
    expect(why).toMatchObject({ condition, message: expect.stringMatching(message) });
    expect(why.message).toContain(p.describe(why.node));
    if (why.port !== undefined) expect(p.graph.portNode(why.port)).toBe(why.node);
  });

  test("reports the swap that got furthest, and nothing for a match", () => {
    const r = left((a) => add(scale(1, a), a));
    const p = numbers(({ x }) => ({ near: add(x, scale(2, x)), hit: add(x, scale(1, x)) }));
    expect(explain(p, r, driver(p, "near")).condition).toBe("data");
    expect(explain(p, r, driver(p, "hit"))).toBeUndefined();
  });
});
