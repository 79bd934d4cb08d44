import { Budget, type Limits } from "portloom/core";
import type { Program } from "portloom/program";
import type { Rule } from "../rules/rule.js";
import { type SearchOptions, search } from "../search/search.js";
import { Pacer } from "./pacer.js";
import type { Progress, Report } from "./report.js";
import { rewrite } from "./rewrite.js";
import { defaultSteps, type Strategy } from "./run.js";

/** How hard a domain's optimiser works. */
export type Effort = "fast" | "default" | "max";

/**
 * Several runs on one program, under one set of limits and with one report. Each stage commits by itself and
 * the event loop runs between stages, so abort signals take effect and no journal grows long.
 */
export class Stages {
  private readonly byRule = new Map<string, number>();
  private readonly budget: Budget<Progress>;
  private readonly pacer = new Pacer();
  private applied = 0;

  constructor(
    private readonly program: Program,
    private readonly limits: Limits<Progress> = {},
  ) {
    this.budget = new Budget(limits, () => ({
      steps: this.applied,
      seconds: this.budget.seconds,
      size: program.size,
    }));
  }

  /** Whether no limit has been met. */
  proceed(): boolean {
    return this.budget.proceed();
  }

  /** Runs a strategy within the limits. It has no limit on steps, so it must end by itself. */
  async rewrite(strategy: Strategy): Promise<void> {
    this.record(rewrite(this.program, strategy, { ...this.remaining(), steps: Infinity }));
    if (this.pacer.isDue()) await this.pacer.pause();
  }

  /** Runs a strategy to its end whatever the limits, for work that cannot be left half done. */
  complete(strategy: Strategy): void {
    this.record(rewrite(this.program, strategy, { steps: Infinity }));
  }

  /** Searches within the limits. */
  async search(rules: readonly Rule[], options: Omit<SearchOptions, keyof Limits>): Promise<void> {
    const steps = options.steps ?? defaultSteps([this.program]);
    this.record(await search(this.program, rules, { ...options, ...this.remaining(), steps }));
  }

  /** What the stages have done so far. */
  report(): Report {
    const { applied, byRule, budget } = this;
    return { applied, byRule: new Map(byRule), stop: budget.stop ?? "done", lastRules: [] };
  }

  private remaining(): Limits<Progress> {
    const { seconds = Infinity, signal } = this.limits;
    const left = Math.max(0, seconds - this.budget.seconds);
    return { seconds: left, signal, onProgress: () => void this.proceed() };
  }

  private record({ applied, byRule }: Report): void {
    this.applied += applied;
    for (const [name, count] of byRule) this.byRule.set(name, (this.byRule.get(name) ?? 0) + count);
    this.proceed();
  }
}
