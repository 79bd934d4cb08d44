import { evaluate } from "portloom/dataflow";
import { defineOp, subprogram, types as t } from "portloom/program";
import {
  findMatches,
  foldConstants,
  reverseRule,
  rewrite,
  rule,
  shareCommon,
} from "portloom/rewrite";
import { describe, expect, test, vi } from "vitest";
import {
  add,
  buffer,
  butterfly,
  counts,
  doubleNegation,
  driver,
  factor,
  failure,
  log,
  mul,
  neg,
  not,
  note,
  num,
  numbers,
  repeat,
  scale,
  snapshot,
  sub,
  twice,
  unbuffer,
} from "./support.js";

const values = { x: 3, y: 5, z: 11 };
const buffers = (count) => numbers(({ x }) => ({ out: repeat(count, buffer, x) }));
const onBuffer = (apply) => rule("edit", { from: (a) => buffer(a), apply });

describe("steps", () => {
  test.each([
    ["adds a node and declines", (tx, { inputs }) => tx.add(log, inputs) < 0],
    ["adds a node and aborts", (tx, { inputs }) => tx.abort(`${tx.add(log, inputs)}`)],
    ["adds only a dead node", (tx, { inputs }) => void tx.add(neg, inputs)],
    ["edits nothing", () => true],
    ["redirects a wire to itself", (tx, { outputs }) => tx.redirect(outputs[0], outputs[0])],
  ])("a rule that %s is no progress and leaves nothing", (_, apply) => {
    const p = buffers(2);
    const before = snapshot(p);
    const observer = vi.fn();
    p.observe(observer);
    expect(rewrite(p, [onBuffer(apply)], { steps: 0 })).toMatchObject({
      applied: 0,
      stop: "saturated",
    });
    expect(rewrite(p, [onBuffer(apply)])).toMatchObject({ applied: 0, stop: "saturated" });
    expect(observer).not.toHaveBeenCalled();
    expect(snapshot(p)).toEqual(before);
  });

  test("the earliest rule that does not decline is taken", () => {
    const later = rule("later", { from: (a) => buffer(a), to: (a) => a });
    expect([...rewrite(buffers(2), [onBuffer(() => false), unbuffer, later]).byRule]).toEqual([
      ["unbuffer", 2],
    ]);
  });

  test("a step that a user's check refuses is skipped", () => {
    const p = numbers(({ x }) => ({ a: buffer(x), b: neg(neg(x)) }));
    p.addCheck(({ removed }) => (removed.some(({ op }) => op === buffer) ? "keep it" : undefined));
    rewrite(p, [unbuffer, doubleNegation]);
    expect(counts(p)).toEqual({ buffer: 1 });
  });

  test("a step that breaks the program fails the run and names the rule", () => {
    const p = numbers(({ x }) => ({ out: buffer(neg(neg(x))) }));
    const before = snapshot(p);
    const error = failure(() =>
      rewrite(p, [doubleNegation, onBuffer((tx, { anchor }) => tx.remove(anchor))]),
    );
    expect(error).toMatchObject({
      code: "rule-failed",
      rule: "edit",
      cause: { code: "unlinked-input" },
    });
    expect(snapshot(p)).toEqual(before);
  });

  test("observers hear of a run once, and of nothing if an outer transaction aborts", () => {
    const p = numbers(({ x }) => ({ a: twice(buffer(x)), b: twice(x) }));
    const before = snapshot(p);
    const observer = vi.fn();
    p.observe(observer);
    const run = () => expect(rewrite(p, [unbuffer, shareCommon]).applied).toBe(2);
    expect(p.tryTransact((tx) => tx.abort(run())).left.code).toBe("aborted");
    expect(observer).not.toHaveBeenCalled();
    expect(snapshot(p)).toEqual(before);
    expect(findMatches(p, [shareCommon])).toEqual([]);
    run();
    expect(observer).toHaveBeenCalledOnce();
  });
});

describe("runs", () => {
  test.each([
    [0, "budget"],
    [3, "budget"],
    [9, "budget"],
    [10, "saturated"],
  ])("ten rewrites with a budget of %i: %s", (steps, stop) => {
    const p = buffers(10);
    expect(rewrite(p, [unbuffer], { steps })).toMatchObject({ applied: steps, stop });
    expect(p.size).toBe(10 - steps);
  });

  test("rules that undo each other stop, and both are named", () => {
    const there = rule("there", { from: (a) => twice(a), to: (a) => add(a, a) });
    const p = numbers(({ x }) => ({ out: twice(buffer(x)) }));
    const { stop, lastRules } = rewrite(p, [unbuffer, there, reverseRule(there)]);
    expect([stop, lastRules.toSorted()]).toEqual(["budget", ["there", "there (reversed)"]]);
    expect(evaluate(p, values)).toEqual({ out: 6 });
  });

  test("time and a signal end a run, which keeps its steps", () => {
    expect(rewrite(buffers(3), [unbuffer], { seconds: 0 }).stop).toBe("time");
    const controller = new AbortController();
    const p = buffers(5000);
    const aborting = onBuffer((tx, { inputs, outputs }) => {
      tx.redirect(outputs[0], inputs[0]);
      controller.abort();
    });
    const { stop, applied } = rewrite(p, [aborting], { signal: controller.signal });
    expect([stop, applied > 0, p.size]).toEqual(["aborted", true, 5000 - applied]);
  });

  test("progress is reported as the clock moves", () => {
    const clock = vi.spyOn(performance, "now");
    clock.mockImplementation(() => 200 * clock.mock.calls.length);
    const heard = [];
    rewrite(buffers(1000), [unbuffer], { onProgress: (progress) => heard.push(progress) });
    clock.mockRestore();
    expect(heard.at(-1).steps).toBeGreaterThan(heard[0].steps);
    expect(heard.map(({ steps, size }) => steps + size)).toEqual(heard.map(() => 1000));
  });

  const alone = (p, port) => p.graph.numLinks(port) === 1;
  const sides = { from: (a) => neg(twice(a)), to: (a) => scale(-2, a) };
  test.each([
    rule("sharing", { ...sides, sharing: "never" }),
    rule("a guard", {
      ...sides,
      when: (_, { program, anchor }) => alone(program, program.source(anchor, 0)),
    }),
    rule("a searcher", {
      ops: [neg],
      search(p, node) {
        const inner = p.graph.portNode(p.source(node, 0));
        if (p.op(inner) !== twice || !alone(p, p.source(node, 0))) return undefined;
        return { nodes: [inner, node], inputs: [p.source(inner, 0)] };
      },
      to: ([a]) => scale(-2, a),
    }),
  ])("losing a reader enables a single-reader rule by $name in the same run", (single) => {
    const p = numbers(({ x }) => {
      const inner = twice(x);
      return { a: neg(inner), b: sub(inner, inner) };
    });
    const rules = [single, rule("zero", { from: (a) => sub(a, a), to: () => num(0) })];
    expect(rewrite(p, rules).applied).toBe(2);
    expect(counts(p)).toEqual({ num: 1, scale: 1 });
    expect(rewrite(p, rules).applied).toBe(0);
  });

  test("dead nodes go, but not impure ones or what they read", () => {
    const p = numbers(({ x }) => {
      twice(twice(log(neg(x))));
      return { x };
    });
    rewrite(p, []);
    expect(counts(p)).toEqual({ log: 1, neg: 1 });
  });

  test("a list of rules may change between runs", () => {
    const p = buffers(1);
    const rules = [doubleNegation];
    expect(rewrite(p, rules).applied).toBe(0);
    rules[0] = unbuffer;
    expect(rewrite(p, rules).applied).toBe(1);
  });
});

describe("rules for any domain", () => {
  test("shareCommon goes by op, data and inputs, and spares impure nodes", () => {
    const p = numbers(({ x, y }) => ({
      ...[add(x, y), add(y, x), sub(x, y), sub(y, x), log(x), log(x), num(0), num(-0)],
      ...{ a: note({ k: [1] }, x), b: note({ k: [1] }, x), c: note({ k: [2] }, x) },
    }));
    rewrite(p, [shareCommon]);
    expect(counts(p)).toEqual({ add: 1, sub: 2, log: 2, num: 2, note: 2 });
  });

  test("foldConstants folds through several outputs and node data", () => {
    const p = numbers(() => ({ out: scale(10, mul(...butterfly(num(5), num(2)))) }));
    rewrite(p, [foldConstants([num])]);
    expect([p.size, p.data(driver(p, "out"))]).toEqual([1, 210]);
  });

  test("foldConstants runs subprograms, unless they fail, are asynchronous or are huge", () => {
    const ports = { inputs: [t.number], outputs: [t.number] };
    const wrap = (body) => {
      const op = subprogram(
        "wrapped",
        numbers(({ x }) => ({ out: body(x) })),
      );
      return (x) => op({ x, y: x, z: x }).out;
    };
    const inner = wrap((x) => scale(10, mul(...butterfly(x, num(2)))));
    const p = numbers(() => ({ out: wrap((x) => neg(inner(x)))(num(5)) }));
    expect(evaluate(p, values)).toEqual({ out: -210 });
    rewrite(p, [foldConstants([num])]);
    expect([p.size, p.data(driver(p, "out"))]).toEqual([1, -210]);

    const broken = defineOp({ name: "broken", ...ports, run: () => JSON.parse("") });
    const late = defineOp({ name: "late", ...ports, run: async (x) => x });
    const doubled = (body) => wrap((x) => body(body(x)));
    const huge = Array.from({ length: 15 }).reduce(doubled, neg);
    for (const body of [broken, late, log, huge]) {
      const q = numbers(() => ({ out: wrap(body)(num(1)) }));
      expect(rewrite(q, [foldConstants([num])]).applied).toBe(0);
    }
  });

  test("foldConstants leaves what is impure, throws or has no constant", () => {
    const inputs = [t.number];
    const broken = defineOp({ name: "broken", inputs, outputs: inputs, run: () => JSON.parse("") });
    const text = defineOp({ name: "text", inputs, outputs: [t.string], run: String });
    const p = numbers(() => ({ a: log(num(1)), b: broken(num(1)), c: text(num(1)) }));
    expect(rewrite(p, [foldConstants([num])]).applied).toBe(0);
  });

  test("a rule that is not in a list is refused by name", () => {
    const p = numbers(({ x }) => ({ out: neg(x) }));
    expect(() => rewrite(p, factor)).toThrow(/"factor": rules go in a list/);
    expect(() => findMatches(p, factor)).toThrow(/rules go in a list/);
  });

  test("reverseRule undoes a rule, under the same guard", () => {
    const p = numbers(({ x, y, z }) => ({ out: mul(x, add(y, z)) }));
    const never = rule("never", {
      from: (a, b) => sub(a, b),
      to: (a, b) => add(a, b),
      when: () => false,
    });
    rewrite(p, [reverseRule(never), reverseRule(factor)]);
    expect([counts(p), evaluate(p, values)]).toEqual([{ add: 1, mul: 2 }, { out: 48 }]);
  });
});

describe("a definition is refused", () => {
  const left = (from) => () => rule("bad", { from, apply() {} });
  const right = (to) => () => rule("bad", { from: (a) => neg(a), to });
  const define = (definition) => () => rule("bad", definition);
  const from = (a) => neg(a);
  const test0 = defineOp({ name: "test", inputs: [t.number], outputs: [t.boolean] });

  test.each([
    [/either `to` or `apply`/, define({ from })],
    [/either `to` or `apply`/, define({ from, to: from, apply() {} })],
    [/either `from` or `search`/, define({ to: from })],
    [/either `from` or `search`/, define({ from, search() {}, to: from })],
    [/`sharing` is/, define({ from, to: from, sharing: "some" })],
    [/variable 1 is not bound/, left((a, _b) => neg(a))],
    [/variable 1 is not bound/, right((a, b, _match) => add(a, b, _match))],
    [/bare variable/, left((a) => [neg(a), a])],
    [/one wire twice/, left((a) => Array(2).fill(neg(a)))],
    [/returns no wire/, left(() => [])],
    [/must be made of ops/, left(() => 3)],
    [/must be made of ops/, right(() => undefined)],
    [/share no wire/, left((a, b) => [neg(a), neg(b)])],
    [/over 256 nodes/, left((a) => repeat(100_000, neg, a))],
    [/computes with variable 0/, left((k, a) => scale(k + 1, a))],
    [/both as a wire and as data/, left((a) => scale(a, a))],
    [/both as a number and a boolean/, left((a) => [neg(a), not(a)])],
    [/wires a number to input 0 of not/, left((a) => not(neg(a)))],
    [/the data "1"/, left((a) => scale("1", a))],
    [/returns 1 wire.* returns 2/, right((a) => [a, a])],
    [/is a number but `to` gives a boolean/, right((a) => test0(a))],
    [/can be reversed/, () => reverseRule(shareCommon)],
    [
      /not bound/,
      () => reverseRule(rule("first", { from: (a, b) => add(a, b), to: (a) => neg(a) })),
    ],
    [/bare variable/, () => rewrite(buffers(1), [reverseRule(unbuffer)])],
    [/not a rule/, () => rewrite(buffers(1), [{ name: "fake" }])],
    [/data is its only output/, () => foldConstants([scale])],
  ])("with %s", (message, action) => {
    expect(failure(action)).toMatchObject({
      code: "invalid-rule",
      message: expect.stringMatching(message),
    });
  });
});
