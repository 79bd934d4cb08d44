import fc from "fast-check";
import {
  type Capture,
  defineOp,
  evaluate,
  findMatches,
  firstOf,
  fixpoint,
  keepIfCheaper,
  nodeCost,
  once,
  Program,
  program,
  rewrite,
  rule,
  search,
  sequence,
  types as t,
  writeProgram,
} from "portloom";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";

const unary = { inputs: [t.number], outputs: [t.number] } as const;
const binary = { inputs: [t.number, t.number], outputs: [t.number], commutative: true } as const;
const neg = defineOp({ name: "neg", ...unary, run: (a) => -a });
const twice = defineOp({ name: "twice", ...unary, run: (a) => 2 * a });
const scale = defineOp({ name: "scale", ...unary, data: t.number, run: (k, a) => k * a });
const add = defineOp({ name: "add", ...binary, run: (a, b) => a + b });
const mul = defineOp({ name: "mul", ...binary, run: (a, b) => a * b });

const cancel = rule("cancel", { from: (a) => neg(neg(a)), to: (a) => a });
const expand = rule("expand", { from: (a) => twice(a), to: (a) => add(a, a) });
const factor = rule("factor", {
  from: (a, b, c) => add(mul(a, b), mul(a, c)),
  to: (a, b, c) => mul(a, add(b, c)),
});
const rotate = rule("rotate", {
  from: (a, b, c) => add(add(a, b), c),
  to: (a, b, c) => add(a, add(b, c)),
});
/** Uphill, and the only way to let two negations around a sum meet. */
const spread = rule("spread", {
  from: (a, b) => neg(add(a, b)),
  to: (a, b) => add(neg(a), neg(b)),
});

const negations = (count) =>
  program({ x: t.number }, ({ x }) => {
    let y = twice(x);
    for (let i = 0; i < count; i++) y = neg(y);
    return { y };
  });

/** Two products that share a factor but are not added to each other. */
const hidden = () =>
  program({ a: t.number, b: t.number, c: t.number, d: t.number }, ({ a, b, c, d }) => ({
    y: add(add(mul(a, b), d), mul(a, c)),
  }));

const valley = () =>
  program({ a: t.number, b: t.number }, ({ a, b }) => ({ y: neg(add(neg(a), neg(b))) }));

describe("strategies", () => {
  test("once takes one step, and its fixpoint takes all", () => {
    const p = negations(6);
    expect(rewrite(p, once([cancel]))).toMatchObject({ applied: 1, stop: "done" });
    expect(p.count(neg)).toBe(4);
    expect(rewrite(p, fixpoint(once([cancel]))).applied).toBe(2);
    expect(p.count(neg)).toBe(0);
  });

  test("sequence runs all in order, and firstOf stops at the first that takes a step", () => {
    const all = rewrite(negations(2), sequence([expand], [factor], [cancel]));
    expect([...all.byRule.keys()]).toEqual(["expand", "cancel"]);
    const first = rewrite(negations(2), firstOf([factor], [cancel], [expand]));
    expect([...first.byRule.keys()]).toEqual(["cancel"]);
  });

  test("keepIfCheaper undoes a detour that does not pay, and leaves it out of the report", () => {
    const p = valley();
    const [before, revision] = [writeProgram(p), p.journal.revision];
    const heard = [];
    p.observe((change) => heard.push(change));
    expect(rewrite(p, keepIfCheaper([spread])).applied).toBe(0);
    expect([writeProgram(p), p.journal.revision, heard]).toEqual([before, revision, []]);
    expect(rewrite(p, keepIfCheaper(sequence([spread], [cancel]))).applied).toBe(3);
    expect([p.size, heard.length]).toEqual([1, 1]);
  });

  test("keepIfCheaper wants a fall, by the cost that it is given", () => {
    const p = negations(0);
    expect(rewrite(p, keepIfCheaper([expand])).applied).toBe(0);
    const dearTwice = nodeCost((op) => (op === twice ? 2 : 1));
    expect(rewrite(p, keepIfCheaper([expand], dearTwice)).applied).toBe(1);
  });

  test("a throw undoes the strategy it is in, and an outer one may go on", () => {
    const p = negations(2);
    const failing = sequence([cancel], () => {
      throw new Error("no");
    });
    expect(() => rewrite(p, failing)).toThrow("no");
    expect(p.count(neg)).toBe(2);
    const report = rewrite(p, (run) => {
      expect(() => run.perform(failing)).toThrow("no");
      run.perform([expand]);
    });
    expect([[...report.byRule], p.count(neg)]).toEqual([[["expand", 1]], 2]);
  });

  test("the budget holds across strategies and ends a fixpoint that has none", () => {
    const back = rule("back", { from: (a) => add(a, a), to: (a) => twice(a) });
    const report = rewrite(negations(0), fixpoint(sequence([expand], [back])), { steps: 9 });
    expect(report).toMatchObject({ applied: 9, stop: "budget", lastRules: ["expand", "back"] });
  });

  test("a strategy in code takes named steps, which prune what they leave dead", () => {
    const p = negations(2);
    const report = rewrite(p, (run) => {
      const { node, port } = p.output("y");
      run.step("bypass", [node], (tx) => tx.link(p.input("x").port, port));
    });
    expect([[...report.byRule], p.size]).toEqual([[["bypass", 1]], 0]);
  });

  test("an asynchronous strategy is refused and undone", () => {
    const p = negations(2);
    expect(() => rewrite(p, async (run) => void run.perform([cancel]))).toThrow(/asynchronous/);
    expect(p.count(neg)).toBe(2);
  });
});

describe("search", () => {
  test("steps sideways to a gain that the greedy rule cannot see", async () => {
    const p = hidden();
    expect(findMatches(p, [factor])).toEqual([]);
    const report = await search(p, [rotate, factor], { steps: 200 });
    expect(report).toMatchObject({ costBefore: 4, costAfter: 3, stop: "saturated" });
    expect(evaluate(p, { a: 2, b: 3, c: 4, d: 5 })).toEqual({ y: 19 });
  });

  test("goes uphill, unless the temperature is zero", async () => {
    const options = { steps: 200, temperature: 5 };
    expect((await search(valley(), [spread, cancel], options)).costAfter).toBe(1);
    const cold = await search(valley(), [spread, cancel], { ...options, temperature: 0 });
    expect(cold).toMatchObject({ costAfter: 4, applied: 0 });
  });

  test("is shaken out of a valley that its walks cannot leave, and never ends higher", async () => {
    const cold = { steps: 200, temperature: 0, shake: 4 };
    expect((await search(valley(), [spread, cancel], cold)).costAfter).toBe(1);
    const p = valley();
    const before = writeProgram(p);
    expect(await search(p, [spread], cold)).toMatchObject({ costAfter: 4, applied: 0 });
    expect(writeProgram(p)).toBe(before);
  });

  test("judges a move after the simplifying rules have run around it", async () => {
    const report = await search(valley(), [spread], { simplify: [cancel], depth: 1 });
    expect(report).toMatchObject({ costAfter: 1, applied: 3, stop: "saturated" });
  });

  test("sees a change of data in the cost", async () => {
    const halve = rule("halve", {
      from: (k: Capture<number>, a) => scale(k, a),
      apply: (tx, { anchor }) => tx.update(anchor, (k) => Math.ceil(k / 2)),
    });
    const p = program({ x: t.number }, ({ x }) => ({ y: scale(40, x) }));
    const report = await search(p, [halve], { cost: nodeCost((_, k) => k) });
    expect(report).toMatchObject({ costBefore: 40, costAfter: 1, stop: "saturated" });
  });

  test("a timer can abort it, and progress reports the best cost", async () => {
    const costs = [];
    const controller = new AbortController();
    const report = await search(hidden(), [rotate], {
      steps: Number.POSITIVE_INFINITY,
      signal: controller.signal,
      onProgress({ cost }) {
        costs.push(cost);
        setTimeout(() => controller.abort());
      },
    });
    expect([report.stop, costs[0]]).toEqual(["aborted", 4]);
    expect((await search(hidden(), [rotate], { seconds: 0.01 })).stop).toBe("time");
  });

  test("refuses options that make no sense", async () => {
    for (const options of [
      { depth: 0 },
      { depth: 1e4 },
      { temperature: -1 },
      { shake: 0.5 },
      { steps: NaN },
    ]) {
      await expect(search(hidden(), [rotate], options)).rejects.toMatchObject({
        code: "invalid-option",
      });
    }
  });

  const ops = [add, add, mul, neg];
  const programs = fc
    .array(fc.tuple(fc.nat(3), fc.nat(), fc.nat()), { minLength: 3, maxLength: 12 })
    .map((steps) =>
      program({ a: t.number, b: t.number }, ({ a, b }) => {
        const wires = [a, b];
        for (const [kind, ...picks] of steps) {
          const recent = picks.map((pick) => wires.at(-1 - (pick % Math.min(wires.length, 4))));
          wires.push(ops[kind](...recent.slice(0, ops[kind].inputs.length)));
        }
        return { y: wires.at(-1), z: wires.at(-2) };
      }),
    );

  test("keeps outputs, ends on the cheapest program it saw, and repeats for a seed", async () => {
    const weights = nodeCost((op) => (op === mul ? 3 : 1));
    const rules = [rotate, factor, spread, cancel];
    const property = fc.asyncProperty(
      programs,
      fc.nat(),
      fc.nat(60),
      async (original, seed, steps) => {
        const [p, again] = [new Program(original), new Program(original)];
        let lowest = weights.total(p);
        const cost = {
          total: weights.total,
          delta(change, program) {
            lowest = Math.min(lowest, weights.total(program));
            return weights.delta(change, program);
          },
        };
        const report = await search(p, rules, { cost, seed, steps });
        expect(report.costAfter).toBeLessThanOrEqual(lowest);
        const [got, wanted] = [p, original].map((each) => evaluate(each, { a: 1, b: -1 }));
        for (const name of ["y", "z"]) {
          expect(Math.abs(got[name] - wanted[name])).toBeLessThanOrEqual(
            1e-9 * Math.abs(wanted[name]),
          );
        }
        await search(again, rules, { cost: weights, seed, steps });
        expect(writeProgram(again)).toBe(writeProgram(p));
      },
    );
    await fc.assert(property, seeded);
  });
});
