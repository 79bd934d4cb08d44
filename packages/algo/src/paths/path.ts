import type { Arc, Graph } from "portloom/core";
import { requireNode } from "../errors.js";

/** A way through a graph. It has one more node than edges, so a cycle ends with its first node. */
export interface Path<Node extends number = number> {
  readonly nodes: Node[];
  readonly edges: number[];
  readonly cost: number;
}

/** The best paths from one start, for as long as the graph is unchanged. */
export interface ShortestPaths<Node extends number = number> {
  /** O(1); `undefined` for a node that was not reached. */
  costTo(node: Node): number | undefined;
  /** O(its length); `undefined` for a node that was not reached. */
  pathTo(node: Node): Path<Node> | undefined;
}

/** What a search fills in: each node's cost so far, and the arc that it was reached by. */
export class PathTree<Node extends number> implements ShortestPaths<Node> {
  readonly costs: Float64Array;
  readonly arcs: Int32Array;
  private readonly graph: Graph<Node>;
  private readonly weight: (edge: number) => number;

  constructor(graph: Graph<Node>, weight: (edge: number) => number, start?: Node) {
    this.graph = graph;
    this.weight = weight;
    this.costs = new Float64Array(graph.nodeBound).fill(Number.POSITIVE_INFINITY);
    this.arcs = new Int32Array(graph.nodeBound).fill(-1);
    if (start === undefined) return;
    requireNode(graph, start);
    this.costs[start] = 0;
  }

  costTo(node: Node): number | undefined {
    requireNode(this.graph, node);
    return Number.isFinite(this.costs[node]) ? this.costs[node] : undefined;
  }

  pathTo(node: Node): Path<Node> | undefined {
    return this.costTo(node) === undefined ? undefined : this.trace(node);
  }

  /** Follows arcs back from `end` until there are none, or until they come round to it. */
  trace(end: Node): Path<Node> {
    const taken: Arc[] = [];
    let node = end;
    while (this.arcs[node] >= 0) {
      taken.push(this.arcs[node]);
      node = this.graph.arcHead(this.arcs[node] ^ 1);
      if (node === end) break;
    }
    return pathAlong(this.graph, node, taken.reverse(), this.weight);
  }
}

export function pathAlong<Node extends number>(
  graph: Graph<Node>,
  start: Node,
  arcs: readonly Arc[],
  weight: (edge: number) => number,
): Path<Node> {
  const nodes = [start];
  for (const arc of arcs) nodes.push(graph.arcHead(arc));
  const edges = arcs.map((arc) => arc >> 1);
  return { nodes, edges, cost: edges.reduce((sum, edge) => sum + weight(edge), 0) };
}
