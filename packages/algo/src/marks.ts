import type { Graph } from "portloom/core";

/** An entry in a map costs about as much as this many places in a new typed array. */
const PLACES_PER_ENTRY = 256;

/** Whether a map with this many nodes costs more than an array with a place for every node. */
export function outgrowsMap(entries: number, graph: Graph): boolean {
  return entries * PLACES_PER_ENTRY > graph.nodeBound;
}

const NO_PLACES = new Int32Array(0);

/**
 * A whole number for each node, at first 0. Marks start in a map and move to an array once there are many,
 * so a search pays for the nodes that it meets and not for the graph. The graph may grow meanwhile.
 */
export class NodeMarks {
  private dense = NO_PLACES;
  /** The marks of the nodes past the end of `dense`. */
  private sparse = new Map<number, number>();

  constructor(private readonly graph: Graph) {}

  get(node: number): number {
    const { dense } = this;
    return node < dense.length ? dense[node] : this.getSparse(node);
  }

  set(node: number, mark: number): void {
    const { dense } = this;
    if (node < dense.length) dense[node] = mark;
    else this.setSparse(node, mark);
  }

  /** Returns the new mark. */
  add(node: number, amount: number): number {
    const { dense } = this;
    if (node < dense.length) {
      dense[node] += amount;
      return dense[node];
    }
    this.setSparse(node, this.getSparse(node) + amount);
    return this.get(node);
  }

  clone(): NodeMarks {
    const copy = new NodeMarks(this.graph);
    copy.dense = this.dense.slice();
    copy.sparse = new Map(this.sparse);
    return copy;
  }

  private getSparse(node: number): number {
    return this.sparse.get(node) ?? 0;
  }

  private setSparse(node: number, mark: number): void {
    const { graph, sparse } = this;
    sparse.set(node, mark);
    if (!outgrowsMap(sparse.size, graph)) return;
    const dense = new Int32Array(Math.max(graph.nodeBound, 2 * this.dense.length));
    dense.set(this.dense);
    for (const [marked, value] of sparse) {
      if (marked >= dense.length) continue;
      dense[marked] = value;
      sparse.delete(marked);
    }
    this.dense = dense;
  }
}
