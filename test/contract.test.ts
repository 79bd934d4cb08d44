// One set of cases, run against every way of evaluating a program.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import {
  compileBatch,
  EvaluationError,
  program,
  subprogram,
  types as t,
  writeProgram,
} from "portloom";
import { arbitraryProgram } from "portloom/testing";
import { afterAll, describe, expect, test, vi } from "vitest";
import { interpret, programFrom, recipes } from "./support/contract-model.js";
import * as op from "./support/contract-ops.js";
import { closeWays, kernels, ways } from "./support/contract-ways.js";
import { scratchFolder } from "./support/environment.js";

vi.setConfig({ testTimeout: 60_000 });
afterAll(closeWays, 60_000);

const x = { x: t.number };
const xy = { x: t.number, y: t.number };
const rowsOf = (...values) => values.map((x) => ({ x }));
const failureOf = (work) => work.then(expect.unreachable, (error) => error);

const reasonOf = (error) => (error.cause === undefined ? error.message : reasonOf(error.cause));

const arithmetic = program(xy, ({ x, y }) => ({
  difference: op.sub(x, y),
  ratio: op.div(op.neg(x), y),
  below: op.less(x, y),
}));

const rooted = subprogram(
  "rooted",
  program(x, ({ x }) => ({ y: op.root(x) })),
);
const nested = program(x, ({ x }) => rooted({ x: op.neg(x) }));

test("the batch with kernels does run on SIMD", () => {
  expect(compileBatch(arithmetic, { kernels }).engine).toBe("simd");
});

for (const way of ways) {
  const { run } = way;

  /** Whether the way refuses a feature, in which case it must say so and name the node. */
  const refuses = async (feature, model, row, named) => {
    if (!way.refuses?.includes(feature)) return false;
    const error = await failureOf(run(model, [row]));
    expect(error).toBeInstanceOf(EvaluationError);
    expect(error.code).toMatch(feature === "async" ? /asynchronous|not-runnable/ : "not-runnable");
    expect(model.describe(error.node)).toContain(named);
    expect(error.message).toContain(named);
    return true;
  };

  describe.skipIf(way.skip)(way.name, () => {
    test("numbers keep NaN, infinities and the sign of zero", async () => {
      const rows = [
        { x: 1, y: 4 },
        { x: 0, y: 1 },
        { x: -0, y: 1 },
        { x: -0, y: 0 },
        { x: Number.NaN, y: 1 },
        { x: 1, y: -0 },
      ];
      const expected = rows.map(({ x, y }) => ({ difference: x - y, ratio: -x / y, below: x < y }));
      expect(await run(arithmetic, rows)).toStrictEqual(expected);
    });

    test("bigints stay exact", async () => {
      const model = program({ x: t.bigint }, ({ x }) => ({ y: op.square(x) }));
      if (await refuses("objects", model, { x: 1n }, 'input "x"')) return;
      expect(await run(model, rowsOf(-(2n ** 70n)))).toStrictEqual([{ y: 2n ** 140n }]);
    });

    test("typed arrays, structures and absent values pass intact", async () => {
      const model = program({ x: t.unknown }, ({ x }) => ({ x: op.echo(x) }));
      if (await refuses("objects", model, { x: 1 }, 'input "x"')) return;
      const arrays = [Float64Array.of(-0, Number.NaN), Uint8Array.of(0, 255), BigInt64Array.of(1n)];
      const rows = rowsOf(undefined, ...arrays, [1, [2]], { a: 1n }, new Map([[1, 2]]), null, "");
      expect(await run(model, rows)).toStrictEqual(rows);
    });

    test("ops have data, no inputs, many inputs and several outputs", async () => {
      const model = program(xy, ({ x, y }) => {
        const [quotient, rest] = op.divide(x, y);
        const all = op.digits(quotient, rest, op.constant(7), op.scale(3, rest), y);
        return { rest, all, zero: op.constant(-0) };
      });
      expect(await run(model, [{ x: 17, y: 5 }])).toStrictEqual([
        { rest: 2, all: 32765, zero: -0 },
      ]);
    });

    test("outputs may share a value or be an input, and keep their order", async () => {
      const model = program(xy, ({ x }) => {
        const negated = op.neg(x);
        return { z: negated, same: x, a: negated };
      });
      const [result] = await run(model, [{ x: 2, y: 0 }]);
      expect(Object.entries(result).flat()).toEqual(["z", -2, "same", 2, "a", -2]);
    });

    test("an empty program gives nothing", async () => {
      const model = program({}, () => ({}));
      expect(await run(model, [{}])).toStrictEqual([{}]);
    });

    test("subprograms nest", async () => {
      const both = program(xy, ({ x, y }) => ({ sum: op.add(x, y), gap: op.sub(x, y) }));
      const inner = subprogram("inner", both);
      const twice = program(xy, (given) => {
        const { sum, gap } = inner(given);
        return { gap: inner({ x: sum, y: gap }).gap };
      });
      const outer = subprogram("outer", twice);
      const model = program(xy, ({ x, y }) => outer({ x, y: outer({ x, y }).gap }));
      expect(await run(model, [{ x: 10, y: 3 }])).toStrictEqual([{ gap: 12 }]);
    });

    test("only the outputs asked for are computed", async () => {
      const model = program(x, ({ x }) => ({ bad: op.root(x), good: op.neg(x) }));
      expect(await run(model, rowsOf(-1), ["good"])).toStrictEqual([{ good: 1 }]);
      expect(await failureOf(run(model, rowsOf(1), ["god"]))).toMatchObject({
        code: "unknown-name",
      });
    });

    test("a branch that is not chosen does not run, in a subprogram either", async () => {
      const safe = program(x, ({ x }) => ({
        y: op.pick(op.less(x, op.constant(0)), op.root(op.neg(x)), op.root(x)),
      }));
      const wrapped = program(x, ({ x }) => subprogram("safe", safe)({ x }));
      for (const model of [safe, wrapped]) {
        expect(await run(model, rowsOf(-4, 9, -1))).toStrictEqual([{ y: 2 }, { y: 3 }, { y: 1 }]);
      }
    });

    test("a subprogram in a branch that is not chosen does not run", async () => {
      const model = program(x, ({ x }) => ({
        y: op.pick(op.less(x, op.constant(0)), x, rooted({ x }).y),
      }));
      expect(await run(model, rowsOf(-4, 9))).toStrictEqual([{ y: -4 }, { y: 3 }]);
    });

    test("a selector may choose itself, and fails on an input it lacks", async () => {
      const model = program(x, ({ x }) => ({ y: op.nth(x, op.constant(10), op.constant(20)) }));
      expect(await run(model, rowsOf(2, 0, 1))).toStrictEqual([{ y: 20 }, { y: 0 }, { y: 10 }]);
      const error = await failureOf(run(model, rowsOf(3)));
      expect(error).toMatchObject({ code: "op-failed", node: model.nodesOf(op.nth)[0] });
    });

    test("an impure op runs for every row, as does its twin, though nothing reads them", async () => {
      const path = join(scratchFolder(), "log");
      const model = program(x, ({ x }) => ({ x }));
      model.transact((tx) => {
        tx.add(op.log, [model.input("x").port], path);
        tx.add(op.log, [model.input("x").port], path);
      });
      if (await refuses("impure", model, { x: 1 }, "log")) return;
      await run(model, rowsOf(7, 7, 7));
      expect(readFileSync(path, "utf8")).toBe("7;".repeat(6));
    });

    test("asynchronous ops are awaited", async () => {
      const model = program(x, ({ x }) => ({ y: op.neg(op.later(x)) }));
      if (await refuses("async", model, { x: 1 }, "later")) return;
      expect(await run(model, rowsOf(1, 2))).toStrictEqual([{ y: -2 }, { y: -3 }]);
    });

    test("state starts from its initial value", async () => {
      const model = program(x, ({ x }) => ({ y: op.add(x, op.total(x)) }));
      if (await refuses("state", model, { x: 1 }, "total")) return;
      const results = await run(model, rowsOf(1, 2, 4));
      expect(results.map(({ y }) => y)).toEqual(way.steps ? [1, 3, 7] : [1, 2, 4]);
    });

    test("a subprogram needs all its inputs and runs whole, whatever is read of it", async () => {
      const ignoring = subprogram(
        "ignoring",
        program(xy, ({ x }) => ({ x })),
      );
      const both = subprogram(
        "both",
        program(x, ({ x }) => ({ x, root: op.root(x) })),
      );
      const models = [
        program(x, ({ x }) => ignoring({ x, y: op.root(x) })),
        program(x, ({ x }) => ({ x: both({ x }).x })),
      ];
      for (const model of models) {
        expect(await run(model, rowsOf(4))).toStrictEqual([{ x: 4 }]);
        expect(reasonOf(await failureOf(run(model, rowsOf(-1))))).toBe("-1 is negative");
      }
    });

    test("a failure that only a later effect needs does not cut off an earlier one", async () => {
      const path = join(scratchFolder(), "log");
      const model = program(x, ({ x }) => {
        const bad = op.root(x);
        return { a: op.tell([path, 0], op.parity(x, x, bad)), b: op.tell([path, 1], bad) };
      });
      if (await refuses("impure", model, { x: 1 }, "tell")) return;
      expect(reasonOf(await failureOf(run(model, rowsOf(-2))))).toBe("-2 is negative");
      if (way.overlaps !== "all") expect(readFileSync(path, "utf8")).toBe("0:-2;");
    });

    test("what feeds only a state still runs", async () => {
      const model = program(x, ({ x }) => ({ y: op.total(op.root(x)) }));
      if (await refuses("state", model, { x: 1 }, "total")) return;
      expect(reasonOf(await failureOf(run(model, rowsOf(-1))))).toBe("-1 is negative");
    });

    test("a promise of another library is awaited or refused, in a subprogram too", async () => {
      const direct = program(x, ({ x }) => ({ y: op.thenable(x) }));
      for (const model of [direct, program(x, ({ x }) => subprogram("direct", direct)({ x }))]) {
        const outcome = await run(model, rowsOf(1, 2)).catch(({ code }) => code);
        const expected = way.refuses?.includes("async") ? "asynchronous" : [{ y: 2 }, { y: 3 }];
        expect(outcome).toEqual(expected);
      }
    });

    test("a failure names its node and keeps its cause", async () => {
      const model = program(x, ({ x }) => ({ y: op.add(op.root(x), op.neg(x)) }));
      const [node] = model.nodesOf(op.root);
      const error = await failureOf(run(model, rowsOf(4, -1)));
      expect(error).toBeInstanceOf(EvaluationError);
      const message = `root (node ${node}) failed: -1 is negative`;
      expect(error).toMatchObject({ code: "op-failed", node, message });
      expect(error.cause).toMatchObject({ name: "RangeError", message: "-1 is negative" });
    });

    test("a failure in a subprogram names both nodes", async () => {
      const error = await failureOf(run(nested, rowsOf(1)));
      const [node] = nested.nodesOf(rooted);
      expect(error).toMatchObject({ code: "op-failed", node });
      expect(error.message).toContain(`node ${node}`);
      expect(error.message).toMatch(/root \(node \d+\).*-1 is negative/);
    });

    test("a failure in a subprogram gives the subprogram's name", async () => {
      const error = await failureOf(run(nested, rowsOf(1)));
      expect(error.message).toContain(nested.describe(nested.nodesOf(rooted)[0]));
    });

    test("too few results are a failure", async () => {
      const model = program(x, ({ x }) => ({ y: op.tooFew(x)[0] }));
      const error = await failureOf(run(model, rowsOf(1)));
      expect(error).toMatchObject({ code: "op-failed", node: model.nodesOf(op.tooFew)[0] });
    });

    test("a missing or mistyped input is refused by name", async () => {
      const { node } = arithmetic.input("y");
      const message = expect.stringContaining('"y"');
      const missing = await failureOf(run(arithmetic, [{ x: 1 }]));
      expect(missing).toMatchObject({ code: "missing-input", node, message });
      if (way.unchecked) return;
      const mistyped = await failureOf(run(arithmetic, [{ x: 1, y: "2" }]));
      expect(mistyped).toMatchObject({ code: "invalid-input", node, message });
    });

    test("names are only text", async () => {
      const names = ["__proto__", "constructor", "", '"]; throw 1; //', "a\nb\u2028", "`$\\", "名"];
      const model = program({}, () => ({}));
      model.transact((tx) => {
        for (const name of names) {
          tx.addOutput(name, tx.port(op.oddlyNamed(tx.wire(tx.addInput(name, t.number)))));
        }
      });
      const [result] = await run(model, [Object.fromEntries(names.map((name, i) => [name, i]))]);
      expect(Object.entries(result)).toEqual(names.map((name, i) => [name, i + 1]));
    });

    test("a long chain does not overflow the stack", async () => {
      const length = way.remote ? 100 : 20_000;
      const model = program(x, ({ x }) => {
        let sum = x;
        for (let i = 0; i < length; i++) sum = op.add(sum, x);
        return { sum };
      });
      expect(await run(model, rowsOf(2))).toStrictEqual([{ sum: 2 * length + 2 }]);
    });

    test("random programs agree with a naive interpreter, failures included", async () => {
      const ops = [...kernels].map(([each]) => each);
      const programs = fc.oneof(
        arbitraryProgram(ops),
        arbitraryProgram([...ops, op.divide, op.root]),
      );
      const numbers = fc.constantFrom(0, -0, 1, -2, 0.1, 7, Number.NaN, Number.POSITIVE_INFINITY);
      const draws = fc.array(numbers, { minLength: 16, maxLength: 16 });
      const property = fc.asyncProperty(programs, draws, async (model, drawn) => {
        const rows = [0, 1, 5].map((shift) =>
          Object.fromEntries(
            model.inputs.map(({ name, type }, index) => {
              const value = drawn[(index + shift) % drawn.length];
              return [name, type === t.boolean ? value > 0 : value];
            }),
          ),
        );
        const { results, failure } = interpret(model, rows);
        if (failure === undefined) expect(await run(model, rows)).toStrictEqual(results);
        else expect(model.op((await failureOf(run(model, rows))).node)).toBe(op.root);
      });
      await fc.assert(property, { numRuns: way.remote ? 15 : 60 });
    });

    test("so do those with effects, selectors, families, subprograms, bodies and state", async () => {
      const folder = scratchFolder();
      const allowed = ["impure", "state", "async", "bodies"].filter(
        (each) => !way.refuses?.includes(each),
      );
      const features = fc.oneof(
        fc.constant(allowed.filter((each) => each !== "async")),
        fc.subarray(allowed),
      );
      const value = fc.integer({ min: -2, max: 6 });
      const rows = fc.array(fc.record({ x: value, y: value }, { noNullPrototype: true }), {
        minLength: 1,
        maxLength: 4,
      });
      const outputs = fc.constantFrom(undefined, ["out2", "out0"], []);
      let count = 0;
      const check = async (recipe, features, rows, outputs) => {
        // An op that a failed run has given up may still write, so each case has its own file.
        const path = join(folder, `${count++}`);
        const effectsOf = async (work) => {
          writeFileSync(path, "");
          return [await work(), readFileSync(path, "utf8").split(";")];
        };
        const model = programFrom(recipe, features, path);
        const [{ results, failure }, expected] = await effectsOf(() =>
          interpret(model, rows, { ...way, outputs }),
        );
        const [outcome, effects] = await effectsOf(() =>
          run(model, rows, outputs).catch((error) => error),
        );
        if (failure === undefined) expect(outcome).toStrictEqual(results);
        else expect(outcome).toMatchObject({ name: "EvaluationError", code: "op-failed" });
        if (way.overlaps === "all" || features.includes(way.overlaps)) {
          // Which effects of a body ran before its failure was caught depends on timing.
          const mayCatch = features.includes("bodies") && writeProgram(model).includes("rescue");
          if (failure === undefined && !mayCatch) expect(effects.sort()).toEqual(expected.sort());
          return;
        }
        expect(effects).toEqual(expected);
        if (failure !== undefined)
          expect({ node: outcome.node, reason: reasonOf(outcome) }).toEqual(failure);
      };
      const numRuns = way.remote ? 30 : 200;
      await fc.assert(fc.asyncProperty(recipes, features, rows, outputs, check), { numRuns });
    });
  });
}
