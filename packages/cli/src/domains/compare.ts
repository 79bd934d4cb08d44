import { Random } from "portloom/core";
import { EvaluationError, Machine, Plan } from "portloom/dataflow";
import { type Program, sameValue, types, type Values } from "portloom/program";
import type { Comparison, Counterexample, VerifyRequest } from "../domain.js";
import { CommandError } from "../failure.js";
import { hasOp } from "../traits.js";
import { nthRow, ORDINARY_ROW, rowCount, sampler } from "./samples.js";
import { simdScreen } from "./screen.js";

/** Node evaluations to spend. A count, not a time, so that a verdict is repeatable. */
const WORK = 2 ** 25;
/** On SIMD a node costs about this fraction of what it does in the scheduler. */
const SIMD_COST = 1 / 16;
const FEWEST_ROWS = 2 ** 8;
const MOST_ROWS = 2 ** 17;
const ROWS_AT_ONCE = 2 ** 8;
/** The steps in each run of programs with state, in turn. Short runs give short counterexamples. */
const RUN_LENGTHS = [4, 4, 32, 32, 1024, 256];

type Outcome = unknown[] | EvaluationError;

/**
 * Runs two programs on every row of inputs if there are few, and otherwise on seeded samples.
 * Programs with state take the rows as steps of runs from their start, which is never a proof.
 */
export function compareByRunning(
  a: Program,
  b: Program,
  { seed, onProgress }: VerifyRequest,
): Comparison {
  requireComparable(a, b);
  const outputs = a.outputs.map(({ name }) => name);
  const isStateful = [a, b].some((program) => hasOp(program, (op) => op.state !== undefined));
  const Evaluator = isStateful ? Machine : Plan;
  const [first, second] = [new Evaluator(a), new Evaluator(b, { outputs })];
  const positions = new Map(a.inputs.map(({ name }, position) => [name, position]));
  const partners = b.inputs.map(({ name }) => positions.get(name) as number);
  const named = (row: readonly unknown[]): Values =>
    Object.fromEntries(a.inputs.map(({ name }, at) => [name, row[at]]));

  const { covered, agree } = simdScreen(a, b);
  const terminals = 2 * (a.inputs.length + a.outputs.length);
  const affordable = Math.floor(
    WORK / (1 + terminals + (a.size + b.size) * (covered ? SIMD_COST : 1)),
  );
  const samples = Math.min(Math.max(affordable, FEWEST_ROWS), MOST_ROWS);
  const exhaustive = !isStateful && rowCount(a.inputs) <= samples;
  const rows = exhaustive ? rowCount(a.inputs) : samples;
  const rowAt = exhaustive
    ? (index: number) => nthRow(a.inputs, index)
    : sampler([a, b], new Random(seed));
  let failures = 0;
  let longestRun = 0;
  const conclude = (verdict: Comparison["verdict"], vectors: number): Comparison => ({
    verdict,
    method: exhaustive ? "exhaustive" : "sampled",
    vectors,
    pairing: { inputs: "name", outputs: "name" },
    assumptions:
      verdict === "different" ? [] : assumptionsOf(a, failures, isStateful ? longestRun : 0),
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
      const found = difference(outputs, ours, theirs);
      if (found !== undefined) {
        const steps = isStateful && { sequence: [...taken, row].map(named) };
        const counterexample = { inputs: named(row), ...steps, ...found };
        return { ...conclude("different", start - length + offset + 1), counterexample };
      }
      // A step that fails leaves the state as it was, so it is no part of the run.
      if (Array.isArray(ours)) taken.push(row);
      else if (++failures === rows)
        throw refusal(`both fail on every input tried. ${ours.message.replace(/\.$/, "")}`);
    }
  }
  return conclude(exhaustive ? "proved" : "tested", rows);
}

/** What agreement on the rows that were tried leaves out. */
function assumptionsOf(program: Program, failures: number, longestRun: number): string[] {
  const untyped = program.inputs.find(({ type }) => type === types.unknown);
  const listed = program.inputs.find(({ type }) => type.values && type !== types.boolean);
  return [
    program.outputs.length === 0 &&
      "The programs have no outputs, so there is nothing in which they could differ.",
    failures > 0 &&
      `Both programs fail on ${failures} of the inputs, which counted as agreement whatever the errors.`,
    longestRun > 0 &&
      `The programs have state, and were compared on runs of up to ${longestRun} steps from their start.`,
    untyped &&
      `An input that takes any value, such as ${JSON.stringify(untyped.name)}, was given only numbers.`,
    listed && `A type such as ${listed.type.name} was taken to have only the values that it lists.`,
  ].filter((sentence) => typeof sentence === "string");
}

function outcome(evaluator: Plan | Machine, row: readonly unknown[]): Outcome {
  try {
    return evaluator.run(row);
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    if (error.code === "op-failed") return error;
    // That an op cannot be run here says nothing about what it would compute.
    throw refusal(error.message.replace(/\.( Run the program .*)?$/, ""));
  }
}

/** Two runs agree if both fail, or if every output is the same. */
function difference(
  outputs: readonly string[],
  ours: Outcome,
  theirs: Outcome,
): Omit<Counterexample, "inputs"> | undefined {
  if (Array.isArray(ours) && Array.isArray(theirs)) {
    const at = ours.findIndex((value, index) => !sameValue(value, theirs[index]));
    return at < 0 ? undefined : { output: outputs[at], values: [ours[at], theirs[at]] };
  }
  if (!Array.isArray(ours) && !Array.isArray(theirs)) return undefined;
  const word = (run: Outcome): string => (Array.isArray(run) ? "it runs" : run.message);
  return { values: [word(ours), word(theirs)] };
}

function refusal(reason: string): CommandError {
  return new CommandError("bad-input", `The programs cannot be compared: ${reason}.`);
}

function requireComparable(a: Program, b: Program): void {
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
        );
    }
  }
}
