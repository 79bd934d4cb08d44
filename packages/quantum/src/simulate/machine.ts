import type { Op } from "portloom/program";
import { QuantumError } from "../errors.js";
import { type Condition, instructionOf, withoutCondition } from "../instructions.js";
import { applyStep, project, type State, weights } from "./state.js";
import { on, type Step, stepsOf, uncrossing, X } from "./steps.js";

/** One history of measurement results. The squared length of its state is its probability. */
export interface Branch {
  readonly state: State;
  /** By line; the entries of qubits are unused. */
  readonly bits: Uint8Array;
}

const MOST_BRANCHES = 2 ** 14;
/** Each branch has a byte for every line. */
const MOST_BITS = 2 ** 28;

/** A result less likely than this is rounding error. */
export const IMPOSSIBLE = 1e-24;

/**
 * Runs operations on every branch at once. Lines number the qubits first and then the classical
 * bits. A measurement splits branches only when a later operation depends on it.
 */
export class Machine {
  branches: Branch[];
  /** Measured qubits on which the branches have not split, each with the bits that it has written. */
  readonly measured = new Map<number, number[]>();
  /** For each classical line, the one of those qubits whose value it still has, if any. */
  readonly pending: (number | undefined)[];
  private readonly mostBranches: number;

  constructor(start: Branch, mostAmplitudes: number) {
    this.branches = [start];
    this.pending = new Array(start.bits.length).fill(undefined);
    const byBits = Math.floor(MOST_BITS / start.bits.length);
    this.mostBranches = Math.min(MOST_BRANCHES, mostAmplitudes / (start.state.length / 2), byBits);
  }

  /** Applies any operation but an opaque gate. */
  apply(op: Op, data: unknown, lines: readonly number[]): void {
    const instruction = instructionOf(op);
    if (instruction?.kind === "barrier") return;
    if (instruction?.kind === "measure") {
      const [qubit, bit] = lines;
      if (!this.measured.has(qubit)) this.measured.set(qubit, []);
      this.measured.get(qubit)?.push(bit);
      this.pending[bit] = qubit;
      return;
    }
    for (const line of lines) this.settle(this.pending[line] ?? line);
    if (instruction?.kind !== "conditional") {
      this.branches = this.act(this.branches, op, data, lines);
      return;
    }
    const { inner, width, target } = instruction;
    const condition = data as Condition;
    const own = target === undefined ? lines.slice(width) : [lines[width], lines[target]];
    const register = lines.slice(0, width);
    const fits = BigInt.asUintN(width, condition.equals) === condition.equals;
    const digits = fits ? condition.equals.toString(2).padStart(width, "0") : "";
    const holds = ({ bits }: Branch): boolean =>
      fits && register.every((line, bit) => bits[line] === Number(digits[width - 1 - bit]));
    const skipped = this.branches.filter((branch) => !holds(branch));
    const taken = this.act(this.branches.filter(holds), inner, condition.data, own);
    this.branches = skipped.concat(taken);
    this.requireRoom(this.branches.length);
  }

  /** Gives one classical line the value of another, which is not pending. */
  copy(from: number, to: number): void {
    this.pending[to] = undefined;
    for (const { bits } of this.branches) bits[to] = bits[from];
  }

  /** Splits the branches on a qubit, if it has been measured. */
  settle(qubit: number): void {
    const written = this.measured.get(qubit)?.filter((line) => this.pending[line] === qubit);
    if (written === undefined) return;
    this.measured.delete(qubit);
    for (const line of written) this.pending[line] = undefined;
    this.branches = this.split(this.branches, qubit, ({ bits }, value) => {
      for (const line of written) bits[line] = value;
    });
  }

  /** Ends a run by bringing the qubit `sources[i]` to position i. `measured` keeps the old numbers. */
  finish(sources: readonly number[]): void {
    this.applySteps(uncrossing(sources));
    for (const [line, qubit] of this.pending.entries())
      if (qubit !== undefined) this.pending[line] = sources.indexOf(qubit);
  }

  /** The value of a line in a branch, at the basis state `index`. */
  clbit(line: number, { bits }: Branch, index: number): number {
    const qubit = this.pending[line];
    return qubit === undefined ? bits[line] : (index >> qubit) & 1;
  }

  private applySteps(steps: readonly Step[], branches = this.branches): void {
    for (const { state } of branches) for (const step of steps) applyStep(state, step);
  }

  private act(branches: Branch[], op: Op, data: unknown, lines: readonly number[]): Branch[] {
    const kind = instructionOf(op)?.kind;
    if (kind === "gate") {
      this.applySteps(stepsOf(op, data, lines), branches);
      return branches;
    }
    return this.split(branches, lines[0], ({ state, bits }, value) => {
      if (kind === "measure") bits[lines[1]] = value;
      else if (value === 1) applyStep(state, on(X, lines[0]));
    });
  }

  private split(
    branches: readonly Branch[],
    qubit: number,
    record: (branch: Branch, value: number) => void,
  ): Branch[] {
    const results: Branch[] = [];
    for (const [index, parent] of branches.entries()) {
      const weight = weights(parent.state, qubit);
      const values = [0, 1].filter((value) => weight[value] > IMPOSSIBLE);
      this.requireRoom(results.length + values.length + branches.length - index - 1);
      for (const value of values) {
        const isLast = value === values.at(-1);
        const branch = isLast ? parent : { state: parent.state.slice(), bits: parent.bits.slice() };
        project(branch.state, qubit, value);
        record(branch, value);
        results.push(branch);
      }
    }
    return results;
  }

  private requireRoom(branches: number): void {
    if (branches <= this.mostBranches) return;
    const limit = `the limit at this number of qubits and bits is ${this.mostBranches}`;
    const message = `Measurements and resets inside the circuit make too many branches: ${limit}.`;
    throw new QuantumError("too-large", message);
  }
}

/** The name of the opaque gate that an op applies, if it does. */
export function opaqueName(op: Op): string | undefined {
  const instruction = instructionOf(withoutCondition(op));
  return instruction?.kind === "opaque" ? instruction.name : undefined;
}
