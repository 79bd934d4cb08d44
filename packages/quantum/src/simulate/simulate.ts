import { checkOption, Random } from "portloom/core";
import { Plan } from "portloom/dataflow";
import { type Op, type Program, showValue, type Terminal } from "portloom/program";
import { listingOf } from "../circuit.js";
import { QuantumError } from "../errors.js";
import { bitsOf, instructionOf, measure, withoutCondition } from "../instructions.js";
import { qubit } from "../types.js";
import { type Branch, IMPOSSIBLE, Machine, opaqueName } from "./machine.js";
import { productState } from "./state.js";

/** How `simulateQuantum` starts and samples a circuit. */
export interface SimulateQuantumOptions {
  /** How many outcomes to draw for `counts`. The default is 0. */
  readonly shots?: number;
  /** Chooses the shots. The default is 0. */
  readonly seed?: number;
  /** Starting values by register (`q: 5`) or by line (`"q[2]": 1`). The rest start at 0. */
  readonly inputs?: Readonly<Record<string, number | bigint | boolean>>;
}

/** What a circuit gives. An outcome is the bits of each register, highest first, as in "01 110". */
export interface QuantumRun {
  /** The classical registers in order, or the quantum ones if the circuit measures nothing. */
  readonly registers: readonly string[];
  /** Each possible outcome's probability, in order of outcome. It is computed when first read. */
  readonly probabilities: ReadonlyMap<string, number>;
  /** How many shots gave each outcome, in order of outcome. */
  readonly counts: ReadonlyMap<string, number>;
  /**
   * The state before the final measurements, as real and imaginary parts in turn; qubit output k is bit k of
   * an amplitude's index. `undefined` if the run has several branches, or the circuit more than 24 qubits.
   */
  readonly amplitudes: Float64Array | undefined;
}

const MOST_QUBITS = 24;
const MOST_OUTCOMES = 2 ** 20;
/** All outcomes together, which a wide register makes long. */
const MOST_CHARACTERS = 2 ** 29;
const MOST_SHOTS = 2 ** 24;

type Describe = (branch: Branch, index: number) => string;

/**
 * Simulates the state vector of a circuit that acts on up to 24 qubits. A qubit that is only measured, or
 * idle, is kept as a bit.
 */
export function simulateQuantum(
  circuit: Program,
  { shots = 0, seed, inputs = {} }: SimulateQuantumOptions = {},
): QuantumRun {
  const active = activeLines(circuit);
  const qubits = circuit.inputs.filter((_, line) => active.has(line));
  requireRunnable(circuit, qubits.length);
  checkOption("shots", shots, { most: MOST_SHOTS, whole: true });
  const lines = [...qubits, ...circuit.inputs.filter((_, line) => !active.has(line))];
  const numbers = new Map(lines.map(({ name }, line) => [name, line]));
  const bits = startingBits(lines, numbers, inputs);
  const state = productState(qubits.map((_, line) => (bits[line] === 1 ? 1 : 0)));
  const machine = new Machine({ state, bits }, 2 ** MOST_QUBITS);
  const ends = schedule(
    circuit,
    machine,
    qubits.length,
    circuit.inputs.map(({ name }) => numbers.get(name) as number),
  );

  const sources = ends.filter((line) => line < qubits.length);
  machine.finish(sources);

  const readsQubits = ![...circuit.opCounts().keys()].map(withoutCondition).includes(measure);
  const read = [...circuit.outputs.entries()].filter(([, end]) => isQubit(end) === readsQubits);
  const registers = registersOf(read.map(([, output]) => output));
  const layout = [...registers.values()].map((members) => members.toReversed());
  const describe: Describe = (branch, index) => {
    const bit = ({ position }: Member): number => {
      const line = ends[read[position][0]];
      return line < qubits.length
        ? (index >> sources.indexOf(line)) & 1
        : machine.clbit(line, branch, index);
    };
    return layout.map((members) => members.map(bit).join("")).join(" ");
  };
  let mask = readsQubits ? -1 : 0;
  for (const source of machine.pending) if (source !== undefined) mask |= 1 << source;
  const fitting = Math.floor(MOST_CHARACTERS / (read.length + registers.size));
  let probabilities: Map<string, number> | undefined;
  let amplitudes: Float64Array | undefined;
  return {
    registers: [...registers.keys()],
    get probabilities() {
      probabilities ??= distribution(machine.branches, mask, describe, fitting);
      return probabilities;
    },
    counts: sample(machine.branches, shots, new Random(seed), describe, fitting),
    get amplitudes() {
      const outputs = ends.filter((_, output) => isQubit(circuit.outputs[output]));
      if (machine.branches.length === 1 && outputs.length <= MOST_QUBITS)
        amplitudes ??= withIdle(machine.branches[0], outputs, qubits.length);
      return amplitudes;
    },
  };
}

/** The qubits that something other than a measurement or a barrier acts on. */
function activeLines(circuit: Program): Set<number> {
  const active = new Set<number>();
  for (const { op, lines } of listingOf(circuit).operations) {
    if (op === measure || instructionOf(op)?.kind === "barrier") continue;
    for (const line of lines) if (isQubit(circuit.inputs[line])) active.add(line);
  }
  return active;
}

/** The state of all the qubits that end on some outputs. Lines from `active` on are idle. */
function withIdle(
  { state, bits }: Branch,
  outputs: readonly number[],
  active: number,
): Float64Array {
  if (outputs.length === active) return state;
  const places = [...outputs.keys()].filter((place) => outputs[place] < active);
  const fixed = outputs.reduce(
    (sum, line, place) => (line < active ? sum : sum | (bits[line] << place)),
    0,
  );
  const whole = new Float64Array(2 << outputs.length);
  for (let index = 0; 2 * index < state.length; index++) {
    const to = places.reduce((sum, place, bit) => sum | (((index >> bit) & 1) << place), fixed);
    whole[2 * to] = state[2 * index];
    whole[2 * to + 1] = state[2 * index + 1];
  }
  return whole;
}

/** Runs a circuit with line numbers on its wires, and returns the line that each output ends. */
function schedule(circuit: Program, machine: Machine, active: number, lines: number[]): number[] {
  const interpret =
    (op: Op) =>
    (...operands: unknown[]): unknown => {
      const data = op.data === undefined ? undefined : operands.shift();
      const used = operands as number[];
      if (op === measure && used[0] >= active) machine.copy(used[0], used[1]);
      else machine.apply(op, data, used);
      return operands.length === 1 ? operands[0] : operands;
    };
  try {
    return new Plan(circuit, { interpret }).run(lines);
  } catch (error) {
    throw error instanceof Error && error.cause instanceof QuantumError ? error.cause : error;
  }
}

function isQubit({ type }: Terminal): boolean {
  return type === qubit;
}

function requireRunnable(circuit: Program, qubits: number): void {
  if (qubits > MOST_QUBITS) {
    const message = `The circuit acts on ${qubits} qubits, and at most ${MOST_QUBITS} can be simulated.`;
    throw new QuantumError("too-large", message);
  }
  for (const op of circuit.opCounts().keys()) {
    const name = opaqueName(op);
    if (name === undefined) continue;
    const message = `The gate ${JSON.stringify(name)} is opaque, so it cannot be simulated.`;
    throw new QuantumError("unsupported", message);
  }
}

interface Member {
  readonly bit: number;
  readonly position: number;
}

/** Groups lines named as in `q[0]`, lowest bit first. Any other line is a register of its own. */
function registersOf(lines: readonly Terminal[]): Map<string, Member[]> {
  const registers = new Map<string, Member[]>();
  for (const [position, { name }] of lines.entries()) {
    const [, register = name, bit = 0] = /^(.+)\[(\d+)\]$/s.exec(name) ?? [];
    const members = registers.get(register) ?? [];
    members.push({ bit: Number(bit), position });
    registers.set(register, members);
  }
  for (const members of registers.values()) members.sort((a, b) => a.bit - b.bit);
  return registers;
}

function startingBits(
  lines: readonly Terminal[],
  numbers: ReadonlyMap<string, number>,
  inputs: NonNullable<SimulateQuantumOptions["inputs"]>,
): Uint8Array {
  const bits = new Uint8Array(lines.length);
  const registers = registersOf(lines);
  for (const [name, value] of Object.entries(inputs)) {
    const position = numbers.get(name);
    const members = position === undefined ? registers.get(name) : [{ bit: 0, position }];
    if (members === undefined) {
      const known = [...registers.keys()].join(", ");
      const message = `The circuit has no line or register ${JSON.stringify(name)}. It has: ${known}.`;
      throw new QuantumError("invalid-input", message);
    }
    const isWhole = ["bigint", "boolean"].includes(typeof value) || Number.isSafeInteger(value);
    if (!isWhole || BigInt(value) >> BigInt(members.length) !== 0n) {
      const range = `a whole number from 0 to ${2n ** BigInt(members.length) - 1n}`;
      const message = `${JSON.stringify(name)} takes ${range}, not ${showValue(value)}.`;
      throw new QuantumError("invalid-input", message);
    }
    for (const [at, bit] of bitsOf(BigInt(value), members.length).entries())
      bits[members[at].position] = bit;
  }
  return bits;
}

function inOrder(outcomes: Map<string, number>): Map<string, number> {
  return new Map([...outcomes].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** `mask` has the qubits that an outcome depends on. There is room for `fitting` outcomes. */
function distribution(
  branches: Branch[],
  mask: number,
  describe: Describe,
  fitting: number,
): Map<string, number> {
  const outcomes = new Map<string, number>();
  const most = Math.min(MOST_OUTCOMES, fitting);
  for (const branch of branches) {
    const { state } = branch;
    const sums = new Float64Array(state.length / 2);
    for (let at = 0; at < state.length; at++) sums[(at >> 1) & mask] += state[at] * state[at];
    const possible = sums.reduce((count, sum) => count + Number(sum > IMPOSSIBLE), 0);
    if (Math.max(possible, outcomes.size) > most) {
      const message = `The circuit has more than ${most} outcomes. Ask for shots instead.`;
      throw new QuantumError("too-large", message);
    }
    sums.forEach((sum, index) => {
      if (sum <= IMPOSSIBLE) return;
      const outcome = describe(branch, index);
      outcomes.set(outcome, Math.min(1, (outcomes.get(outcome) ?? 0) + sum));
    });
  }
  return inOrder(outcomes);
}

/** Draws every shot in one pass over the amplitudes. */
function sample(
  branches: Branch[],
  shots: number,
  random: Random,
  describe: Describe,
  fitting: number,
): Map<string, number> {
  const counts = new Map<string, number>();
  // Rounding leaves the probabilities' sum a little short of 1, and every draw must lie below it.
  const draws = Float64Array.from({ length: shots }, () => random.fraction() * (1 - 1e-9)).sort();
  let [drawn, total] = [0, 0];
  for (const branch of branches) {
    const { state } = branch;
    for (let at = 0; at < state.length && drawn < shots; at += 2) {
      total += state[at] ** 2 + state[at + 1] ** 2;
      const before = drawn;
      while (drawn < shots && draws[drawn] < total) drawn++;
      if (drawn === before) continue;
      const outcome = describe(branch, at / 2);
      counts.set(outcome, (counts.get(outcome) ?? 0) + drawn - before);
      if (counts.size <= fitting) continue;
      const message = `The shots have more than ${fitting} outcomes of ${outcome.length} characters. Ask for fewer.`;
      throw new QuantumError("too-large", message);
    }
  }
  return inOrder(counts);
}
