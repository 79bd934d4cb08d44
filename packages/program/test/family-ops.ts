import { defineOp, many, types as t } from "portloom/program";

export const numbers = t.list(t.number);
export const concat = defineOp({
  name: "concat",
  inputs: [many(numbers)],
  inputNames: ["parts"],
  outputs: [numbers],
  groups: ["lists"],
  run: (...lists) => lists.flat(),
});
export const split = defineOp({
  name: "split",
  data: t.number,
  inputs: [numbers],
  outputs: [many(numbers)],
  outputCount: (parts) => parts,
  run: (parts, items) =>
    Array.from({ length: parts }, (_, at) =>
      items.slice((at * items.length) / parts, ((at + 1) * items.length) / parts),
    ),
});
export const sum = defineOp({
  name: "sum",
  inputs: [many(t.number)],
  outputs: [t.number],
  commutative: true,
  run: (...terms) => terms.reduce((a, b) => a + b, 0),
});
export const clip = defineOp({
  name: "clip",
  inputs: [t.number, t.optional(t.number), t.optional(t.number)],
  inputNames: ["value", "low", "high"],
  outputs: [t.number],
  run: (a, low = -Infinity, high = Infinity) => Math.min(Math.max(a, low), high),
});
export const identity = defineOp({
  name: "identity",
  inputs: [t.T],
  outputs: [t.T],
  run: (a) => a,
});
export const head = defineOp({
  name: "head",
  inputs: [t.list(t.T)],
  outputs: [t.T],
  run: ([a]) => a,
});
export const pick = defineOp({
  name: "pick",
  inputs: [t.number, many(t.T)],
  outputs: [t.T],
  choose: (at) => at + 1,
});
export const literal = defineOp({
  name: "literal",
  data: t.T,
  inputs: [],
  outputs: [t.T],
  run: (value) => value,
});
export const pair = defineOp({
  name: "pair",
  inputs: [t.T, t.U],
  outputs: [t.record({ left: t.T, "the right": t.U })],
  run: (left, right) => ({ left, "the right": right }),
});
export const families = [concat, split, sum, clip, identity, head, pick, literal, pair];
