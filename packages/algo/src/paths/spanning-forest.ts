import { type Graph, MinHeap } from "portloom/core";
import { nodes } from "../read.js";
import { undirected } from "../views/direction.js";
import { type WeightOptions, weightOf } from "../weights.js";

/** The cheapest edges that keep each component joined, whatever their direction. O(edges × log edges). */
export function minimumSpanningForest<Node extends number>(
  graph: Graph<Node>,
  options: WeightOptions = {},
): number[] {
  const weight = weightOf(graph, options);
  const bothWays = undirected(graph);
  const joined = new Uint8Array(graph.nodeBound);
  const frontier = new MinHeap();
  const forest: number[] = [];
  const join = (node: Node): void => {
    joined[node] = 1;
    for (let arc = bothWays.firstArc(node, false); arc >= 0; arc = bothWays.nextArc(arc)) {
      if (!joined[bothWays.arcHead(arc)]) frontier.push(arc, weight(arc >> 1));
    }
  };
  for (const root of nodes(graph)) {
    if (!joined[root]) join(root);
    for (let arc = frontier.pop(); arc !== undefined; arc = frontier.pop()) {
      const head = bothWays.arcHead(arc);
      if (joined[head]) continue;
      forest.push(arc >> 1);
      join(head);
    }
  }
  return forest;
}
