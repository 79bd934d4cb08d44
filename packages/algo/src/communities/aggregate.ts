import type { Graph } from "portloom/core";
import { EdgeGraph } from "../graphs/index.js";
import type { WeightOptions } from "../weights.js";
import { membershipOf, type Partition, weighEdges } from "./input.js";

/**
 * A new graph whose node `i` holds the members of community `i`. The edges between two communities
 * become one, whose data is their summed weight, and those inside one become a self-loop. O(V + E).
 */
export function aggregate<Node extends number>(
  graph: Graph<Node>,
  partition: Partition<NoInfer<Node>>,
  options: WeightOptions = {},
): EdgeGraph<Node[], number> {
  const membership = membershipOf(graph, partition);
  const rows: (Map<number, number> | undefined)[] = partition.map(() => undefined);
  weighEdges(graph, options, (source, target, weight) => {
    let from = membership[source];
    let to = membership[target];
    if (!graph.directed && to < from) [from, to] = [to, from];
    const row = rows[from] ?? new Map<number, number>();
    rows[from] = row.set(to, (row.get(to) ?? 0) + weight);
  });

  const summary = new EdgeGraph<Node[], number>({ directed: graph.directed });
  for (const members of partition) summary.addNode([...members]);
  rows.forEach((row, from) => {
    for (const [to, weight] of row ?? []) summary.addEdge(from, to, weight);
  });
  return summary;
}
