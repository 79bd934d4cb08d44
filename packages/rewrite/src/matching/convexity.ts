import type { NodeIndex, PortIndex } from "portloom/core";
import { closesLoops, type Program } from "portloom/program";
import { FEW_READERS, type HubIndex } from "./hubs.js";

const FIRST_BUDGET = 32;
const UNFINISHED = -2;
const NOT_FOUND = -1;

/**
 * Finds one of `targets` that a path from one of `origins` reaches by links that cannot close a loop.
 *
 * Ranks confine the search to the nodes between the two sets, and usually end it before it starts. It goes
 * backwards and forwards in turn under a growing budget, so it costs about as much as the cheaper direction.
 * From a hub both directions are expensive, so `hubs` caches the nodes that the hub does not reach.
 */
export function reachedTarget(
  program: Program,
  origins: readonly NodeIndex[],
  targets: readonly NodeIndex[],
  hubs?: HubIndex,
): NodeIndex | undefined {
  let lowest = Number.POSITIVE_INFINITY;
  for (const node of origins) lowest = Math.min(lowest, program.rank(node));
  let highest = Number.NEGATIVE_INFINITY;
  for (const node of targets) highest = Math.max(highest, program.rank(node));
  if (highest <= lowest) return undefined;

  const hub = hubs && origins.find((node) => isHub(program, node));
  for (let budget = FIRST_BUDGET; ; budget *= 4) {
    const isLongFromHub = hub !== undefined && budget > FIRST_BUDGET;
    if (isLongFromHub && origins.length > 1) {
      const others = origins.filter((node) => node !== hub);
      return (
        reachedTarget(program, [hub], targets, hubs) ??
        reachedTarget(program, others, targets, hubs)
      );
    }
    const unreached = isLongFromHub ? hubs?.unreachedFrom(hub) : undefined;
    let found = searchBackwards(program, origins, targets, lowest, budget, unreached);
    if (found === UNFINISHED) found = searchForwards(program, origins, targets, highest, budget);
    if (found !== UNFINISHED) return found === NOT_FOUND ? undefined : (found as NodeIndex);
  }
}

function isHub({ store: { storage } }: Program, node: NodeIndex): boolean {
  for (let index = storage.numOutputs(node) - 1; index >= 0; index--) {
    if (storage.readerCount(storage.firstOutput(node) + index) > FEW_READERS) return true;
  }
  return false;
}

/** Stops at the nodes in `unreached`, and adds to them if it finds nothing. */
function searchBackwards(
  program: Program,
  origins: readonly NodeIndex[],
  targets: readonly NodeIndex[],
  lowest: number,
  budget: number,
  unreached: Set<NodeIndex> | undefined,
): number {
  const { graph } = program;
  const seen = new Set<NodeIndex>();
  for (const target of targets) {
    const pending = [target];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (origins.includes(node)) return target;
      if (seen.has(node) || unreached?.has(node)) continue;
      if (seen.add(node).size > budget) return UNFINISHED;
      if (program.rank(node) <= lowest) continue;
      for (let index = graph.numInputs(node) - 1; index >= 0; index--) {
        const source = graph.inputNeighbour(node, index);
        if (source !== undefined && !closesLoops(program.op(node), index)) pending.push(source);
      }
    }
  }
  if (unreached !== undefined) for (const node of seen) unreached.add(node);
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
