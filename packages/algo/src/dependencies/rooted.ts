import { checkOption } from "portloom/core";
import { requireNode } from "../errors.js";
import { NodeMarks } from "../marks.js";
import type { DataGraph } from "../read.js";
import { filtered } from "../views/filtered.js";
import type { Viewable } from "../views/view.js";

const UNSEEN = 0;
const KEPT = 1;
const DROPPED = 2;

/** What `rooted` cuts off. */
export interface RootedOptions<Node extends number = number> {
  /** Keeps the nodes that are at most this many edges from the root by their shortest way. */
  readonly maxDepth?: number;
  /** Drops these nodes, and those that the root reaches only through them. */
  readonly without?: Iterable<Node>;
}

/**
 * A view of a root and all that it reaches, under their own indices. Which nodes belong is settled
 * now, in O(V + E); edges and data are read live.
 */
export function rooted<Node extends number, NodeData = unknown, EdgeData = unknown>(
  graph: Viewable<NodeData, EdgeData, Node>,
  root: NoInfer<Node>,
  { maxDepth = Infinity, without = [] }: RootedOptions<NoInfer<Node>> = {},
): DataGraph<NodeData, EdgeData, Node> {
  requireNode(graph, root);
  checkOption("maxDepth", maxDepth, { whole: true });
  const states = new NodeMarks(graph);
  for (const node of without) {
    requireNode(graph, node);
    states.set(node, DROPPED);
  }

  const queue = states.get(root) === DROPPED ? [] : [root];
  if (queue.length > 0) states.set(root, KEPT);
  for (let depth = 0, front = 0; depth < maxDepth && front < queue.length; depth++) {
    for (const levelEnd = queue.length; front < levelEnd; front++) {
      for (let arc = graph.firstArc(queue[front], false); arc >= 0; arc = graph.nextArc(arc)) {
        const head = graph.arcHead(arc);
        if (states.get(head) !== UNSEEN) continue;
        states.set(head, KEPT);
        queue.push(head);
      }
    }
  }
  return filtered(graph, { node: (node) => states.get(node) === KEPT });
}
