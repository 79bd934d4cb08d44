import type { NodeIndex, PortIndex } from "portloom/core";
import { closesLoops, type Program } from "portloom/program";

const FIRST_BUDGET = 32;
const UNFINISHED = -2;
const NOT_FOUND = -1;

/**
 * Finds one of `targets` that a path from one of `origins` reaches by links that cannot close a loop.
 *
 * Ranks confine the search to the nodes between the two sets, and usually end it before it starts.
 * It goes backwards and forwards in turn, so it costs about as much as the cheaper direction.
 */
export function reachedTarget(
  program: Program,
  origins: readonly NodeIndex[],
  targets: readonly NodeIndex[],
): NodeIndex | undefined {
  let lowest = Number.POSITIVE_INFINITY;
  for (const node of origins) lowest = Math.min(lowest, program.rank(node));
  let highest = Number.NEGATIVE_INFINITY;
  for (const node of targets) highest = Math.max(highest, program.rank(node));
  if (highest <= lowest) return undefined;

  for (let budget = FIRST_BUDGET; ; budget *= 4) {
    let found = searchBackwards(program, origins, targets, lowest, budget);
    if (found === UNFINISHED) found = searchForwards(program, origins, targets, highest, budget);
    if (found !== UNFINISHED) return found === NOT_FOUND ? undefined : (found as NodeIndex);
  }
}

function searchBackwards(
  program: Program,
  origins: readonly NodeIndex[],
  targets: readonly NodeIndex[],
  lowest: number,
  budget: number,
): number {
  const { graph } = program;
  const seen = new Set<NodeIndex>();
  for (const target of targets) {
    const pending = [target];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (origins.includes(node)) return target;
      if (program.rank(node) <= lowest || seen.has(node)) continue;
      if (seen.add(node).size > budget) return UNFINISHED;
      for (let index = graph.numInputs(node) - 1; index >= 0; index--) {
        const source = graph.inputNeighbour(node, index);
        if (source !== undefined && !closesLoops(program.op(node), index)) pending.push(source);
      }
    }
  }
  return NOT_FOUND;
}

function searchForwards(
  program: Program,
  origins: readonly NodeIndex[],
  targets: readonly NodeIndex[],
  highest: number,
  budget: number,
): number {
  const { graph } = program;
  const seen = new Set<NodeIndex>();
  const pending = [...origins];
  let links = 0;
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (targets.includes(node)) return node;
    if (program.rank(node) >= highest || seen.has(node)) continue;
    seen.add(node);
    for (let index = graph.numOutputs(node) - 1; index >= 0; index--) {
      let reader = graph.portLink(graph.output(node, index) as PortIndex);
      for (; reader !== undefined; reader = graph.nextReader(reader)) {
        if (++links > budget) return UNFINISHED;
        if (!program.store.closesLoops(reader)) pending.push(graph.portNode(reader) as NodeIndex);
      }
    }
  }
  return NOT_FOUND;
}
