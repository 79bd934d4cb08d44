import type { Graph } from "portloom/core";
import { NodeMarks } from "../marks.js";
import { type WeightOptions, weightOf } from "../weights.js";
import { type Path, PathTree, type ShortestPaths } from "./path.js";

/** Checks for a cycle are spaced so that they cost little beside the work between them. */
const VISITS_PER_CHECKED_NODE = 4;

/** The cheapest paths, or else a negative cycle, because of which there are none. */
export type BellmanFordResult<Node extends number = number> =
  | { readonly paths: ShortestPaths<Node>; readonly negativeCycle?: undefined }
  | { readonly paths?: undefined; readonly negativeCycle: Path<Node> };

/**
 * The cheapest paths from a start where weights may be negative. An undirected edge of negative
 * weight is a negative cycle, there and back. O(nodes × edges) of those reached, at worst.
 */
export function bellmanFord<Node extends number>(
  graph: Graph<Node>,
  start: NoInfer<Node>,
  options: WeightOptions = {},
): BellmanFordResult<Node> {
  const weight = weightOf(graph, options);
  const tree = new PathTree(graph, weight, start);
  const reached = [start];
  const queued = new NodeMarks(graph);
  let sinceCheck = 0;
  for (let round = [start]; round.length > 0; ) {
    const next: Node[] = [];
    for (const node of round) {
      queued.set(node, 0);
      const base = tree.cost(node);
      for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
        const head = graph.arcHead(arc);
        const known = tree.cost(head);
        const cost = base + weight(arc >> 1);
        if (cost >= known) continue;
        if (known === Number.POSITIVE_INFINITY) reached.push(head);
        tree.reach(head, cost, arc);
        if (queued.get(head) !== 0) continue;
        queued.set(head, 1);
        next.push(head);
      }
    }
    sinceCheck += round.length;
    round = next;
    if (sinceCheck < VISITS_PER_CHECKED_NODE * reached.length && round.length > 0) continue;
    sinceCheck = 0;
    const looped = nodeOnLoop(graph, tree, reached);
    if (looped !== undefined) return { negativeCycle: tree.trace(looped) };
  }
  return { paths: tree };
}

/** A node on a cycle of predecessor arcs, if there is one. Such a cycle is always negative. */
function nodeOnLoop<Node extends number>(
  graph: Graph<Node>,
  tree: PathTree<Node>,
  reached: readonly Node[],
): Node | undefined {
  const metOnWalk = new NodeMarks(graph);
  for (let walk = 1; walk <= reached.length; walk++) {
    let node = reached[walk - 1];
    for (
      ;
      metOnWalk.get(node) === 0 && tree.arcTo(node) >= 0;
      node = graph.arcHead(tree.arcTo(node) ^ 1)
    )
      metOnWalk.set(node, walk);
    if (metOnWalk.get(node) === walk) return node;
  }
  return undefined;
}
