import { MinHeap } from "portloom/core";

/** Work on an e-node with more operands than this is put off, so that it is not done again for each one. */
export const WIDE = 64;

/** The e-nodes whose keys in the table are out of date. */
export class Backlog {
  private narrow: number[] = [];
  private readonly wide = new Set<number>();
  private readonly byArity = new MinHeap();

  add(node: number, arity: number): void {
    if (arity <= WIDE) this.narrow.push(node);
    else if (!this.wide.has(node)) {
      this.wide.add(node);
      this.byArity.push(node, arity);
    }
  }

  /** Takes out all the narrow e-nodes, or if there are none, the narrowest of the wide ones. */
  take(withWide: boolean): Iterable<number> | undefined {
    const batch = this.narrow;
    if (batch.length > 0) {
      this.narrow = [];
      // An e-node may be listed once for each of its operands.
      return batch.length > 16 ? new Set(batch) : batch;
    }
    if (!withWide || this.wide.size === 0) return undefined;
    const node = this.byArity.pop() as number;
    this.wide.delete(node);
    return [node];
  }
}
