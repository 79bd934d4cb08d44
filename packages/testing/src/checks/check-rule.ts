import type { Arbitrary } from "fast-check";
import { Random } from "portloom/core";
import {
  isThenable,
  type Op,
  type Program,
  showProgram,
  showValue,
  type Verdict,
} from "portloom/program";
import type { Pattern, Rule, Strategy } from "portloom/rewrite";
import { checkCount } from "../errors.js";
import { fc } from "../fast-check.js";
import { domainsOf } from "../generators/domains.js";
import { leftSide, typesOf } from "../generators/draft.js";
import { isOpen } from "../generators/instance.js";
import { programsOver, surrounded } from "../generators/programs.js";
import { Vocabulary } from "../generators/vocabulary.js";
import type { Counterexample, Judge } from "./comparison.js";
import { combinations, type Effort, explore, isSmall, sample } from "./explore.js";
import { type Failure, isRule, type TrialOptions, Trials } from "./trials.js";

/** How `checkRule` makes cases and compares them. */
export interface CheckOptions extends TrialOptions {
  /** The ops of generated programs, besides those in left sides. */
  readonly ops?: readonly Op[];
  /**
   * Programs to use in place of the generated ones, or a function that makes one. A function's programs do
   * not shrink.
   */
  readonly programs?: Arbitrary<Program> | ((random: Random) => Program);
  /** How many random programs to try. The default is 100. */
  readonly runs?: number;
  /** The default is 0. */
  readonly seed?: number;
}

/** `CheckOptions` with a judge that gives promises, such as one that calls an outside runtime. */
export interface AsyncCheckOptions extends Omit<CheckOptions, "judge"> {
  readonly judge: (...pair: Parameters<Judge>) => Promise<ReturnType<Judge>>;
}

/** What `checkRule` found. */
export interface RuleCheck {
  readonly verdict: Verdict;
  /** The verdict in words, with the counterexample if there is one. */
  readonly message: string;
  /** Present when the verdict is "different". */
  readonly counterexample?: Counterexample;
}

/** The most combinations of captured data, and of data and inputs together, to try in full. */
const MOST_DATA = 2 ** 12;
const MOST_CASES = 2 ** 18;
/** Rows of inputs for each generated program: how many random ones, and the most to try exhaustively. */
const FEW_ROWS = { runs: 16, limit: 256 };
/** How many times harder to look where there is one program, or where the rule seldom applies. */
const HARDER = 10;

/**
 * Checks that a rule, a list of rules or a strategy keeps the meaning of programs. A pattern is
 * tried alone, on every case if there are few, and then among other nodes. All else is tried on
 * generated programs. What never applies is "undecided". If the judge gives promises, so does this,
 * and a counterexample does not shrink.
 */
export function checkRule(subject: Rule | Strategy, options?: CheckOptions): RuleCheck;
export function checkRule(subject: Rule | Strategy, options: AsyncCheckOptions): Promise<RuleCheck>;
export function checkRule(
  subject: Rule | Strategy,
  options: CheckOptions | AsyncCheckOptions = {},
): RuleCheck | Promise<RuleCheck> {
  const { judge } = options;
  if (judge === undefined) return checkNow(subject, options as CheckOptions);
  // Whether an ordinary function gives promises shows only when it is called.
  let isAsync = judge.constructor.name === "AsyncFunction";
  const untilPromise: Judge = (...pair) => {
    if (isAsync) return { verdict: "tested" };
    const answer = judge(...pair);
    if (!isThenable(answer)) return answer;
    isAsync = true;
    // The same question is asked again, and a failure is reported then.
    answer.then(undefined, () => undefined);
    return { verdict: "tested" };
  };
  const check = isAsync ? undefined : checkNow(subject, { ...options, judge: untilPromise });
  return check && !isAsync ? check : checkLater(subject, options as AsyncCheckOptions);
}

/** A check is repeatable, so it runs once to find what the judge must be asked, and again with the answers. */
async function checkLater(
  subject: Rule | Strategy,
  options: AsyncCheckOptions,
): Promise<RuleCheck> {
  const questions: Parameters<Judge>[] = [];
  const collect: Judge = (...pair) => {
    questions.push(pair);
    return { verdict: "tested" };
  };
  checkNow(subject, { ...options, judge: collect });
  const answers: ReturnType<Judge>[] = [];
  for (const pair of questions) {
    answers.push(await options.judge(...pair));
    if (answers.at(-1)?.verdict === "different") break;
  }
  const unasked = { verdict: "undecided", reason: answers.at(-1)?.reason } as const;
  return checkNow(subject, { ...options, judge: () => answers.shift() ?? unasked });
}

function checkNow(subject: Rule | Strategy, options: CheckOptions): RuleCheck {
  const { ops = [], arbitraries, programs: given, runs = 100, seed = 0 } = options;
  checkCount("runs", runs);
  const title = isRule(subject) ? `Rule ${JSON.stringify(subject.name)}` : "The strategy";
  // When `programs` is a function, the left side is not tried alone either.
  const pattern = isRule(subject) && typeof given !== "function" ? subject.pattern : undefined;
  const trials = new Trials(subject, options);

  // A judge knows only its own domain's ops.
  const materials = { arbitraries, anyFunction: options.judge === undefined };
  const vocabulary = new Vocabulary(ops, pattern ? [pattern] : [], materials);

  let proved = false;
  if (pattern !== undefined && isOpen(pattern)) {
    const alone = options.programs
      ? undefined
      : vocabulary.instances(pattern).map((one) => leftSide(one, []));
    const failure = alone && tryPrograms(alone, trials, { runs: 2 * runs, seed });
    if (failure !== undefined) return refutation(title, failure);
  } else if (pattern !== undefined) {
    const { failure, exhaustive } = tryAlone(pattern, trials, options, { runs, seed });
    if (failure !== undefined) return refutation(title, failure);
    proved = exhaustive && trials.allProved && trials.agreed > 0;
  }

  const rules = Array.isArray(subject) ? subject : [];
  const programs =
    (typeof given === "function"
      ? fc.noShrink(fc.noBias(fc.nat())).map((own) => given(new Random(own)))
      : given) ??
    (pattern ? surrounded(pattern, vocabulary) : programsOver(ops, { rules }, materials));
  let failure = tryPrograms(programs, trials, { runs, seed });
  // A rule that reads facts applies only where the random nodes that feed it give the right ones, which is
  // rare.
  const isRare = trials.readsFacts && options.facts === undefined;
  if (failure === undefined && (isRare || (trials.agreed === 0 && trials.obstacle === undefined))) {
    failure = tryPrograms(programs, trials, { runs: HARDER * runs, seed: seed + 1 });
  }

  if (failure !== undefined) return refutation(title, failure);
  if (trials.suspicion !== undefined) return undecided(title, trials.suspicion);
  const sink = options.judge ? undefined : impureSinkIn(isRule(subject) ? [subject] : rules);
  if (sink !== undefined)
    return undecided(title, `${sink.name} has an effect and no output, so pass a \`judge\``);
  if (proved && !trials.readsFacts)
    return { verdict: "proved", message: `${title} holds in every case of its left side.` };
  if (trials.agreed > 0) {
    return {
      verdict: "tested",
      message: `${title} held on ${trials.agreed} rewritten program(s).`,
    };
  }
  const unapplied =
    trials.refusal === undefined
      ? "it never applied; pass `arbitraries`, `facts`, `ops` or `programs` that suit it"
      : `it never applied; pass \`facts\` or \`programs\` that its analysis accepts. ${trials.refusal}`;
  return undecided(title, trials.obstacle ?? unapplied);
}

function undecided(title: string, obstacle: string): RuleCheck {
  return { verdict: "undecided", message: `${title} could not be checked: ${obstacle}` };
}

/** An impure op without outputs in a left side. Comparing outputs cannot tell whether its effect was kept. */
function impureSinkIn(rules: readonly Rule[]): Op | undefined {
  const ops = rules.flatMap(({ pattern }) => pattern?.nodes.map(({ op }) => op) ?? []);
  return ops.find(({ impure, outputs }) => impure && outputs.length === 0);
}

function tryAlone(
  pattern: Pattern,
  trials: Trials,
  { arbitraries }: CheckOptions,
  { runs, seed }: Effort,
): { failure: Failure | undefined; exhaustive: boolean } {
  const domains = domainsOf(typesOf(pattern, "data"), arbitraries);
  const exhaustive = isSmall(domains, MOST_DATA);
  const count = exhaustive ? combinations(domains) : HARDER * runs;
  const rows = {
    seed,
    runs: Math.max(FEW_ROWS.runs, Math.ceil((HARDER * runs) / count)),
    limit: MOST_CASES / count,
  };
  const failure = explore(domains, exhaustive, { runs, seed }, (captured) =>
    trials.on(leftSide(pattern, captured), rows),
  );
  return { failure, exhaustive };
}

function tryPrograms(
  programs: Arbitrary<Program>,
  trials: Trials,
  effort: Effort,
): Failure | undefined {
  // Each program has its own seed for inputs, which stays the same while the program shrinks.
  const cases = fc.tuple(programs, fc.noShrink(fc.noBias(fc.integer())));
  return sample(cases, effort, ([program, seed]) => trials.on(program, { ...FEW_ROWS, seed }));
}

function refutation(title: string, { reason, ...counterexample }: Failure): RuleCheck {
  const { before, after, inputs = {} } = counterexample;
  const values = Object.entries(inputs).map(([name, value]) => `${name} = ${showValue(value)}`);
  const lines = [`${title} is wrong: ${reason}`, listing("before", before)];
  if (after !== undefined) lines.push(listing("after", after));
  if (values.length > 0) lines.push(`  inputs: ${values.join(", ")}`);
  return { verdict: "different", message: lines.join("\n"), counterexample };
}

function listing(title: string, program: Program): string {
  return `  ${title}:\n${showProgram(program)}`.replaceAll("\n", "\n    ");
}
