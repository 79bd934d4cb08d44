// Choices that are made from the leaves up. A class is settled only after those that its option needs, so
// none of them has a cycle.
import { MinHeap } from "portloom/core";
import type { Choice, Problem } from "./problem.js";

/** For each unit of a problem's size, how many classes may be visited to count shared ones once. */
const VISITS = 400;

/** A choice, with what each class came to and when it was settled. */
export interface Settled {
  readonly choice: Choice;
  readonly costs: Float64Array;
  readonly order: Int32Array;
}

/**
 * Settles the classes cheapest first, as Dijkstra's algorithm does. `price` is asked about an option once
 * all that it needs is settled, and gives nothing to pass it over.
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

/** The lightest paths. No term of a class can cost less than its figure here. */
export function shallowest(problem: Problem): Settled {
  return settle(
    problem,
    (option, { costs }) => problem.weights[option] + mostBelow(problem, option, costs),
  );
}

/** The cheapest term for each class by itself, with shared classes counted once while that is affordable. */
export function cheapestAlone(problem: Problem): Choice {
  const { needs, weights, homes } = problem;
  const seenBy = new Int32Array(problem.options.length).fill(-1);
  let visits = VISITS * problem.size;
  return settle(problem, (option, { choice, costs }) => {
    const least = weights[option] + mostBelow(problem, option, costs);
    if (needs[option].length < 2 || least >= costs[homes[option]]) return least;
    if (visits < 0) return weights[option] + sumBelow(problem, option, costs);
    let sum = 0;
    const pending = [option];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      sum += weights[next];
      visits -= needs[next].length;
      for (const need of needs[next]) {
        if (seenBy[need] !== option) pending.push(choice[need]);
        seenBy[need] = option;
      }
    }
    return sum;
  }).choice;
}
