import type { Arbitrary } from "fast-check";
import { fc } from "../fast-check.js";
import type { Domain } from "./domains.js";

const LENGTH = 32;

/** Random numbers for `Choices`. They shrink towards zeros, which stand for the simplest choices. */
export const tapes: Arbitrary<number[]> = fc.array(fc.nat(9999), {
  minLength: LENGTH,
  maxLength: LENGTH,
});

/** Decisions that each depend on those before, read off a tape so that fast-check can shrink them. */
export class Choices {
  private used = 0;

  constructor(private readonly tape: readonly number[]) {}

  below(bound: number): number {
    return this.next() % bound;
  }

  among<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  value({ listed, complete, arbitrary }: Domain): unknown {
    const seed = this.next();
    if (complete || seed < listed.length) return listed[seed % listed.length];
    return fc.sample(arbitrary, { seed, numRuns: 1 })[0];
  }

  /** A tape that runs out is read again, divided by the number of the lap so that the choices differ. */
  private next(): number {
    const lap = Math.floor(this.used / LENGTH);
    return Math.floor(this.tape[this.used++ % LENGTH] / (1 + lap));
  }
}
