import { Budget, checkOption, type Limits, Random } from "portloom/core";
import type { Program, Verdict } from "portloom/program";
import type { QubitState } from "../simulate/state.js";
import { align, type Sides } from "./align.js";
import { assumptionsOf, boundText, distanceText } from "./assumptions.js";
import { compare } from "./compare.js";
import { Allowance, type Finding, type VerifyQuantumProgress, verdictOf } from "./finding.js";
import { outputPairings } from "./routing.js";

/** What `verifyQuantum` counts as equal, how it samples, and what ends it early. */
export interface VerifyQuantumOptions extends Limits<VerifyQuantumProgress> {
  /** Chooses the sampled states. The default is 0. */
  readonly seed?: number;
  /**
   * The greatest distance at which circuits are equal, from 0 to 1. The default is 1e-8. The
   * distance is the most by which the whole circuits can differ in the probability of any result, on
   * any input: half the diamond norm. An angle that is off by x adds about x / 2.
   */
  readonly tolerance?: number;
}

/** An input on which two circuits differ by more than a phase, under the first one's names. */
export interface QuantumCounterexample {
  /** For each line 0, 1, or the `[theta, phi]` of the state that `u3(theta, phi, 0)` prepares. */
  readonly inputs: Readonly<Record<string, QubitState>>;
}

/** What `verifyQuantum` found. Sampling is never "proved". */
export interface QuantumVerification {
  readonly verdict: Verdict;
  /** What gave the verdict. Where parts of a circuit took several methods, the weakest. */
  readonly method: Finding["method"];
  readonly counterexample?: QuantumCounterexample;
  /** Why it is "undecided", or why "different" has no counterexample, in words for a person. */
  readonly reason?: string;
  /** The limit that left it "undecided", if one did. */
  readonly stop?: "time" | "aborted";
  /** The tolerance that the verdict was reached under. */
  readonly tolerance?: number;
  /** The circuits are no further apart than this. A proof always has it, and other verdicts may. */
  readonly distance?: number;
  /** What the verdict takes for granted or leaves out, each as a sentence. */
  readonly assumptions?: readonly string[];
}

const REASONS = {
  time: "the time ran out before a proof or a difference was found",
  aborted: "it was interrupted",
} as const;

/**
 * Compares two circuits on all inputs, up to global phase and within a tolerance. A register that
 * both have is paired by name, and the other lines by position. Qubits that are last measured into
 * the same bit are paired at the end, wherever they are.
 *
 * @example
 * const { verdict, assumptions } = verifyQuantum(original, exported, { tolerance: 1e-6 });
 */
export function verifyQuantum(
  a: Program,
  b: Program,
  options: VerifyQuantumOptions = {},
): QuantumVerification {
  const { seed = 0, tolerance = 1e-8 } = options;
  checkOption("tolerance", tolerance, { most: 1 });
  const budget: Allowance["budget"] = new Budget(options, () => ({ seconds: budget.seconds }));
  const allowance = new Allowance(tolerance, new Random(seed), budget);
  const { names, sides } = align(a, b);
  const { finding, pairing } = compareBestPairing(sides, allowance);
  const { method, most, witness } = finding;
  const verdict = verdictOf(finding, tolerance);
  const outcome = { circuits: [a, b], names, pairing, finding, verdict, tolerance, seed };
  const result = {
    verdict,
    method,
    tolerance,
    ...(most < 1 && { distance: most }),
    assumptions: assumptionsOf(outcome),
  };
  if (verdict === "proved" || verdict === "tested") return result;
  if (verdict === "undecided") {
    const { stop } = budget;
    if (stop !== undefined) return { ...result, reason: REASONS[stop], stop };
    return { ...result, reason: whyUndecided(finding, tolerance) };
  }
  if (witness === undefined) {
    return {
      ...result,
      reason: finding.reason ?? "they differ, but on none of the inputs sampled",
    };
  }
  const inputs = Object.fromEntries(
    names.inputs[0].map((name, line) => [name, witness[line] ?? 0]),
  );
  return { ...result, counterexample: { inputs } };
}

/** Circuits are different only if they are under every pairing of their outputs. */
function compareBestPairing(
  [a, b]: Sides,
  allowance: Allowance,
): { finding: Finding; pairing: number[] } {
  const failures: { finding: Finding; pairing: number[] }[] = [];
  for (const pairing of outputPairings([a, b])) {
    const finding = compare([a, { ...b, ends: pairing.map((at) => b.ends[at]) }], allowance);
    if (finding.likely <= allowance.tolerance) return { finding, pairing };
    failures.push({ finding, pairing });
  }
  return failures.find(({ finding }) => finding.least <= allowance.tolerance) ?? failures[0];
}

function whyUndecided({ least, most, reason }: Finding, tolerance: number): string | undefined {
  const limit = `the tolerance of ${distanceText(tolerance)}`;
  if (most < 1)
    return `they are at most ${boundText(most)} apart, but were not shown to be within ${limit}`;
  if (least === 0) return reason ?? `rounding in the comparison itself could exceed ${limit}`;
  return `they are at least ${boundText(least, Math.floor)} apart, and were not shown to be within ${limit}`;
}
