import { checkCopy, type NodeIndex } from "portloom/core";
import type { Change, Op, Program } from "portloom/program";
import { sumOfWeights } from "./weights.js";

/** What a program costs; lower is better. */
export interface Cost {
  /** The whole cost. Without `delta`, it is asked for after every move of a search. */
  total(program: Program): number;
  /** How much a change, which has just been made, added to the cost. It should look only near the change. */
  delta?(change: Change, program: Program): number;
  /**
   * The weight of each node, if `nodeCost` made this cost.
   * @internal
   */
  readonly weight?: (op: Op, data: unknown, node: NodeIndex, program: Program) => number;
}

/**
 * The cost that adds up a weight for each node, terminals apart. A weight that takes the node and
 * the program may read anything through those. It stays cheap while it keeps to that node and the
 * facts of its wires; otherwise every node is weighed after every move.
 */
export function nodeCost<
  Weight extends (op: Op, data: unknown, node: NodeIndex, program: Program) => number,
>(weight: Weight): Weight extends (op: Op, data: unknown) => number ? Required<Cost> : Cost;
export function nodeCost(
  given: (op: Op, data: unknown, node: NodeIndex, program: Program) => number,
): Cost {
  if (given.length > 2) return { total: sumOfWeights(given), weight: given };
  const weight = given as (op: Op, data: unknown) => number;
  const weigh = (op: Op, data: unknown): number => (op.terminal ? 0 : weight(op, data));
  return {
    weight,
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
export const SIZE: Required<Cost> = nodeCost(() => 1);

/** A smaller difference in cost is taken for rounding. */
export const COST_TOLERANCE = 1e-9;

/** Call before an edit. The result gives what the edit has added to the cost so far. */
export function meter(cost: Cost, program: Program): (change: () => Change) => number {
  const before = cost.delta === undefined ? cost.total(program) : 0;
  return (change) => cost.delta?.(change(), program) ?? cost.total(program) - before;
}
