import type { NodeIndex } from "portloom/core";
import { closesLoops, type Op } from "./ops/op.js";
import type { Program } from "./program.js";

/**
 * The weight of the heaviest path through a program. By default a node weighs 1, and one without inputs, such
 * as a constant, weighs 0. Terminals never weigh anything. A path ends before a stateful node and starts anew
 * at it, so by default that weighs 0 too. A path also ends at a link of a cyclic type.
 */
export function depth(
  program: Program,
  weight: (op: Op) => number = (op) => (op.state ? 0 : Math.min(op.inputs.length, 1)),
): number {
  const { graph } = program;
  const levels = new Float64Array(graph.nodeBound);
  let deepest = 0;
  for (const node of program.order(undefined, { loops: true })) {
    const op = program.op(node);
    let level = 0;
    for (let index = 0; index < op.inputs.length; index++) {
      if (closesLoops(op, index)) continue;
      const source = graph.inputNeighbour(node, index) as NodeIndex;
      level = Math.max(level, levels[source]);
    }
    levels[node] = level + (op.terminal === undefined ? weight(op) : 0);
    deepest = Math.max(deepest, levels[node]);
  }
  return deepest;
}
