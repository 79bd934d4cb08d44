import type { Graph } from "portloom/core";
import { type Path, pathAlong } from "../paths/path.js";
import { neighbours, nodes } from "../read.js";
import { type WeightOptions, weightOf } from "../weights.js";
import { strongComponents } from "./strong-components.js";

const ON_PATH = 1;
const LEFT = 2;

/** A path back to its own start that uses no edge twice, if there is one. O(nodes + edges). */
export function findCycle<Node extends number>(
  graph: Graph<Node>,
  options: WeightOptions = {},
): Path<Node> | undefined {
  const state = new Uint8Array(graph.nodeBound);
  const taken: number[] = [];
  for (const root of nodes(graph)) {
    if (state[root] === LEFT) continue;
    state[root] = ON_PATH;
    let arc = graph.firstArc(root, false);
    while (arc >= 0 || taken.length > 0) {
      if (arc < 0) {
        arc = taken.pop() as number;
        state[graph.arcHead(arc)] = LEFT;
      }
      const head = graph.arcHead(arc);
      if (state[head] === LEFT || (arc ^ 1) === taken.at(-1)) {
        arc = graph.nextArc(arc);
        continue;
      }
      taken.push(arc);
      if (state[head] === ON_PATH) {
        const first = taken.findIndex((step) => graph.arcHead(step ^ 1) === head);
        return pathAlong(graph, head, taken.slice(first), weightOf(graph, options));
      }
      state[head] = ON_PATH;
      arc = graph.firstArc(head, false);
    }
    state[root] = LEFT;
  }
  return undefined;
}

/** The nodes that lie on some cycle, in index order. O(nodes + edges). */
export function nodesOnCycles<Node extends number>(graph: Graph<Node>): Node[] {
  const onCycle = new Uint8Array(graph.nodeBound);
  for (const group of strongComponents(graph, !graph.directed)) {
    if (group.length === 1 && !neighbours(graph, group[0]).includes(group[0])) continue;
    for (const node of group) onCycle[node] = 1;
  }
  return nodes(graph).filter((node) => onCycle[node]);
}
