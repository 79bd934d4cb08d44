import type { Program } from "portloom/program";
import { type Aig, lower } from "../aig.js";
import type { LatchData } from "../latches.js";
import type { Partners } from "../prove/finding.js";
import { append } from "../prove/miter.js";
import type { Product } from "./induction.js";
import type { Both } from "./match.js";

const MOST_STEPS = 1024;
/** The most gates and terminals that the copies of both circuits may have together. */
const MOST_UNROLLED = 2 ** 20;

/** An `Aig` whose gates are still being added. */
export class Formula implements Omit<Aig, "outputs"> {
  readonly operands: number[] = [];

  constructor(readonly inputCount: number) {}

  /** The literal of each input. */
  get inputs(): number[] {
    return Array.from({ length: this.inputCount }, (_, input) => 2 * (input + 1));
  }

  and(a: number, b: number): number {
    return 2 * this.inputCount + this.operands.push(a, b);
  }

  /** True if any literal of one list differs from the one at its place in the other. */
  differ([ours, theirs]: Both<readonly number[]>): number {
    let agree = 1;
    for (const [at, a] of ours.entries()) {
      const b = theirs[at];
      agree = this.and(agree, this.and(this.and(a, b ^ 1) ^ 1, this.and(a ^ 1, b) ^ 1));
    }
    return agree ^ 1;
  }
}

/** Two circuits with latches, ready to be copied once for each step of a run. */
export class Unrolling {
  /** How many latches of both have an unknown reset. The first circuit's are counted first. */
  readonly unknowns: number;
  private readonly logic: readonly Aig[];

  constructor(
    private readonly circuits: Both<Program>,
    private readonly latches: Both<readonly LatchData[]>,
    readonly visible: Partners,
  ) {
    this.logic = circuits.map(lower);
    this.unknowns = latches.flat().filter(({ reset }) => reset === "unknown").length;
  }

  /** Whether so many runs of so many steps are small enough to work on. One step always is. */
  affords(steps: number, runs = 1): boolean {
    const size = this.logic.reduce(
      (sum, { inputCount, operands, outputs }) =>
        sum + inputCount + operands.length / 2 + outputs.length,
      0,
    );
    return steps === 1 || (steps <= MOST_STEPS && steps * runs * size <= MOST_UNROLLED);
  }

  /**
   * Both circuits as one machine. Unknown resets are `unknown` if that is given. Otherwise they are free,
   * except that latches of one name start alike.
   */
  product(unknown?: 0 | 1): Product {
    const { visible, latches, logic, circuits } = this;
    const width = visible.inputs.length;
    const formula = new Formula(width + latches[0].length + latches[1].length);
    const literals = formula.inputs;
    const paired = literals.slice(0, width);
    for (const [at, partner] of visible.inputs.entries()) paired[partner] = literals[at];
    const inputs = [
      literals.slice(0, width + latches[0].length),
      [...paired, ...literals.slice(width + latches[0].length)],
    ];
    const ends = logic.map((aig, which) =>
      append(aig, inputs[which], formula.operands, formula.inputCount),
    );
    const outputs = ends.flatMap((list, which) =>
      list.splice(circuits[which].outputs.length, latches[which].length),
    );
    const firsts = new Map(latches[0].map(({ name }, at) => [name, at]));
    const starts = latches.flat().map(({ name, reset }, at) => {
      if (reset !== "unknown") return reset;
      return unknown ?? 2 * (1 + (at < latches[0].length ? at : (firsts.get(name) ?? at)));
    });
    return {
      ...formula,
      outputs,
      starts,
      goals: visible.outputs.map((partner, at) => [ends[0][at], ends[1][partner]]),
    };
  }

  /**
   * Adds a run of both circuits to a formula. `inputs` has a literal for each input of the first
   * circuit in each step, and `start` one for each unknown reset. Returns the literals of each
   * step's outputs and properties, both in the first circuit's order.
   */
  run(
    formula: Formula,
    steps: number,
    inputs: readonly number[],
    start: readonly number[],
  ): Both<number[]> {
    const { visible } = this;
    const width = visible.inputs.length;
    let nextUnknown = 0;
    const runOne = (which: number): number[] => {
      let state = this.latches[which].map(({ reset }) =>
        reset === "unknown" ? start[nextUnknown++] : reset,
      );
      const seen: number[] = [];
      for (let step = 0; step < steps; step++) {
        const row: number[] = new Array(width);
        for (const [at, partner] of visible.inputs.entries()) {
          row[which === 0 ? at : partner] = inputs[step * width + at];
        }
        const ends = append(
          this.logic[which],
          row.concat(state),
          formula.operands,
          formula.inputCount,
        );
        state = ends.splice(this.circuits[which].outputs.length, state.length);
        for (const [at, partner] of visible.outputs.entries()) {
          seen.push(ends[which === 0 ? at : partner]);
        }
      }
      return seen;
    };
    return [runOne(0), runOne(1)];
  }
}
