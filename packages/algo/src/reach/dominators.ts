import type { Graph } from "portloom/core";
import { requireNode } from "../errors.js";
import { NodeMarks } from "../marks.js";

/**
 * For each other node that the root reaches, the last node that every path to it must pass.
 * A node is listed after its dominator. Lengauer and Tarjan's method, O(edges × log nodes) of those reached.
 */
export function dominators<Node extends number>(
  graph: Graph<Node>,
  root: NoInfer<Node>,
): Map<Node, Node> {
  requireNode(graph, root);
  const { order, place, parent } = searchTree(graph, root);
  // From here on, nodes go by their rank in the search.
  const semi = new Int32Array(order.length).map((_, at) => at);
  const best = semi.slice();
  const ancestor = Int32Array.from(parent);
  const dominator = new Int32Array(order.length);
  const bucket = new Int32Array(order.length);
  const nextInBucket = new Int32Array(order.length);
  const trail: number[] = [];

  /** The node of least semidominator among `from` and its ancestors that rank above `limit`. */
  const least = (from: number, limit: number): number => {
    for (let at = from; ancestor[at] > limit; at = ancestor[at]) trail.push(at);
    for (let at = trail.pop(); at !== undefined; at = trail.pop()) {
      if (semi[best[ancestor[at]]] < semi[best[at]]) best[at] = best[ancestor[at]];
      ancestor[at] = ancestor[ancestor[at]];
    }
    return best[from];
  };

  for (let at = order.length - 1; at > 0; at--) {
    for (let held = bucket[at]; held !== 0; held = nextInBucket[held]) {
      const rival = least(held, at);
      dominator[held] = semi[rival] < at ? rival : at;
    }
    for (let arc = graph.firstArc(order[at], true); arc >= 0; arc = graph.nextArc(arc)) {
      const from = place.get(graph.arcHead(arc)) - 1;
      if (from >= 0) semi[at] = Math.min(semi[at], semi[least(from, at)]);
    }
    nextInBucket[at] = bucket[semi[at]];
    bucket[semi[at]] = at;
  }
  const found = new Map<Node, Node>();
  for (let at = 1; at < order.length; at++) {
    if (dominator[at] !== semi[at]) dominator[at] = dominator[dominator[at]];
    found.set(order[at], order[dominator[at]]);
  }
  return found;
}

/** The nodes in depth-first order, each node's place in it (its rank plus one, or 0), and each rank's parent. */
function searchTree<Node extends number>(
  graph: Graph<Node>,
  root: Node,
): { order: Node[]; place: NodeMarks; parent: number[] } {
  const order = [root];
  const place = new NodeMarks(graph);
  const parent = [-1];
  const pending = [graph.firstArc(root, false)];
  place.set(root, 1);
  for (let at = 0; at >= 0; ) {
    const arc = pending[at];
    if (arc < 0) {
      at = parent[at];
      continue;
    }
    pending[at] = graph.nextArc(arc);
    const head = graph.arcHead(arc);
    if (place.get(head) > 0) continue;
    parent.push(at);
    pending.push(graph.firstArc(head, false));
    at = order.length;
    place.set(head, order.push(head));
  }
  return { order, place, parent };
}
