import fc from "fast-check";
import { evaluate, Live } from "portloom/dataflow";
import { defineOp, History, Program, program, types as t } from "portloom/program";
import { beforeEach, expect, expectTypeOf, test, vi } from "vitest";

let calls = [];
beforeEach(() => {
  calls = [];
});
const taken = () => calls.splice(0);
const counted = (name, arity, run, more = {}): ((...operands) => never) & typeof plain =>
  defineOp({
    name,
    inputs: Array(arity).fill(t.number),
    outputs: [t.number],
    run(...values) {
      calls.push(name);
      return run(...values);
    },
    ...more,
  }) as never;
const plain = defineOp({ name: "plain", inputs: [t.number], outputs: [t.number], run: (a) => a });
const sub = counted("sub", 2, (a, b) => a - b);
const abs = counted("abs", 1, Math.abs);
const scale = counted("scale", 1, (k, a) => k * a, { data: t.number });
const root = counted("root", 1, (a) => {
  if (a < 0) throw new RangeError("negative");
  return Math.sqrt(a);
});
const pick = defineOp({
  name: "pick",
  inputs: [t.number, t.number, t.number],
  outputs: [t.number],
  choose: (a) => (a > 0 ? 1 : 2),
});
const x = { x: t.number };
const xy = { x: t.number, y: t.number };
const code = (code) => expect.objectContaining({ code });
const twoArms = () => program(xy, ({ x, y }) => ({ a: scale(2, abs(x)), b: sub(x, y) }));

test("only what depends on a change runs, as far as values change", () => {
  const live = new Live(twoArms(), { x: 3, y: 1 });
  expect(taken()).toEqual([]);
  expect(live.values()).toEqual({ a: 6, b: 2 });
  taken();
  live.set("y", 2);
  expect([live.values(), taken()]).toEqual([{ a: 6, b: 1 }, ["sub"]]);
  live.set("x", -3);
  expect([live.get("a"), taken()]).toEqual([6, ["abs"]]);
});

test("names and values are typed and checked, and a bad one changes nothing", () => {
  const live = new Live(
    program(xy, ({ x }) => ({ z: plain(x) })),
    { x: 1, y: 1 },
  );
  expectTypeOf(live.get("z")).toEqualTypeOf<number>();
  // @ts-expect-error
  expect(() => live.set({ x: 5, y: "2" })).toThrow(code("invalid-input"));
  // @ts-expect-error
  expect(() => live.set({ x: 5, w: 2 })).toThrow(/no input named "w". It has: "x", "y"/);
  expect(live.get("z")).toBe(1);
});

test("equal content is no change, and a structure with a loop is one", () => {
  const live = new Live(
    program({ x: t.unknown }, ({ x }) => ({ x })),
    { x: Uint8Array.of(1) },
  );
  const heard = vi.fn();
  live.subscribe("x", heard);
  const loop = () => ((list) => Object.assign(list, { 0: list }))([]);
  const values = [Uint8Array.of(1), Uint8Array.of(2), { a: [1] }, { a: [1] }, loop(), loop()];
  const counts = values.map((value) => {
    live.set("x", value);
    return heard.mock.calls.length;
  });
  expect(counts).toEqual([0, 1, 2, 2, 3, 4]);
});

test("subscribers see whole changes only", () => {
  const live = new Live(twoArms(), { x: 3, y: 1 });
  const heard = [];
  const stop = live.subscribe("b", (b) => heard.push([b, live.get("a")]));
  live.set({ x: 4, y: 2 });
  live.set({ x: 9, y: 1 });
  stop();
  live.set("x", 0);
  expect(heard).toEqual([[8, 18]]);
});

test("subscribers may set inputs, throw and dispose, but not loop for ever", () => {
  const live = new Live(twoArms(), { x: 3, y: 1 });
  const heard = [];
  live.subscribe("a", (a) => {
    if (a > 10) live.set("x", 5);
    if (a === 2) throw new Error("mine");
    if (a === 4) live.dispose();
  });
  live.subscribe("a", (a) => heard.push(a));
  live.set("x", 100);
  expect(() => live.set("x", 1)).toThrow("mine");
  const stop = live.subscribe("b", (b) => live.set("y", 2 - b));
  expect(() => live.set("y", 50)).toThrow(code("unsettled"));
  stop();
  live.set("x", 2);
  expect(heard).toEqual([10, 2]);
  expect(() => live.get("a")).toThrow(code("disposed"));
});

test("a failure is kept, reaches only what needs it, and ends with the next change", () => {
  const model = program(x, ({ x }) => ({ bad: abs(root(x)), good: plain(x) }));
  const live = new Live(model, { x: 4 });
  const heard = [];
  live.subscribe(
    "bad",
    (value) => heard.push(value),
    (error) => heard.push(error.node),
  );
  taken();
  live.set("x", -1);
  expect(() => live.get("bad")).toThrow(/root \(node \d\) failed: negative/);
  expect([live.get("good"), taken()]).toEqual([-1, ["root"]]);
  live.set("x", 4);
  expect(heard).toEqual([model.nodesOf(root)[0], 2]);
  live.subscribe("bad", () => {});
  expect(() => live.set("x", -2)).toThrow(code("op-failed"));
});

test("an impure op runs once for every set, and never for a read or an edit elsewhere", () => {
  let time = 0;
  const clock = counted("clock", 0, () => ++time, { impure: true });
  const model = program(x, ({ x }) => ({ now: plain(clock()), y: scale(2, x) }));
  const live = new Live(model, { x: 1 });
  live.set({});
  live.set("x", 1);
  model.transact((tx) => tx.update(model.nodesOf(scale)[0], () => 3));
  model.compact();
  expect([live.get("now"), live.get("now")]).toEqual([3, 3]);
});

test("an edit reruns what it touched, and a rollback nothing", () => {
  const model = twoArms();
  const live = new Live(model, { x: 3, y: 1 });
  const heard = [];
  live.subscribe("a", (a) => heard.push(a));
  live.subscribe("b", (b) => heard.push(b));
  taken();
  model.tryTransact((tx) => {
    model.transact((inner) => inner.update(model.nodesOf(scale)[0], () => 7));
    tx.remove(model.nodesOf(sub)[0]);
    expect(live.values()).toEqual({ a: 6, b: 2 });
    tx.abort();
  });
  expect([heard, taken()]).toEqual([[], []]);
  model.transact((tx) => tx.update(model.nodesOf(scale)[0], () => 5));
  model.transact((tx) => {
    const [left, right] = model.graph.inputs(model.nodesOf(sub)[0]);
    tx.link(model.input("y").port, left);
    tx.link(model.input("x").port, right);
  });
  expect([heard, taken()]).toEqual([
    [15, -2],
    ["scale", "sub"],
  ]);
});

test("terminals come and go, and undo brings back a value and a subscription", () => {
  const model: Program = twoArms();
  const history = new History(model);
  const live = new Live(model, { x: 3, y: 1 });
  model.transact((tx) => tx.addOutput("w", tx.addInput("z", t.number)));
  expect(() => live.get("w")).toThrow('No value for the input "z".');
  const heard = [];
  live.subscribe("w", (w) => heard.push(w));
  live.set("z", 8);
  history.undo();
  expect(() => live.get("w")).toThrow(code("unknown-name"));
  history.redo();
  expect(live.get("w")).toBe(8);
  live.set("z", 9);
  expect(heard).toEqual([8, 9]);
});

test("an op that uses its own model is refused", () => {
  const meddling = counted("meddling", 1, () => live.set("x", 2));
  const live = new Live(
    program(x, ({ x }) => ({ b: meddling(x) })),
    { x: 1 },
  );
  expect(() => live.get("b")).toThrow(expect.objectContaining({ cause: code("reentrant") }));
});

test("a chain of 200,000 nodes", () => {
  const model = new Program();
  model.transact((tx) => {
    let port = tx.addInput("x", t.number);
    for (let i = 0; i < 200_000; i++) port = model.graph.output(tx.add(plain, [port]), 0);
    tx.addOutput("y", port);
  });
  const live = new Live(model, { x: 1 });
  expect(live.get("y")).toBe(1);
  live.set("x", 2);
  expect(live.get("y")).toBe(2);
});

test("random sets and edits agree with fresh evaluation, and run only what they must", () => {
  const runs = [];
  let serial = 0;
  // Each node's data is unique, so a call says which node ran and on what.
  const tagged = (name, outputs, run) =>
    defineOp({
      name,
      data: t.number,
      inputs: [t.number, t.number],
      outputs: Array(outputs).fill(t.number),
      run(tag, a, b) {
        runs.push([tag, `${a},${b}`]);
        return run(a, b, tag);
      },
    });
  const ops = [
    tagged("mix", 1, (a, b, tag) => (a + 2 * b + tag) % 3),
    tagged("sort", 2, (a, b) => [Math.min(a, b), Math.max(a, b)]),
    tagged("fussy", 1, (a, b) => (a === 2 && b === 1 ? root.run(-1 as never) : a)),
    pick,
  ];
  const outcome = (read) => {
    try {
      return read();
    } catch (error) {
      return error.code;
    }
  };
  const edit = (tx, [kind, a, b, c]) => {
    const model = tx.program;
    const { graph } = model;
    const ports = graph.nodes().flatMap((node) => graph.outputs(node));
    const inner = graph.nodes().filter((node) => !model.op(node).terminal);
    const port = (n) => ports[ports.length - 1 - (n % ports.length)];
    const node = inner[a % inner.length];
    if (kind < 3 || node === undefined) {
      const op = ops[a % ops.length];
      const sources = [b, c, b + c].slice(0, op.inputs.length).map(port);
      const added = tx.add(op, sources, op.data && serial++);
      tx.link(graph.output(added, 0), model.outputs[c % 3].port);
    } else if (kind === 3) {
      tx.link(port(b), graph.input(node, c % 2));
    } else if (kind === 4) {
      if (model.op(node).data) tx.update(node, () => serial++);
    } else {
      for (const output of graph.outputs(node)) tx.redirect(output, model.source(node, b % 2));
      tx.remove(node);
    }
  };
  const small = fc.nat(30);
  const edits = fc.array(fc.tuple(fc.nat(5), small, small, small), { maxLength: 5 });
  const kinds = fc.constantFrom("set", "set", "commit", "commit", "abort", "undo", "compact");
  const steps = fc.array(fc.tuple(kinds, edits, small), { maxLength: 30, size: "max" });
  const property = fc.property(steps, (steps) => {
    const model: Program = program(xy, ({ x, y }) => ({ a: x, b: y, c: x }));
    const history = new History(model);
    const inputs = { x: 0, y: 1 };
    const live = new Live(model, inputs);
    const names = ["a", "b", "c"];
    const readAll = () => names.map((name) => outcome(() => live.get(name)));
    let heard: unknown = 0;
    live.subscribe(
      "a",
      (value) => (heard = value),
      (error) => (heard = error.code),
    );
    let needed = new Map();
    for (const [kind, list, n] of steps) {
      const before = readAll();
      runs.length = 0;
      if (kind === "set") {
        inputs[n % 2 ? "x" : "y"] = n % 3;
        live.set(inputs);
      } else if (kind === "undo") history.undo();
      else if (kind === "compact") model.compact();
      else {
        model.tryTransact((tx) => {
          for (const each of list) edit(tx, each);
          expect(readAll()).toEqual(before);
          if (kind === "abort") tx.abort();
        });
      }
      const told = heard;
      const got = readAll();
      const ran = runs.splice(0);
      const fresh = names.map((name) =>
        outcome(() => evaluate(model, inputs, { outputs: [name] })[name]),
      );
      expect([told, ...got]).toEqual([fresh[0], ...fresh]);
      expect(new Map(ran).size).toBe(ran.length);
      const previous = needed;
      needed = new Map(runs);
      if (kind === "abort") expect(ran).toEqual([]);
      if ([...before, ...fresh].includes("op-failed")) continue;
      if (kind === "compact") expect(ran).toEqual([]);
      for (const [tag, operands] of ran) {
        expect(needed.get(tag)).toBe(operands);
        if (kind === "set") expect(previous.get(tag)).not.toBe(operands);
      }
    }
  });
  fc.assert(property, { numRuns: 300 });
});
