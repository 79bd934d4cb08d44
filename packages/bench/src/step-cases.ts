// Usage: node step-cases.js ENTRY CASE. Times one case on the portloom whose root module is ENTRY,
// so that any commit runs the very same code, and prints its milliseconds and its number of steps.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import type { PortIndex, Program, Wire } from "portloom";
import { factoringWorkload } from "./factoring.js";
import { timeOn } from "./measure.js";
import { sinksOf } from "./random-dag.js";

const [entry, name] = process.argv.slice(2);
const engine: typeof import("portloom") = await import(pathToFileURL(entry).href);
const { defineOp, defineType, program, rewrite, rule, types } = engine;

const binary = { inputs: [types.number, types.number], outputs: [types.number] } as const;
const arithmetic = {
  add: defineOp({ name: "add", ...binary, commutative: true }),
  mul: defineOp({ name: "mul", ...binary, commutative: true }),
  sub: defineOp({ name: "sub", ...binary }),
};
const { dag, ops: names, sites } = factoringWorkload(500_000);
const ops = names.map((op) => arithmetic[op]);
const sinks = sinksOf(dag);

function byTransaction(): Program {
  const built = new engine.Program();
  built.transact((tx) => {
    const ports: PortIndex[] = [];
    for (let node = 0; node < dag.inputs; node++) ports.push(tx.addInput(`x${node}`, types.number));
    for (let node = dag.inputs; node < dag.size; node++) {
      const added = tx.add(ops[node], [ports[dag.left[node]], ports[dag.right[node]]]);
      ports.push(built.graph.output(added, 0) as PortIndex);
    }
    for (const node of sinks) tx.addOutput(`y${node}`, ports[node]);
  });
  return built;
}

function byCalls(): Program {
  return program({}, (_, tx) => {
    const wires: Wire<number>[] = [];
    for (let node = 0; node < dag.inputs; node++)
      wires.push(tx.wire(tx.addInput(`x${node}`, types.number)));
    for (let node = dag.inputs; node < dag.size; node++)
      wires.push(ops[node](wires[dag.left[node]], wires[dag.right[node]]));
    for (const node of sinks) tx.addOutput(`y${node}`, tx.port(wires[node]));
    return {};
  });
}

function factoring(): [number, number] {
  const { add, mul } = arithmetic;
  const factor = rule("factor", {
    from: (a, b, c) => add(mul(a, b), mul(a, c)),
    to: (a, b, c) => mul(a, add(b, c)),
    sharing: "never",
  });
  return [
    timeOn(byTransaction, (built) => assert(rewrite(built, [factor]).applied >= sites)),
    sites,
  ];
}

function unaryAddition(): [number, number] {
  const STEPS = 200_000;
  const nat = defineType({ name: "nat", singleUse: true });
  const succ = defineOp({ name: "succ", inputs: [nat], outputs: [nat] });
  const plus = defineOp({ name: "add", inputs: [nat, nat], outputs: [nat] });
  const carry = rule("carry", { from: (x, y) => plus(succ(x), y), to: (x, y) => succ(plus(x, y)) });
  const build = (): Program =>
    program({ x: nat, y: nat }, ({ x, y }) => {
      let value = x;
      for (let count = 0; count < STEPS; count++) value = succ(value);
      return { sum: plus(value, y) };
    });
  return [timeOn(build, (built) => assert.equal(rewrite(built, [carry]).applied, STEPS)), STEPS];
}

const cases = new Map<string, () => [milliseconds: number, count: number]>([
  ["factoring", factoring],
  ["addition", unaryAddition],
  ["transaction", () => [timeOn(() => undefined, byTransaction), dag.size]],
  ["calls", () => [timeOn(() => undefined, byCalls), dag.size]],
]);
console.log(JSON.stringify(cases.get(name)?.()));
