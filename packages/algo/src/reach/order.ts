import { CycleError, type Graph, type NodeIndex } from "portloom/core";
import { AlgoError, requireNode } from "../errors.js";
import { NodeMarks } from "../marks.js";
import { type Path, PathTree } from "../paths/path.js";
import { nodes } from "../read.js";
import { filtered } from "../views/filtered.js";
import { type WeightOptions, weightOf } from "../weights.js";
import { findCycle } from "./cycles.js";
import { flood } from "./relatives.js";

/** Hands out each node once all that lead to it are complete. */
export interface Schedule<Node extends number = number> {
  /** A node that is ready, or `undefined` if none is until more are completed. */
  take(): Node | undefined;
  /** Reports that a node which was taken is done. */
  complete(node: Node): void;
  /** How many nodes are not yet complete. */
  readonly remaining: number;
}

/** Every node, before those it leads to. Throws a `CycleError`. O(nodes + edges). */
export function topologicalOrder<Node extends number>(graph: Graph<Node>): Node[] {
  return sort(graph, nodes(graph));
}

/**
 * A topological order in which several nodes can be under way at once, over the whole graph or
 * over `starts` and their descendants. Throws a `CycleError` at once. O(nodes + edges) in all.
 */
export function schedule<Node extends number>(
  graph: Graph<Node>,
  starts: Iterable<NoInfer<Node>> = nodes(graph),
): Schedule<Node> {
  const roots = [...new Set(starts)];
  for (const root of roots) requireNode(graph, root);
  const members = sort(graph, flood(graph, roots, new NodeMarks(graph)));
  const waiting = countIncoming(graph, members);
  const ready = members.filter((node) => waiting.get(node) === 0);
  const underWay = new Set<Node>();
  let taken = 0;
  return {
    take(): Node | undefined {
      if (taken === ready.length) return undefined;
      underWay.add(ready[taken]);
      return ready[taken++];
    },
    complete(node: Node): void {
      if (!underWay.delete(node)) {
        throw new AlgoError(
          "invalid-argument",
          `Node ${node} was not taken, or is already complete.`,
        );
      }
      release(graph, node, waiting, ready);
    },
    get remaining(): number {
      return members.length - taken + underWay.size;
    },
  };
}

/**
 * The costliest path between any two nodes. It leads from a source to a sink unless negative weights
 * make a part of it cost more, and may then be a single node. Throws a `CycleError`.
 * O(nodes + edges).
 */
export function criticalPath<Node extends number>(
  graph: Graph<Node>,
  options: WeightOptions = {},
): Path<Node> | undefined {
  const weight = weightOf(graph, options);
  const tree = new PathTree(graph, weight);
  const { costs, arcs } = tree.toArrays();
  const isSink = (node: Node): boolean => graph.firstArc(node, false) < 0;
  let end: Node | undefined;
  for (const node of topologicalOrder(graph)) {
    // A path does better to start here than to arrive at a loss.
    if (arcs[node] < 0 || costs[node] < 0) {
      costs[node] = 0;
      arcs[node] = -1;
    }
    if (end === undefined || costs[node] > costs[end]) end = node;
    else if (costs[node] === costs[end] && isSink(node) && !isSink(end)) end = node;
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
      const head = graph.arcHead(arc);
      const cost = costs[node] + weight(arc >> 1);
      if (arcs[head] >= 0 && cost <= costs[head]) continue;
      costs[head] = cost;
      arcs[head] = arc;
    }
  }
  return end === undefined ? undefined : tree.trace(end);
}

/** Kahn's sort of nodes that include all their own descendants. */
function sort<Node extends number>(graph: Graph<Node>, members: Node[]): Node[] {
  if (!graph.directed)
    throw new AlgoError("needs-directed", "Only a directed graph has a topological order.");
  const waiting = countIncoming(graph, members);
  const order = members.filter((node) => waiting.get(node) === 0);
  for (let at = 0; at < order.length; at++) release(graph, order[at], waiting, order);
  if (order.length === members.length) return order;
  const stuck = filtered(graph, { node: (node) => waiting.get(node) > 0 });
  const cycle = findCycle(stuck, { weight: () => 1 }) as Path;
  throw new CycleError(cycle.nodes.slice(0, -1) as NodeIndex[]);
}

function countIncoming<Node extends number>(graph: Graph<Node>, tails: Node[]): NodeMarks {
  const counts = new NodeMarks(graph);
  for (const node of tails) {
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc))
      counts.add(graph.arcHead(arc), 1);
  }
  return counts;
}

function release<Node extends number>(
  graph: Graph<Node>,
  node: Node,
  waiting: NodeMarks,
  ready: Node[],
): void {
  for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
    const head = graph.arcHead(arc);
    if (waiting.add(head, -1) === 0) ready.push(head);
  }
}
