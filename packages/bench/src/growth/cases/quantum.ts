import assert from "node:assert/strict";
import type { Program } from "portloom/program";
import * as quantum from "portloom/quantum";
import { circuitOf, clbit, gates, type Operation, qubit } from "portloom/quantum";
import { rewrite, type Strategy, search } from "portloom/rewrite";
import { after, building, type Case, over, times } from "../case.js";

type Cell = (a: number, b: number, c: number) => Operation[];

const { ccx, ccz, cx, h, t, tdg, x } = gates;
const lines = (name: string, type: typeof qubit | typeof clbit, n: number) =>
  times(n, (at) => ({ name: `${name}[${at}]`, type }));

/** Each cell acts on three qubits. In a hub one of them is the same for all, and in a chain all are. */
export function quantumCircuitsOf(
  cell: Cell,
): Record<"hub" | "chain" | "wide", (n: number) => Program> {
  const of = (qubits: number, n: number, make: (at: number) => Operation[]): Program =>
    circuitOf(lines("q", qubit, qubits), times(n, make).flat());
  return {
    hub: (n) => of(2 * n + 1, n, (at) => cell(0, 2 * at + 1, 2 * at + 2)),
    chain: (n) => of(3, n, (at) => cell(at % 3, (at + 1) % 3, (at + 2) % 3)),
    wide: (n) => of(3 * n, n, (at) => cell(3 * at, 3 * at + 1, 3 * at + 2)),
  };
}

const on = (op: Operation["op"], ...lines: number[]): Operation => ({ op, lines });
const lean: Cell = (a, b, c) => [on(cx, a, b), on(t, b), on(h, c)];
const wasteful: Cell = (a, b, c) => [on(x, c), on(x, c), on(t, a), ...lean(a, b, c), on(tdg, a)];
const circuits = quantumCircuitsOf(wasteful);

/** A barrier across n qubits, their measurement, and a gate that depends on all n bits. */
const ports = (n: number): Program => {
  const all = times(n, (at) => at);
  return circuitOf(
    [...lines("q", qubit, n), ...lines("c", clbit, n)],
    [
      { op: quantum.barrier(n), lines: all },
      ...all.map((at) => on(quantum.measure, at, n + at)),
      {
        op: quantum.conditional(x, n),
        lines: [...all.map((at) => n + at), 0],
        data: { equals: 1n },
      },
      { op: quantum.opaque("all", n), lines: all },
    ],
  );
};

/** Each gate is defined by the one before. */
const nestedQasm = (n: number): string => {
  const definitions = times(n, (at) => `gate g${at + 1} a { g${at} a; }\n`).join("");
  return `qreg q[1];\ngate g0 a { U(0, 0, 1) a; }\n${definitions}g${n} q[0];\n`;
};

/** n layers and then their inverse, which is spelled with gates that are not the first ones' partners. */
const mirror = (there: string, back: string) => (n: number) =>
  quantum.readQasm(
    `include "qelib1.inc"; qreg q[3];
    ${`${there} cx q[0], q[1]; cx q[1], q[2];`.repeat(n)}
    ${`cx q[1], q[2]; cx q[0], q[1]; ${back}`.repeat(n)}`,
  );

/** n conditions whose values differ only above their lowest 64 bits. */
const highBits = (n: number): Program =>
  circuitOf(
    [...lines("q", qubit, 1), ...lines("c", clbit, 1)],
    times(n, (at) => ({
      op: quantum.conditional(x, 1),
      lines: [1, 0],
      data: { equals: BigInt(at) << 64n },
    })),
  );

/** One qubit is measured into n bits, and another is then measured and flipped n times. */
const manyResults = (n: number): Program =>
  circuitOf(
    [...lines("q", qubit, 2), ...lines("c", clbit, n + 1)],
    [
      on(x, 0),
      ...times(n, (at) => on(quantum.measure, 0, 3 + at)),
      on(quantum.barrier(2), 0, 1),
      ...times(n, () => [on(quantum.measure, 1, 2), on(x, 1)]).flat(),
    ],
  );

/** Classes in Quartz's format, each of which spells another power of H and T. */
const ecc = (n: number): string => {
  const gate = (name: string): unknown => [name, ["Q0"], ["Q0"]];
  const classes = times(n, (at) => {
    const word = [...(at + 1024).toString(2)].map((bit) => gate(bit === "1" ? "t" : "h"));
    return [`c${at}`, [word, [...word, gate("x"), gate("x")]].map((body) => [[], body])];
  });
  return JSON.stringify([[], Object.fromEntries(classes)]);
};

const pass = (strategy: Strategy) => (circuit: Program) => rewrite(circuit, strategy);
const pairs = Object.fromEntries(
  Object.entries(quantumCircuitsOf(lean)).map(([shape, make]) => [
    shape,
    (n: number) => [make(n), circuits[shape as keyof typeof circuits](n)],
  ]),
);
const size = 200;

export const quantumCases: Case[] = [
  ...building("circuitOf", quantumCircuitsOf(lean)),
  ...building("barrier, conditional, opaque", { ports }),
  ...over(
    { ...circuits, ports },
    {
      "isQuantumCircuit, measureQuantum, writeQasm": (circuit) => [
        quantum.measureQuantum(circuit),
        quantum.isQuantumCircuit(circuit),
        quantum.writeQasm(circuit),
      ],
      quantumRules: pass(quantum.quantumRules),
      foldPhases: pass(quantum.foldPhases),
      propagateX: pass(quantum.propagateX),
      "quantumMoves: n steps": (circuit, n) => search(circuit, quantum.quantumMoves, { steps: n }),
    },
    { size },
  ),
  ...over(
    {
      ...after({ ...circuits, ports }, quantum.writeQasm),
      "nested gates": nestedQasm,
      loop: (n: number) =>
        `qubit[${n + 1}] q; bit[1] c; for int i in [1:${n}] if (c[0]) ctrl @ U(i, 0, 0) q[0], q[i];`,
    },
    { "readQasm, tryReadQasm": (text) => assert.equal(quantum.tryReadQasm(text)._tag, "Right") },
    { size },
  ),
  ...over(
    { classes: ecc },
    { "readEcc, tryReadEcc": (text) => assert.equal(quantum.tryReadEcc(text)._tag, "Right") },
    { size: 50 },
  ),
  ...over(
    quantumCircuitsOf((a, b, c) => [on(ccx, a, b, c), on(ccz, a, b, c)]),
    {
      lowerToffolis: pass(quantum.lowerToffolis),
      lowerGates: pass(quantum.lowerGates(["h", "x", "rz", "cx"])),
    },
    { size: 20 },
  ),
  ...over(
    { ...circuits, ports },
    {
      optimizeQuantum: (circuit) => quantum.optimizeQuantum(circuit),
      "optimizeQuantum: two-qubit gates": (circuit) =>
        quantum.optimizeQuantum(circuit, { cost: "two-qubit", effort: "fast" }),
    },
    { size: 40 },
  ),
  ...over(
    pairs,
    { verifyQuantum: ([a, b]) => assert.equal(quantum.verifyQuantum(a, b).verdict, "proved") },
    { size: 400 },
  ),
  ...over(
    {
      mirror: mirror("u3(1, 2, 3) q;", "u3(-1, -3, -2) q;"),
      "mirror of phases": mirror("t q; h q;", "h q; rz(-pi / 4) q;"),
    },
    { "optimizeQuantum: fast": (circuit) => quantum.optimizeQuantum(circuit, { effort: "fast" }) },
    { size: 20 },
  ),
  ...over(
    { "high bits": highBits },
    {
      "writeQasm, verifyQuantum": (circuit) => [
        quantum.writeQasm(circuit),
        quantum.verifyQuantum(circuit, circuit),
      ],
    },
  ),
  ...over(
    { "many results": manyResults },
    {
      "simulateQuantum: n inputs": (circuit) =>
        quantum.simulateQuantum(circuit, {
          inputs: Object.fromEntries(circuit.inputs.map(({ name }) => [name, 1])),
        }),
    },
  ),
  // More qubits double the state with each, so only the number of gates grows.
  ...over(
    { chain: circuits.chain },
    {
      "simulateQuantum: three qubits": (circuit, n) =>
        quantum.simulateQuantum(circuit, { shots: n }),
    },
    { size },
  ),
];
