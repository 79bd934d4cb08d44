import type { Graph } from "portloom/core";
import { requireNode } from "../errors.js";
import { NodeMarks } from "../marks.js";

/** One node, or several in order. */
export type Starts<Node> = Node | Iterable<Node>;

/**
 * Gives each node that it can reach, once. Leaving a loop only pauses it, and the graph may change
 * between steps: it skips removed nodes, and reads a node's edges when it goes on from that node.
 * It knows nodes by index alone, so a new node that reuses an index is taken for the old one.
 */
export interface Walk<Node extends number = number> extends IterableIterator<Node> {
  /** The edge by which the latest node was reached; `undefined` for a start. */
  readonly edge: number | undefined;
  /** Whether the walk has given this node. */
  hasVisited(node: Node): boolean;
  /** Drops what was waiting and goes on from elsewhere. Visited nodes stay visited. */
  moveTo(starts: Starts<Node>): this;
  /** Forgets every visit and starts again from the given nodes. */
  reset(starts: Starts<Node>): this;
  /** An independent walk that has got just as far. O(nodes + edges). */
  clone(): this;
}

/** A walk that gives a node before going on from it. */
export interface PrunableWalk<Node extends number = number> extends Walk<Node> {
  /** Does not go on from the latest node. What lies beyond may still be reached another way. */
  prune(): void;
}

export const FRESH = 0;
/** Due to be given, and not to be entered again. */
export const CLAIMED = 1;
export const VISITED = 2;
export const NONE = -1;

/** The state that all orders share. It holds no arc, since an edit could leave one dangling. */
export abstract class BaseWalk<Node extends number> implements PrunableWalk<Node> {
  protected readonly graph: Graph<Node>;
  protected marks: NodeMarks;
  /** From `front` to `back`, pairs of a waiting node and the edge that led to it. */
  protected waiting = new Int32Array(16);
  protected front = 0;
  protected back = 0;
  /** The node to go on from at the next step. */
  protected latest = NONE;
  protected latestEdge = NONE;

  constructor(graph: Graph<Node>) {
    this.graph = graph;
    this.marks = new NodeMarks(graph);
  }

  /** The next node, with `latestEdge` set, or `NONE`. */
  protected abstract advance(): number;
  protected abstract begin(starts: readonly Node[]): void;
  /** A walk of the same order with nothing to do. */
  protected abstract blank(): BaseWalk<Node>;

  get edge(): number | undefined {
    return this.latestEdge === NONE ? undefined : this.latestEdge;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Node, undefined> {
    const node = this.advance();
    const done = node === NONE;
    // With a single object literal, V8's escape analysis can avoid allocating the result.
    return { done, value: done ? undefined : node } as IteratorResult<Node, undefined>;
  }

  hasVisited(node: Node): boolean {
    return this.marks.get(node) === VISITED;
  }

  prune(): void {
    this.latest = NONE;
  }

  moveTo(starts: Starts<Node>): this {
    const checked = this.checked(starts);
    for (let at = this.front; at < this.back; at += 2) {
      const entry = this.waiting[at];
      const node = entry < 0 ? ~entry : entry;
      if (this.marks.get(node) === CLAIMED) this.marks.set(node, FRESH);
    }
    this.front = this.back = 0;
    this.latest = this.latestEdge = NONE;
    this.begin(checked);
    return this;
  }

  reset(starts: Starts<Node>): this {
    const checked = this.checked(starts);
    this.marks = new NodeMarks(this.graph);
    return this.moveTo(checked);
  }

  clone(): this {
    const copy = this.blank();
    copy.marks = this.marks.clone();
    copy.waiting = this.waiting.slice();
    copy.front = this.front;
    copy.back = this.back;
    copy.latest = this.latest;
    copy.latestEdge = this.latestEdge;
    return copy as this;
  }

  protected push(node: number, edge: number): void {
    if (this.back === this.waiting.length) this.growWaiting();
    this.waiting[this.back] = node;
    this.waiting[this.back + 1] = edge;
    this.back += 2;
  }

  private growWaiting(): void {
    const larger = new Int32Array(2 * this.waiting.length);
    larger.set(this.waiting);
    this.waiting = larger;
  }

  private checked(starts: Starts<Node>): Node[] {
    const list = typeof starts === "object" ? [...starts] : [starts];
    for (const node of list) requireNode(this.graph, node);
    return list;
  }
}
