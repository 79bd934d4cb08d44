import { type Domain, defineDomain } from "portloom/domain";
import { depth } from "portloom/program";
import { isQuantumCircuit } from "./circuit.js";
import { measureQuantum, pairsOf } from "./counts.js";
import { readEcc } from "./ecc/index.js";
import { quantumOps, resolveQuantumOp } from "./instructions.js";
import { COSTS } from "./optimize/goal.js";
import { optimizeQuantum } from "./optimize/index.js";
import { readQasm, writeQasm } from "./qasm/index.js";
import { notesOn } from "./qasm/source.js";
import { simulateQuantum } from "./simulate/index.js";
import { quantumSymbols } from "./symbols.js";
import { clbit, qubit } from "./types.js";
import { type QuantumVerification, verifyQuantum } from "./verify/index.js";

/** Circuits this close are more likely to have rounded angles than a wrong gate. */
const NEARLY_EQUAL = 1e-2;

/** Circuits of qubits and classical bits on the command line. */
export const quantumDomain: Domain = defineDomain({
  name: "quantum",
  noun: "quantum circuits",
  ops: quantumOps,
  types: [qubit, clbit],
  resolveOp: resolveQuantumOp,
  owns: isQuantumCircuit,
  symbols: quantumSymbols,
  layout: "lines",

  formats: [
    {
      name: "qasm",
      extensions: [".qasm", ".qasm2", ".qasm3"],
      signature: /^\s*(OPENQASM\s|include\s*"|qreg\s|qubit\s*\[)/m,
      read: (bytes) => readQasm(bytes),
      write: (circuit, { path }) =>
        writeQasm(circuit, {
          version: ([2, 3] as const).find((digit) => path.endsWith(`${digit}`)),
        }),
    },
  ],

  warnings: notesOn,

  flags: {
    cost: {
      commands: ["optimize"],
      help: "what to make fewest in a quantum circuit",
      choices: COSTS,
    },
    keepConnectivity: {
      commands: ["optimize"],
      help: "put no gate on two qubits that shared none",
    },
    basis: {
      commands: ["optimize"],
      help: "lower a quantum circuit to these gates, as in h,x,rz,cx",
      value: "gates",
      parse: gateNames,
    },
    rules: {
      commands: ["optimize"],
      help: "search a quantum circuit with Quartz's equivalence classes too",
      read: (bytes: Uint8Array) => readEcc(bytes),
    },
    shots: {
      commands: ["run"],
      help: "sample a quantum circuit this many times",
      value: "n",
      parse: shotCount,
    },
    tolerance: {
      commands: ["optimize", "verify"],
      help: "how far apart equal quantum circuits may be",
      value: "distance",
      parse: distanceOf,
    },
  },

  measure: (circuit) => ({
    qubits: circuit.inputs.filter(({ type }) => type === qubit).length,
    ...measureQuantum(circuit),
    depth: depth(circuit, (op) => Number(!op.groups.includes("barrier"))),
  }),

  optimize: (circuit, { flags, ...request }) => optimizeQuantum(circuit, { ...request, ...flags }),

  remarks(before, after) {
    const old = pairsOf(before);
    const fresh = [...pairsOf(after)].filter(([key]) => !old.has(key));
    if (fresh.length === 0) return [];
    const example = fresh[0][1].map((line) => after.inputs[line].name).join(" and ");
    const count =
      fresh.length === 1 ? "a new pair of qubits:" : `${fresh.length} new pairs of qubits, such as`;
    return [
      `The result has gates on ${count} ${example}. To add none, optimise with --keep-connectivity.`,
    ];
  },

  run(circuit, { inputs, seed, flags: { shots } }) {
    const start = inputs as Record<string, bigint>;
    const run = simulateQuantum(circuit, { inputs: start, shots, seed });
    const outcomes = [...(shots ? run.counts : run.probabilities)];
    const rows = [
      [run.registers.join(" "), shots ? "shots" : "probability"],
      // The last digits hold only rounding error.
      ...outcomes.map(([bits, value]) => [bits, String(Number(value.toPrecision(10)))]),
    ];
    const width = rows.reduce((widest, [label]) => Math.max(widest, label.length), 0);
    return {
      outputs: Object.fromEntries(outcomes),
      details: { registers: run.registers, shots },
      lines: rows.map(([label, value]) => `${label.padEnd(width)}  ${value}`),
    };
  },

  compare(a, b, { seed, seconds, onProgress, flags: { tolerance } }) {
    const found = verifyQuantum(a, b, { seed, tolerance, seconds, onProgress });
    return { ...found, reason: (found.reason ?? reasonFor(found)) + adviceFor(found) };
  },
});

function gateNames(text: string): string[] {
  const list = text.toLowerCase().match(/[^\s,]+/g);
  if (list !== null) return list;
  throw new Error("Give names between commas.");
}

function shotCount(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) > 0)
    return Number(text);
  throw new Error("Give a whole number above zero.");
}

function distanceOf(text: string): number {
  if (Number(text) > 0 && Number(text) < 1) return Number(text);
  throw new Error("Give a number between 0 and 1, such as 1e-6.");
}

function reasonFor({ verdict, counterexample, tolerance }: QuantumVerification): string {
  const limit = tolerance?.toExponential();
  if (verdict === "proved") return `equal on every state, up to global phase and within ${limit}`;
  if (counterexample === undefined) {
    return `equal within ${limit} on seeded samples, which is not a proof`;
  }
  const set = Object.entries(counterexample.inputs)
    .filter(([, state]) => state !== 0)
    .map(([name, state]) => `${name}=${JSON.stringify(state)}`);
  if (set.length === 0) return "they differ when every line starts at 0";
  return `they differ when started with ${set.join(", ")} and any other line at 0`;
}

/** The tolerance that would have been enough, if it is a small one. */
function adviceFor({ verdict, distance = 1 }: QuantumVerification): string {
  if (verdict === "proved" || distance > NEARLY_EQUAL) return "";
  const enough = Number(`1e${Math.ceil(Math.log10(distance))}`).toExponential();
  return `; they are equal within a --tolerance of ${enough}`;
}
