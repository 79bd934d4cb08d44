import type { Graph } from "portloom/core";
import { requireNode } from "../errors.js";
import { NodeMarks } from "../marks.js";
import { nodes } from "../read.js";
import { reversed, undirected } from "../views/direction.js";

/** The nodes that no edge leads to. O(nodes). */
export function sources<Node extends number>(graph: Graph<Node>): Node[] {
  return sinks(reversed(graph));
}

/** The nodes that no edge leaves. O(nodes). */
export function sinks<Node extends number>(graph: Graph<Node>): Node[] {
  return nodes(graph).filter((node) => graph.firstArc(node, false) < 0);
}

/** The other nodes that a node leads to, nearest first. O(nodes + edges reached). */
export function descendants<Node extends number>(graph: Graph<Node>, node: NoInfer<Node>): Node[] {
  requireNode(graph, node);
  return flood(graph, [node], new NodeMarks(graph)).slice(1);
}

/** The other nodes that lead to a node, nearest first. O(nodes + edges reached). */
export function ancestors<Node extends number>(graph: Graph<Node>, node: NoInfer<Node>): Node[] {
  return descendants(reversed(graph), node);
}

/** The groups that edges join, whatever their direction. O(nodes + edges). */
export function connectedComponents<Node extends number>(graph: Graph<Node>): Node[][] {
  const bothWays = undirected(graph);
  const seen = new NodeMarks(graph);
  const components: Node[][] = [];
  for (const node of nodes(graph))
    if (!seen.get(node)) components.push(flood(bothWays, [node], seen));
  return components;
}

/** Appends to `found` the unseen nodes that it leads to, and marks them all as seen. */
export function flood<Node extends number>(
  graph: Graph<Node>,
  found: Node[],
  seen: NodeMarks,
): Node[] {
  for (const node of found) seen.set(node, 1);
  for (let at = 0; at < found.length; at++) {
    for (let arc = graph.firstArc(found[at], false); arc >= 0; arc = graph.nextArc(arc)) {
      const head = graph.arcHead(arc);
      if (seen.get(head)) continue;
      seen.set(head, 1);
      found.push(head);
    }
  }
  return found;
}
