import {
  defineOp,
  fold,
  ifElse,
  many,
  map,
  program,
  readProgram,
  readTrace,
  replay,
  subprogram,
  Trace,
  types as t,
  whileLoop,
  writeProgram,
  writeTrace,
} from "portloom/program";
import { expect, test } from "vitest";
import { numbers } from "./family-ops.js";
import { add, constant, failure, flip, log, names, neg, ops, qubit } from "./support.js";

const less = defineOp({ name: "less", inputs: [t.number, t.number], outputs: [t.boolean] });
const inputs = { xs: numbers, k: t.number, c: t.boolean };
const double = subprogram(
  "double",
  program({ x: t.number }, ({ x }) => ({ y: add(x, x) })),
);
const sample = () =>
  program(inputs, ({ xs, k, c }) => {
    const [last, count] = whileLoop(
      k,
      constant(0),
      (a) => less(a, k),
      (a, n) => [neg(a), add(n, constant(1))],
    );
    return {
      shifted: map(xs, (x) => fold(xs, x, (sofar, y) => add(add(sofar, y), k))),
      doubled: map(map(xs, double), double),
      once: double({ x: k }).y,
      chosen: ifElse(
        c,
        () => log("yes", neg(k)),
        () => k,
      ),
      last,
      count,
    };
  });

test("a body reads values from outside through further inputs, at any depth", () => {
  const p = sample();
  const outer = p.graph.portNode(p.source(p.output("shifted").node, 0));
  const { bodies, captures } = p.op(outer);
  expect([names(bodies[0].inputs), captures]).toEqual([["in0", "outer0", "outer1"], [2]]);
  expect(p.graph.inputLinks(outer).slice(1).sort()).toEqual([
    p.input("xs").port,
    p.input("k").port,
  ]);
  expect(bodies[0].frozen).toBe(true);
});

test("what a body computes stays inside it, even from outside values alone", () => {
  const p = sample();
  const [node] = p.nodesOf(ifElse);
  expect([p.count(neg), p.count(log), p.effects()]).toEqual([0, 0, [node]]);
  expect(p.op(node).bodies.map(({ size }) => size)).toEqual([2, 0]);
});

test("a program that is built inside a body's function is a program of its own", () => {
  const p = program(inputs, ({ xs }) => ({
    y: map(
      xs,
      (x) =>
        subprogram(
          "inner",
          program({ a: t.number }, ({ a }) => ({ b: neg(a) })),
        )({ a: x }).b,
    ),
  }));
  expect(
    [...p.op(p.nodesOf(map)[0]).bodies[0].opCounts().keys()].map(({ body }) => body.size),
  ).toEqual([1]);
});

test("bodies save and trace, each shared one once", () => {
  const text = writeProgram(sample());
  const options = { ops: [...ops, less] };
  const read = readProgram(text, options);
  expect(writeProgram(read)).toBe(text);
  expect(text.match(/"name": "double"/g)).toHaveLength(1);
  expect(new Set(read.nodesOf(map).map((node) => read.op(node).bodies[0])).size).toBe(2);
  expect(writeProgram(replay(readTrace(writeTrace(new Trace(read)), options)))).toBe(text);
});

test("control asks for its bodies with the values from outside added", () => {
  const both = defineOp({
    name: "both",
    inputs: [t.number],
    outputs: [many(t.number)],
    bodies: [
      { inputs: [t.number], outputs: [t.number] },
      { inputs: [], outputs: [t.number, t.number] },
    ],
    outputCount: () => 1,
    *control(a, first, second) {
      const [b, c] = yield* second();
      return [(yield* first.each([[a], [b]]))[1] + c];
    },
  });
  const p = program(inputs, ({ k, c }) => ({
    y: both(
      k,
      (a) =>
        ifElse(
          c,
          () => a,
          () => a,
        ),
      () => [k, k],
    )[0],
  }));
  const control = p.op(p.nodesOf(both)[0]).control(1, true, 7);
  expect(control.next().value).toEqual({ body: 1, rows: [[7]] });
  expect(control.next([[2, 3]]).value).toEqual({
    body: 0,
    rows: [
      [1, true],
      [2, true],
    ],
  });
  expect(control.next([[10], [20]])).toEqual({ done: true, value: 23 });
});

test.each([
  [({ xs, k }) => fold(xs, k, (a) => less(a, a)), /boolean to result 0 of body 0 of fold/],
  [
    ({ c, k }) =>
      ifElse(
        c,
        () => k,
        () => [k, k],
      ),
    /needs 0 input\(s\) and 1 output\(s\) in body 1/,
  ],
  [({ xs }) => map(xs, () => 3), /Result 0 of body 0 of map must be a wire/],
  [({ xs }) => map(xs, 3), /must be a function of wires/],
  [({ xs, k }) => fold(xs, k, double), /must take 2 wire/],
  [({ xs, q }) => map(xs, () => flip(q)), /cannot read a qubit from outside/],
])("a body that does not fit is refused: %#", (build, message) => {
  expect(
    failure(() => program({ ...inputs, q: qubit }, (wires) => ({ y: build(wires) }))).message,
  ).toMatch(message);
  expect(program(inputs, ({ k }) => ({ y: neg(k) })).size).toBe(1);
});
