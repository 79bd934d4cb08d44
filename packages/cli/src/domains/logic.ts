import {
  ClockedSimulator,
  isCircuit,
  latchesOf,
  measureCircuit,
  optimizeCircuit,
  propertiesOf,
  Simulator,
  verifyCircuits,
} from "portloom/logic";
import type { Program } from "portloom/program";
import type { Domain } from "../domain.js";
import { signalRow } from "../values.js";

/** Nodes times vectors for the check after `optimize`. A count, so that its verdict is repeatable. */
const BRIEF_WORK = 2 ** 31;
/** Drawing or comparing a terminal's bits costs about as much as this many gates. */
const TERMINAL_COST = 64;
const FEWEST_VECTORS = 2 ** 13;
const MOST_VECTORS = 2 ** 16;

/** Circuits of boolean gates and latches. */
export const logic: Domain = {
  detect: isCircuit,
  flags: ["keepDepth", "init", "unknown", "latches", "vcd"],

  stats(circuit) {
    const [latches, properties] = [latchesOf(circuit).length, propertiesOf(circuit).length];
    return {
      ...(latches && { latches }),
      ...(properties && { properties }),
      ...measureCircuit(circuit),
    };
  },

  optimize: optimizeCircuit,

  run(circuit, { settings }) {
    const row = signalRow(settings);
    if (propertiesOf(circuit).length === 0) {
      return { outputs: new Map(Object.entries(new Simulator(circuit).run(row))) };
    }
    const { outputs, properties } = new ClockedSimulator(circuit).step(row);
    return { outputs: new Map(Object.entries(outputs)), properties };
  },

  verify(a, b, { brief, ...request }) {
    if (!brief) return verifyCircuits(a, b, request);
    const options = { ...request, vectors: briefVectors(a) };
    const found = verifyCircuits(a, b, options);
    if (found.verdict !== "undecided") return found;
    // Optimising keeps each latch, so a difference from any one start is a fault.
    const started = verifyCircuits(a, b, { ...options, unknown: 0 });
    return started.verdict === "different" ? started : found;
  },
};

function briefVectors({ size, inputs, outputs }: Program): number {
  const affordable = BRIEF_WORK / (1 + size + TERMINAL_COST * (inputs.length + outputs.length));
  return Math.round(Math.min(Math.max(affordable, FEWEST_VECTORS), MOST_VECTORS));
}
