import { evaluate } from "portloom/dataflow";
import { program } from "portloom/program";
import { findMatches, rewrite, rule } from "portloom/rewrite";
import { describe, expect, test } from "vitest";
import {
  add,
  buffer,
  butterfly,
  cancelH,
  counts,
  doubleNegation,
  driver,
  h,
  log,
  mul,
  neg,
  numbers,
  outputPort,
  qubit,
  qubits,
  repeat,
  sub,
  swap,
  unbuffer,
} from "./support.js";

const values = { x: 3, y: 5, z: 11 };
const fuse = (sharing) =>
  rule("fuse", { sharing, from: (a, b) => sub(neg(a), b), to: (a, b) => neg(add(a, b)) });

describe("replacement", () => {
  const shared = (inner) =>
    numbers(({ x, y }) => {
      const value = inner(x);
      return { out: sub(value, y), inner: value };
    });

  test("an outside reader of an inner value keeps it", () => {
    const p = shared(neg);
    const inner = outputPort(p, "inner");
    expect(rewrite(p, [fuse()]).applied).toBe(1);
    expect(outputPort(p, "inner")).toBe(inner);
    expect(evaluate(p, values)).toEqual({ out: -8, inner: -3 });
  });

  test("an inner node that must go is not matched while it is shared", () => {
    const quiet = rule("quiet", {
      sharing: "always",
      from: (a, b) => sub(log(a), b),
      to: (a, b) => sub(a, b),
    });
    expect(rewrite(shared(neg), [fuse("never")]).applied).toBe(0);
    expect(rewrite(shared(log), [quiet]).applied).toBe(0);
    const p = numbers(({ x, y }) => ({ out: sub(log(x), y) }));
    rewrite(p, [quiet]);
    expect(counts(p)).toEqual({ sub: 1 });
  });

  test("all three readers of a double negation read its source", () => {
    const p = numbers(({ x }) => {
      const same = neg(neg(x));
      return { a: mul(same, same), b: same };
    });
    rewrite(p, [doubleNegation]);
    expect(p.graph.numLinks(p.input("x").port)).toBe(3);
    expect(counts(p)).toEqual({ mul: 1 });
  });

  test("outputs that become one input keep their names and order", () => {
    const p = numbers(({ x }) => ({ second: neg(neg(x)), first: buffer(x) }));
    rewrite(p, [doubleNegation, unbuffer]);
    expect(Object.entries(evaluate(p, values))).toEqual([
      ["second", 3],
      ["first", 3],
    ]);
    expect(p.size).toBe(0);
  });

  test("two siblings become one node with two outputs", () => {
    const p = numbers(({ x, y }) => ({ sum: add(y, x), difference: sub(x, y) }));
    rewrite(p, [
      rule("r", { from: (a, b) => [add(a, b), sub(a, b)], to: (a, b) => butterfly(a, b) }),
    ]);
    expect(counts(p)).toEqual({ butterfly: 1 });
    expect(evaluate(p, values)).toEqual({ sum: 8, difference: -2 });
  });

  test("single-use wires may cross", () => {
    const p = qubits(({ p, q, r }) => {
      const [a, b] = swap(p, q);
      const [c, d] = swap(b, r);
      return { a, c, d };
    });
    rewrite(p, [rule("r", { from: (a, b) => swap(a, b), to: (a, b) => [b, a] })]);
    expect(["a", "c", "d"].map((name) => p.terminal(driver(p, name)).name)).toEqual([
      "q",
      "r",
      "p",
    ]);
  });

  test.each([1, 2, 5, 6, 200_001])("%i self-inverse gates leave their parity", (length) => {
    const p = program({ q: qubit }, ({ q }) => ({ q: repeat(length, h, q) }));
    expect(findMatches(p, [cancelH]).length).toBe(length - 1);
    expect(rewrite(p, [cancelH])).toMatchObject({ applied: length >> 1, stop: "saturated" });
    expect(p.size).toBe(length % 2);
  });
});
