import type { Random } from "portloom/core";
import type { Kernels } from "portloom/dataflow";
import type { Program, Terminal, Values, Verdict } from "portloom/program";

/** How `comparePrograms` draws inputs and judges outputs. */
export interface CompareOptions {
  /** Chooses the samples. The default is 0. */
  readonly seed?: number;
  /** The most rows of inputs to try. By default 256 to 131,072, by the size of the programs. */
  readonly vectors?: number;
  /**
   * Draws a value for an input of the first program, or gives `undefined` to leave that to the
   * default. It is needed for a type that cannot be guessed, and to keep to an input's facts.
   */
  readonly sample?: (input: Terminal, random: Random) => unknown;
  /** Whether two values of an output agree, as within a tolerance. The default is `sameValue`. */
  readonly same?: (a: unknown, b: unknown) => boolean;
  /**
   * Compares as over the real numbers, for rules that regroup arithmetic: samples lie between -2 and 2,
   * and unless `same` is given, numbers agree if they do to nine digits.
   */
  readonly allowRounding?: boolean;
  /** Programs that these cover are compared on SIMD, with more samples. */
  readonly kernels?: Kernels;
  /** Called now and then. */
  readonly onProgress?: () => void;
}

/** Inputs on which two programs differ. */
export interface Counterexample {
  /** What to give the first program, and the second if its names differ. */
  readonly inputs: Values;
  readonly secondInputs?: Values;
  /** For programs with state, the inputs of each step from the start. The last step shows the difference. */
  readonly sequence?: readonly Values[];
  readonly secondSequence?: readonly Values[];
  /** The output that differs. Absent if one of the two runs failed. */
  readonly output?: string;
  /**
   * That output's value in each program, or if one run failed, each outcome in words. Absent if running
   * cannot show the difference, as with a quantum phase.
   */
  readonly values?: readonly [a: unknown, b: unknown];
}

/** What comparing two programs found. */
export interface Comparison {
  readonly verdict: Verdict;
  readonly method: string;
  /** How many rows of inputs were tried, if that is the method. */
  readonly vectors?: number;
  /** What was found, in words, if a count of vectors or a counterexample does not say it. */
  readonly reason?: string;
  /** What the verdict takes for granted or leaves out, each as a sentence. */
  readonly assumptions?: readonly string[];
  /** How the parts of one program were matched with those of the other. */
  readonly pairing?: Readonly<
    Partial<Record<"inputs" | "outputs" | "latches", "name" | "position">>
  >;
  readonly counterexample?: Counterexample;
  /** Further arguments that `portloom run` needs to show the counterexample on each program. */
  readonly runArguments?: readonly [a: readonly string[], b: readonly string[]];
}

/**
 * Runs two programs on every row of inputs if there are few, and otherwise on seeded samples.
 * Programs with state take the rows as steps of runs from their start, which is never a proof.
 * It rejects with the code `interface-mismatch` if their inputs or outputs differ in name or type,
 * and with `incomparable` if they cannot be run, as with an impure op.
 *
 * @example
 * const { verdict, counterexample } = await comparePrograms(original, rewritten);
 */
export async function comparePrograms(
  a: Program,
  b: Program,
  options: CompareOptions = {},
): Promise<Comparison> {
  // Loaded on first use, so that importing the engine does not pay for it.
  return (await import("./by-running.js")).compareByRunning(a, b, options);
}
