import { depth, types } from "portloom/program";
import {
  isQuantumCircuit,
  optimizeQuantum,
  type QuantumVerification,
  qubit,
  readEcc,
  simulateQuantum,
  verifyQuantum,
} from "portloom/quantum";
import type { Rule } from "portloom/rewrite";
import type { Domain } from "../domain.js";
import { readInput } from "../files.js";
import { parsing } from "../load.js";
import { parseValue, valueText } from "../values.js";

/** Circuits this close are more likely to have rounded angles than a wrong gate. */
const NEARLY_EQUAL = 1e-2;

/** Circuits of qubits and classical bits. */
export const quantum: Domain = {
  flags: ["basis", "rules", "shots", "tolerance"],
  detect: isQuantumCircuit,

  stats: (circuit) => ({
    qubits: circuit.inputs.filter(({ type }) => type === qubit).length,
    depth: depth(circuit, (op) => Number(!op.groups.includes("barrier"))),
  }),

  async optimize(circuit, { rules: path, ...request }) {
    const rules = path === undefined ? undefined : await loadRules(path);
    return optimizeQuantum(circuit, { ...request, rules });
  },

  run(circuit, { settings, shots, seed }) {
    const inputs = Object.fromEntries(
      [...settings].map(([name, text]) => [name, parseValue(name, types.bigint, text) as bigint]),
    );
    const run = simulateQuantum(circuit, { inputs, shots, seed });
    return { registers: run.registers, outputs: shots ? run.counts : run.probabilities };
  },

  verify(a, b, { seed, tolerance, seconds, onProgress }) {
    const found = verifyQuantum(a, b, { seed, tolerance, seconds, onProgress });
    return { ...found, reason: (found.reason ?? reasonFor(found)) + adviceFor(found) };
  },
};

async function loadRules(path: string): Promise<Rule[]> {
  const bytes = await readInput(path);
  return parsing(path, () => readEcc(bytes));
}

function reasonFor({ verdict, counterexample, tolerance }: QuantumVerification): string {
  const limit = tolerance?.toExponential();
  if (verdict === "proved") return `equal on every state, up to global phase and within ${limit}`;
  if (counterexample === undefined) {
    return `equal within ${limit} on seeded samples, which is not a proof`;
  }
  const set = Object.entries(counterexample.inputs)
    .filter(([, state]) => state !== 0)
    .map(([name, state]) => `${name}=${valueText(state)}`);
  if (set.length === 0) return "they differ when every line starts at 0";
  return `they differ when started with ${set.join(", ")} and any other line at 0`;
}

/** The tolerance that would have been enough, if it is a small one. */
function adviceFor({ verdict, distance = 1 }: QuantumVerification): string {
  if (verdict === "proved" || distance > NEARLY_EQUAL) return "";
  const enough = Number(`1e${Math.ceil(Math.log10(distance))}`).toExponential();
  return `; they are equal within a --tolerance of ${enough}`;
}
