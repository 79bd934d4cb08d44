import { settle, sumBelow } from "./bottom-up.js";
import type { Choice, Problem } from "./problem.js";

const MOST_PASSES = 8;
/** One pass may visit this many classes for each unit of `Problem.size`. */
const VISITS = 100;
/** A relative gain below this is treated as rounding error. */
const ROUNDING = 1e-12;

/**
 * Lowers the cost of a choice, a class at a time. An option is judged by what it adds to the classes
 * that are in use already, less what it frees, so that terms come to share their parts.
 */
export function improved(problem: Problem, start: Choice): Choice {
  let best = start;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const { choice, gains } = new Pass(problem, best).run();
    best = choice;
    if (gains === 0) break;
  }
  return best;
}

class Pass {
  readonly choice: Choice;
  gains = 0;
  /** By class: how many roots and options in use need it. */
  private readonly references: Int32Array;
  /** By class: a rank at least that of each class that it needs. Ranks bound the search for a cycle. */
  private readonly ranks: Int32Array;
  private visits: number;

  constructor(
    private readonly problem: Problem,
    start: Choice,
  ) {
    // The classes in use keep their options and are free, so the others settle on what adds least.
    const used = problem.used(start);
    const { choice, order } = settle(problem, (option, { costs }) => {
      const home = problem.homes[option];
      if (used.has(home)) return start[home] === option ? 0 : undefined;
      return problem.weights[option] + sumBelow(problem, option, costs);
    });
    this.choice = choice;
    this.ranks = order;
    this.references = new Int32Array(choice.length);
    this.visits = VISITS * problem.size;
    for (const root of problem.roots)
      if (this.references[root]++ === 0) this.count(choice[root], 1);
  }

  run(): this {
    const { problem, choice, references } = this;
    for (const [home, options] of problem.options.entries()) {
      for (const option of options) {
        if (references[home] === 0 || this.visits < 0) break;
        if (option !== choice[home] && problem.needs[option].every((need) => choice[need] >= 0))
          this.attempt(home, option);
      }
    }
    return this;
  }

  private attempt(home: number, option: number): void {
    const current = this.choice[home];
    const added = this.count(option, 1);
    const freed = this.count(current, -1);
    if (added < freed * (1 - ROUNDING) && this.rankBelow(option, home)) {
      this.choice[home] = option;
      this.gains++;
    } else {
      this.count(current, 1);
      this.count(option, -1);
    }
  }

  /**
   * Adds or removes an option's references. Returns its weight plus that of the classes which thereby come
   * into use or fall out of it.
   */
  private count(option: number, change: 1 | -1): number {
    const { problem, references, choice } = this;
    const turningPoint = change === 1 ? 1 : 0;
    const pending = [option];
    let sum = 0;
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      sum += problem.weights[next];
      this.visits -= problem.needs[next].length;
      for (const need of problem.needs[next]) {
        references[need] += change;
        if (references[need] === turningPoint) pending.push(choice[need]);
      }
    }
    return sum;
  }

  /** Lowers ranks so that `home` can take an option. Returns false if taking it would close a cycle. */
  private rankBelow(option: number, home: number): boolean {
    const { problem, ranks, choice } = this;
    const isHigh = (need: number): boolean => ranks[need] >= ranks[home];
    const reached = new Set(problem.needs[option].filter(isHigh));
    for (const next of reached) {
      if (next === home) return false;
      this.visits -= problem.needs[choice[next]].length;
      for (const need of problem.needs[choice[next]]) if (isHigh(need)) reached.add(need);
    }
    for (const next of reached) ranks[next] = ranks[home];
    return true;
  }
}
