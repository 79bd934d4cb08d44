import type { Arc, Graph } from "portloom/core";
import { requireNode } from "../errors.js";
import { outgrowsMap } from "../marks.js";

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

const NO_COSTS = new Float64Array(0);
const NO_ARCS = new Int32Array(0);

/**
 * What a search fills in: each node's cost so far, and the arc that it was reached by. As in
 * `NodeMarks`, these start in a map and move to arrays once there are many.
 */
export class PathTree<Node extends number> implements ShortestPaths<Node> {
  private costs = NO_COSTS;
  private arcs = NO_ARCS;
  private readonly sparse = new Map<number, { cost: number; arc: Arc }>();
  private readonly graph: Graph<Node>;
  private readonly weight: (edge: number) => number;

  constructor(graph: Graph<Node>, weight: (edge: number) => number, start?: Node) {
    this.graph = graph;
    this.weight = weight;
    if (start === undefined) return;
    requireNode(graph, start);
    this.reach(start, 0, -1);
  }

  /** Infinite for a node that has not been reached. */
  cost(node: Node): number {
    const { costs } = this;
    return node < costs.length ? costs[node] : (this.sparse.get(node)?.cost ?? Infinity);
  }

  reach(node: Node, cost: number, arc: Arc): void {
    if (node < this.costs.length) {
      this.costs[node] = cost;
      this.arcs[node] = arc;
      return;
    }
    this.sparse.set(node, { cost, arc });
    if (outgrowsMap(this.sparse.size, this.graph)) this.toArrays();
  }

  /** Moves to arrays by node, which a search of the whole graph may fill in directly. */
  toArrays(): { costs: Float64Array; arcs: Int32Array } {
    if (this.costs === NO_COSTS) {
      this.costs = new Float64Array(this.graph.nodeBound).fill(Infinity);
      this.arcs = new Int32Array(this.graph.nodeBound).fill(-1);
      for (const [node, { cost, arc }] of this.sparse) {
        this.costs[node] = cost;
        this.arcs[node] = arc;
      }
      this.sparse.clear();
    }
    return { costs: this.costs, arcs: this.arcs };
  }

  costTo(node: Node): number | undefined {
    requireNode(this.graph, node);
    const cost = this.cost(node);
    return Number.isFinite(cost) ? cost : undefined;
  }

  pathTo(node: Node): Path<Node> | undefined {
    return this.costTo(node) === undefined ? undefined : this.trace(node);
  }

  /** Follows arcs back from `end` until there are none, or until they come round to it. */
  trace(end: Node): Path<Node> {
    const taken: Arc[] = [];
    let node = end;
    for (let arc = this.arcTo(node); arc >= 0; arc = this.arcTo(node)) {
      taken.push(arc);
      node = this.graph.arcHead(arc ^ 1);
      if (node === end) break;
    }
    return pathAlong(this.graph, node, taken.reverse(), this.weight);
  }

  /** The arc that a node was reached by, or -1. */
  arcTo(node: Node): Arc {
    return node < this.arcs.length ? this.arcs[node] : (this.sparse.get(node)?.arc ?? -1);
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
