import fc from "fast-check";
import { evaluate, Plan, tryEvaluate } from "portloom/dataflow";
import { defineOp, program, readProgram, types as t, writeProgram } from "portloom/program";
import { expect, it } from "vitest";

const numbers = (count) => new Array(count).fill(t.number);
const numeric = (name, inputs, outputs, run, rest) =>
  defineOp({ name, inputs: numbers(inputs), outputs: numbers(outputs), run, ...rest });

const increment = numeric("increment", 1, 1, (a) => a + 1);
const sub = numeric("sub", 2, 1, (a, b) => a - b);
const scale = numeric("scale", 1, 1, (factor, a) => factor * a, { data: t.number });
const cause = new RangeError("too hot");
const explode = numeric("explode", 1, 1, () => {
  throw cause;
});

it("agrees with direct calls on random programs", () => {
  const ops = [
    increment,
    sub,
    scale,
    numeric("constant", 0, 1, (value) => value, { data: t.number }),
    numeric("seven", 0, 1, () => 7),
    numeric("sink", 1, 0, () => {}, { impure: true }),
    numeric("mix", 3, 2, (a, b, c) => [a - b, b - 2 * c]),
    numeric("wide", 4, 1, (k, a, b, c, d) => k + a - 2 * b + 3 * c - d, { data: t.number }),
  ];
  const step = fc.tuple(
    fc.constantFrom(...ops),
    fc.nat(9),
    fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
  );
  const steps = fc.array(step, { maxLength: 40, size: "max" });
  const follow = (recipe, values, call) => {
    for (const [op, data, picks] of recipe) {
      const operands = op.inputs.map((_, index) => values[picks[index] % values.length]);
      values.push(...[call(op)(...(op.data ? [data] : []), ...operands) ?? []].flat());
    }
    return { last: values.at(-1), middle: values[values.length >> 1] };
  };
  const property = fc.property(steps, fc.integer(), fc.integer(), (recipe, x, y) => {
    const p = program({ x: t.number, y: t.number }, (wires, tx) =>
      follow(recipe, [wires.x, wires.y], (op) => (...operands) => {
        const results = [op(...operands) ?? []].flat();
        return results.map((wire) => tx.wire(tx.port(wire)));
      }),
    );
    const expected = follow(recipe, [x, y], (op) => op.run);
    expect(evaluate(p, { x, y })).toEqual(expected);
    expect(evaluate(readProgram(writeProgram(p), { ops }), { x, y })).toEqual(expected);
  });
  fc.assert(property, { numRuns: 200 });
});

it("runs only what the requested outputs need, and each node once", () => {
  let calls = 0;
  const counted = numeric("counted", 1, 1, (a) => a + ++calls);
  const p = program({ x: t.number }, ({ x }) => {
    const shared = counted(x);
    return { bad: explode(shared), good: sub(shared, increment(shared)) };
  });
  expect([evaluate(p, { x: 1 }, { outputs: ["good"] }), calls]).toEqual([{ good: -1 }, 1]);
  expect(tryEvaluate(p, { x: 1 }).left).toMatchObject({
    code: "op-failed",
    node: 2,
    message: "explode (node 2) failed: too hot",
  });
  expect(tryEvaluate(p, { x: 1 }).left.cause).toBe(cause);
});

it("runs impure nodes every time and in order, read or not", () => {
  const heard = [];
  const say = numeric("say", 1, 1, (word) => heard.push(word), { data: t.string, impure: true });
  const p = program({ x: t.number }, ({ x }) => {
    const [a, , c] = ["a", "b", "c"].map((word) => say(word, x));
    return { y: sub(c, a) };
  });
  evaluate(p, { x: 0 });
  evaluate(p, { x: 0 }, { outputs: [] });
  expect(heard.join("")).toBe("abcabc");
});

it("follows edits, rollback and compaction, while a plan is a snapshot", () => {
  const p = program({ x: t.number }, ({ x }) => ({ unused: increment(x), y: scale(2, x) }));
  const plan = new Plan(p, { outputs: ["y"] });
  const y = () => evaluate(p, { x: 5 }).y;
  const setFactor = (factor) => p.transact((tx) => tx.update(p.nodesOf(scale)[0], () => factor));
  const seen = [y()];
  p.tryTransact((tx) => {
    setFactor(3);
    seen.push(y());
    tx.abort();
  });
  setFactor(4);
  seen.push(y());
  p.transact((tx) => {
    tx.remove(p.output("unused").node);
    tx.prune(1);
  });
  p.compact();
  expect([...seen, y(), ...plan.run([5])]).toEqual([10, 15, 20, 20, 10]);
});

it("names the failed node by its index after a compaction", () => {
  const p = program({ x: t.number }, ({ x }) => {
    increment(x);
    return { y: explode(x) };
  });
  p.transact((tx) => tx.prune(1));
  expect(tryEvaluate(p, { x: 0 }).left.node).toBe(2);
  p.compact();
  expect(tryEvaluate(p, { x: 0 }).left.node).toBe(1);
});

it("names the failed op in a plan whose program has changed", () => {
  const p = program({ x: t.number }, ({ x }) => ({ y: explode(x) }));
  const plan = new Plan(p);
  p.transact((tx) => {
    tx.remove(1);
    tx.link(p.graph.output(tx.add(increment, [p.input("x").port]), 0), p.output("y").port);
  });
  expect(() => plan.run([0])).toThrow("explode (node 1) failed");
});

it("gives ops another meaning", () => {
  const p = program({ x: t.number }, ({ x }) => ({ y: sub(increment(x), x) }));
  const interpret =
    (op) =>
    (...operands) =>
      `${op.name}(${operands})`;
  expect(new Plan(p, { interpret }).run(["x"])).toEqual(["sub(increment(x),x)"]);
});

it("refuses bad inputs and ops that cannot run", () => {
  const through = (op) => program({ x: t.number }, ({ x }) => ({ y: [op(x)].flat()[0] }));
  expect(tryEvaluate(through(increment), {}).left.code).toBe("missing-input");
  expect(tryEvaluate(through(increment), { x: "1" }).left.code).toBe("invalid-input");
  expect(tryEvaluate(through(numeric("abstract", 1, 1)), { x: 1 }).left.code).toBe("not-runnable");
  expect(tryEvaluate(through(numeric("pair", 1, 2, (a) => [a])), { x: 1 }).left.message).toMatch(
    /list of 2 values/,
  );
});

it("refuses to run a half-made edit", () => {
  const p = program({ x: t.number }, ({ x }) => ({ y: increment(x) }));
  p.transact((tx) => {
    tx.remove(1);
    expect(tryEvaluate(p, { x: 1 }).left.code).toBe("not-runnable");
    tx.revert();
  });
});

it("treats __proto__ as a name", () => {
  const p = program({ ["__proto__"]: t.number }, (wires) => wires);
  expect(Object.entries(evaluate(p, { ["__proto__"]: 3 }))).toEqual([["__proto__", 3]]);
});

it("builds, saves, reads and evaluates a chain of 200,000 nodes", () => {
  const p = program({ x: t.number }, ({ x }) => {
    let y = x;
    for (let i = 0; i < 200_000; i++) y = increment(y);
    return { y };
  });
  const read = readProgram(writeProgram(p), { ops: [increment] });
  expect(evaluate(read, { x: 1 })).toEqual({ y: 200_001 });
});
