import type { Graph } from "portloom/core";
import { requireNode } from "./errors.js";

/** A graph with a value on each node and edge. */
export interface DataGraph<NodeData, EdgeData, Node extends number = number> extends Graph<Node> {
  nodeData(node: Node): NodeData;
  edgeData(edge: number): EdgeData;
}

/** Every node, in index order. */
export function nodes<Node extends number>(graph: Graph<Node>): Node[] {
  const found: Node[] = [];
  for (let node = 0; node < graph.nodeBound; node++) if (graph.containsNode(node)) found.push(node);
  return found;
}

/** Every edge once, by source; or the edges by which one node is left. */
export function edges<Node extends number>(graph: Graph<Node>, from?: NoInfer<Node>): number[] {
  if (from !== undefined) requireNode(graph, from);
  const found: number[] = [];
  for (const node of from === undefined ? nodes(graph) : [from]) {
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
      const isRepeat = (arc & 1) === 1 && (from === undefined || graph.arcHead(arc) === node);
      if (!isRepeat) found.push(arc >> 1);
    }
  }
  return found;
}

/** The nodes that an edge of the graph joins. */
export function edgeEnds<Node extends number>(
  graph: Graph<Node>,
  edge: number,
): [source: Node, target: Node] {
  return [graph.arcHead(2 * edge + 1), graph.arcHead(2 * edge)];
}

/** The far end of each arc that leaves a node. For those that lead to it, reverse the graph. */
export function neighbours<Node extends number>(graph: Graph<Node>, node: NoInfer<Node>): Node[] {
  requireNode(graph, node);
  const found: Node[] = [];
  for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
    found.push(graph.arcHead(arc));
  }
  return found;
}
