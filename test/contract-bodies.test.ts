// Families and ops with bodies, run against every way of evaluating a program.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  defineAnalysis,
  evaluate,
  fold,
  ifElse,
  map,
  program,
  subprogram,
  types as t,
  whileLoop,
} from "portloom";
import { afterAll, describe, expect, test, vi } from "vitest";
import * as op from "./support/contract-ops.js";
import { closeWays, ways } from "./support/contract-ways.js";
import { scratchFolder } from "./support/environment.js";

vi.setConfig({ testTimeout: 60_000 });
afterAll(closeWays, 60_000);

const x = { x: t.number };
const rowsOf = (...values) => values.map((x) => ({ x }));
const failureOf = (work) => work.then(expect.unreachable, (error) => error);
const chainOf = (error) => (error ? [[error.node, error.message], ...chainOf(error.cause)] : []);
const total = (items) => fold(items, op.constant(0), op.add);

for (const way of ways) {
  const { run } = way;

  describe.skipIf(way.skip)(way.name, () => {
    test("members of one family keep their own ports", async () => {
      const model = program(x, ({ x }) => {
        const [one] = op.multiples(1, x);
        const [, two, three] = op.multiples(3, x);
        return {
          none: op.sum(),
          all: op.sum(one, two, three),
          low: op.clamp(one, two),
          high: op.clamp(three, undefined, two),
          same: op.same(op.less(op.same(x), two)),
          chosen: op.which(x, op.root(op.neg(x)), three),
        };
      });
      expect(await run(model, rowsOf(1))).toStrictEqual([
        { none: 0, all: 6, low: 2, high: 2, same: true, chosen: 3 },
      ]);
    });

    test("a member may have thousands of inputs", async () => {
      const model = program(x, ({ x }) => ({ y: op.sum(...new Array(3000).fill(x)) }));
      expect(await run(model, rowsOf(2))).toStrictEqual([{ y: 6000 }]);
    });

    test("built types pass through members, and a bad value is placed", async () => {
      const points = t.list(t.record({ at: t.optional(t.number) }));
      const model = program({ x: points }, ({ x }) => ({ x: map(op.same(x), op.same) }));
      const rows = rowsOf([{ at: 1 }, { at: undefined }], []);
      const outcome = await run(model, rows).catch(({ code }) => code);
      expect(outcome).toStrictEqual(way.refuses?.includes("objects") ? "not-runnable" : rows);
      if (way.unchecked || way.refuses?.includes("objects")) return;
      const error = await failureOf(run(model, rowsOf([{ at: 1 }, { at: "2" }])));
      expect(error).toMatchObject({
        code: "invalid-input",
        message: expect.stringMatching(/1: at/),
      });
    });

    test("what is assumed of an input is no part of its value", async () => {
      const model = program(x, ({ x }) => ({ y: op.neg(x) }));
      const most = defineAnalysis("most", () => 0);
      model.transact((tx) => tx.assume(model.input("x").port, most, 9));
      expect(await run(model, rowsOf(1, 2))).toStrictEqual([{ y: -1 }, { y: -2 }]);
    });

    test("map, fold, while and if nest, and read values from outside", async () => {
      const model = program(x, ({ x }) => {
        const items = op.listOf(x, op.constant(2));
        const table = map(items, (a) => total(map(items, (b) => op.sum(a, a, b, x))));
        const doubled = whileLoop(
          x,
          (a) => op.less(a, op.constant(10)),
          (a) => op.add(a, a),
        );
        const safe = ifElse(
          op.less(x, op.constant(5)),
          () => op.root(x),
          () => op.neg(x),
        );
        const lazy = ifElse(
          op.less(x, x),
          () => op.root(op.neg(x)),
          () => x,
        );
        return { table: total(table), doubled, safe, lazy };
      });
      expect(await run(model, rowsOf(4, 11))).toStrictEqual([
        { table: 52, doubled: 16, safe: 2, lazy: 4 },
        { table: 122, doubled: 11, safe: -11, lazy: 11 },
      ]);
    });

    test("asynchronous ops in a body are awaited, or refused whatever would catch that", async () => {
      for (const slow of [op.later, op.thenable]) {
        const model = program(x, ({ x }) => ({
          y: op.rescue(x, (a) => total(map(op.listOf(a, a), slow)), op.neg),
        }));
        const outcome = await run(model, rowsOf(1)).catch(({ code }) => code);
        expect(outcome).toEqual(way.refuses?.includes("async") ? "asynchronous" : [{ y: 4 }]);
      }
    });

    test("the rows of an impure body run in order, in the node's turn", async () => {
      const path = join(scratchFolder(), "log");
      const model = program(x, ({ x }) => {
        const first = op.tell([path, 0], x);
        const each = map(op.listOf(first, x, op.neg(x)), (a) =>
          op.tell([path, 2], op.tell([path, 1], a)),
        );
        return { y: op.tell([path, 3], total(each)) };
      });
      const outcome = await run(model, rowsOf(5)).catch(({ code }) => code);
      if (way.refuses?.includes("impure")) return expect(outcome).toBe("not-runnable");
      expect(readFileSync(path, "utf8")).toBe("0:5;1:6;2:7;1:5;2:6;1:-5;2:-4;3:12;");
    });

    test("a failure is that of the first row, names each node on the way and runs finally", async () => {
      const path = join(scratchFolder(), "log");
      const rooted = subprogram(
        "rooted",
        program(x, ({ x }) => ({ y: op.root(x) })),
      );
      const model = program(x, ({ x }) => ({
        y: op.guarded(path, x, (a) =>
          total(map(op.listOf(a, op.neg(x), op.constant(-9)), (b) => rooted({ x: b }).y)),
        ),
      }));
      const error = await failureOf(run(model, rowsOf(4)));
      expect(readFileSync(path, "utf8")).toMatch(/^(closed;)+$/);
      expect(error.message).toMatch(/^guarded.* map .* rooted .* root .*: -4 is negative$/);
      const expected = await failureOf((async () => evaluate(model, { x: 4 }))());
      expect(chainOf(error)).toEqual(chainOf(expected));
    });

    test("control may catch a failure", async () => {
      const model = program(x, ({ x }) => ({ y: op.rescue(x, op.root, op.neg) }));
      expect(await run(model, rowsOf(9, -2, 4))).toStrictEqual([{ y: 3 }, { y: 2 }, { y: 2 }]);
    });
  });
}
