import { COST_TOLERANCE, type Cost, meter, SIZE } from "../search/cost.js";
import type { Strategy } from "./run.js";

/** Repeats a strategy until it keeps no step. A list of rules does that by itself. */
export function fixpoint(strategy: Strategy): Strategy {
  return (run) => {
    while (run.perform(strategy));
  };
}

/** Runs each strategy in turn. */
export function sequence(...strategies: Strategy[]): Strategy {
  return (run) => {
    for (const strategy of strategies) run.perform(strategy);
  };
}

/** Runs strategies in turn until one keeps a step. */
export function firstOf(...strategies: Strategy[]): Strategy {
  return (run) => {
    strategies.some((strategy) => run.perform(strategy));
  };
}

/** Runs a strategy, and undoes it unless the cost fell. The default cost is the number of nodes. */
export function keepIfCheaper(strategy: Strategy, cost: Cost = SIZE): Strategy {
  return (run) => {
    const measure = meter(cost, run.program);
    run.tentatively((tx) => run.perform(strategy) && measure(() => tx.change()) < -COST_TOLERANCE);
  };
}
