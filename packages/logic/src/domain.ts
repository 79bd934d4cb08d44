import { type Comparison, type Domain, defineDomain } from "portloom/domain";
import { type Op, Program } from "portloom/program";
import { nodeCost } from "portloom/rewrite";
import { isCircuit, logicOps } from "./circuit.js";
import { logicFormats } from "./formats.js";
import { logicKernels } from "./kernels.js";
import { latchesOf } from "./latches.js";
import { measureCircuit } from "./measure.js";
import { WARNINGS } from "./metadata.js";
import { optimizeCircuit } from "./optimize/optimize.js";
import { propertiesOf } from "./properties.js";
import { ClockedSimulator } from "./sequential/clocked-simulator.js";
import { circuitRunner } from "./sequential/table.js";
import type { SignalValues } from "./signals.js";
import { Simulator } from "./simulator.js";
import { logicSymbols } from "./symbols.js";
import { type VerifyCircuitsOptions, verifyCircuits } from "./verify/verify.js";

/** Nodes times vectors for the check after `optimize`. A count, so that its verdict is repeatable. */
const BRIEF_WORK = 2 ** 31;
/** Drawing or comparing a terminal's bits costs about as much as this many gates. */
const TERMINAL_COST = 64;
/** `optimize` remarks on a circuit whose depth grows by this factor. */
const MUCH_DEEPER = 1.25;
const FEWEST_VECTORS = 2 ** 13;
const MOST_VECTORS = 2 ** 16;

/** Circuits of boolean gates and latches on the command line. */
export const logicDomain: Domain = defineDomain({
  name: "logic",
  noun: "logic circuits",
  ops: logicOps,
  owns: isCircuit,
  formats: logicFormats,
  kernels: logicKernels,
  symbols: logicSymbols,
  cost: nodeCost((op) => andsIn(op)),

  flags: {
    keepDepth: { commands: ["optimize"], help: "never make a logic circuit deeper" },
    init: {
      commands: ["table"],
      help: "start a latch, or a bus of latches, at this value",
      sets: { noun: "latch", among: latchesOf },
    },
    unknown: {
      commands: ["table", "verify"],
      help: "start the latches whose reset is unknown at this value",
      value: "bit",
      choices: ["0", "1"],
    },
    latches: { commands: ["table"], help: "print the latches of each cycle too" },
    vcd: {
      commands: ["table"],
      help: "save a logic circuit's cycles as a waveform",
      value: "file",
    },
  },

  warnings: ({ metadata }) =>
    [metadata.get(WARNINGS)].flat().filter((line) => typeof line === "string"),

  measure(circuit) {
    const [latches, properties] = [latchesOf(circuit).length, propertiesOf(circuit).length];
    return {
      ...(latches && { latches }),
      ...(properties && { properties }),
      ...measureCircuit(circuit),
    };
  },

  optimize: (circuit, { flags, ...request }) => optimizeCircuit(circuit, { ...request, ...flags }),

  remarks(before, after) {
    const [from, to] = [before, after].map((circuit) => measureCircuit(circuit).depth);
    const isMuch = to >= from * MUCH_DEEPER && to > from + 2;
    return isMuch
      ? [`The depth grew from ${from} to ${to} levels. To keep it, optimise with --keep-depth.`]
      : [];
  },

  run(circuit, { inputs }) {
    const row = inputs as SignalValues;
    if (propertiesOf(circuit).length === 0) return { outputs: new Simulator(circuit).run(row) };
    const { outputs, properties } = new ClockedSimulator(circuit).step(row);
    const signals = [...Object.entries(outputs), ...Object.entries(properties)];
    const lines = signals.map(([name, value]) => `${name} = ${value}`);
    return { outputs, details: { properties }, lines };
  },

  runTable: circuitRunner,

  compare(a, b, { brief, flags, ...request }) {
    if (brief) return compareBriefly(a, b, request);
    const unknown = flags.unknown && (Number(flags.unknown) as 0 | 1);
    const found = verifyCircuits(a, b, { ...request, unknown });
    if (found.counterexample?.sequence === undefined) return found;
    const start = (circuit: Program): string[] =>
      latchesOf(circuit).some(({ reset }) => reset === "unknown")
        ? ["--unknown", flags.unknown ?? "0"]
        : [];
    return { ...found, runArguments: [start(a), start(b)] };
  },
});

function compareBriefly(a: Program, b: Program, request: VerifyCircuitsOptions): Comparison {
  const cost = 1 + a.size + TERMINAL_COST * (a.inputs.length + a.outputs.length);
  const vectors = Math.round(Math.min(Math.max(BRIEF_WORK / cost, FEWEST_VECTORS), MOST_VECTORS));
  const found = verifyCircuits(a, b, { ...request, vectors });
  if (found.verdict !== "undecided") return found;
  // Optimising keeps each black box, so any difference at their pins is a fault.
  if (found.counterexample !== undefined)
    return { ...found, verdict: "different", reason: undefined };
  // Optimising keeps each latch, so a difference from any one start is a fault.
  const started = verifyCircuits(a, b, { ...request, vectors, unknown: 0 });
  return started.verdict === "different" ? started : found;
}

const sizes = new Map<Op, number>();

/** A gate's size in ANDs, which is what `optimizeCircuit` reduces. */
function andsIn(gate: Op): number {
  if (gate.data !== undefined || gate.state !== undefined || !logicOps.includes(gate)) return 0;
  if (!sizes.has(gate)) {
    const circuit = new Program();
    circuit.transact((tx) => {
      const operands = gate.inputs.map((type, at) => tx.addInput(`in${at}`, type));
      tx.addOutput("out", circuit.graph.outputs(tx.add(gate, operands))[0]);
    });
    sizes.set(gate, measureCircuit(circuit).ands);
  }
  return sizes.get(gate) as number;
}
