import { type Analysis, Program, ProgramError } from "portloom/program";
import {
  applyMatch,
  findMatches,
  once,
  RewriteError,
  type Rule,
  rewrite,
  type Strategy,
} from "portloom/rewrite";
import { domainsOf } from "../generators/domains.js";
import {
  type ComparisonOptions,
  type Counterexample,
  compare,
  type InputEffort,
} from "./comparison.js";
import { explore } from "./explore.js";

/** How programs are prepared for a rule, and compared after it. */
export interface TrialOptions extends ComparisonOptions {
  /**
   * For an analysis, the fact that a value has, or `undefined` for none. The inputs of each program
   * are then also tried with the facts of their values.
   */
  readonly facts?: readonly (readonly [Analysis, (value: unknown) => unknown])[];
}

/** A counterexample, with what is wrong in it. */
export interface Failure extends Counterexample {
  readonly reason: string | undefined;
}

/** Enough for any run on a generated program, and few enough that rules which loop end soon. */
const MOST_STEPS = 200;
/** With facts, each row of inputs needs a rewrite of its own. */
const ROWS_WITH_FACTS = 4;

/** Tells one rule from a list of rules or another strategy. */
export function isRule(subject: Rule | Strategy): subject is Rule {
  return typeof subject !== "function" && !Array.isArray(subject);
}

/** Tries a rule or a strategy on programs, and keeps count of what that showed. */
export class Trials {
  /** How many rewritten programs were found equal to their originals. */
  agreed = 0;
  /** Whether every comparison so far was a proof. */
  allProved = true;
  /** The reason for the latest undecided comparison. */
  obstacle: string | undefined = undefined;
  /** What looked wrong, and could be neither shown nor ruled out. */
  suspicion: string | undefined = undefined;
  /** The message of the latest refusal of a program by an analysis. Such a program is skipped. */
  refusal: string | undefined = undefined;
  /** Whether the subject has read a fact, and so depends on more than its left side. */
  readsFacts = false;

  constructor(
    private readonly subject: Rule | Strategy,
    private readonly options: TrialOptions,
  ) {}

  on(program: Program, effort: InputEffort): Failure | undefined {
    const { facts, arbitraries } = this.options;
    const failure = this.once(program, effort);
    if (failure !== undefined || facts === undefined) return failure;
    const domains = domainsOf(
      program.inputs.map(({ type }) => type),
      arbitraries,
    );
    return explore(domains, false, { ...effort, runs: ROWS_WITH_FACTS }, (row) => {
      const informed = new Program(program);
      informed.transact((tx) => {
        for (const [at, { port }] of program.inputs.entries()) {
          for (const [analysis, factOf] of facts) {
            const fact = factOf(row[at]);
            if (fact !== undefined) tx.assume(port, analysis, fact);
          }
        }
      });
      return this.once(informed, { ...effort, row });
    });
  }

  private once(before: Program, effort: InputEffort): Failure | undefined {
    let results: Program[];
    try {
      results = this.rewritings(before);
    } catch (error) {
      if (!(error instanceof RewriteError && error.code === "rule-failed")) throw error;
      const { cause, message } = error;
      if (!(cause instanceof ProgramError && cause.code === "check-failed"))
        return { before, reason: message };
      this.refusal = cause.message;
      this.allProved = false;
      return undefined;
    }
    for (const after of results) {
      const { verdict, reason, inputs, isSuspect } = compare(before, after, this.options, effort);
      if (verdict === "different") {
        if (!this.mayBreakFacts(before, effort)) return { before, after, inputs, reason };
        if (this.options.facts !== undefined) continue;
        this.suspicion = `${reason}, but random inputs may lack the facts that they were given; pass \`facts\``;
      }
      if (isSuspect) this.suspicion = reason;
      if (verdict === "proved" || verdict === "tested") this.agreed++;
      else this.obstacle = reason;
      this.allProved &&= verdict === "proved";
    }
    return undefined;
  }

  /** Whether a difference may come from random input values that contradict the facts assumed of them. */
  private mayBreakFacts(program: Program, { row }: InputEffort): boolean {
    if (!this.readsFacts || row !== undefined || this.options.judge !== undefined) return false;
    return program.inputs.some(({ node }) => program.data(node) !== undefined);
  }

  /** A rule is judged on single steps, since two wrong steps may cancel. */
  private rewritings(before: Program): Program[] {
    const { subject } = this;
    const changedBy = (edit: (copy: Program) => boolean): Program[] => {
      const copy = new Program(before);
      try {
        return edit(copy) ? [copy] : [];
      } finally {
        this.readsFacts ||= copy.factsRead > 0;
      }
    };
    const run = (strategy: Strategy): Program[] =>
      changedBy((copy) => rewrite(copy, strategy, { steps: MOST_STEPS }).applied > 0);
    if (!isRule(subject)) return run(subject);
    const rules = [subject];
    // A searcher in code may keep an index, which only a whole run puts to use.
    if (subject.pattern === undefined) return [...run(once(rules)), ...run(rules)];
    const read = before.factsRead;
    const matches = findMatches(before, rules);
    this.readsFacts ||= before.factsRead > read;
    return matches.flatMap((_, index) =>
      changedBy((copy) => applyMatch(findMatches(copy, rules)[index])),
    );
  }
}
