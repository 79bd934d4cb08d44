import { evaluate, Machine } from "portloom/dataflow";
import {
  accepts,
  defineOp,
  defineType,
  delay,
  feedback,
  many,
  program,
  readProgram,
  readTrace,
  replay,
  Trace,
  types as t,
  writeProgram,
  writeTrace,
} from "portloom/program";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import {
  clip,
  concat,
  families,
  head,
  identity,
  literal,
  numbers,
  pair,
  pick,
  split,
  sum,
} from "./family-ops.js";
import { failure, flip, qubit } from "./support.js";

const inputs = { xs: numbers, n: t.number, s: t.string };
const values = { xs: [1, 2, 3, 4], n: 1, s: "text" };
const sample = () =>
  program(inputs, ({ xs, n, s }) => ({
    joined: concat(xs, ...split(2, xs).reverse()),
    whole: split(1, xs)[0],
    none: concat(),
    total: sum(n, head(xs), literal(5)),
    low: clip(n, literal(3)),
    high: clip(n, undefined, literal(0)),
    picked: pick(n, identity(s), literal("other")),
    both: pair(identity(xs), s),
    held: delay(t.list(t.string))(
      ["a"],
      literal.member({ inputs: [], outputs: [t.list(t.string)] })([]),
    ),
  }));
const expected = {
  joined: [1, 2, 3, 4, 3, 4, 1, 2],
  whole: [1, 2, 3, 4],
  none: [],
  total: 7,
  low: 3,
  high: 0,
  picked: "other",
  both: { left: [1, 2, 3, 4], "the right": "text" },
  held: ["a"],
};

test("one definition covers any number of ports, optional inputs and any type", () => {
  const p = sample();
  expect(evaluate(p, values)).toEqual(expected);
  expect(p.output("both").type).toBe(t.record({ left: numbers, "the right": t.string }));
  expect([p.count(concat), p.nodesOf(concat).length, p.nodesOf("lists").length]).toEqual([2, 2, 2]);
  expect(p.nodesOf(split).map((node) => p.data(node, split))).toEqual([2, 1]);
  expect(p.op(p.nodesOf(sum)[0])).toBe(sum.member({ inputs: [t.number, t.number, t.number] }));
});

test("members save, load and replay with nothing but their families", () => {
  const p = sample();
  const text = writeProgram(p);
  const read = readProgram(text, { ops: families });
  expect(evaluate(read, values)).toEqual(expected);
  expect([...read.opCounts().keys()]).toEqual(expect.arrayContaining([...p.opCounts().keys()]));
  expect(writeProgram(read)).toBe(text);
  expect(writeProgram(replay(readTrace(writeTrace(new Trace(p)), { ops: families })))).toBe(text);
});

test("a file written by hand may name the family itself", () => {
  const file = {
    format: "loom",
    version: 1,
    inputs: [{ id: "x", name: "x", type: "number" }],
    nodes: [{ id: "s", op: "sum", from: ["x", "x", "x"] }],
    outputs: [{ name: "y", type: "number", from: "s" }],
  };
  expect(evaluate(readProgram(JSON.stringify(file), { ops: [sum] }), { x: 2 })).toEqual({ y: 6 });
});

test.each([
  ['"family": "sum"', '"family": "product"', /"product" is unknown/],
  [
    '"inputs": ["number", "number", "number"]',
    '"inputs": ["number", "string", "number"]',
    /Cannot wire a string to input 1 of sum/,
  ],
  ['"inputs": ["number", "number", "number"]', '"inputs": [null]', /cannot be left out/],
  ['"kind": "list", "parts": ["number"]', '"kind": "list", "parts": []', /has one part/],
  [
    '"kind": "list", "parts": ["number"]',
    '"kind": "list", "parts": ["list<number>"]',
    /defined twice/,
  ],
  ['"kind": "list"', '"kind": "many"', /must be "list"/],
])("a faulty definition is placed in the file: %s as %s", (from, to, message) => {
  const error = failure(() =>
    readProgram(writeProgram(sample()).replace(from, to), { ops: families }),
  );
  expect(error).toMatchObject({ name: "ParseError", reason: expect.stringMatching(message) });
});

test.each([
  [({ xs, n }) => concat(xs, n), "type-mismatch", /number to input 1 \(parts\[1\]\) of concat/],
  [({ n, s }) => pick(n, s, n), "type-mismatch", /number to input 2 of pick, of type string/],
  [({ n }) => head(n), "type-mismatch", /list<unknown>/],
  [({ n, s }) => clip(n, undefined, s), "type-mismatch", /\(high\)/],
  [({ n }) => clip(undefined, n), "wrong-arguments", /Input 0 of clip cannot be left out/],
  [({ n }) => clip(n, n, n, n), "wrong-arguments", /1 to 3 wire/],
  [() => pick(), "wrong-arguments", /1 or more/],
  [({ xs }) => split(-1, xs), "wrong-arguments", /cannot have -1 outputs/],
  [({ xs }) => split("2", xs), "invalid-data", /not "2"/],
  [({ n }) => sum(n, 2), "wrong-arguments", /must be a wire/],
  [(_, tx) => tx.addInput("open", t.T), "wrong-arguments", /needs a name and a type/],
])("a call that does not fit says why: %#", (body, code, message) => {
  expect(failure(() => program(inputs, (...given) => ({ y: body(...given) })))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test.each([
  [{ inputs: [many(t.number), many(t.string)] }, /at most one many/],
  [{ outputs: [many(t.number), t.number] }, /comes last/],
  [{ inputs: [many(t.number), t.optional(t.number)] }, /cannot follow/],
  [{ inputs: [t.number, many(t.number)], commutative: true }, /commutative/],
  [{ inputNames: ["a"] }, /one string for each port/],
  [{ control() {}, bodies: [{ inputs: [], outputs: [] }] }, /generator/],
])("a faulty family is refused: %#", (fields, message) => {
  expect(() => defineOp({ name: "bad", inputs: [], outputs: [], ...fields })).toThrow(message);
});

test("a parameter may be single-use, except in a selector", () => {
  expect(program({ q: qubit }, ({ q }) => ({ q: flip(identity(q)) })).size).toBe(2);
  expect(() => program({ n: t.number, q: qubit }, ({ n, q }) => ({ q: pick(n, q) }))).toThrow(
    /cannot drop/,
  );
});

test("a stateful family closes a loop through one of its members", () => {
  const total = defineOp({
    name: "total",
    inputs: [t.number, t.optional(t.number)],
    outputs: [t.number],
    state: { initial: () => 1, read: (held) => held, next: (held, a, b = 100) => held + a + b },
  });
  const p = program({}, (_, tx) => {
    const [y, close] = feedback(tx, total.member({ inputs: [t.number] }));
    close(y);
    return { y };
  });
  const machine = new Machine(p);
  expect([machine.step({}).y, machine.step({}).y]).toEqual([1, 102]);
});

test("a node of 20,000 inputs is built, saved and run", () => {
  const p = program({ x: t.number }, ({ x }) => ({ y: sum(...new Array(20_000).fill(x)) }));
  expect(evaluate(readProgram(writeProgram(p), { ops: [sum] }), { x: 2 })).toEqual({ y: 40_000 });
});

describe("types", () => {
  const point = t.record({ x: t.number, tags: t.list(t.optional(t.string)) });

  test("are built once, and check their values", () => {
    expect(point).toBe(t.record({ x: t.number, tags: t.list(t.optional(t.string)) }));
    expect(point.name).toBe("record<x: number, tags: list<optional<string>>>");
    expect([{ x: 1, tags: ["a", undefined], more: 1 }, { x: 1 }, [], null].map(point.is)).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect(numbers.is(new Array(1))).toBe(false);
    expect(point.faultOf({ x: 1, tags: ["a", 2] })).toBe("tags: 1: 2 is not a optional<string>");
    expect(t.optional(t.boolean).values).toEqual([undefined, false, true]);
    expect(Object.values(t).map(({ name }) => name)).toEqual([
      "number",
      "boolean",
      "string",
      "bigint",
      "unknown",
    ]);
  });

  test.each([
    [t.optional(t.number), t.number, true],
    [t.number, t.optional(t.number), false],
    [t.list(t.unknown), numbers, true],
    [numbers, t.list(t.unknown), false],
    [t.record({ x: t.number }), point, true],
    [point, t.record({ x: t.number }), false],
    [t.record({ x: t.number }), t.record({ x: t.number, q: qubit }), false],
    [t.unknown, t.list(qubit), false],
  ])("an input accepts an output whose values are all its own: %#", (input, output, verdict) => {
    expect(accepts(input, output)).toBe(verdict);
  });

  test.each([
    ["zod", z.object({ age: z.number().min(0) })],
    ["valibot", v.object({ age: v.pipe(v.number(), v.minValue(0)) })],
  ])("may be a schema of %s, whose complaint reaches the message", (_, schema) => {
    const person = defineType({ name: "person", schema });
    expect([{ age: 3 }, { age: -3 }].map(person.is)).toEqual([true, false]);
    const someone = defineOp({ name: "someone", data: person, inputs: [], outputs: [person] });
    expect(() => program({}, () => ({ y: someone({ age: -3 }) }))).toThrow(
      /not \{ age: -3 \} \(age: /,
    );
  });

  test("an asynchronous schema is refused", () => {
    const slow = defineType({ name: "slow", schema: z.number().refine(async () => true) });
    expect(() => slow.is(1)).toThrow(/asynchronous/);
  });
});
