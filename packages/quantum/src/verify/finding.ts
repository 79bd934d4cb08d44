import type { Budget, Random } from "portloom/core";
import type { Verdict } from "portloom/program";
import type { QubitState } from "../simulate/state.js";

/**
 * What is known of the distance between two circuits: the most by which they can differ in the
 * probability of any result, on any input. That is half the diamond norm of their difference, so
 * the distances of a circuit's parts add up to a bound for the whole.
 */
export interface Finding {
  readonly method: "structure" | "unitary" | "path-sum" | "channel" | "states" | "amplitudes";
  /** The distance is no less than this. */
  readonly least: number;
  /** The distance is no more than this, which is infinite if nothing is proved. */
  readonly most: number;
  /** What samples suggest for `most`. It is never more than `most`. */
  readonly likely: number;
  /** By line, an input that shows a difference. */
  readonly witness?: readonly QubitState[];
  /** Why no method reached, or how a difference without a witness is known. */
  readonly reason?: string;
}

/** A finding with only the bounds that are given. */
export function found(method: Finding["method"], known: Partial<Finding> = {}): Finding {
  const { least = 0, most = Infinity, likely = most } = known;
  return { ...known, method, least: Math.max(least, 0), most, likely };
}

/**
 * The finding of samples that were `seen` apart, give or take `error`. Small errors on many qubits
 * mostly cancel on a random input, yet add up on the worst one, so `likely` allows for each qubit.
 */
export function sampled(
  method: Finding["method"],
  { seen, error, qubits }: Record<"seen" | "error" | "qubits", number>,
  witness: Finding["witness"],
): Finding {
  const least = Math.max(seen - error, 0);
  const likely = least * (qubits + 1) + error;
  return found(method, { least, likely, witness: least > 0 ? witness : undefined });
}

/** The verdict that a finding supports. */
export function verdictOf({ least, most, likely }: Finding, tolerance: number): Verdict {
  if (least > tolerance) return "different";
  if (most <= tolerance) return "proved";
  return likely <= tolerance ? "tested" : "undecided";
}

/** What two findings on the same circuits show together, under the method that says most. */
export function together(a: Finding, b: Finding | undefined, tolerance: number): Finding {
  if (b === undefined) return a;
  const rank = (finding: Finding): number => {
    const verdict = verdictOf(finding, tolerance);
    const hasWitness = verdict === "different" && finding.witness !== undefined;
    return ["undecided", "tested", "proved", "different"].indexOf(verdict) + Number(hasWitness);
  };
  const [least, most] = [Math.max(a.least, b.least), Math.min(a.most, b.most)];
  const likely = Math.min(a.likely, b.likely);
  // Samples that suggest less than is known have missed something.
  return { ...(rank(b) > rank(a) ? b : a), least, most, likely: likely < least ? most : likely };
}

/** Angles further apart than this are not taken for one angle that was written with few digits. */
export const COARSEST_ROUNDING = 1e-3;

/** How far floating-point arithmetic can move a state in some steps. */
export function roundoff(steps: number): number {
  return (steps + 1) * 2 ** -50;
}

/** How far `verifyQuantum` has come. */
export interface VerifyQuantumProgress {
  readonly seconds: number;
}

/** What is left to spend on a comparison. Work is counted, not timed, so a verdict repeats. */
export class Allowance {
  /** Amplitudes to update. */
  amplitudes = 2 ** 30;
  /** Terms of path sums to touch. */
  terms = 2 ** 24;

  constructor(
    readonly tolerance: number,
    readonly random: Random,
    readonly budget: Budget<VerifyQuantumProgress>,
  ) {}

  /** Gives another approach some work of its own, however much the last one took. */
  renew(): void {
    this.amplitudes = Math.max(this.amplitudes, 2 ** 29);
    this.terms = Math.max(this.terms, 2 ** 23);
  }
}

/** A random state for each qubit, far enough from the poles that every basis state has weight. */
export function randomQubits(count: number, random: Random): QubitState[] {
  return Array.from({ length: count }, () => [
    (0.35 + 0.3 * random.fraction()) * Math.PI,
    2 * Math.PI * random.fraction(),
  ]);
}
