import type { Graph } from "portloom/core";

/** Above every rank, so that a finished component lowers no other's. */
const FINISHED = 0x7fffffff;

/** The groups whose nodes all reach each other, each after those it leads to. O(nodes + edges). */
export function stronglyConnectedComponents<Node extends number>(graph: Graph<Node>): Node[][] {
  return strongComponents(graph, false);
}

/**
 * Tarjan's search. With `oneWay`, an undirected edge is followed only in the direction in which it is first
 * met, so that cycles hold a group together and bridges do not.
 */
export function strongComponents<Node extends number>(
  graph: Graph<Node>,
  oneWay: boolean,
): Node[][] {
  const taken = oneWay ? new Uint8Array(graph.edgeBound) : undefined;
  // A node's rank is its place on the stack of open nodes, counted from 1.
  const bound = graph.nodeBound;
  const rank = new Int32Array(bound);
  const open = new Int32Array(bound);
  const frames = new Int32Array(3 * bound);
  const components: Node[][] = [];
  for (let root = 0; root < bound; root++) {
    if (rank[root] !== 0 || !graph.containsNode(root)) continue;
    open[0] = root;
    rank[root] = 1;
    let openCount = 1;
    let own = 1;
    let lowest = 1;
    let top = 0;
    let arc = graph.firstArc(root, false);
    for (;;) {
      while (arc >= 0) {
        const head = graph.arcHead(arc);
        const isReturn = taken !== undefined && taken[arc >> 1]++ > 0;
        arc = graph.nextArc(arc);
        if (isReturn) continue;
        if (rank[head] !== 0) {
          lowest = Math.min(lowest, rank[head]);
          continue;
        }
        frames[top++] = arc;
        frames[top++] = own;
        frames[top++] = lowest;
        open[openCount++] = head;
        rank[head] = own = lowest = openCount;
        arc = graph.firstArc(head, false);
      }
      if (lowest === own) {
        const component = new Array<Node>(openCount - own + 1);
        for (let at = component.length - 1; at >= 0; at--) {
          component[at] = open[--openCount] as Node;
          rank[component[at]] = FINISHED;
        }
        components.push(component);
      }
      if (top === 0) break;
      lowest = Math.min(lowest, frames[--top]);
      own = frames[--top];
      arc = frames[--top];
    }
  }
  return components;
}
