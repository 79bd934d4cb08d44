import { Machine } from "portloom/dataflow";
import { defineOp, delay, feedback, program, types as t } from "portloom/program";
import { findMatches, rewrite, rule } from "portloom/rewrite";
import { expect, it } from "vitest";
import { add, neg } from "./support.js";

const held = delay(t.boolean);
const not = defineOp({ name: "not", inputs: [t.boolean], outputs: [t.boolean], run: (a) => !a });

it("rewrites inside a loop, and removes a loop that leads nowhere", () => {
  const blinker = program({}, (_, tx) => {
    const [dead, closeDead] = feedback(tx, held, false);
    closeDead(not(dead));
    const [lit, close] = feedback(tx, held, true);
    close(not(not(not(lit))));
    return { lit };
  });
  rewrite(blinker, [rule("double not", { from: (a) => not(not(a)), to: (a) => a })]);
  expect([blinker.count(held), blinker.count(not)]).toEqual([1, 1]);
});

const number = delay(t.number);
const valuesOf = (p) => {
  const machine = new Machine(p);
  return [1, 2, 3, 4].map((x) => machine.step({ x }).y);
};
const loop = (next) =>
  program({ x: t.number }, ({ x }, tx) => {
    const [y, close] = feedback(tx, number, 5);
    close(next(y, x));
    return { y };
  });
const twin = defineOp({ ...number, name: "twin" });

it.each(
  [
    ["passes a value through", { from: (a) => neg(neg(a)), to: (a) => a }, (y) => neg(neg(y))],
    [
      "redirects by hand",
      {
        from: (a) => neg(neg(a)),
        apply: (tx, match) => tx.redirect(match.outputs[0], match.inputs[0]),
      },
      (y) => neg(neg(y)),
    ],
    [
      "replaces a delay that reads itself",
      { from: (k, a) => number(k, a), to: (k, a) => twin(k, a) },
      (y) => y,
    ],
    [
      "moves a delay backwards",
      { from: (k, a) => number(k, neg(a)), to: (k, a) => neg(twin(-k, a)) },
      (y) => neg(y),
    ],
    [
      "moves a delay forwards",
      { from: (k, a) => neg(number(k, a)), to: (k, a) => twin(-k, neg(a)) },
      (y, x) => add(neg(y), x),
    ],
  ].flatMap((row) => ["never", "convex"].map((sharing) => [row[0], sharing, ...row.slice(1)])),
)("a rule that %s fires on a loop, with sharing %s", (name, sharing, definition, next) => {
  const p = program({ x: t.number }, ({ x }, tx) => {
    const [held, close] = feedback(tx, number, 5);
    const value = next(held, x);
    close(value);
    return { y: name.endsWith("forwards") ? value : held };
  });
  const expected = valuesOf(p);
  const rules = [rule(name, { ...definition, sharing })];
  expect(rewrite(p, rules)).toMatchObject({ applied: 1, stop: "saturated" });
  expect(findMatches(p, rules)).toEqual([]);
  expect(valuesOf(p)).toEqual(expected);
});

it("a delay can still be spliced into a loop", () => {
  const p = loop((y, x) => add(y, x));
  const [sum] = p.graph.outputs(p.nodesOf(add)[0]);
  p.transact((tx) => tx.redirect(sum, tx.port(number(0, tx.wire(sum)))));
  expect(valuesOf(p)).toEqual([5, 0, 6, 2]);
});
