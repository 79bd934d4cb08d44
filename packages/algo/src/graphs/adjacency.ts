import type { Arc, Graph } from "portloom/core";
import { requireNode } from "../errors.js";

const NONE = -1;
const REMOVED = -2;

/**
 * The shape of a graph without ports. Each node has a doubly linked list of arcs for each
 * direction, oldest first; in an undirected graph all of its arcs share the first list.
 */
export class Adjacency implements Graph {
  readonly directed: boolean;
  /** Two cells an arc, its head and the next arc, so that a step reads one cache line. */
  private arcs: Int32Array;
  /** The arc before each arc. That of a list's first arc is its last. */
  private previous: Int32Array;
  /** The first arc and the length of each list. A node's lists are at `2 * node` and `2 * node + 1`. */
  private firsts: Int32Array;
  private lengths: Int32Array;
  /** The offset of a node's list of backward arcs: 1 in a directed graph, else 0. */
  private readonly backList: number;
  private nodesMade = 0;
  private edgesMade = 0;
  private nodesRemoved = 0;
  private edgesRemoved = 0;

  protected constructor(directed: boolean, nodeRoom = 0, edgeRoom = 0) {
    this.directed = directed;
    this.backList = directed ? 1 : 0;
    this.arcs = new Int32Array(4 * Math.max(edgeRoom, 4));
    this.previous = new Int32Array(2 * Math.max(edgeRoom, 4));
    this.firsts = new Int32Array(2 * Math.max(nodeRoom, 4));
    this.lengths = new Int32Array(2 * Math.max(nodeRoom, 4));
  }

  get nodeBound(): number {
    return this.nodesMade;
  }

  get edgeBound(): number {
    return this.edgesMade;
  }

  get nodeCount(): number {
    return this.nodesMade - this.nodesRemoved;
  }

  get edgeCount(): number {
    return this.edgesMade - this.edgesRemoved;
  }

  containsNode(node: number): node is number {
    return isIndex(node, this.nodesMade) && this.firsts[2 * node] !== REMOVED;
  }

  containsEdge(edge: number): boolean {
    return isIndex(edge, this.edgesMade) && this.arcs[4 * edge + 1] !== REMOVED;
  }

  firstArc(node: number, backwards: boolean): Arc {
    return this.firsts[backwards ? 2 * node + this.backList : 2 * node];
  }

  nextArc(arc: Arc): Arc {
    return this.arcs[2 * arc + 1];
  }

  arcHead(arc: Arc): number {
    return this.arcs[2 * arc];
  }

  /** How many edges leave a node. If undirected, all of its edges, with a self-loop twice. O(1). */
  outDegree(node: number): number {
    requireNode(this, node);
    return this.lengths[2 * node];
  }

  /** How many edges enter a node. If undirected, the same as `outDegree`. O(1). */
  inDegree(node: number): number {
    requireNode(this, node);
    return this.lengths[2 * node + this.backList];
  }

  /** The oldest edge that leads from one node to another. O(the smaller degree). */
  findEdge(source: number, target: number): number | undefined {
    const backwards = this.outDegree(source) > this.inDegree(target);
    const [near, far] = backwards ? [target, source] : [source, target];
    for (let arc = this.firstArc(near, backwards); arc >= 0; arc = this.nextArc(arc)) {
      if (this.arcHead(arc) === far) return arc >> 1;
    }
    return undefined;
  }

  protected createNode(): number {
    const node = this.nodesMade++;
    if (2 * node === this.firsts.length) {
      this.firsts = grown(this.firsts);
      this.lengths = grown(this.lengths);
    }
    this.firsts[2 * node] = NONE;
    this.firsts[2 * node + 1] = NONE;
    return node;
  }

  /** The node must have no edges. */
  protected destroyNode(node: number): void {
    this.firsts[2 * node] = REMOVED;
    this.nodesRemoved++;
  }

  protected createEdge(source: number, target: number): number {
    const edge = this.reserveEdge();
    this.append(2 * source, 2 * edge, target);
    this.append(2 * target + this.backList, 2 * edge + 1, source);
    return edge;
  }

  /** Uses up an edge index, as if the edge had been added and removed. */
  protected skipEdge(): void {
    const edge = this.reserveEdge();
    this.arcs[4 * edge + 1] = REMOVED;
    this.edgesRemoved++;
  }

  protected destroyEdge(edge: number): void {
    this.detach(2 * this.arcHead(2 * edge + 1), 2 * edge);
    this.detach(2 * this.arcHead(2 * edge) + this.backList, 2 * edge + 1);
    this.arcs[4 * edge + 1] = REMOVED;
    this.edgesRemoved++;
  }

  private reserveEdge(): number {
    if (2 * this.edgesMade === this.previous.length) {
      this.arcs = grown(this.arcs);
      this.previous = grown(this.previous);
    }
    return this.edgesMade++;
  }

  private append(list: number, arc: Arc, head: number): void {
    const { arcs, previous } = this;
    const first = this.firsts[list];
    arcs[2 * arc] = head;
    arcs[2 * arc + 1] = NONE;
    if (first === NONE) {
      this.firsts[list] = arc;
      previous[arc] = arc;
    } else {
      const last = previous[first];
      arcs[2 * last + 1] = arc;
      previous[arc] = last;
      previous[first] = arc;
    }
    this.lengths[list]++;
  }

  private detach(list: number, arc: Arc): void {
    const first = this.firsts[list];
    const before = this.previous[arc];
    const after = this.nextArc(arc);
    if (arc === first) this.firsts[list] = after;
    else this.arcs[2 * before + 1] = after;
    this.previous[after === NONE ? first : after] = before;
    this.lengths[list]--;
  }
}

function isIndex(value: number, bound: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < bound;
}

function grown(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}
