import type { Op } from "portloom/program";
import { checkedChoice } from "./errors.js";
import { DELIVER, type Layout } from "./layout.js";
import { type Run, runSteps, StepFailure } from "./steps.js";

/**
 * Runs a layout that has selectors. The steps that every run needs go in order, and a selector
 * demands the rest of its chosen branch. No slot may be reused, as the order varies.
 */
export class Branches {
  /** Where each step's code starts. */
  private readonly starts: Int32Array;
  /** The step that fills each slot, or `ops.length` for a slot that is filled before the run. */
  private readonly producers: Int32Array;
  private readonly choosers: (Run | undefined)[];
  private readonly certain: number[];
  private readonly code: Int32Array;

  constructor(
    { code, slots, stateful }: Layout,
    private readonly ops: readonly Op[],
    private readonly runs: readonly Run[],
    selectors: ReadonlySet<Op>,
  ) {
    const firstUpdate = ops.length - stateful.length;
    this.code = code;
    this.choosers = ops.map((op) => (selectors.has(op) ? (op.choose as Run) : undefined));
    this.starts = new Int32Array(ops.length);
    this.producers = new Int32Array(slots.length).fill(ops.length);
    for (let step = 0, at = 0; step < ops.length; step++) {
      this.starts[step] = at;
      const results = at + 2 + this.operandCount(at);
      at = results + code[at + 1];
      if (step >= firstUpdate) continue;
      for (let result = results; result < at; result++) this.producers[code[result]] = step;
    }
    this.certain = this.certainSteps(firstUpdate);
  }

  run(slots: unknown[], outputs: unknown[]): void {
    const { code, starts, producers, choosers, runs } = this;
    const done = new Uint8Array(runs.length + 1);
    done[runs.length] = 1;
    // A selector that has chosen is pushed as `~step`, on top of the slot that it chose.
    const pending: number[] = [];
    let delivered = 0;
    for (const root of this.certain) {
      pending.push(root);
      while (pending.length > 0) {
        const step = pending.pop() as number;
        if (step < 0) {
          const at = starts[~step];
          slots[code[at + 2 + code[at]]] = slots[pending.pop() as number];
          done[~step] = 1;
          continue;
        }
        if (done[step]) continue;
        const at = starts[step];
        if (code[at] === DELIVER) {
          outputs[delivered++] = slots[code[at + 2]];
          continue;
        }
        const height = pending.length;
        for (let i = choosers[step] ? 0 : code[at] - 1; i >= 0; i--) {
          const producer = producers[code[at + 2 + i]];
          if (done[producer]) continue;
          if (pending.length === height) pending.push(step);
          pending.push(producer);
        }
        if (pending.length > height) continue;
        if (choosers[step]) {
          const slot = code[at + 2 + this.choice(step, slots[code[at + 2]])];
          pending.push(slot, ~step, producers[slot]);
        } else {
          runSteps(runs, this.ops, code, slots, outputs, step, step + 1, at);
          done[step] = 1;
        }
      }
    }
  }

  /**
   * The steps that run whatever is chosen, each just before the first root (an output, an effect or a state
   * update) that is sure to need it. Run sooner, a step could fail before an earlier root that does not need
   * it.
   */
  private certainSteps(firstUpdate: number): number[] {
    const { ops, code, starts, producers, choosers } = this;
    const certain: number[] = [];
    const isSeen = new Uint8Array(ops.length + 1).fill(1, ops.length);
    // A step is pushed as `~step` below its operands, and is placed once they have been.
    const pending: number[] = [];
    const place = (root: number): void => {
      for (let step: number | undefined = root; step !== undefined; step = pending.pop()) {
        if (step < 0) certain.push(~step);
        if (step < 0 || isSeen[step]) continue;
        isSeen[step] = 1;
        if (step < firstUpdate) pending.push(~step);
        const at = starts[step];
        for (let i = choosers[step] ? 0 : this.operandCount(at) - 1; i >= 0; i--) {
          pending.push(producers[code[at + 2 + i]]);
        }
      }
    };
    for (const [step, op] of ops.entries()) {
      if (op.terminal || op.impure || step >= firstUpdate) place(step);
    }
    for (let step = firstUpdate; step < ops.length; step++) certain.push(step);
    return certain;
  }

  private operandCount(at: number): number {
    return this.code[at] === DELIVER ? 1 : this.code[at];
  }

  private choice(step: number, selector: unknown): number {
    const inputs = this.code[this.starts[step]];
    try {
      return checkedChoice((this.choosers[step] as Run)(selector), inputs);
    } catch (cause) {
      throw new StepFailure(step, cause);
    }
  }
}
