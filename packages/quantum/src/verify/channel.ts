import { QuantumError } from "../errors.js";
import { Machine } from "../simulate/machine.js";
import { identityState, productState, type QubitState, type State } from "../simulate/state.js";
import type { Aligned, Sides } from "./align.js";
import {
  type Allowance,
  type Finding,
  found,
  randomQubits,
  roundoff,
  sampled,
  together,
} from "./finding.js";

const MOST_QUBITS = 20;
const MOST_AMPLITUDES = 2 ** 22;
const MOST_PROVED_QUBITS = 4;
const MOST_PROVED_CLBITS = 6;
const TRIALS = 8;
const MOST_STEPS_IN_A_GATE = 18;

/** Compares circuits that measure, reset or test bits, by what they do to mixed states. */
export function compareChannels(sides: Sides, allowance: Allowance): Finding | undefined {
  const [{ qubits, ends }] = sides;
  const clbits = ends.length - qubits;
  if (qubits > MOST_QUBITS) return undefined;
  const { tolerance } = allowance;
  let finding: Finding | undefined;
  try {
    if (qubits <= MOST_PROVED_QUBITS && clbits <= MOST_PROVED_CLBITS) {
      finding = compareInFull(sides, allowance);
      if (finding.most <= tolerance) return finding;
    }
    const samples = compareOnStates(sides, allowance);
    // Samples can add a witness to the full comparison, but cannot overrule it.
    return finding ? together(finding, { ...samples, likely: Infinity }, tolerance) : samples;
  } catch (error) {
    if (error instanceof QuantumError && error.code === "too-large") return finding;
    throw error;
  }
}

function roundoffOf([a, b]: Sides): number {
  return roundoff(MOST_STEPS_IN_A_GATE * (a.operations.length + b.operations.length + a.qubits));
}

function run(
  circuit: Aligned,
  state: State,
  bits: readonly number[],
  allowance: Allowance,
): Machine {
  const start = { state, bits: new Uint8Array(circuit.ends.length) };
  start.bits.set(bits, circuit.qubits);
  const machine = new Machine(start, MOST_AMPLITUDES);
  for (const { op, data, lines } of circuit.operations.concat(circuit.readouts)) {
    spend(allowance, machine.branches.length * (state.length + 256 + lines.length));
    machine.apply(op, data, lines);
  }
  return machine;
}

function spend(allowance: Allowance, amplitudes: number): void {
  allowance.amplitudes -= amplitudes;
  if (allowance.amplitudes > 0 && allowance.budget.proceed()) return;
  throw new QuantumError("too-large", "The comparison has used up its work.");
}

/**
 * For every classical input, compares the Choi matrices that go with each classical output. Half
 * the trace norm of their difference is at least the distance, and at most 2 ** qubits times it.
 */
function compareInFull(sides: Sides, allowance: Allowance): Finding {
  const [{ qubits, ends }] = sides;
  const error = roundoffOf(sides);
  let [least, most] = [0, 0];
  for (let input = 0; input < 2 ** (ends.length - qubits); input++) {
    const bits = ends.slice(qubits).map((_, bit) => (input >> bit) & 1);
    const differences = new Map<string, { matrix: Float64Array; rank: number }>();
    for (const [side, circuit] of sides.entries()) {
      const machine = run(circuit, identityState(qubits), bits, allowance);
      for (const qubit of machine.measured.keys()) machine.settle(qubit);
      machine.finish(circuit.ends.slice(0, qubits));
      for (const { state, bits: results } of machine.branches) {
        const output = String(circuit.ends.slice(qubits).map((line) => results[line]));
        const { matrix = new Float64Array(state.length ** 2 / 2), rank = 0 } =
          differences.get(output) ?? {};
        differences.set(output, { matrix, rank: Math.min(rank + 1, 4 ** qubits) });
        spend(allowance, matrix.length);
        addOuterProduct(matrix, state, side === 0 ? 1 : -1);
      }
    }
    // The trace norm lies between Frobenius's norm and that times the root of the rank.
    let [low, high] = [0, 0];
    for (const { matrix, rank } of differences.values()) {
      const norm = Math.sqrt(matrix.reduce((sum, entry) => sum + entry * entry, 0));
      low += norm / 2;
      high += (Math.sqrt(rank) * norm) / 2;
    }
    [least, most] = [Math.max(least, low / 2 ** qubits - error), Math.max(most, high + error)];
    if (least > allowance.tolerance) return found("channel", { least });
  }
  return found("channel", { least, most });
}

function addOuterProduct(matrix: Float64Array, state: State, sign: number): void {
  for (let row = 0; row < state.length; row += 2) {
    const [re, im] = [sign * state[row], sign * state[row + 1]];
    if (re === 0 && im === 0) continue;
    const start = (row / 2) * state.length;
    for (let at = 0; at < state.length; at += 2) {
      matrix[start + at] += re * state[at] + im * state[at + 1];
      matrix[start + at + 1] += im * state[at] - re * state[at + 1];
    }
  }
}

/** What a circuit made of one input, with the qubits in the order of its outputs. */
interface Output {
  readonly machine: Machine;
  /** The bits of an index into a state that have been measured. */
  readonly mask: number;
  readonly clbits: readonly number[];
}

/** Compares the mixed states that come of random inputs. */
function compareOnStates(sides: Sides, allowance: Allowance): Finding {
  const [{ qubits, ends }] = sides;
  const { random, tolerance } = allowance;
  const error = roundoffOf(sides) + roundoff(2 ** (qubits / 2 + 2));
  let [seen, worst]: [number, QubitState[]] = [0, []];
  for (let trial = 0; trial < TRIALS && seen - error <= tolerance; trial++) {
    const before = allowance.amplitudes;
    const states = randomQubits(qubits, random);
    const bits = ends.slice(qubits).map(() => (trial > 0 && random.below(2) === 1 ? 1 : 0));
    const probe = new Float64Array(2 << qubits).map(() => 2 * random.fraction() - 1);
    const angles = bits.map(() => 2 * Math.PI * random.fraction());
    const outputs = sides.map((circuit) =>
      outputOf(circuit, run(circuit, productState(states), bits, allowance)),
    );
    const distance = separation(outputs, probe, angles);
    if (distance > seen) [seen, worst] = [distance, [...states, ...bits]];
    if (before - allowance.amplitudes > allowance.amplitudes / 2) break;
  }
  return sampled("channel", { seen, error, qubits }, worst);
}

function outputOf(circuit: Aligned, machine: Machine): Output {
  const sources = circuit.ends.slice(0, circuit.qubits);
  machine.finish(sources);
  let mask = 0;
  for (const qubit of machine.measured.keys()) mask |= 2 << sources.indexOf(qubit);
  return { machine, mask, clbits: circuit.ends.slice(circuit.qubits) };
}

/**
 * A lower bound on the trace distance between two outputs. The difference of their density matrices
 * turns a random probe towards where they differ, and how much it then stretches that is at most its
 * norm. Each result of the measurements that both have made counts on its own.
 */
function separation([a, b]: readonly Output[], probe: State, angles: readonly number[]): number {
  const difference = (vector: State): State => {
    const image = new Float64Array(vector.length);
    addImage(image, a, vector, angles, 1);
    addImage(image, b, vector, angles, -1);
    return image;
  };
  const squaresByResult = (vector: State): Float64Array => {
    const sums = new Float64Array(vector.length / 2);
    for (let at = 0; at < vector.length; at++) sums[(at & a.mask & b.mask) >> 1] += vector[at] ** 2;
    return sums;
  };
  const turned = difference(probe);
  const [before, after] = [squaresByResult(turned), squaresByResult(difference(turned))];
  return before.reduce(
    (sum, size, at) => (size > 0 ? sum + Math.sqrt(after[at] / size) / 2 : sum),
    0,
  );
}

/**
 * Adds a density matrix times a vector. Each result is weighted by the cosine of the sum of the `angles` of
 * its classical 1 bits.
 */
function addImage(
  image: State,
  { machine, mask, clbits }: Output,
  vector: State,
  angles: readonly number[],
  sign: number,
): void {
  const overlaps = new Float64Array(vector.length);
  for (const { state, bits } of machine.branches) {
    // A bit has either been settled in this branch, or has the value of a measured qubit.
    const byQubit = new Array<number>(Math.log2(state.length / 2)).fill(0);
    let settled = 0;
    for (const [bit, line] of clbits.entries()) {
      const qubit = machine.pending[line];
      if (qubit === undefined) settled += angles[bit] * bits[line];
      else byQubit[qubit] += angles[bit];
    }
    overlaps.fill(0);
    for (let at = 0; at < state.length; at += 2) {
      overlaps[at & mask] += state[at] * vector[at] + state[at + 1] * vector[at + 1];
      overlaps[(at & mask) + 1] += state[at] * vector[at + 1] - state[at + 1] * vector[at];
    }
    for (let at = 0; at < state.length; at += 2) {
      if (overlaps[at] === 0 && overlaps[at + 1] === 0) continue;
      const wave = byQubit.reduce(
        (sum, angle, qubit) => sum + angle * ((at >> (qubit + 1)) & 1),
        settled,
      );
      overlaps[at] *= sign * Math.cos(wave);
      overlaps[at + 1] *= sign * Math.cos(wave);
    }
    for (let at = 0; at < state.length; at += 2) {
      const [re, im] = [overlaps[at & mask], overlaps[(at & mask) + 1]];
      image[at] += re * state[at] - im * state[at + 1];
      image[at + 1] += re * state[at + 1] + im * state[at];
    }
  }
}
