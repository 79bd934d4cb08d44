import { Budget, checkOption, type Limits, Random } from "portloom/core";
import type { Program, Verdict } from "portloom/program";
import { blackBoxesOf } from "../black-boxes.js";
import { requireCircuit } from "../circuit.js";
import { latchesOf } from "../latches.js";
import type { VerifyCircuitsProgress } from "../prove/finding.js";
import { readingAssumptions, signalAssumptions } from "./assumptions.js";
import { compareLogic } from "./combinational.js";
import { type CircuitCounterexample, describeDifference } from "./counterexample.js";
import type { Both } from "./match.js";
import { type Pairing, pairInterface } from "./pairing.js";
import { type Conclusion, compareSequential } from "./sequential.js";

/** How `verifyCircuits` compares circuits that are too large to try in full. */
export interface VerifyCircuitsOptions extends Limits<VerifyCircuitsProgress> {
  /** Goes on until there is a proof or a counterexample, or a limit is met. */
  readonly prove?: boolean;
  /** Chooses the vectors. The default is 0. */
  readonly seed?: number;
  /** How many to try, rounded up to a multiple of 32. By default 16,384 to 1,048,576, by size. */
  readonly vectors?: number;
  /** Starts every latch whose reset is unknown at this value. Without it, each may start at either. */
  readonly unknown?: 0 | 1;
}

/** What `verifyCircuits` found. Samples that agree are "tested", never "proved". */
export interface CircuitVerification {
  readonly verdict: Verdict;
  readonly method: "exhaustive" | "sampled" | "sat" | "induction";
  /** How many vectors were tried. Samples may repeat. */
  readonly vectors: number;
  readonly pairing: Pairing;
  /** What the verdict takes for granted or leaves out, each as a sentence. */
  readonly assumptions: readonly string[];
  readonly counterexample?: CircuitCounterexample;
  /** Why it is "undecided", in words for a person. */
  readonly reason?: string;
  /** The limit that left it "undecided", if one did. */
  readonly stop?: "time" | "aborted";
}

const STOPS = {
  time: "the time ran out before a proof or a difference was found",
  aborted: "it was interrupted",
} as const;

/**
 * Compares two circuits: on every input vector if there are few, and otherwise on seeded samples
 * or, with `prove`, by SAT sweeping. Inputs of equal names are paired, and the rest by position; so
 * are outputs and latches. Read the result's `assumptions` with its verdict.
 */
export function verifyCircuits(
  a: Program,
  b: Program,
  options: VerifyCircuitsOptions = {},
): CircuitVerification {
  requireCircuit(a);
  requireCircuit(b);
  checkOption("vectors", options.vectors, { least: 1, most: Number.MAX_SAFE_INTEGER, whole: true });
  checkOption("unknown", options.unknown, { most: 1, whole: true });
  const tally = { vectors: 0, merged: 0 };
  const budget: Budget<VerifyCircuitsProgress> = new Budget(options, () => ({
    seconds: budget.seconds,
    ...tally,
  }));
  const inquiry = { random: new Random(options.seed), proceed: () => budget.proceed(), tally };
  const circuits = [a, b] as const;
  const { pairing, visible, assumptions } = pairInterface(circuits);
  const clocked = latchesOf(a).length + latchesOf(b).length > 0;
  const compare = clocked ? compareSequential : compareLogic;
  const found = heedingBoxes(circuits, compare(circuits, visible, options, inquiry));
  const { verdict, method, difference, latches } = found;
  const { stop } = budget;
  return {
    verdict,
    method,
    vectors: tally.vectors,
    pairing: { ...pairing, ...(latches && { latches }) },
    assumptions: [
      ...assumptions,
      ...(found.assumptions ?? []),
      ...signalAssumptions(a),
      ...readingAssumptions(circuits),
    ],
    ...(difference && {
      counterexample: describeDifference(circuits, visible.inputs, difference, clocked),
    }),
    ...(verdict === "undecided" &&
      (stop ? { reason: STOPS[stop], stop } : { reason: found.reason })),
  };
}

/**
 * Corrects a verdict for black boxes, which were compared only as their pins. Agreement counts only if both
 * circuits have the same boxes. A difference is "undecided", as it may need values that no box ever gives.
 */
function heedingBoxes(circuits: Both<Program>, found: Conclusion): Conclusion {
  const [ours, theirs] = circuits.map((circuit) =>
    blackBoxesOf(circuit)
      .map(({ name: _, ...box }) => JSON.stringify(box))
      .sort(),
  );
  if (ours.length + theirs.length === 0) return found;
  const assumptions = [
    ...(found.assumptions ?? []),
    "Black boxes of one model were paired in their order, and taken to do the same.",
  ];
  if (String(ours) !== String(theirs))
    return {
      verdict: "undecided",
      method: found.method,
      reason: "the black boxes are not the same in model, parameters and connected ports",
    };
  if (found.verdict !== "different") return { ...found, assumptions };
  return {
    ...found,
    verdict: "undecided",
    assumptions,
    reason: "they differ if the black boxes may give any values, which they may never do",
  };
}
