import { PathSum, type Start } from "../simulate/path-sum.js";
import { Exhausted } from "../simulate/polynomial.js";
import { Rounding } from "../simulate/rounding.js";
import type { QubitState } from "../simulate/state.js";
import { inverse, type Step } from "../simulate/steps.js";
import {
  type Allowance,
  COARSEST_ROUNDING,
  type Finding,
  found,
  roundoff,
  sampled,
} from "./finding.js";
import { type Miter, visible } from "./miter.js";

type Bits = readonly (0 | 1)[];

const FEWEST_SAMPLES = 8;
const MOST_SAMPLES = 64;
const TERMS_BETWEEN_CHECKS = 2 ** 13;

/** The shares of ones in sampled inputs. A fault behind many controls needs a lopsided input. */
const DENSITIES = [0.5, 0.9, 0.5, 0.75, 0.5, 0.97, 0.5, 0.1];

/** The mean of some entries on a diagonal. */
interface Mean {
  /** Whether it has length 1 by algebra, and not just by its digits. */
  readonly isUnit: boolean;
  readonly value: readonly [number, number] | undefined;
  /** How far rounding may have moved it. */
  readonly error: number;
}

/** Reduces a path sum with at most a third of the work that is left. */
export function meanOf(
  steps: readonly Step[],
  bits: readonly Start[],
  allowance: Allowance,
  rounding: Rounding = new Rounding(),
): Mean | undefined {
  const floor = (allowance.terms * 2) / 3;
  let nextCheck = allowance.terms;
  const spend = (terms: number): void => {
    allowance.terms -= terms;
    if (allowance.terms > nextCheck) return;
    nextCheck = allowance.terms - TERMS_BETWEEN_CHECKS;
    if (allowance.terms < floor || !allowance.budget.proceed()) throw new Exhausted();
  };
  try {
    const sum = new PathSum(steps, bits, spend, rounding);
    const value = sum.value();
    const summing = sum.isClosed ? 0 : sum.weight * roundoff(64);
    const error = Math.expm1(rounding.drift) + roundoff(steps.length) + summing;
    return { isUnit: sum.isClosed && sum.scale === 0, value, error };
  } catch (error) {
    if (error instanceof Exhausted) return undefined;
    throw error;
  }
}

/** How much of a state must have gone elsewhere, if this much of it has come back. */
function leakOf(overlap: number): number {
  return Math.sqrt(Math.max(1 - overlap ** 2, 0));
}

/** A unitary is a phase exactly when the mean of its diagonal has length 1. */
export function compareTrace(miter: Miter, allowance: Allowance): Finding {
  const isMeasured = miter.measured.includes(true);
  const { steps, bits } = isMeasured
    ? besideInverse(miter)
    : { steps: miter.steps, bits: miter.lines.map(() => undefined) };
  const window = Math.min(2 * allowance.tolerance, COARSEST_ROUNDING);
  let [least, most] = [0, Infinity];
  for (const isLoose of [false, true]) {
    const rounding = new Rounding(window, isLoose);
    const mean = meanOf(steps, bits, allowance, rounding);
    if (mean?.isUnit) most = mean.error;
    // A numerical value can refute but not prove: one wrong row in 2 ** 50 would be lost in it.
    if (mean?.value !== undefined) {
      const length = Math.hypot(...mean.value) + mean.error;
      least = Math.max(least, visible(leakOf(isMeasured ? Math.sqrt(length) : length), miter));
    }
    if (mean?.isUnit || least > allowance.tolerance || !rounding.hasNearMiss) break;
  }
  return found("path-sum", { least, most });
}

/**
 * A miter, and its inverse on other qubits of which the measured ones start with the same values. A
 * phase that depends only on those then cancels in the mean, and nothing else does.
 */
function besideInverse({ steps, measured }: Miter): { steps: Step[]; bits: Start[] } {
  const shift = (qubit: number): number => qubit + measured.length;
  const copy = inverse(steps).map(({ matrix, target, controls }) => ({
    matrix,
    target: shift(target),
    controls: controls.map(shift),
  }));
  const twins = measured.map((isMeasured, sameAs) => (isMeasured ? { sameAs } : undefined));
  return { steps: steps.concat(copy), bits: [...measured.map(() => undefined), ...twins] };
}

/** An entry on a miter's diagonal. */
interface Entry {
  readonly bits: Bits;
  readonly value: readonly [number, number];
  readonly error: number;
}

/**
 * Samples a miter's diagonal. Each entry must have length 1, and those that agree on the measured
 * qubits must have the same phase.
 */
export function compareAmplitudes(miter: Miter, allowance: Allowance): Finding | undefined {
  const { steps, measured } = miter;
  let isExhausted = false;
  const entryAt = (bits: Bits): Entry | undefined => {
    const mean = meanOf(steps, bits, allowance);
    isExhausted ||= mean === undefined;
    return mean?.value && { bits, value: mean.value, error: mean.error };
  };
  const leak = ({ value, error }: Entry): number =>
    visible(leakOf(Math.hypot(...value) + error), miter);
  const turn = (a: Entry, b: Entry): number => {
    const gap = Math.hypot(a.value[0] - b.value[0], a.value[1] - b.value[1]);
    return visible((gap - a.error - b.error) / 2, miter);
  };

  /** Narrows two inputs of unequal phase down to neighbours, whose superposition shows it. */
  const witnessBetween = (good: Entry, bad: Entry): readonly QubitState[] | undefined => {
    const blend = (count: number): Bits => [...bad.bits.slice(0, count), ...good.bits.slice(count)];
    let [low, high, below, above] = [0, bad.bits.length, good, bad];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      const entry = entryAt(blend(middle));
      if (entry === undefined) return undefined;
      if (leak(entry) > allowance.tolerance) return entry.bits;
      if (turn(below, entry) < turn(entry, above)) [low, below] = [middle, entry];
      else [high, above] = [middle, entry];
    }
    return blend(low).map((bit, qubit): QubitState => (qubit === low ? [Math.PI / 2, 0] : bit));
  };

  let first: Entry | undefined;
  let [settled, least, error, isStuck] = [0, 0, 0, false];
  for (let sample = 0; sample < MOST_SAMPLES && !isExhausted; sample++) {
    const density = DENSITIES[sample % DENSITIES.length];
    const bits = miter.lines.map(() => (allowance.random.fraction() < density ? 1 : 0));
    const before = allowance.terms;
    const entry = entryAt(bits);
    if (entry !== undefined && leak(entry) > allowance.tolerance) {
      return found("amplitudes", { least: leak(entry), witness: bits });
    }
    first ??= entry;
    const peer =
      entry && first && measured.includes(true)
        ? entryAt(first.bits.map((bit, qubit) => (measured[qubit] ? bits[qubit] : bit)))
        : first;
    if (entry === undefined || peer === undefined) {
      isStuck = true;
      if (settled === 0 && sample >= FEWEST_SAMPLES) break;
      continue;
    }
    least = Math.max(least, leak(entry), turn(peer, entry));
    if (least > allowance.tolerance) {
      return found("amplitudes", { least, witness: witnessBetween(peer, entry) });
    }
    error = Math.max(error, entry.error);
    settled++;
    if (allowance.terms < 8 * (before - allowance.terms)) break;
  }
  // An input that does not reduce may be just the one that a fault affects.
  if (isStuck || settled < FEWEST_SAMPLES) return undefined;
  return sampled("amplitudes", { seen: least + error, error, qubits: measured.length }, undefined);
}
