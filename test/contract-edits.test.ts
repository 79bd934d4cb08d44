// Every way of evaluating on this thread, with a program that is being edited.
import { defineOp, program, subprogram, types as t } from "portloom";
import { describe, expect, test } from "vitest";
import * as op from "./support/contract-ops.js";
import { ways } from "./support/contract-ways.js";

const x = { x: t.number };
const outcomeOf = (work) => work.catch((error) => error);
const [reference] = ways;

describe.each(ways.filter(({ name }) => !name.includes(" on ")))("$name", ({ name, run }) => {
  test("a half-made edit runs or fails as in evaluate", async () => {
    const passing = subprogram(
      "passing",
      program(x, ({ x }) => ({ x })),
    );
    const model = program(x, ({ x }) => {
      op.neg(op.constant(1));
      return { y: op.add(x, passing({ x: op.scale(2, x) }).x) };
    });
    const { graph } = model;
    const [passes, scale, add, unread] = [passing, op.scale, op.add, op.constant].map(
      (each) => model.nodesOf(each)[0],
    );
    const edits = [
      [{ code: "cycle" }, (tx) => tx.link(graph.output(passes, 0), graph.input(passes, 0))],
      [{ code: "cycle" }, (tx) => tx.link(graph.output(add, 0), graph.input(scale, 0))],
      [{ code: "not-runnable" }, (tx) => tx.remove(scale)],
      [{ code: "not-runnable" }, (tx) => tx.remove(add)],
      [[{ y: 9 }], (tx) => tx.remove(unread)],
    ] as const;
    for (const [wanted, edit] of edits) {
      const running = [];
      model.tryTransact((tx) => {
        edit(tx);
        for (const each of [reference.run, run]) running.push(outcomeOf(each(model, [{ x: 3 }])));
        tx.abort();
      });
      const [expected, outcome] = await Promise.all(running);
      expect(expected).toMatchObject(wanted);
      if (name === "Live") expect(outcome).toMatchObject({ code: "in-transaction" });
      else expect(outcome).toEqual(expected);
    }
  });

  test("an op that edits and compacts its program does not reach its run, or is refused", async () => {
    const meddle = defineOp({
      name: "meddle",
      inputs: [t.number],
      outputs: [t.number],
      run(value) {
        model.transact((tx) => {
          tx.remove(model.nodesOf(op.neg)[0]);
          tx.update(model.nodesOf(op.scale)[0], () => 100);
        });
        model.compact();
        return value;
      },
    });
    const model = program(x, ({ x }) => {
      op.neg(x);
      return { y: op.scale(2, meddle(x)) };
    });
    const outcome = await outcomeOf(run(model, [{ x: 3 }]));
    if (name === "Live") expect(outcome).toMatchObject({ code: "disposed" });
    else expect(outcome).toEqual([{ y: 6 }]);
  });
});
