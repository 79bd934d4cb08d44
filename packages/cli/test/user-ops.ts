// A module as a user would give it to --ops.
import { defineOp, types } from "portloom/program";

const { number, string } = types;

export const repeat = defineOp({
  name: "repeat",
  inputs: [string, number],
  outputs: [string],
  run: (text, count) => text.repeat(count),
});

/** Wrongly declared commutative, so that rewriting goes wrong. */
export const minus = defineOp({
  name: "minus",
  inputs: [number, number],
  outputs: [number],
  commutative: true,
  run: (a, b) => a - b,
});

export const now = defineOp({
  name: "now",
  inputs: [],
  outputs: [number],
  impure: true,
  run: Date.now,
});

export const strictRoot = defineOp({
  name: "strictRoot",
  inputs: [number],
  outputs: [number],
  run(x) {
    if (x < 0) throw new Error("no root");
    return Math.sqrt(x);
  },
});

/** Returns a promise without being declared `async`. */
export const slowRoot = defineOp({
  name: "slowRoot",
  inputs: [number],
  outputs: [number],
  run: (x) => (x < 0 ? Promise.reject(new Error("no root")) : Promise.resolve(Math.sqrt(x))),
});

/** The sum of the inputs of earlier steps. */
export const total = defineOp({
  name: "total",
  inputs: [number],
  outputs: [number],
  state: { initial: () => 0, read: (sum) => sum, next: (sum, x) => sum + x },
});
