import type { Graph } from "portloom/core";
import {
  BaseWalk,
  CLAIMED,
  FRESH,
  NONE,
  type PrunableWalk,
  type Starts,
  VISITED,
  type Walk,
} from "./walk.js";

/** Each node as a recursive search would enter it. O(nodes + edges) for the whole walk. */
export function depthFirst<Node extends number>(
  graph: Graph<Node>,
  starts: Starts<NoInfer<Node>>,
): PrunableWalk<Node> {
  return new DepthFirst(graph).moveTo(starts);
}

/** Each node as a recursive search would leave it. O(nodes + edges) for the whole walk. */
export function postOrder<Node extends number>(
  graph: Graph<Node>,
  starts: Starts<NoInfer<Node>>,
): Walk<Node> {
  return new PostOrder(graph).moveTo(starts);
}

/** The nodes by their number of edges from the nearest start. O(nodes + edges) for the whole walk. */
export function breadthFirst<Node extends number>(
  graph: Graph<Node>,
  starts: Starts<NoInfer<Node>>,
): PrunableWalk<Node> {
  return new BreadthFirst(graph).moveTo(starts);
}

abstract class StackWalk<Node extends number> extends BaseWalk<Node> {
  protected begin(starts: readonly Node[]): void {
    for (let at = starts.length - 1; at >= 0; at--) this.push(starts[at], NONE);
  }

  /** Stacks a node's fresh neighbours with the first on top. */
  protected pushNeighbours(node: Node): void {
    const { graph, marks, back: bottom } = this;
    for (let arc = graph.firstArc(node, false); arc >= 0; arc = graph.nextArc(arc)) {
      const head = graph.arcHead(arc);
      if (marks.get(head) === FRESH) this.push(head, arc >> 1);
    }
    const { waiting } = this;
    for (let low = bottom, high = this.back - 2; low < high; low += 2, high -= 2) {
      const head = waiting[low];
      const edge = waiting[low + 1];
      waiting[low] = waiting[high];
      waiting[low + 1] = waiting[high + 1];
      waiting[high] = head;
      waiting[high + 1] = edge;
    }
  }
}

class DepthFirst<Node extends number> extends StackWalk<Node> {
  protected blank(): BaseWalk<Node> {
    return new DepthFirst(this.graph);
  }

  protected advance(): number {
    const { graph, marks, latest } = this;
    if (latest !== NONE && graph.containsNode(latest)) this.pushNeighbours(latest);
    while (this.back > 0) {
      this.back -= 2;
      const node = this.waiting[this.back];
      if (marks.get(node) !== FRESH || !graph.containsNode(node)) continue;
      marks.set(node, VISITED);
      this.latest = node;
      this.latestEdge = this.waiting[this.back + 1];
      return node;
    }
    this.latest = NONE;
    return NONE;
  }
}

/** An entered node waits as `~node` beneath its neighbours, and is given when that comes up. */
class PostOrder<Node extends number> extends StackWalk<Node> {
  protected blank(): BaseWalk<Node> {
    return new PostOrder(this.graph);
  }

  protected advance(): number {
    const { graph, marks } = this;
    while (this.back > 0) {
      this.back -= 2;
      const entry = this.waiting[this.back];
      const edge = this.waiting[this.back + 1];
      if (entry >= 0) {
        if (marks.get(entry) !== FRESH || !graph.containsNode(entry)) continue;
        marks.set(entry, CLAIMED);
        this.push(~entry, edge);
        this.pushNeighbours(entry);
      } else if (graph.containsNode(~entry)) {
        marks.set(~entry, VISITED);
        this.latestEdge = edge;
        return ~entry;
      } else {
        marks.set(~entry, FRESH);
      }
    }
    return NONE;
  }
}

class BreadthFirst<Node extends number> extends BaseWalk<Node> {
  protected blank(): BaseWalk<Node> {
    return new BreadthFirst(this.graph);
  }

  protected begin(starts: readonly Node[]): void {
    for (const node of starts) this.claim(node, NONE);
  }

  protected advance(): number {
    const { graph, marks, latest } = this;
    if (latest !== NONE && graph.containsNode(latest)) {
      for (let arc = graph.firstArc(latest, false); arc >= 0; arc = graph.nextArc(arc)) {
        this.claim(graph.arcHead(arc), arc >> 1);
      }
    }
    while (this.front < this.back) {
      const node = this.waiting[this.front];
      this.front += 2;
      if (graph.containsNode(node)) {
        marks.set(node, VISITED);
        this.latest = node;
        this.latestEdge = this.waiting[this.front - 1];
        return node;
      }
      marks.set(node, FRESH);
    }
    this.latest = NONE;
    return NONE;
  }

  private claim(node: Node, edge: number): void {
    if (this.marks.get(node) !== FRESH) return;
    this.marks.set(node, CLAIMED);
    this.push(node, edge);
  }
}
