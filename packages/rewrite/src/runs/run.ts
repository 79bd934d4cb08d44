import { Budget, checkOption, GraphError, type Limits, type NodeIndex } from "portloom/core";
import type { Analysis, Program, Transaction } from "portloom/program";
import type { Match } from "../matching/match.js";
import type { CompiledRule, Rule } from "../rules/rule.js";
import { editOf } from "../steps/apply.js";
import { type Edit, requireEditable, takeStep } from "../steps/step.js";
import { bodiesIn } from "./deep.js";
import type { Region } from "./regions.js";
import type { Progress, Report, Stop } from "./report.js";
import { saturate } from "./saturate.js";
import { Tally } from "./tally.js";

/** What ends a run early. It then keeps the steps it has taken. */
export interface RewriteOptions extends Limits<Progress> {
  /** The most steps to take. By default 10,000 plus 50 a node, so that rules which loop stop. */
  readonly steps?: number;
  /**
   * Whether to rewrite inside subprograms and bodies too. With `facts`, what those analyses know of the
   * values that a body reads from outside is known inside it.
   */
  readonly deep?: boolean | { readonly facts: readonly Analysis[] };
}

/** A way to rewrite: a list of rules, applied until none applies, or a function that drives a run. */
export type Strategy = readonly Rule[] | ((run: Run) => void);

/** What a strategy works with. Its steps are counted, traced and held to the run's limits. */
export interface Run {
  readonly program: Program;
  /** Whether no limit has been met. Ask often: it is cheap, and it reports progress. */
  proceed(): boolean;
  /**
   * Makes a named edit of some nodes in a transaction, and prunes what that leaves dead. Returns
   * false, with nothing changed, if it declined, aborted, failed a check or came after a limit.
   */
  step(name: string, nodes: readonly NodeIndex[], edit: Edit): boolean;
  /** Runs a strategy in a transaction. Returns whether it kept a step. */
  perform(strategy: Strategy): boolean;
  /** Runs `attempt` in a transaction, and undoes its steps unless it returns true. */
  tentatively(attempt: (tx: Transaction) => boolean): boolean;
}

const POLLS_PER_CLOCK_READ = 64;

/** The limit on steps when none is given, so that rules which loop stop. */
export function defaultSteps(programs: readonly Program[]): number {
  return programs.reduce((steps, { graph }) => steps + 50 * graph.nodeCount, 10_000);
}

/** The one implementation of `Run`, which also makes the report. */
export class Runner implements Run {
  /** The run whose strategy function is executing, if any. */
  static current: Runner | undefined = undefined;
  program: Program;
  private stop: Stop | undefined = undefined;
  /** The steps that have been kept so far. */
  private readonly kept = new Tally();
  /** The regions of the enclosing `within` and `avoiding` strategies. */
  readonly regions: Region[] = [];
  /** Readers of the journal that must catch up before it is condensed. One that returns false is dropped. */
  readonly followers = new Set<{ catchUp(): boolean }>();
  private readonly budget: Budget<Progress>;
  private readonly mostSteps: number;
  private polls = 0;
  /** The program that the run began on, and that program's newest generation at the time. */
  readonly root: Program;
  readonly firstGeneration: number;
  /** Steps taken, including any that were undone. */
  steps = 0;

  constructor(
    program: Program,
    private readonly options: RewriteOptions,
  ) {
    requireEditable(program);
    checkOption("steps", options.steps);
    this.program = this.root = program;
    this.firstGeneration = program.store.recorder.lastGeneration;
    this.mostSteps =
      options.steps ?? defaultSteps([program, ...(options.deep ? bodiesIn(program) : [])]);
    this.budget = new Budget(options, () => ({
      steps: this.steps,
      seconds: this.budget.seconds,
      size: program.size,
    }));
  }

  /** The time until its limit, which may be infinite. */
  get secondsLeft(): number {
    return Math.max(0, (this.options.seconds ?? Number.POSITIVE_INFINITY) - this.budget.seconds);
  }

  proceed(): boolean {
    const due = this.polls++ % POLLS_PER_CLOCK_READ === 0;
    if (due && !this.budget.proceed()) this.stop ??= this.budget.stop;
    return this.stop === undefined;
  }

  step(name: string, nodes: readonly NodeIndex[], edit: Edit): boolean {
    this.bound();
    return this.admits(nodes) && this.stepBy(name, nodes, edit);
  }

  /** Applies a match that has just been found, by its rule's script if it can. */
  take(match: Match): boolean {
    const { name, script } = match.rule as CompiledRule;
    if (!this.admits(match.nodes)) return false;
    const mayRun = script !== undefined && this.stop === undefined && this.steps < this.mostSteps;
    if (!mayRun || !script.run(this.program, name, match))
      return this.stepBy(name, match.nodes, editOf(match));
    this.steps++;
    this.kept.add(name);
    return true;
  }

  /** Whether the strategy may rewrite some nodes. */
  admits(nodes: readonly NodeIndex[]): boolean {
    return (
      this.regions.length === 0 ||
      this.regions.every((region) => region.admits(this.program, nodes))
    );
  }

  /** Some nodes, highest first, of which every match in the regions holds one; `undefined` if none are known. */
  seeds(): NodeIndex[] | undefined {
    const region = this.regions.findLast(({ seeds }) => seeds !== undefined);
    return region?.seeds?.(this.program)?.sort((a, b) => b - a);
  }

  /** Replaces a long journal with a snapshot, after the followers have read it. */
  private bound(): void {
    const { committer, store } = this.program;
    if (this.followers.size > 0 && store.recorder.isLong) {
      for (const follower of this.followers)
        if (!follower.catchUp()) this.followers.delete(follower);
    }
    committer.bound();
  }

  private call(strategy: (run: Run) => unknown): void {
    const outer = Runner.current;
    Runner.current = this;
    try {
      if (!(strategy(this) instanceof Promise)) return;
      throw new GraphError("async-transaction", "A strategy cannot be asynchronous.");
    } finally {
      Runner.current = outer;
    }
  }

  private stepBy(name: string, nodes: readonly NodeIndex[], edit: Edit): boolean {
    if (this.stop !== undefined) return false;
    if (this.steps >= this.mostSteps) {
      // The step is tried and undone, so that the run reports "budget" only if a step was really left.
      this.tentatively(() => {
        if (takeStep(this.program, name, nodes, edit)) this.stop = "budget";
        return false;
      });
      return false;
    }
    if (!takeStep(this.program, name, nodes, edit)) return false;
    this.steps++;
    this.kept.add(name);
    return true;
  }

  perform(strategy: Strategy): boolean {
    const before = this.kept.total;
    // A strategy may do much between two polls, so the next one reads the clock.
    this.polls = 0;
    if (!this.proceed()) return false;
    this.tentatively(() => {
      if (typeof strategy !== "function") saturate(this, strategy);
      else this.call(strategy);
      return true;
    });
    return this.kept.total > before;
  }

  tentatively(attempt: (tx: Transaction) => boolean): boolean {
    this.bound();
    return this.kept.attempt(() =>
      this.program.transact((tx) => {
        if (attempt(tx)) return true;
        tx.revert();
        return false;
      }),
    );
  }

  /** Runs `work` with another program as the run's own, under the same limits and for the same report. */
  within(program: Program, work: () => void): void {
    const outer = this.program;
    this.program = program;
    try {
      work();
    } finally {
      this.program = outer;
    }
  }

  report(withinLimits: Stop): Report {
    const { kept, stop } = this;
    const lastRules = stop === undefined ? [] : kept.last();
    return { applied: kept.total, byRule: kept.byName(), stop: stop ?? withinLimits, lastRules };
  }
}
