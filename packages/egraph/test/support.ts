import fc from "fast-check";
import { defineOp, many, types as t } from "portloom/program";
import { foldConstants, rule } from "portloom/rewrite";
import {
  add,
  butterfly,
  factor,
  log,
  mul,
  neg,
  num,
  numbers,
  scale,
  sub,
  twice,
} from "../../rewrite/test/support.js";

export * from "../../rewrite/test/support.js";

export const sum = defineOp({
  name: "sum",
  inputs: [many(t.number)],
  outputs: [t.number],
  commutative: true,
  run: (...terms) => terms.reduce((a, b) => (a + b) | 0, 0),
});

export const law = (name, from, to) => rule(name, { from, to });
export const folding = foldConstants([num]);

/** True of 32-bit integers. Between them they use every way in which a rule can be written. */
export const laws = [
  folding,
  factor,
  law(
    "distribute",
    (a, b, c) => mul(a, add(b, c)),
    (a, b, c) => add(mul(a, b), mul(a, c)),
  ),
  law(
    "regroup +",
    (a, b, c) => add(a, add(b, c)),
    (a, b, c) => add(add(a, b), c),
  ),
  law(
    "regroup *",
    (a, b, c) => mul(a, mul(b, c)),
    (a, b, c) => mul(mul(a, b), c),
  ),
  law(
    "x + 0",
    (a) => add(a, num(0)),
    (a) => a,
  ),
  law(
    "x * 0",
    (a) => mul(a, num(0)),
    () => num(0),
  ),
  law(
    "x - x",
    (a) => sub(a, a),
    () => num(0),
  ),
  law(
    "0 as x - x",
    (a) => mul(a, num(0)),
    (a) => sub(a, a),
  ),
  law(
    "--x",
    (a) => neg(neg(a)),
    (a) => a,
  ),
  law(
    "minus",
    (a, b) => sub(a, b),
    (a, b) => add(a, neg(b)),
  ),
  law(
    "double",
    (a) => add(a, a),
    (a) => twice(a),
  ),
  law(
    "fuse",
    (a, b) => [add(a, b), sub(a, b)],
    (a, b) => butterfly(a, b),
  ),
  law(
    "split",
    (a, b) => butterfly(a, b),
    (a, b) => [add(a, b), sub(a, b)],
  ),
  law(
    "scale",
    (k, a) => mul(num(k), a),
    (k, a) => scale(k, a),
  ),
  law(
    "gather",
    (a, b, c) => add(add(a, b), c),
    (a, b, c) => sum(a, b, c),
  ),
  law(
    "drop 0",
    (rest) => sum(num(0), ...rest),
    (rest) => sum(...rest),
  ),
  law(
    "x as x * 1",
    (a) => a,
    (a) => mul(a, num(1)),
  ),
  rule("by one", { from: (k, a) => scale(k, a), when: (k) => k === 1, to: (_, a) => a }),
];

/** Programs of x, y and z whose outputs are their last three wires. */
export function programsOf(ops, maxLength = 10) {
  const node = fc.tuple(fc.constantFrom(...ops), fc.nat(5), fc.nat(5));
  return fc.array(node, { minLength: 1, maxLength }).map((nodes) =>
    numbers(({ x, y, z }, tx) => {
      const wires = [z, y, x];
      for (const [op, ...at] of nodes) {
        const operands = op.inputs.map((_, i) => wires.at(-1 - (at[i] % wires.length)));
        wires.push(...[op === num ? tx.wire(tx.port(num(at[0] % 3))) : op(...operands)].flat());
      }
      return { a: wires.at(-1), b: wires.at(-2), c: wires.at(-3) };
    }),
  );
}

export const pureOps = [add, add, mul, mul, sub, neg, num, butterfly];
export const allOps = [...pureOps, log];
export const values = { x: 7, y: -13, z: 101 };
