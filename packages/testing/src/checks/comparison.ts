import { CycleError } from "portloom/core";
import { EvaluationError, evaluate, Machine } from "portloom/dataflow";
import {
  type Op,
  type Program,
  sameValue,
  showValue,
  type Values,
  type Verdict,
} from "portloom/program";
import { type Arbitraries, domainsOf, named, valuesFrom } from "../generators/domains.js";
import { type Effort, explore, isSmall } from "./explore.js";
import { Turns } from "./turns.js";

/** For how many steps programs with state are compared. */
const STEPS = 4;
/**
 * The most turns of bodies before and after a rewrite, and how many rows may run out before the rest are
 * skipped.
 */
const TURNS = { before: 250, after: 4000, rows: 2 };

/** A domain's own test of whether two programs mean the same. */
export type Judge = (
  before: Program,
  after: Program,
) => {
  readonly verdict: Verdict;
  /** What differs, or why the judge cannot tell. */
  readonly reason?: string;
  readonly counterexample?: { readonly inputs: Readonly<Values> };
};

/** A program that a rule gets wrong. */
export interface Counterexample {
  readonly before: Program;
  /** Absent if the rule threw or left an invalid program. */
  readonly after?: Program;
  /** The inputs on which the two differ, if they are known. */
  readonly inputs?: Values;
}

/** How two programs are compared. */
export interface ComparisonOptions {
  /** The values of inputs and node data, by type. A type that is given here is only sampled. */
  readonly arbitraries?: Arbitraries;
  /** Whether an output's value before is as good as its value after. The default is `sameValue`. */
  readonly equal?: (before: never, after: never) => boolean;
  /** Compares programs instead of running them. */
  readonly judge?: Judge;
}

/** The result of comparing two programs. */
export interface Comparison {
  readonly verdict: Verdict;
  /** What differs, or why nothing could be compared. */
  readonly reason?: string;
  readonly inputs?: Values;
  /** Whether something looked wrong without being a counterexample. The whole check is then undecided. */
  readonly isSuspect?: boolean;
}

/** How many rows of inputs to compare on. */
export interface InputEffort extends Effort {
  /** The most rows of inputs to try exhaustively. */
  readonly limit: number;
  /** The only row to try, when the inputs' facts were derived from its values. */
  readonly row?: readonly unknown[];
}

/** Compares two programs, by the judge if there is one and otherwise by running them. */
export function compare(
  before: Program,
  after: Program,
  options: ComparisonOptions,
  effort: InputEffort,
): Comparison {
  if (options.judge !== undefined) {
    const {
      verdict,
      reason = `the judge says "${verdict}"`,
      counterexample,
    } = options.judge(before, after);
    return { verdict, reason, inputs: counterexample?.inputs };
  }
  if (!sameValue(signature(before), signature(after))) {
    return { verdict: "different", reason: "the program's inputs or outputs have changed" };
  }
  const ops = opsWithin([before, after]);
  const inert = ops.find(({ run, state, body, control }) => !(run ?? state ?? body ?? control));
  if (inert !== undefined) {
    return { verdict: "undecided", reason: `${inert.name} has no \`run\`, so pass a \`judge\`` };
  }

  const hasState = ops.some(({ state }) => state !== undefined);
  const ofOneStep = domainsOf(
    before.inputs.map(({ type }) => type),
    options.arbitraries,
  );
  const domains = Array.from({ length: hasState ? STEPS : 1 }, () => ofOneStep).flat();
  const exhaustive = effort.row === undefined && isSmall(domains, effort.limit);
  const turns = ops.some(({ control }) => control) ? new Turns() : undefined;
  let endless = 0;
  let ran = false;
  let failure = "";
  const differenceOn = (row: readonly unknown[]): Comparison | undefined => {
    if (endless >= TURNS.rows) return undefined;
    const steps = Array.from({ length: hasState ? STEPS : 1 }, (_, step) =>
      named(before, row.slice(step * ofOneStep.length, (step + 1) * ofOneStep.length)),
    );
    const inputs = hasState ? byStep(steps) : steps[0];
    const expected = outcome(before, steps, turns, TURNS.before);
    if (expected === undefined) {
      endless++;
      return undefined;
    }
    if (expected instanceof CycleError) {
      const reason = `${expected.message} A loop cannot be run, so pass a \`judge\``;
      return { verdict: "undecided", reason };
    }
    const actual = outcome(after, steps, turns, TURNS.after);
    if (actual === undefined) {
      const reason = `a program that ended before was still looping after, on ${showValue(inputs)}`;
      return { verdict: "undecided", reason, isSuspect: true };
    }
    if (expected instanceof EvaluationError) failure = expected.message;
    else ran = true;
    const reason = disagreement(expected, actual, options.equal ?? sameValue);
    return reason === undefined ? undefined : { verdict: "different", reason, inputs };
  };
  const { row } = effort;
  const difference = row
    ? differenceOn(domains.map((_, at) => row[at % row.length]))
    : explore(domains, exhaustive, effort, differenceOn);
  if (difference !== undefined) return difference;
  if (!ran && endless > 0) return { verdict: "undecided", reason: "its loops did not end" };
  if (!ran) return { verdict: "undecided", reason: `both sides fail on every input (${failure})` };
  // Equal outputs say nothing of effects, or of later steps.
  const isWhole = exhaustive && endless === 0 && !hasState && !ops.some(({ impure }) => impure);
  return { verdict: isWhole ? "proved" : "tested" };
}

/** The ops of some programs and of all the bodies in them. */
function opsWithin(programs: readonly Program[]): Op[] {
  const all = new Set(programs);
  const ops: Op[] = [];
  for (const program of all) {
    for (const op of program.opCounts().keys()) {
      ops.push(op);
      for (const body of op.bodies) all.add(body);
    }
  }
  return ops;
}

function signature({ inputs, outputs }: Program): string[][] {
  return [inputs, outputs].map((terminals) => terminals.map(({ name }) => name).sort());
}

type Outcome = Values | EvaluationError | CycleError;

/** The values of several steps under names such as `x in step 2`. */
function byStep(steps: readonly Values[]): Values {
  return valuesFrom(
    steps.flatMap((values, step) =>
      Object.entries(values).map(
        ([name, value]) => [`${name} in step ${step + 1}`, value] as const,
      ),
    ),
  );
}

/** Gives `undefined` if the program's bodies needed more turns than `most`. */
function outcome(
  program: Program,
  steps: readonly Values[],
  turns: Turns | undefined,
  most: number,
): Outcome | undefined {
  turns?.allow(most);
  try {
    if (steps.length === 1 && turns === undefined) return evaluate(program, steps[0]);
    const machine = new Machine(program, turns?.options);
    if (steps.length === 1) return machine.step(steps[0]);
    return byStep(steps.map((inputs) => machine.step(inputs)));
  } catch (error) {
    if (error instanceof EvaluationError) return turns?.ranOut ? undefined : error;
    if (error instanceof CycleError) return error;
    throw error;
  }
}

/** Two failures agree, whatever their messages. */
function disagreement(
  before: Outcome,
  after: Outcome,
  equal: (before: never, after: never) => boolean,
): string | undefined {
  if (before instanceof Error) {
    if (after instanceof Error) return undefined;
    return `the program fails before, but not after (${before.message})`;
  }
  if (after instanceof Error) {
    return `the program fails after, but not before (${after.message})`;
  }
  const name = Object.keys(before).find((key) => !equal(before[key] as never, after[key] as never));
  if (name === undefined) return undefined;
  return `${name} is ${showValue(before[name])} before and ${showValue(after[name])} after`;
}
