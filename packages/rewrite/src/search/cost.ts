import { checkCopy } from "portloom/core";
import type { Change, Op, Program } from "portloom/program";

/** What a program costs; lower is better. */
export interface Cost {
  /** The whole cost. It is asked for at the start and the end of a search. */
  total(program: Program): number;
  /** How much a change, which has just been made, added to the cost. It should be as local. */
  delta(change: Change, program: Program): number;
}

/** The cost that adds up a weight for each node, terminals apart. */
export function nodeCost(weight: (op: Op, data: unknown) => number): Cost {
  const weigh = (op: Op, data: unknown): number => (op.terminal ? 0 : weight(op, data));
  return {
    total(program) {
      checkCopy(program);
      let sum = 0;
      for (const node of program.graph.nodes()) sum += weigh(program.op(node), program.data(node));
      return sum;
    },
    delta({ added, removed, updated }, program) {
      let sum = 0;
      for (const node of added) sum += weigh(program.op(node), program.data(node));
      for (const { op, data } of removed) sum -= weigh(op, data);
      for (const { node, op, data } of updated)
        sum += weigh(op, program.data(node)) - weigh(op, data);
      return sum;
    },
  };
}

/** The default cost: the number of nodes. */
export const SIZE: Cost = nodeCost(() => 1);

/** A smaller difference in cost is taken for rounding. */
export const COST_TOLERANCE = 1e-9;
