// Greedy choices, made from the leaves up. A class is settled only after the classes that its option needs,
// so no such choice has a cycle.
import { MinHeap } from "portloom/core";
import type { Choice, Problem } from "./problem.js";

/** Counting shared classes once may visit this many classes for each unit of `Problem.size`. */
const VISITS = 400;

/** A choice, with each class's cost and its place in the order of settling. */
export interface Settled {
  readonly choice: Choice;
  readonly costs: Float64Array;
  readonly order: Int32Array;
}

/**
 * Settles the classes cheapest first, as Dijkstra's algorithm does. `price` is called for an option once all
 * the classes that it needs are settled, and returns `undefined` to rule the option out.
 */
export function settle(
  problem: Problem,
  price: (option: number, settled: Settled) => number | undefined,
): Settled {
  const { options, readers, homes, needs } = problem;
  const settled = {
    choice: new Int32Array(options.length).fill(-1),
    costs: new Float64Array(options.length).fill(Number.POSITIVE_INFINITY),
    order: new Int32Array(options.length).fill(-1),
  };
  const { choice, costs, order } = settled;
  const waiting = needs.map(({ length }) => length);
  const queue = new MinHeap();
  const offer = (option: number): void => {
    const home = homes[option];
    const cost = order[home] < 0 ? price(option, settled) : undefined;
    if (cost === undefined || (choice[home] >= 0 && cost >= costs[home])) return;
    choice[home] = option;
    costs[home] = cost;
    queue.push(home, cost);
  };
  for (const [option, count] of waiting.entries()) if (count === 0) offer(option);
  for (let home = queue.pop(), count = 0; home !== undefined; home = queue.pop()) {
    if (order[home] >= 0) continue;
    order[home] = count++;
    for (const reader of readers[home]) if (--waiting[reader] === 0) offer(reader);
  }
  return settled;
}

/** The sum of the costs of what an option needs. */
export function sumBelow({ needs }: Problem, option: number, costs: Float64Array): number {
  let sum = 0;
  for (const need of needs[option]) sum += costs[need];
  return sum;
}

function mostBelow({ needs }: Problem, option: number, costs: Float64Array): number {
  let most = 0;
  for (const need of needs[option]) most = Math.max(most, costs[need]);
  return most;
}

/** The oldest e-node of each class, which gives the original program or a part of it. */
export function oldest(problem: Problem): Choice {
  return settle(problem, (option) => problem.nodes[option]).choice;
}

/** Minimises the weight of each class's heaviest path to a leaf. That is a lower bound on any term's cost. */
export function shallowest(problem: Problem): Settled {
  return settle(
    problem,
    (option, { costs }) => problem.weights[option] + mostBelow(problem, option, costs),
  );
}

/** The cheapest term for each class by itself, with shared classes counted once while that is affordable. */
export function cheapestAlone(problem: Problem): Choice {
  const { needs, weights, homes } = problem;
  const cone = new Cone(problem);
  return settle(problem, (option, { choice, costs }) => {
    const least = weights[option] + mostBelow(problem, option, costs);
    if (needs[option].length < 2 || least >= costs[homes[option]]) return least;
    return cone.visits > 0
      ? cone.weigh(option, choice)
      : weights[option] + sumBelow(problem, option, costs);
  }).choice;
}

/**
 * The classes below the option that was weighed last. If the next option needs that one, as in a chain, the
 * cone is extended and not computed again.
 */
class Cone {
  visits: number;
  private readonly marks: Int32Array;
  private mark = 0;
  private top = -1;
  private sum = 0;

  constructor(private readonly problem: Problem) {
    this.marks = new Int32Array(problem.options.length);
    this.visits = VISITS * problem.size;
  }

  /** The cost of an option with all that it needs, each class counted once. */
  weigh(option: number, choice: Choice): number {
    if (this.top < 0 || !this.extend(option, choice)) {
      this.mark++;
      this.top = -1;
      this.sum = 0;
      this.extend(option, choice);
    }
    this.top = option;
    return this.sum;
  }

  /** Adds what an option needs to the cone. Returns whether that includes `top`, the option weighed last. */
  private extend(option: number, choice: Choice): boolean {
    const { problem, marks, mark, top } = this;
    const pending = [option];
    let isAbove = false;
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      isAbove ||= next === top;
      if (next === top) continue;
      this.sum += problem.weights[next];
      this.visits -= problem.needs[next].length;
      for (const need of problem.needs[next]) {
        if (marks[need] !== mark) pending.push(choice[need]);
        marks[need] = mark;
      }
    }
    return isAbove;
  }
}
