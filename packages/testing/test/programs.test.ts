import fc from "fast-check";
import { evaluate } from "portloom/dataflow";
import { add, div, exp, mathOps, mul, sub } from "portloom/math";
import { defineOp, defineType, Program, program, types, writeProgram } from "portloom/program";
import { findMatches, rule, shareCommon } from "portloom/rewrite";
import { arbitraryInputs, arbitraryProgram } from "portloom/testing";
import { expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";

const sample = (arbitrary) => fc.sample(arbitrary, { numRuns: 200 });
const matching = (programs, rule) =>
  programs.filter((p) => findMatches(p, [rule]).length > 0).length;

test("programs run on their generated inputs", () => {
  const cases = arbitraryProgram(mathOps).chain((p) =>
    fc.tuple(fc.constant(p), arbitraryInputs(p)),
  );
  const property = fc.property(cases, ([subject, inputs]) => {
    const outputs = evaluate(subject, inputs);
    expect(subject.outputs.length).toBeGreaterThan(0);
    for (const { name, type } of subject.outputs) expect(type.is(outputs[name])).toBe(true);
  });
  fc.assert(property, seeded);
});

test("single-use values are made, passed on and used up", () => {
  const token = defineType({ name: "token", singleUse: true });
  const ops = [
    defineOp({ name: "mint", inputs: [], outputs: [token], data: types.string }),
    defineOp({ name: "pair", inputs: [token, token], outputs: [token, token] }),
    defineOp({ name: "peek", inputs: [types.unknown, token], outputs: [token, types.boolean] }),
    defineOp({ name: "burn", inputs: [token], outputs: [] }),
  ];
  const programs = sample(arbitraryProgram(ops));
  expect(new Set(programs.flatMap((p) => [...p.opCounts().keys()]))).toEqual(new Set(ops));
  for (const subject of programs) {
    const ports = subject.order().flatMap((node) => [...subject.graph.outputs(node)]);
    const tokens = ports.filter((port) => subject.portType(port) === token);
    expect(tokens.filter((port) => subject.graph.numLinks(port) !== 1)).toEqual([]);
  }
});

test("twins, left sides and near matches are common", () => {
  const shape = (op) => rule(op.name, { from: (x, y) => op(exp(x), exp(y)), to: (x) => x });
  const plain = sample(arbitraryProgram(mathOps));
  const planted = sample(arbitraryProgram(mathOps, { rules: [shape(mul)] }));
  const near = (programs) =>
    [add, sub, div].reduce((n, op) => n + matching(programs, shape(op)), 0);
  expect(matching(plain, shareCommon)).toBeGreaterThan(60);
  expect(matching(planted, shape(mul))).toBeGreaterThan(100);
  expect(near(planted)).toBeGreaterThan(near(plain));
});

test("limits hold, and a seed fixes the programs", () => {
  const make = () => sample(arbitraryProgram([add], { size: 5, inputs: 2 }));
  expect(Math.max(...make().map(({ size }) => size))).toBe(5);
  expect(Math.max(...make().map(({ inputs }) => inputs.length))).toBe(2);
  expect(make().map((p) => writeProgram(p))).toEqual(make().map((p) => writeProgram(p)));
});

test("a failing program shrinks to the node at fault", () => {
  const property = fc.property(arbitraryProgram(mathOps), (p) => p.count(div) === 0);
  expect(fc.check(property, seeded).counterexample[0].size).toBe(1);
});

test("inputs include edge values", () => {
  const subject = program({ x: types.number }, ({ x }) => ({ x }));
  const values = sample(arbitraryInputs(subject)).map(({ x }) => x);
  expect(values).toEqual(expect.arrayContaining([NaN, -0, Infinity, -Infinity, 1]));
});

test.each([false, true])("a step looks at few values, with singleUse %s", (singleUse) => {
  let looks = 0;
  const type = {
    ...defineType({ name: "counted" }),
    get singleUse() {
      looks++;
      return singleUse;
    },
  };
  const pair = defineOp({ name: "pair", inputs: [type, type], outputs: [type, type] });
  const programs = arbitraryProgram([pair], { size: 2000, inputs: 500 });
  const nodes = fc.sample(programs, 10).reduce((sum, { size }) => sum + size, 0);
  expect(nodes).toBeGreaterThan(500);
  expect(looks).toBeLessThan(50 * nodes);
});

test("any name can be an input's", () => {
  const subject = program({}, (_, tx) => ({ y: tx.wire(tx.addInput("__proto__", types.boolean)) }));
  const [inputs] = sample(arbitraryInputs(subject));
  expect(Object.keys(inputs)).toEqual(["__proto__"]);
  expect(Object.getPrototypeOf(inputs)).toBe(Object.prototype);
});

test("inputs may be more than a call takes arguments", () => {
  const names = Array.from({ length: 130_001 }, (_, at) => `x${at}`);
  const subject = new Program();
  subject.transact((tx) => {
    for (const name of names) tx.addInput(name, types.boolean);
  });
  const [inputs] = fc.sample(arbitraryInputs(subject), 1);
  expect(names.every((name) => typeof inputs[name] === "boolean")).toBe(true);
});
