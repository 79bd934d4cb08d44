// The net of examples/ackermann.ts.
import assert from "node:assert/strict";
import { defineOp, defineType, program, rewrite, rule, type Wire } from "portloom";

/** The value that a net came to, and the number of interactions on the way. */
export interface Reduction {
  readonly value: number;
  readonly steps: number;
}

const nat = defineType({ name: "nat", singleUse: true, cyclic: true });

const zero = defineOp({ name: "zero", inputs: [], outputs: [nat] });
const succ = defineOp({ name: "succ", inputs: [nat], outputs: [nat] });
const dup = defineOp({ name: "dup", inputs: [nat], outputs: [nat, nat] });
const erase = defineOp({ name: "erase", inputs: [nat], outputs: [] });
/** A(0, n) is n + 1, and A(m + 1, n) is A(m, inner(n, m)). */
const ack = defineOp({ name: "ack", inputs: [nat, nat], outputs: [nat] });
/** inner(0, m) is 1, and inner(n + 1, m) is A(m + 1, n). */
const inner = defineOp({ name: "inner", inputs: [nat, nat], outputs: [nat] });

// No rule captures data, so each is checked once, here, and then runs as a script.
const rules = [
  rule("ack zero", { from: (n) => ack(zero(), n), to: (n) => succ(n) }),
  rule("ack succ", {
    from: (m, n) => ack(succ(m), n),
    to(m, n) {
      const [first, second] = dup(m);
      return ack(first, inner(n, second));
    },
  }),
  rule("inner zero", {
    from: (m) => inner(zero(), m),
    to(m) {
      erase(m);
      return succ(zero());
    },
  }),
  rule("inner succ", { from: (n, m) => inner(succ(n), m), to: (n, m) => ack(succ(m), n) }),
  rule("dup zero", { from: () => dup(zero()), to: () => [zero(), zero()] }),
  rule("dup succ", { from: (n) => dup(succ(n)), to: (n) => dup(n).map((copy) => succ(copy)) }),
  rule("erase zero", {
    from() {
      erase(zero());
      return [];
    },
    to: () => [],
  }),
  rule("erase succ", {
    from(n) {
      erase(succ(n));
      return [];
    },
    to(n) {
      erase(n);
      return [];
    },
  }),
];

const unary = (n: number): Wire => (n === 0 ? zero() : succ(unary(n - 1)));

export function ackermann(m: number, n: number): Reduction {
  const net = program({}, () => ({ result: ack(unary(m), unary(n)) }));
  const { applied } = rewrite(net, rules, { steps: Number.POSITIVE_INFINITY });
  assert.equal(net.size, net.count(succ) + 1);
  return { value: net.count(succ), steps: applied };
}
