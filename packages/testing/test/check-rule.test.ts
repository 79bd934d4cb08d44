import fc from "fast-check";
import { evaluate } from "portloom/dataflow";
import { and, bit, not, or, xor } from "portloom/logic";
import { abs, add, constant, mul, neg, sub } from "portloom/math";
import { defineOp, defineType, feedback, program, types } from "portloom/program";
import { rule, sequence } from "portloom/rewrite";
import { checkRule } from "portloom/testing";
import { describe, expect, test } from "vitest";

const digit = defineType({ name: "digit", values: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] });
const turn = defineOp({
  name: "turn",
  data: digit,
  inputs: [digit],
  outputs: [digit],
  run: (by, a) => (a + by) % 10,
});
const turns = (join, when) =>
  rule("turns", {
    from: (j, k, a) => turn(k, turn(j, a)),
    when,
    to: (j, k, a) => turn(join(j, k), a),
  });
const plusZero = rule("x + 0", { from: (x) => add(x, constant(0)), to: (x) => x });
const twice = rule("twice", { from: (x) => neg(neg(x)), to: (x) => x });

describe("a right rule", () => {
  test("is proved over small types, captured data included", () => {
    expect(checkRule(turns((j, k) => (j + k) % 10)).verdict).toBe("proved");
  });

  test("is only tested over numbers, narrowed types or effects", () => {
    expect(checkRule(twice).verdict).toBe("tested");
    const arbitraries = [[digit, fc.nat(4)]];
    expect(
      checkRule(
        turns((j, k) => j + k),
        { arbitraries },
      ).verdict,
    ).toBe("tested");
    const ports = { inputs: [digit], outputs: [digit] };
    const log = defineOp({ name: "log", ...ports, impure: true, run: (a) => a });
    expect(checkRule(rule("quiet", { from: (a) => log(a), to: (a) => a })).verdict).toBe("tested");
  });

  test("may be right only under a looser equality", () => {
    expect(checkRule(plusZero, { equal: (a, b) => Object.is(a + 0, b + 0) }).verdict).toBe(
      "tested",
    );
  });
});

describe("a wrong rule", () => {
  test("is shown with both sides and the inputs", () => {
    expect(checkRule(plusZero).message.split("\n")).toEqual([
      'Rule "x + 0" is wrong: out is 0 before and -0 after',
      "  before:",
      "    input a: number",
      "    %0 = constant(0)",
      "    %1 = add(a, %0)",
      "    output out = %1",
      "  after:",
      "    input a: number",
      "    output out = a",
      "  inputs: a = -0",
    ]);
  });

  test("is caught on NaN, and its counterexample can be run", () => {
    const wrong = rule("x - x", { from: (x) => sub(x, x), to: () => constant(0) });
    const { before, after, inputs } = checkRule(wrong).counterexample;
    expect(inputs).toEqual({ a: NaN });
    expect([evaluate(before, inputs), evaluate(after, inputs)]).toEqual([{ out: NaN }, { out: 0 }]);
  });

  test("is caught on the one combination of data that it gets wrong", () => {
    const { message } = checkRule(turns((j, k) => (j === 7 && k === 4 ? 0 : (j + k) % 10)));
    expect(message).toContain("%0 = turn(7, a)\n    %1 = turn(4, %0)");
  });

  test("is caught behind a guard", () => {
    const wrong = rule("x * 3", {
      from: (x, k) => mul(x, constant(k)),
      when: (_x, k) => k === 3,
      to: (x) => add(x, x),
    });
    expect(checkRule(wrong).counterexample.inputs).toEqual({ a: 1 });
  });

  test("has its inputs shrunk", () => {
    const ports = { inputs: [types.number], outputs: [types.number] };
    const clamp = defineOp({ name: "clamp", ...ports, run: (a) => Math.min(a, 1000) });
    const wrong = rule("unclamp", { from: (a) => clamp(a), to: (a) => a });
    const arbitraries = [[types.number, fc.nat()]];
    expect(checkRule(wrong, { arbitraries }).counterexample.inputs).toEqual({ a: 1001 });
  });

  test("is caught when it is wrong only among other nodes", () => {
    const wrong = rule("same", {
      from: (a, b) => xor(a, b),
      when: (a, b) => a === b,
      to: (a) => a,
    });
    expect(checkRule(wrong).message).toContain("%0 = xor(a, a)\n    output out = %0");
  });

  test("is caught when it throws, or hides a failure", () => {
    const thrower = checkRule(turns((j, k) => j + k));
    expect(thrower.verdict).toBe("different");
    expect(thrower.counterexample.after).toBeUndefined();
    const ports = { inputs: [types.bigint, types.bigint], outputs: [types.bigint] };
    const div = defineOp({ name: "div", ...ports, run: (a, b) => a / b });
    const one = defineOp({ name: "one", ...ports, inputs: [], run: () => 1n });
    const hider = checkRule(rule("x / x", { from: (x) => div(x, x), to: () => one() }));
    expect(hider.message).toMatch(/fails before, but not after.*a = 0n/s);
  });

  test.each([0, 1, 2, 3])("in code is caught on a program of one node (seed %i)", (seed) => {
    const wrong = rule("drop abs", {
      ops: [abs],
      search: (program, node) => ({ inputs: [program.source(node, 0)] }),
      to: ([a]) => a,
    });
    const { message } = checkRule(wrong, { ops: [add, neg, abs], seed });
    expect(message).toMatch(/number\s+%0 = abs\(a\)\s+output out = %0\s+after:.*inputs: a = -1$/s);
  });

  test("is caught in a list and in a strategy", () => {
    const wrong = rule("or", { from: (a, b) => or(a, b), to: (a, b) => xor(a, b) });
    expect(checkRule([twice, wrong]).counterexample.before.size).toBe(1);
    const { verdict } = checkRule(sequence([twice], [wrong]), { ops: [and, or, not, bit] });
    expect(verdict).toBe("different");
  });
});

describe("nothing passes unchecked", () => {
  const undecided = (pattern) => ({
    verdict: "undecided",
    message: expect.stringMatching(pattern),
  });

  test.each([
    ["a guard that never holds", turns(Math.min, () => false)],
    ["an applier that declines", rule("no", { from: (a) => not(a), apply: () => false })],
    ["a searcher that finds nothing", rule("no", { search: () => undefined, to: ([a]) => a })],
    ["an idle strategy", () => {}],
  ])("%s", (_, subject) => {
    expect(checkRule(subject, { ops: [not], runs: 10 })).toEqual(undecided(/never applied/));
  });

  test("ops that always fail", () => {
    const run = () => JSON.parse("{");
    const broken = defineOp({ name: "broken", inputs: [digit], outputs: [digit], run });
    const subject = rule("once", { from: (a) => broken(broken(a)), to: (a) => broken(a) });
    expect(checkRule(subject, { runs: 5 })).toEqual(undecided(/fail on every input/));
  });

  describe("ops without `run`", () => {
    const coin = defineType({ name: "coin", singleUse: true });
    const flip = defineOp({ name: "flip", inputs: [coin], outputs: [coin] });
    const cancel = rule("cancel", { from: (a) => flip(flip(a)), to: (a) => a });
    const halve = rule("halve", { from: (a) => flip(flip(a)), to: (a) => flip(a) });
    const judge = (a, b) => ({ verdict: (a.size - b.size) % 2 === 0 ? "proved" : "different" });

    test("need a judge that decides", () => {
      expect(checkRule(cancel)).toEqual(undecided(/flip has no `run`/));
      const unsure = () => ({ verdict: "undecided", reason: "too large" });
      expect(checkRule(cancel, { judge: unsure })).toEqual(undecided(/too large/));
    });

    test("get the judge's verdict, or its error", () => {
      expect(checkRule(cancel, { judge }).verdict).toBe("proved");
      expect(checkRule(cancel, { judge: () => ({ verdict: "tested" }) }).verdict).toBe("tested");
      expect(checkRule(halve, { judge }).message).toContain("%1 = flip(%0)\n    output a = %1");
      expect(() => checkRule([cancel], { judge: () => JSON.parse("{") })).toThrow(SyntaxError);
    });

    test.each([
      ["an async function", (answer) => async (a, b) => answer(a, b)],
      [
        "a function that returns a promise",
        (answer) => (a, b) => Promise.resolve().then(() => answer(a, b)),
      ],
    ])("wait for a judge that is %s", async (_, later) => {
      expect((await checkRule(cancel, { judge: later(judge) })).verdict).toBe("proved");
      expect((await checkRule(halve, { judge: later(judge) })).verdict).toBe("different");
      const failing = later(() => JSON.parse("{"));
      await expect(checkRule(cancel, { judge: failing })).rejects.toThrow(SyntaxError);
    });
  });
});

test("a check that cannot be set up says what it needs", () => {
  const text = defineType({ name: "text" });
  const trim = defineOp({ name: "trim", inputs: [text], outputs: [text], run: (a) => a.trim() });
  const subject = rule("trim", { from: (a) => trim(trim(a)), to: (a) => trim(a) });
  expect(() => checkRule(subject)).toThrow(/"text".*arbitraries/);
  expect(() => checkRule(sequence())).toThrow(/`ops`/);
  expect(() => checkRule(twice, { runs: 0 })).toThrow(/`runs`/);
});

describe("a counterexample in a large program", () => {
  const wrong = rule("wrong", { from: (x) => neg(neg(x)), to: (x) => add(x, constant(1)) });
  const check = (subject) => checkRule([wrong], { programs: fc.constant(subject), runs: 1 });

  test("is listed in short statements, however deep it is", () => {
    const chain = program({ x: types.number }, ({ x }) => {
      let y = neg(neg(x));
      for (let link = 0; link < 500; link++) y = add(y, constant(0));
      return { y };
    });
    const statements = check(chain).message.split("\n");
    expect(statements.join().match(/constant\(0\)/g)).toHaveLength(1000);
    expect(Math.max(...statements.map(({ length }) => length))).toBeLessThan(250);
  });

  test("is not run again for each of its inputs", () => {
    let runs = 0;
    const counted = defineOp({
      name: "counted",
      inputs: [types.number],
      outputs: [types.number],
      run: (x) => {
        runs++;
        return Number.isNaN(x) ? 0 : Math.sign(x);
      },
    });
    const inputs = Array.from({ length: 1000 }, (_, at) => [`x${at}`, types.number]);
    const wide = program(Object.fromEntries(inputs), (wires) => ({
      y: neg(neg(counted(wires.x0))),
    }));
    expect(check(wide).verdict).toBe("different");
    expect(runs).toBeLessThan(100);
  });
});

test("a left side with a loop and an op without outputs is planted whole", () => {
  const line = defineType({ name: "line", singleUse: true, cyclic: true });
  const cross = defineOp({ name: "cross", inputs: [line, line], outputs: [line, line] });
  const end = defineOp({ name: "end", inputs: [line], outputs: [] });
  const untie = rule("untie", {
    from(a) {
      const [back, close] = feedback(line);
      const [round, out] = cross(back, a);
      close(round);
      end(out);
      return [];
    },
    to(a) {
      end(a);
      return [];
    },
  });
  const keeping = (op) => (a, b) => ({
    verdict: a.count(op) === b.count(op) ? "tested" : "different",
  });
  expect(checkRule(untie, { judge: keeping(end), runs: 20 }).verdict).toBe("tested");
  expect(checkRule(untie, { judge: keeping(cross) }).message).toContain(
    "%0, %1 = cross(%0, a)\n    end(%1)",
  );
});
