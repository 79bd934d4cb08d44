import fc from "fast-check";
import { freeze } from "immer";
import { evaluate, Live } from "portloom/dataflow";
import { defineOp, program, types as t } from "portloom/program";
import { expect, test, vi } from "vitest";

const any = t.unknown;
const unary = (run, more = {}) =>
  defineOp({ name: "f", inputs: [any], outputs: [any], run, ...more });
const through = (...runs) =>
  program({ x: any }, ({ x }) => ({ y: runs.reduce((wire, run) => unary(run)(wire), x) }));
const wrap = (inner) => ({ inner });
const tag = Symbol("tag");

test.each([
  ["the order of keys", (x) => (x ? { a: 1, b: 1 } : { b: 1, a: 1 }), (v) => Object.keys(v)[0]],
  ["holes", (x) => new Array(x), (v) => v.length],
  ["a symbol", (x) => ({ [tag]: x }), (v) => v[tag]],
  ["a getter", (x) => Object.defineProperty({}, "a", { get: () => x }), (v) => v.a],
  ["a name on a list", (x) => Object.assign(new Array(100).fill(0), { x }), (v) => v.x],
])("a difference in %s is a change, of a result and of an input", (_, make, read) => {
  const [made, given] = [
    new Live(through(make, read), { x: 0 }),
    new Live(through(read), { x: make(0) }),
  ];
  expect([made.get("y"), given.get("y")]).toEqual([read(make(0)), read(make(0))]);
  made.set("x", 1);
  given.set("x", make(1));
  expect([made.get("y"), given.get("y")]).toEqual([read(make(1)), read(make(1))]);
});

class Counter {
  #count = 0;
  read = () => this.#count;
  raise = () => this.#count++;
}

test.each([
  ["a list", [], (v) => v.push(1), (v) => v.length],
  ["a nested field", { a: [{ b: 0 }] }, (v) => v.a[0].b++, (v) => v.a[0].b],
  ["a shallowly frozen object", Object.freeze({ a: [0] }), (v) => v.a[0]++, (v) => v.a[0]],
  ["a long typed array", { a: new Int8Array(5000) }, (v) => v.a[4999]++, (v) => v.a[4999]],
  ["a date", new Date(0), (v) => v.setTime(1), (v) => v.getTime()],
  ["a map's value", new Map([[0, []]]), (v) => v.get(0).push(1), (v) => v.get(0).length],
  ["a set", new Set(), (v) => v.add(1), (v) => v.size],
  ["a private field", new Counter(), (v) => v.raise(), (v) => v.read()],
])("a change in place to %s shows when it is set again", (_, value, change, read) => {
  const live = new Live(
    through(wrap, ({ inner }) => read(inner)),
    { x: value },
  );
  const echo = new Live(through(), { x: value });
  const heard = vi.fn();
  echo.subscribe("y", heard);
  expect(live.get("y")).toBe(0);
  change(value);
  for (const each of [live, echo]) each.set("x", value);
  expect([live.get("y"), heard.mock.calls.length]).toEqual([1, 1]);
});

test("an impure op may return the same list each time", () => {
  const log = [];
  const record = unary((x) => log.push(x) && log, { impure: true });
  const size = unary(({ inner }) => inner.length);
  const live = new Live(
    program({ x: any }, ({ x }) => ({ y: size(unary(wrap)(record(x))) })),
    { x: 0 },
  );
  expect(live.get("y")).toBe(1);
  live.set({});
  expect(live.get("y")).toBe(2);
});

test("a part that has not changed runs nothing, beside an input that cannot be seen into too", () => {
  const read = vi.fn(() => 0);
  const part = () => ({ at: new Int8Array(5000), list: [1] });
  const model = program({ x: any, other: any }, ({ x }) => ({
    y: unary(read)(unary((v) => v.part)(x)),
  }));
  const first = { part: part(), on: new Date(0) };
  const live = new Live(model, { x: first, other: 0 });
  const last = { part: part() };
  for (const x of [first, { ...first, on: 1 }, last]) {
    live.get("y");
    live.set("x", x);
  }
  live.get("y");
  live.set({ other: new Counter(), x: last });
  expect([live.get("y"), read.mock.calls.length]).toEqual([0, 1]);
});

test("frozen parts are looked at once, and values may be deep, shared or sparse", () => {
  const ownKeys = vi.fn(Reflect.ownKeys);
  const table = new Proxy(freeze({ rows: [[1], [2]] }, true), { ownKeys });
  const live = new Live(through(), { x: { table } });
  ownKeys.mockClear();
  live.set("x", { table, more: 1 });
  expect(ownKeys).not.toHaveBeenCalled();

  const nest = (levels, around) => Array.from({ length: levels }).reduce(around, 0);
  const heard = vi.fn();
  live.subscribe("y", heard);
  for (const make of [
    () => nest(30_000, wrap),
    () => nest(200, (v) => [v, v]),
    () => new Array(2 ** 32 - 1),
  ]) {
    live.set("x", make());
    live.set("x", make());
  }
  expect(heard).toHaveBeenCalledTimes(3);
});

test("buffers that are changed, copied, swapped and set again never leave a stale value", () => {
  const [field, boxed, text] = [(v) => v.list, wrap, JSON.stringify].map((run) => unary(run));
  const model = program({ a: any, b: any }, ({ a, b }) => ({
    a: text(boxed(field(a))),
    b: text(boxed(field(b))),
    box: boxed(field(a)),
  }));
  const small = fc.nat(2);
  const steps = fc.array(fc.tuple(fc.constantFrom("a", "b"), small, small, small, fc.boolean()), {
    size: "medium",
  });
  const property = fc.property(steps, (steps) => {
    const buffers = [0, 1, 2].map((id) => ({ id, list: [0] }));
    const inputs = { a: buffers[0], b: buffers[1] };
    const live = new Live(model, inputs);
    for (const [name, at, item, way, reads] of steps) {
      const buffer = buffers[at];
      const isHeld = Object.values(inputs).some(({ list }) => list === buffer.list);
      buffer.list[0] = item;
      inputs[name] = [buffer, { ...buffer }, isHeld ? structuredClone(buffer) : buffer][way];
      live.set(inputs);
      if (reads) expect(live.values()).toEqual(evaluate(model, inputs));
    }
  });
  fc.assert(property, {
    numRuns: 300,
    examples: [
      [
        [
          ["b", 2, 0, 0, true],
          ["b", 1, 0, 0, true],
          ["b", 2, 0, 0, true],
          ["a", 1, 1, 0, true],
        ],
      ],
    ],
  });
});

test("effects keep their order when a subscriber sets and reads, and compaction repeats none", () => {
  const heard = [];
  const say = unary((label, x) => heard.push(label) && (x === 9 ? JSON.parse("{") : x), {
    data: t.string,
    impure: true,
  });
  const unread = unary(wrap);
  const model = program({ x: any }, ({ x }) => unread(x) && say("a", x) && { x, y: say("b", x) });
  const live = new Live(model, { x: 0 });
  live.subscribe("x", (x) => {
    if (x !== 1) return;
    live.set("x", 2);
    live.get("y");
  });
  live.set("x", 1);
  expect(() => live.set("x", 9)).toThrow('f("a")');
  model.transact((tx) => tx.remove(model.nodesOf(unread)[0]));
  model.compact();
  expect(() => live.get("y")).toThrow(model.describe(model.effects()[1]));
  expect(heard.join("")).toBe("abababab");
});

test("effects follow an edit that reorders them, and no edit has them all listed", () => {
  const heard = [];
  const say = unary((label) => heard.push(label), { data: t.string, impure: true });
  const choose = defineOp({
    name: "first",
    inputs: [any, any, any],
    outputs: [any],
    choose: () => 1,
  });
  const constant = unary((value) => value, { data: t.number });
  const model = program({ x: any }, ({ x }) => {
    const shared = constant(0, x);
    return { a: say("a", choose(x, shared, x)), b: say("b", shared) };
  });
  const live = new Live(model, { x: 0 });
  const { graph } = model;
  model.transact((tx) =>
    tx.link(graph.output(model.effects()[1], 0), graph.input(model.nodesOf(choose)[0], 2)),
  );
  const effects = vi.spyOn(model, "effects");
  live.set({});
  model.transact((tx) => tx.update(model.nodesOf(constant)[0], () => 1));
  expect([heard.join(""), effects.mock.calls]).toEqual(["abbaba", []]);
});
