import type { Aig } from "../aig.js";
import { lowestBit } from "../bits.js";
import { LANES } from "../passes.js";
import type { Signal } from "../signals.js";
import { sampledVectors } from "../vectors.js";
import type { Difference, Finding, Inquiry, Partners } from "./finding.js";
import { GateTable, wordOf } from "./gate-table.js";
import { type Allowance, Reducer } from "./reducer.js";

const FIRST_CONFLICTS = 100;
const CONFLICT_GROWTH = 6;

/** Two circuits on the same inputs, whose paired outputs are to be proved equal. */
export class Miter {
  private readonly gates: GateTable;
  private readonly reducer: Reducer;
  /** The outputs that have yet to be proved, with their literals in each circuit. */
  private open: { output: number; ours: number; theirs: number }[];
  private difference: Difference | undefined = undefined;
  private conflicts = FIRST_CONFLICTS;

  /** Joins two circuits at their paired inputs. */
  static of(a: Aig, b: Aig, partners: Partners, inquiry: Inquiry): Miter {
    const operands: number[] = [];
    const inputs = partners.inputs.map((_, input) => 2 * (input + 1));
    const paired = inputs.slice();
    for (const [input, partner] of partners.inputs.entries()) paired[partner] = inputs[input];
    const ours = append(a, inputs, operands, a.inputCount);
    const theirs = append(b, paired, operands, a.inputCount);
    const joined = { inputCount: a.inputCount, operands };
    return new Miter(joined, [ours, partners.outputs.map((partner) => theirs[partner])], inquiry);
  }

  /**
   * Compares two lists of a circuit's literals, place by place. With `onDifference`, a pair that differs is
   * dropped, the callback gets the simulated word of every variable, and the verdict covers only the rest.
   */
  constructor(
    { inputCount, operands }: Omit<Aig, "outputs">,
    [ours, theirs]: readonly [readonly number[], readonly number[]],
    private readonly inquiry: Inquiry,
    private readonly onDifference?: (words: Int32Array) => void,
  ) {
    this.open = ours.map((literal, output) => ({ output, ours: literal, theirs: theirs[output] }));
    this.gates = new GateTable(inputCount, operands);
    this.reducer = new Reducer(this.gates, {
      random: inquiry.random,
      proceed: () => this.proceed(),
      onSimulated: (words) => this.inspect(words),
      onMerged: () => inquiry.tally.merged++,
    });
  }

  /** Looks for a difference by simulation, which also prepares for `prove`. */
  sample(signals: readonly Signal[]): Finding {
    this.reducer.sample(sampledVectors(signals, this.inquiry.random));
    return this.finding("sampled");
  }

  /** Sweeps until there is a verdict, at most `rounds` times, each with more patience. */
  prove(rounds: number): Finding {
    const { reducer } = this;
    // Local proofs come first. If they suffice, the solver need not tell apart the gates that only
    // look alike, which in a long chain of ANDs takes a query and a simulation for every few gates.
    if (this.conflicts === FIRST_CONFLICTS && this.open.length > 0) {
      this.sweep({ conflicts: 0, affords: () => false });
      this.dropProved();
    }
    for (let round = 0; round < rounds && this.open.length > 0 && this.proceed(); round++) {
      const { conflicts } = this;
      this.sweep({ conflicts, affords: () => true });
      for (const { ours, theirs } of this.open) {
        if (this.proceed()) reducer.settle(ours, theirs, conflicts * CONFLICT_GROWTH);
      }
      this.dropProved();
      this.conflicts *= CONFLICT_GROWTH;
    }
    return this.finding("sat");
  }

  private sweep(allowance: Allowance): void {
    const roots = this.open.flatMap(({ ours, theirs }) => [ours, theirs]);
    this.reducer.sweep(allowance, this.gates.cone(roots));
  }

  private dropProved(): void {
    const { gates } = this;
    this.open = this.open.filter((pair) => gates.resolve(pair.ours) !== gates.resolve(pair.theirs));
  }

  private proceed(): boolean {
    return this.difference === undefined && this.inquiry.proceed();
  }

  private finding(method: Finding["method"]): Finding {
    const { difference } = this;
    if (difference !== undefined) return { verdict: "different", method, difference };
    return { verdict: this.open.length === 0 ? "proved" : "undecided", method };
  }

  private inspect(words: Int32Array): void {
    this.inquiry.tally.vectors += LANES;
    if (this.onDifference !== undefined) {
      const alike = this.open.filter(
        ({ ours, theirs }) => wordOf(words, ours) === wordOf(words, theirs),
      );
      if (alike.length < this.open.length) this.onDifference(words);
      this.open = alike;
      return;
    }
    for (const { output, ours, theirs } of this.open) {
      const differing = wordOf(words, ours) ^ wordOf(words, theirs);
      if (differing === 0) continue;
      const bitOf = (word: number): number => (word >>> lowestBit(differing)) & 1;
      const inputs = Array.from(words.subarray(1, this.gates.firstGate), bitOf);
      this.difference ??= { inputs, output, value: bitOf(wordOf(words, ours)) === 1 };
      return;
    }
  }
}

/**
 * Copies a circuit's gates to the end of the `operands` of another, which has `inputCount` inputs.
 * The copy reads the literals in `inputs`. Returns those of its outputs.
 */
export function append(
  aig: Aig,
  inputs: readonly number[],
  operands: number[],
  inputCount: number,
): number[] {
  const shift = 2 * (inputCount - aig.inputCount) + operands.length;
  const copyOf = (literal: number): number => {
    if (literal >> 1 > aig.inputCount) return literal + shift;
    return literal < 2 ? literal : inputs[(literal >> 1) - 1] ^ (literal & 1);
  };
  for (let at = 0; at < aig.operands.length; at++) operands.push(copyOf(aig.operands[at]));
  return Array.from(aig.outputs, copyOf);
}
