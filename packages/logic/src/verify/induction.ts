// Proves two circuits equal by signal correspondence (van Eijk's method). Both run side by side as one
// machine. Simulation sorts its signals into classes that seem always equal, or opposite. The classes are an
// invariant if they hold in the first cycle, and in any cycle that follows one in which they held. Each
// counterexample splits them.
import type { Aig } from "../aig.js";
import type { Inquiry } from "../prove/finding.js";
import { GateTable, wordOf } from "../prove/gate-table.js";
import { Miter } from "../prove/miter.js";
import { Formula } from "./unrolling.js";

/**
 * The product machine. Its inputs are the shared inputs and then all latches. Its outputs are the latches'
 * next values.
 */
export interface Product extends Aig {
  /** For each latch, 0 or 1, or from 2 on the literal of an unknown value, which latches may share. */
  readonly starts: readonly number[];
  /** The literals that must be equal. */
  readonly goals: readonly (readonly [number, number])[];
}

const FIRST_CYCLES = 64;
const CYCLES_AFTER_A_COUNTEREXAMPLE = 4;
/** Limits the SAT sweeps when classes include gates, since each query then spans the whole machine. */
const ROUNDS_WITH_GATES = 4;
const MOST_GATES = 100_000;

/**
 * Whether the goals were proved for every cycle. Classes of latches alone are tried first, as they settle
 * most pairs far sooner than classes that include gates.
 */
export function provesEqual(product: Product, inquiry: Inquiry): boolean {
  if (new Induction(product, false, inquiry).prove()) return true;
  return product.operands.length / 2 <= MOST_GATES && new Induction(product, true, inquiry).prove();
}

class Induction {
  private readonly gates: GateTable;
  private readonly words: Int32Array;
  private readonly firstLatch: number;
  /** For each variable, the earliest literal that it is taken to equal. */
  private readonly equals: Int32Array;
  /** The variables that are taken to equal an earlier one, in order. */
  private members: number[] = [];
  private isFresh = true;
  /** How often a variable has left its class. */
  private splits = 0;

  constructor(
    private readonly product: Product,
    private readonly withGates: boolean,
    private readonly inquiry: Inquiry,
  ) {
    this.gates = new GateTable(product.inputCount, product.operands);
    this.words = new Int32Array(this.gates.size);
    this.firstLatch = this.gates.firstGate - product.starts.length;
    this.equals = new Int32Array(this.gates.size).map((_, variable) => 2 * variable);
    const end = withGates ? this.gates.size : this.gates.firstGate;
    for (let variable = this.firstLatch; variable < end; variable++) this.members.push(variable);
  }

  prove(): boolean {
    const { product, inquiry } = this;
    const unknowns = new Int32Array(product.starts.length + 1).map((_, at) =>
      at === 0 ? 0 : inquiry.random.bits(),
    );
    this.simulate(
      product.starts.map((start) => wordOf(unknowns, start)),
      [],
      FIRST_CYCLES,
    );
    if (!this.refineUntil(() => this.base()) || !this.refineUntil(() => this.step())) return false;
    const formula = new Formula(product.inputCount);
    const { read, holds } = this.frame(formula, formula.inputs, true);
    return this.check(
      formula,
      product.goals.map((pair) => pair.map((literal) => formula.and(holds, read(literal)))),
    );
  }

  /** Repeats a check until it splits no class. */
  private refineUntil(check: () => boolean): boolean {
    for (let before = -1; before !== this.splits; ) {
      before = this.splits;
      if (!this.inquiry.proceed() || (!check() && before === this.splits)) return false;
    }
    return true;
  }

  /** The classes hold in the first cycle. */
  private base(): boolean {
    const { starts } = this.product;
    const shared = this.firstLatch - 1;
    const formula = new Formula(this.product.inputCount);
    const state = starts.map((start) => (start < 2 ? start : start + 2 * shared));
    const { pairs } = this.frame(formula, [...formula.inputs.slice(0, shared), ...state], false);
    return this.check(formula, pairs, (words) =>
      this.simulate(
        state.map((literal) => wordOf(words, literal)),
        [words.subarray(1, 1 + shared)],
        CYCLES_AFTER_A_COUNTEREXAMPLE,
      ),
    );
  }

  /** If the classes hold in one cycle, they hold in the next. */
  private step(): boolean {
    const { inputCount, outputs } = this.product;
    const shared = this.firstLatch - 1;
    const formula = new Formula(inputCount + shared);
    const first = this.frame(formula, formula.inputs.slice(0, inputCount), true);
    const second = this.frame(
      formula,
      [...formula.inputs.slice(inputCount), ...Array.from(outputs, first.read)],
      false,
    );
    const pairs = second.pairs.map((pair) =>
      pair.map((literal) => formula.and(first.holds, literal)),
    );
    return this.check(formula, pairs, (words) => {
      // Only lanes that satisfy the induction hypothesis may split classes. The others copy one that does.
      const lanes = wordOf(words, first.holds);
      const lane = 31 - Math.clz32(lanes);
      const of = (literal: number): number =>
        (wordOf(words, literal) & lanes) | (-((wordOf(words, literal) >>> lane) & 1) & ~lanes);
      this.simulate(
        Array.from(outputs, (next) => of(first.read(next))),
        [formula.inputs.slice(inputCount).map(of)],
        CYCLES_AFTER_A_COUNTEREXAMPLE,
      );
    });
  }

  /**
   * Adds one cycle to a formula, with each signal replaced by the head of its class (speculative reduction).
   * `pairs` has each signal's own literal and its head's. The cycle is exact while all pairs are equal, so
   * the first pair to differ is a real difference. With `isAssumed`, latches are taken to equal their heads,
   * and the literal `holds` is true when the gates equal theirs.
   */
  private frame(
    formula: Formula,
    inputs: readonly number[],
    isAssumed: boolean,
  ): { read(literal: number): number; pairs: number[][]; holds: number } {
    const { gates, equals } = this;
    const literals = new Int32Array(gates.size);
    const read = (literal: number): number => literals[literal >> 1] ^ (literal & 1);
    const pairs: number[][] = [];
    for (let variable = 1; variable < gates.size; variable++) {
      const isGate = variable >= gates.firstGate;
      const own = isGate
        ? formula.and(read(gates.operands[2 * variable]), read(gates.operands[2 * variable + 1]))
        : inputs[variable - 1];
      literals[variable] = equals[variable] === 2 * variable ? own : read(equals[variable]);
      if (literals[variable] !== own && (isGate || !isAssumed))
        pairs.push([own, literals[variable]]);
    }
    const sides = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    return { read, pairs, holds: isAssumed ? formula.differ([sides[0], sides[1]]) ^ 1 : 1 };
  }

  /** Whether all pairs were proved equal, except those whose difference was passed to `onDifference`. */
  private check(
    formula: Formula,
    pairs: readonly number[][],
    onDifference?: (words: Int32Array) => void,
  ): boolean {
    const before = this.splits;
    const miter = new Miter(
      formula,
      [pairs.map(([a]) => a), pairs.map(([, b]) => b)],
      this.inquiry,
      onDifference,
    );
    miter.sample([]);
    // What simulation has just refuted is not worth the solver's time.
    if (this.splits !== before) return false;
    return (
      miter.prove(this.withGates ? ROUNDS_WITH_GATES : Number.POSITIVE_INFINITY).verdict ===
      "proved"
    );
  }

  /** Runs 32 machines from some state, on some given inputs and then on random ones, and splits the classes. */
  private simulate(
    start: readonly number[],
    given: readonly ArrayLike<number>[],
    cycles: number,
  ): void {
    const { words, firstLatch, inquiry } = this;
    let state = start;
    for (let cycle = 0; cycle < cycles; cycle++) {
      for (let input = 1; input < firstLatch; input++)
        words[input] = given[cycle]?.[input - 1] ?? inquiry.random.bits();
      words.set(state, firstLatch);
      this.gates.simulate(words);
      this.split();
      state = Array.from(this.product.outputs, (next) => wordOf(words, next));
    }
  }

  private split(): void {
    const { words, equals } = this;
    // All members start in the constant's class, each with the value that it has in lane 0.
    if (this.isFresh) for (const variable of this.members) equals[variable] = words[variable] & 1;
    this.isFresh = false;
    const heads = new Map<string, number>();
    this.members = this.members.filter((variable) => {
      const head = equals[variable];
      if (words[variable] === wordOf(words, head)) return true;
      this.splits++;
      const key = `${head >> 1} ${words[variable] ^ -(head & 1)}`;
      if (!heads.has(key)) heads.set(key, 2 * variable + (head & 1));
      equals[variable] = (heads.get(key) as number) ^ (head & 1);
      return equals[variable] !== 2 * variable;
    });
  }
}
