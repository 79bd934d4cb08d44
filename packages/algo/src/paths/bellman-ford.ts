import type { Graph } from "portloom/core";
import { type WeightOptions, weightOf } from "../weights.js";
import { type Path, PathTree, type ShortestPaths } from "./path.js";

/** The cheapest paths, or else a negative cycle, because of which there are none. */
export type BellmanFordResult<Node extends number = number> =
  | { readonly paths: ShortestPaths<Node>; readonly negativeCycle?: undefined }
  | { readonly paths?: undefined; readonly negativeCycle: Path<Node> };

/**
 * The cheapest paths from a start where weights may be negative. An undirected edge of negative
 * weight is a negative cycle, there and back. O(nodes × edges) at worst.
 */
export function bellmanFord<Node extends number>(
  graph: Graph<Node>,
  start: NoInfer<Node>,
  options: WeightOptions = {},
): BellmanFordResult<Node> {
  const weight = weightOf(graph, options);
  const tree = new PathTree(graph, weight, start);
  const { costs, arcs } = tree.toArrays();
  const queued = new Uint8Array(graph.nodeBound);
  let sinceCheck = 0;
  for (let round = [start]; round.length > 0; ) {
    const next: Node[] = [];
    for (const node of round) {
      queued[node] = 0;
      for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
        const head = graph.arcHead(arc);
        const cost = costs[node] + weight(arc >> 1);
        if (cost >= costs[head]) continue;
        costs[head] = cost;
        arcs[head] = arc;
        if (!queued[head]) next.push(head);
        queued[head] = 1;
      }
    }
    // Checks are spaced so that they cost no more than the work between them.
    sinceCheck += round.length;
    round = next;
    if (sinceCheck < graph.nodeBound && round.length > 0) continue;
    sinceCheck = 0;
    const looped = nodeOnLoop(graph, arcs);
    if (looped !== undefined) return { negativeCycle: tree.trace(looped) };
  }
  return { paths: tree };
}

/** A node on a cycle of predecessor arcs, if there is one. Such a cycle is always negative. */
function nodeOnLoop<Node extends number>(graph: Graph<Node>, arcs: Int32Array): Node | undefined {
  const metFrom = new Int32Array(arcs.length).fill(-1);
  for (let first = 0; first < arcs.length; first++) {
    let node = first as Node;
    for (; metFrom[node] < 0 && arcs[node] >= 0; node = graph.arcHead(arcs[node] ^ 1))
      metFrom[node] = first;
    if (metFrom[node] === first) return node;
  }
  return undefined;
}
