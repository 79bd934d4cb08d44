import { type Graph, MinHeap } from "portloom/core";
import { AlgoError, requireNode } from "../errors.js";
import { NodeMarks } from "../marks.js";
import { type WeightOptions, weightOf } from "../weights.js";
import { type Path, PathTree, type ShortestPaths } from "./path.js";

/** What `shortestPath` takes. */
export interface ShortestPathOptions<Node extends number = number> extends WeightOptions {
  /** Makes the search A*: a node's remaining cost, which must never be overestimated. */
  readonly estimate?: (node: Node) => number;
}

/** The paths with the fewest edges from a start; each edge costs 1. O(nodes + edges). */
export function breadthFirstPaths<Node extends number>(
  graph: Graph<Node>,
  start: NoInfer<Node>,
): ShortestPaths<Node> {
  const tree = new PathTree(graph, () => 1, start);
  const queue = [start];
  for (const node of queue) {
    const cost = tree.cost(node) + 1;
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
      const head = graph.arcHead(arc);
      if (tree.cost(head) !== Number.POSITIVE_INFINITY) continue;
      tree.reach(head, cost, arc);
      queue.push(head);
    }
  }
  return tree;
}

/**
 * The cheapest paths from a start to every node, by Dijkstra's search. Refuses a negative weight
 * that it meets. O(edges × log nodes).
 */
export function shortestPaths<Node extends number>(
  graph: Graph<Node>,
  start: NoInfer<Node>,
  options: WeightOptions = {},
): ShortestPaths<Node> {
  const weight = weightOf(graph, options);
  const tree = new PathTree(graph, weight, start);
  search(graph, tree, start, weight, undefined, undefined);
  return tree;
}

/**
 * The cheapest path to a node, or to any that passes a test: Dijkstra's search, or A* if given an
 * estimate. It stops at the goal, and refuses a negative weight met before. O(edges × log nodes).
 */
export function shortestPath<Node extends number>(
  graph: Graph<Node>,
  start: NoInfer<Node>,
  goal: NoInfer<Node> | ((node: Node) => boolean),
  options: ShortestPathOptions<Node> = {},
): Path<Node> | undefined {
  if (typeof goal !== "function") requireNode(graph, goal);
  const isGoal = typeof goal === "function" ? goal : (node: Node): boolean => node === goal;
  const weight = weightOf(graph, options);
  const tree = new PathTree(graph, weight, start);
  const end = search(graph, tree, start, weight, isGoal, options.estimate);
  return end === undefined ? undefined : tree.trace(end);
}

function search<Node extends number>(
  graph: Graph<Node>,
  tree: PathTree<Node>,
  start: Node,
  weight: (edge: number) => number,
  isGoal: ((node: Node) => boolean) | undefined,
  estimate: ((node: Node) => number) | undefined,
): Node | undefined {
  const settled = new NodeMarks(graph);
  const heap = new MinHeap<Node>();
  for (let node: Node | undefined = start; node !== undefined; node = heap.pop()) {
    if (settled.get(node)) continue;
    settled.set(node, 1);
    if (isGoal?.(node)) return node;
    const base = tree.cost(node);
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
      const step = weight(arc >> 1);
      if (step < 0) refuseWeight(step, arc >> 1);
      const head = graph.arcHead(arc);
      const cost = base + step;
      if (cost >= tree.cost(head)) continue;
      tree.reach(head, cost, arc);
      // An inconsistent estimate can settle a node too early, so the node is reopened.
      if (estimate !== undefined) settled.set(head, 0);
      const rest = estimate === undefined ? 0 : estimate(head);
      if (Number.isNaN(rest))
        throw new AlgoError("invalid-argument", `The estimate for node ${head} is NaN.`);
      heap.push(head, cost + Math.max(rest, 0));
    }
  }
  return undefined;
}

function refuseWeight(weight: number, edge: number): never {
  const message = `Edge ${edge} has the negative weight ${weight}. Use bellmanFord.`;
  throw new AlgoError("negative-weight", message, edge);
}
