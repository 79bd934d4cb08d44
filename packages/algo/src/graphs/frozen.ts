import { AlgoError, requireEdge, requireNode } from "../errors.js";
import { type DataGraph, edges } from "../read.js";
import type { Viewable } from "../views/view.js";
import { weightOf } from "../weights.js";
import { Adjacency } from "./adjacency.js";

/**
 * Copies any graph or view into a form that cannot change and is the fastest to traverse. Nodes
 * keep their indices. Edges are renumbered by source, so that a node's edges lie together in
 * memory; `originalEdge` leads back. O(n + m).
 */
export function freeze<Node extends number, NodeData = unknown, EdgeData = unknown>(
  graph: Viewable<NodeData, EdgeData, Node>,
): FrozenGraph<NodeData, EdgeData> {
  return new FrozenGraph(graph as Viewable<NodeData, EdgeData, number>);
}

interface WeightSums {
  readonly total: number;
  readonly byNode: Float64Array;
}

/** What `freeze` returns. Its edges weigh what they do in any algorithm by default. */
export class FrozenGraph<NodeData, EdgeData>
  extends Adjacency
  implements DataGraph<NodeData, EdgeData>
{
  /** How many pairs of nodes are joined: parallel edges count once, as in an adjacency matrix. */
  readonly entryCount: number;
  private readonly nodeValues: (NodeData | undefined)[] = [];
  private readonly edgeValues: (EdgeData | undefined)[] = [];
  private readonly originals: Int32Array;
  /** An unusable weight is refused only when weights are asked for, as the graph has other uses. */
  private readonly sums: WeightSums | AlgoError;

  constructor(graph: Viewable<NodeData, EdgeData, number>) {
    const originals = Int32Array.from(edges(graph));
    super(graph.directed, graph.nodeBound, originals.length);
    this.originals = originals;
    for (let node = 0; node < graph.nodeBound; node++) {
      this.createNode();
      const isPresent: boolean = graph.containsNode(node);
      this.nodeValues.push(isPresent ? graph.nodeData?.(node) : undefined);
      if (!isPresent) this.destroyNode(node);
    }
    for (const original of originals) {
      this.edgeValues.push(graph.edgeData?.(original));
      this.createEdge(graph.arcHead(2 * original + 1), graph.arcHead(2 * original));
    }
    this.sums = this.sumWeights();
    this.entryCount = this.countEntries();
  }

  /** The sum of all weights, each edge once. O(1). */
  get totalWeight(): number {
    return this.usableSums().total;
  }

  nodeData(node: number): NodeData {
    requireNode(this, node);
    return this.nodeValues[node] as NodeData;
  }

  edgeData(edge: number): EdgeData {
    requireEdge(this, edge);
    return this.edgeValues[edge] as EdgeData;
  }

  /** The index that an edge had in the graph that was frozen. */
  originalEdge(edge: number): number {
    requireEdge(this, edge);
    return this.originals[edge];
  }

  /** The weight of the edges that `outDegree` counts. O(1). */
  weightedDegree(node: number): number {
    requireNode(this, node);
    return this.usableSums().byNode[node];
  }

  private usableSums(): WeightSums {
    if (this.sums instanceof AlgoError) throw this.sums;
    return this.sums;
  }

  private sumWeights(): WeightSums | AlgoError {
    const weight = weightOf(this, {});
    const byNode = new Float64Array(this.nodeBound);
    let total = 0;
    try {
      for (let edge = 0; edge < this.edgeBound; edge++) {
        const amount = weight(edge);
        total += amount;
        byNode[this.arcHead(2 * edge + 1)] += amount;
        if (!this.directed) byNode[this.arcHead(2 * edge)] += amount;
      }
    } catch (error) {
      if (error instanceof AlgoError) return error;
      throw error;
    }
    return { total, byNode };
  }

  private countEntries(): number {
    const lastSeenFrom = new Int32Array(this.nodeBound).fill(-1);
    let count = 0;
    for (let node = 0; node < this.nodeBound; node++) {
      for (let arc = this.firstArc(node, false); arc >= 0; arc = this.nextArc(arc)) {
        const head = this.arcHead(arc);
        if (lastSeenFrom[head] !== node && (this.directed || node <= head)) count++;
        lastSeenFrom[head] = node;
      }
    }
    return count;
  }
}
