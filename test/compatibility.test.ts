// Every release must open the files in fixtures/version-1, and find the same in them.
// Never change or regenerate one. What the formats gain has its own folder beside that.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import {
  defineOp,
  evaluate,
  Machine,
  readProgram,
  readTrace,
  replay,
  TraceCursor,
  types as t,
} from "portloom";
import { latchesOf, logicOps, propertiesOf } from "portloom/logic";
import { mathOps } from "portloom/math";
import { resolveQuantumOp, writeQasm } from "portloom/quantum";
import { expect, test } from "vitest";
import { families } from "../packages/program/test/family-ops.js";
import { portloomJson } from "./support/cli.js";
import { root } from "./support/environment.js";

const folder = join(root, "test", "fixtures", "version-1");
const read = (name) => readFileSync(join(folder, name), "utf8");
const open = (name, ops) => readProgram(read(`${name}.loom.json`), { ops });
const names = (terminals) => terminals.map(({ name }) => name);

test("every kind of value, and metadata", () => {
  const hold = defineOp({
    name: "hold",
    data: t.unknown,
    inputs: [],
    outputs: [t.unknown],
    run: (value) => value,
  });
  const program = open("values", [hold]);
  const { dictionary, ...values } = evaluate(program, {});
  expect(values).toStrictEqual({
    plain: { list: [1.5, 'é\n"😀', true, null] },
    constants: [undefined, Number.NaN, Infinity, -Infinity, -0],
    bigint: -(2n ** 80n),
    signed: [
      Int8Array.of(-128),
      Int16Array.of(-32768),
      Int32Array.of(-(2 ** 31)),
      BigInt64Array.of(-(2n ** 63n)),
    ],
    unsigned: [
      Uint8Array.of(255),
      Uint8ClampedArray.of(255),
      Uint16Array.of(65535),
      Uint32Array.of(2 ** 32 - 1),
      BigUint64Array.of(2n ** 64n - 1n),
    ],
    floats: [Float32Array.of(0.5, Number.NaN), Float64Array.of(0.1, -0)],
    object: { $: "NaN" },
  });
  expect(dictionary).toEqual({ key: 1n });
  expect(Object.getPrototypeOf(dictionary)).toBe(null);
  expect([...program.metadata]).toEqual([
    ["title", "Every kind of value"],
    ["revision", 7n],
  ]);
});

test("nested subprograms, and nodes with several outputs", () => {
  const divide = defineOp({
    name: "divide",
    inputs: [t.number, t.number],
    outputs: [t.number, t.number],
    run: (a, b) => [Math.floor(a / b), a % b],
  });
  const program = open("subprograms", [...mathOps, divide]);
  expect(names([...program.opCounts().keys()]).sort()).toEqual(["splitSquare", "square"]);
  expect(names(program.outputs)).toEqual(["remainder", "quotient", "square"]);
  expect(evaluate(program, { a: 7, b: 5 })).toEqual({ remainder: 4, quotient: 9, square: 25 });
});

test("a loop through a delay, and its saved state", () => {
  const machine = new Machine(open("loop", mathOps));
  expect(machine.step({ x: 2 })).toEqual({ total: 102, previous: -Infinity });
  expect(machine.step({ x: 1 })).toEqual({ total: 103, previous: 2 });
  machine.restore(JSON.parse(read("loop.state.json")));
  expect(machine.step({ x: 10 })).toEqual({ total: 115, previous: -0 });
});

test.each([
  [-4, 2],
  [3, 3],
  [9, 2],
])("every math op, at %d and %d", (x, y) => {
  const unary = ["abs", "sqrt", "exp", "log", "sin", "cos"].map((name) => [name, Math[name](x)]);
  expect(evaluate(open("math", mathOps), { x, y })).toEqual({
    ...Object.fromEntries(unary),
    neg: -x,
    add: x + y,
    sub: x - y,
    mul: x * y,
    div: x / y,
    pow: x ** y,
    min: Math.min(x, y),
    max: Math.max(x, y),
    less: x < y,
    lessOrEqual: x <= y,
    equal: x === y,
    select: 2.5,
  });
});

test("every logic gate", () => {
  const circuit = open("gates", logicOps);
  for (let row = 0; row < 8; row++) {
    const [a, b, c] = [1, 2, 4].map((bit) => (row & bit) !== 0);
    expect(evaluate(circuit, { a, b, c })).toEqual({
      and: a && b,
      or: a || b,
      xor: a !== b,
      nand: !(a && b),
      nor: !(a || b),
      xnor: a === b,
      not: !a,
      mux: a ? b : c,
      majority: a === b ? a : c,
      bit: true,
    });
  }
});

test("a counter with latches and a property", () => {
  const circuit = open("counter", logicOps);
  expect(latchesOf(circuit)).toMatchObject([
    { name: "low", reset: 1 },
    { name: "high", reset: "unknown" },
  ]);
  expect(propertiesOf(circuit)).toMatchObject([{ kind: "bad", name: "full" }]);
  const machine = new Machine(circuit);
  const steps = Array.from({ length: 5 }, () => machine.step({}));
  expect(steps.map((bits) => Number(bits["n[0]"]) + 2 * Number(bits["n[1]"]))).toEqual([
    1, 2, 3, 0, 1,
  ]);
});

test("a quantum circuit with a measurement and a condition", () => {
  const circuit = readProgram(read("quantum.loom.json"), { ops: [], resolveOp: resolveQuantumOp });
  expect(writeQasm(circuit).trim().split("\n").slice(2)).toEqual([
    "qreg q[2];",
    "creg c[2];",
    "h q[0];",
    "rz(pi/4) q[0];",
    "cx q[0],q[1];",
    "barrier q[0],q[1];",
    "measure q[0] -> c[0];",
    "reset q[0];",
    "if(c==1) x q[1];",
    "measure q[1] -> c[1];",
  ]);
});

test("a trace that removes, relinks, updates and adds", () => {
  const trace = readTrace(read("edits.trace.json"), { ops: mathOps });
  expect(trace.steps).toMatchObject([
    { name: "cancel", matched: [2, 3] },
    { name: "retune", matched: [4] },
    { name: "edit", matched: [] },
  ]);
  const cursor = new TraceCursor(trace);
  const at = (position) => {
    cursor.seek(position);
    return [cursor.program().size, evaluate(cursor.program(), { x: 3 })];
  };
  expect([3, 2, 1, 0].map(at)).toEqual([
    [4, { y: 19, z: -3 }],
    [3, { y: 19 }],
    [3, { y: 10 }],
    [5, { y: 10 }],
  ]);
  expect(replay(trace).metadata.get("title")).toBe("Three steps");
});

test("a trace of a logic rule", () => {
  const trace = readTrace(read("logic.trace.json"), { ops: logicOps });
  const circuit = replay(trace);
  expect(names(trace.steps)).toEqual(["toNand"]);
  expect(names([...circuit.opCounts().keys()]).sort()).toEqual(["nand", "not"]);
  expect([true, false].map((b) => evaluate(circuit, { a: true, b }).both)).toEqual([true, false]);
});

test.each([
  ["math", 20],
  ["gates", 10],
  ["counter", 12],
  ["quantum", 8],
  ["loop", 3],
])("the command knows the ops of %s", async (name, nodes) => {
  expect(await portloomJson("stats", join(folder, `${name}.loom.json`))).toMatchObject({ nodes });
});

test("families, built types, bodies, facts and an effect that a link moved", () => {
  const said = [];
  const say = defineOp({
    name: "say",
    data: t.string,
    impure: true,
    inputs: [t.number],
    outputs: [t.number],
    run: (text) => said.push(text),
  });
  const options = { ops: [...mathOps, ...families, say] };
  const saved = readProgram(read("../families/lists.loom.json"), options);
  for (const program of [saved, replay(readTrace(read("../families/lists.trace.json"), options))]) {
    expect(evaluate(program, { xs: [1, 2, 3, 4], k: 3 })).toEqual({
      both: { left: [3, 4, 1, 2], "the right": 12 },
    });
    expect(said.splice(0)).toEqual(["second", "first"]);
    expect(program.data(program.input("xs").node)).toEqual({ length: 4 });
  }
});

test("the schemas accept every program and trace", () => {
  const ajv = new Ajv();
  for (const name of ["loom.schema.json", "trace.schema.json"]) {
    ajv.addSchema(JSON.parse(readFileSync(join(root, "docs", name), "utf8")), name);
  }
  const fixtures = readdirSync(join(folder, ".."), { recursive: true, encoding: "utf8" });
  for (const file of fixtures.filter((name) => /\.(loom|trace)\.json$/.test(name))) {
    const isValid = ajv.validate(
      `${file.split(".").at(-2)}.schema.json`,
      JSON.parse(read(join("..", file))),
    );
    expect(isValid, `${file}: ${ajv.errorsText()}`).toBe(true);
  }
});
