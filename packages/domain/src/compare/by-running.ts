import { CycleError, checkCopy, checkOption, PortloomError, Random } from "portloom/core";
import { EvaluationError, Machine, Plan } from "portloom/dataflow";
import {
  type Program,
  sameValue,
  type Terminal,
  type Type,
  types,
  type Values,
} from "portloom/program";
import type { CompareOptions, Comparison, Counterexample } from "./compare.js";
import { nearlySame } from "./rounding.js";
import { LONGEST_LIST, nthRow, ORDINARY_ROW, rowCount, Sampler } from "./samples.js";
import { simdScreen } from "./screen.js";

/** Node evaluations to spend. A count, not a time, so that a verdict is repeatable. */
const WORK = 2 ** 25;
/** On SIMD a node costs about this fraction of what it does in the scheduler. */
const SIMD_COST = 1 / 16;
/**
 * A row is taken to cost this many times more if the programs run bodies or take lists or other built types.
 */
const REPEATS = 256;
const FEWEST_ROWS = 2 ** 8;
const MOST_ROWS = 2 ** 17;
const ROWS_AT_ONCE = 2 ** 8;
/** The steps in each run of programs with state, in turn. Short runs give short counterexamples. */
const RUN_LENGTHS = [4, 4, 32, 32, 1024, 256];

type Outcome = unknown[] | EvaluationError;

/** The work of `comparePrograms`. */
export function compareByRunning(a: Program, b: Program, options: CompareOptions): Comparison {
  const { seed = 0, vectors, sample, allowRounding, onProgress } = options;
  const { same = allowRounding ? nearlySame : sameValue } = options;
  checkOption("vectors", vectors, { least: 1, most: Number.MAX_SAFE_INTEGER, whole: true });
  requireComparable(a, b);
  const programs = withBodies([a, b]);
  const ops = programs.flatMap((program) => [...program.opCounts().keys()]);
  const outputs = a.outputs.map(({ name }) => name);
  const isStateful = ops.some((op) => op.state !== undefined);
  const Evaluator = isStateful ? Machine : Plan;
  const [first, second] = prepared(() => [new Evaluator(a), new Evaluator(b, { outputs })]);
  const positions = new Map(a.inputs.map(({ name }, position) => [name, position]));
  const partners = b.inputs.map(({ name }) => positions.get(name) as number);
  const named = (row: readonly unknown[]): Values =>
    Object.fromEntries(a.inputs.map(({ name }, at) => [name, row[at]]));

  const { covered, agree } = simdScreen(a, b, new Map(options.kernels));
  const terminals = 2 * (a.inputs.length + a.outputs.length);
  const nodes = programs.reduce((sum, { size }) => sum + size, 0);
  const repeats = ops.some((op) => op.control) || a.inputs.some(({ type }) => type.form);
  const rowCost = (1 + terminals + nodes * (covered ? SIMD_COST : 1)) * (repeats ? REPEATS : 1);
  const samples = vectors ?? Math.min(Math.max(Math.floor(WORK / rowCost), FEWEST_ROWS), MOST_ROWS);
  const exhaustive = !isStateful && !sample && rowCount(a.inputs) <= samples;
  const rows = exhaustive ? rowCount(a.inputs) : samples;
  const sampler = new Sampler(programs, new Random(seed), options);
  const rowAt = (index: number): unknown[] =>
    exhaustive ? nthRow(a.inputs, index) : sampler.row(index);
  const guessed = (): readonly Terminal[] => (exhaustive ? a.inputs : [...sampler.guessed]);
  let failures = 0;
  let longestRun = 0;
  const conclude = (verdict: Comparison["verdict"], vectors: number): Comparison => ({
    verdict,
    method: exhaustive ? "exhaustive" : "sampled",
    vectors,
    pairing: { inputs: "name", outputs: "name" },
    assumptions:
      verdict === "different"
        ? []
        : assumptionsOf(a, guessed(), options, failures, isStateful ? longestRun : 0),
  });

  for (let start = 0, run = 0; start < rows; run++) {
    onProgress?.();
    const length = Math.min(
      isStateful ? RUN_LENGTHS[run % RUN_LENGTHS.length] : ROWS_AT_ONCE,
      rows - start,
    );
    // Every other run has ordinary values alone, since one `NaN` can stay in the state for good.
    const isOrdinary = isStateful && run % 2 === 0;
    const group = Array.from({ length }, (_, offset) =>
      rowAt(isOrdinary ? ORDINARY_ROW : start + offset),
    );
    start += length;
    longestRun = Math.max(longestRun, length);
    if (agree(group)) continue;
    for (const evaluator of [first, second]) if (evaluator instanceof Machine) evaluator.reset();
    const taken: unknown[][] = [];
    for (const [offset, row] of group.entries()) {
      const ours = outcome(first, row);
      const theirs = outcome(
        second,
        partners.map((position) => row[position]),
      );
      const found = difference(outputs, ours, theirs, same);
      if (found !== undefined) {
        const steps = isStateful && { sequence: [...taken, row].map(named) };
        const counterexample = { inputs: named(row), ...steps, ...found };
        const result = { ...conclude("different", start - length + offset + 1), counterexample };
        return withRegardToFacts(result, [a, b], guessed());
      }
      // A step that fails leaves the state as it was, so it is no part of the run.
      if (Array.isArray(ours)) taken.push(row);
      else if (++failures === rows)
        throw refusal(`both fail on every input tried. ${ours.message.replace(/\.$/, "")}`);
    }
  }
  return conclude(exhaustive ? "proved" : "tested", rows);
}

/** Some programs, and then each body that they hold at any depth. */
function withBodies(outer: readonly Program[]): Program[] {
  const bodies = new Set<Program>();
  const enter = (program: Program): void => {
    for (const op of program.opCounts().keys()) for (const body of op.bodies) bodies.add(body);
  };
  outer.forEach(enter);
  for (const body of bodies) enter(body);
  return [...outer, ...bodies];
}

/**
 * Turns a difference into "undecided" if an input with assumed facts was given made-up values. Rules may rely
 * on those facts, and the values may break them.
 */
function withRegardToFacts(
  difference: Comparison,
  programs: readonly Program[],
  guessed: readonly Terminal[],
): Comparison {
  const bound = guessed.find(({ name }) =>
    programs.some((program) => program.data(program.input(name).node) !== undefined),
  );
  if (bound === undefined) return difference;
  const reason = `they differ on a sample, but it may not have the facts that are assumed of the input ${JSON.stringify(bound.name)}. To decide, give comparePrograms a \`sample\` that keeps to them, in the domain's \`compare\``;
  return { ...difference, verdict: "undecided", reason };
}

/** A sentence for each limit on what the rows that were tried can show. */
function assumptionsOf(
  program: Program,
  guessed: readonly Terminal[],
  { same, allowRounding }: CompareOptions,
  failures: number,
  longestRun: number,
): string[] {
  const untyped = guessed.find(({ type }) => partsOf(type).includes(types.unknown));
  const listed = guessed
    .flatMap(({ type }) => partsOf(type))
    .find((type) => type.values && !type.form && type !== types.boolean);
  return [
    program.outputs.length === 0 &&
      "The programs have no outputs, so there is nothing in which they could differ.",
    failures > 0 &&
      `Both programs fail on ${failures} of the inputs, which counted as agreement whatever the errors.`,
    longestRun > 0 &&
      `The programs have state, and were compared on runs of up to ${longestRun} steps from their start.`,
    untyped &&
      `An input that takes any value, such as ${JSON.stringify(untyped.name)}, was given only numbers.`,
    listed && `A type such as ${listed.name} was taken to have only the values that it lists.`,
    guessed.some(({ type }) => partsOf(type).some(({ form }) => form?.kind === "list")) &&
      `Lists had at most ${LONGEST_LIST} items.`,
    allowRounding &&
      "Only numbers between -2 and 2 were made up, and rounding errors were allowed.",
    same && "Outputs were compared by a given test, which may allow a difference.",
  ].filter((sentence) => typeof sentence === "string");
}

/** A type and all that it is built from. */
function partsOf(type: Type): Type[] {
  const all = new Set([type]);
  for (const { form } of all) for (const part of form?.parts ?? []) all.add(part);
  return [...all];
}

function outcome(evaluator: Plan | Machine, row: readonly unknown[]): Outcome {
  try {
    return evaluator.run(row);
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    if (error.code === "op-failed") return error;
    throw unrunnable(error);
  }
}

function prepared<Evaluators>(prepare: () => Evaluators): Evaluators {
  try {
    return prepare();
  } catch (error) {
    throw error instanceof EvaluationError || error instanceof CycleError
      ? unrunnable(error)
      : error;
  }
}

/** The error for a program that cannot be run here, which is no evidence of a difference. */
function unrunnable({ message }: Error): PortloomError {
  return refusal(message.replace(/\.( Run the program .*)?$/, ""));
}

/** Two runs agree if both fail, or if every output is the same. */
function difference(
  outputs: readonly string[],
  ours: Outcome,
  theirs: Outcome,
  same: (a: unknown, b: unknown) => boolean,
): Omit<Counterexample, "inputs"> | undefined {
  if (Array.isArray(ours) && Array.isArray(theirs)) {
    const at = ours.findIndex((value, index) => !same(value, theirs[index]));
    return at < 0 ? undefined : { output: outputs[at], values: [ours[at], theirs[at]] };
  }
  if (!Array.isArray(ours) && !Array.isArray(theirs)) return undefined;
  const word = (run: Outcome): string => (Array.isArray(run) ? "it runs" : run.message);
  return { values: [word(ours), word(theirs)] };
}

function refusal(reason: string, code = "incomparable"): PortloomError {
  return new PortloomError(code, `The programs cannot be compared: ${reason}.`);
}

function requireComparable(a: Program, b: Program): void {
  checkCopy(a);
  checkCopy(b);
  for (const [which, ours, theirs] of [
    ["first", a, b],
    ["second", b, a],
  ] as const) {
    const impure = [...ours.opCounts().keys()].find((op) => op.impure);
    if (impure)
      throw refusal(`the op ${impure.name} is impure, and a check would run it many times`);
    for (const side of ["input", "output"] as const) {
      const offered = new Map(theirs[`${side}s`].map(({ name, type }) => [name, type]));
      const lone = ours[`${side}s`].find(({ name, type }) => offered.get(name) !== type);
      if (lone)
        throw refusal(
          `only the ${which} has an ${side} ${JSON.stringify(lone.name)} of type ${lone.type.name}`,
          "interface-mismatch",
        );
    }
  }
}
