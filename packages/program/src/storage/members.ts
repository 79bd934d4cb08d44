import type { NodeIndex } from "portloom/core";
import type { Op } from "../ops/op.js";

/** The nodes of each op, in no order. */
export class Members {
  private readonly lists = new Map<Op, NodeIndex[]>();
  /** Where each node stands in its list. */
  private readonly slots: number[] = [];

  of(op: Op): readonly NodeIndex[] {
    return this.lists.get(op) ?? [];
  }

  /** Each op that has nodes, with those nodes. Ops that have lost theirs are dropped on the way. */
  all(): [Op, NodeIndex[]][] {
    for (const [op, nodes] of this.lists) if (nodes.length === 0) this.lists.delete(op);
    return [...this.lists];
  }

  where(fits: (op: Op) => boolean): NodeIndex[][] {
    return this.all().flatMap(([op, nodes]) => (fits(op) ? [nodes] : []));
  }

  move(node: NodeIndex, from: Op | undefined, to: Op | undefined): void {
    const { lists, slots } = this;
    if (from !== undefined) {
      const nodes = lists.get(from) as NodeIndex[];
      const last = nodes.pop() as NodeIndex;
      if (last !== node) {
        nodes[slots[node]] = last;
        slots[last] = slots[node];
      }
    }
    if (to !== undefined) {
      let nodes = lists.get(to);
      if (nodes === undefined) {
        nodes = [];
        lists.set(to, nodes);
      }
      while (slots.length <= node) slots.push(0);
      slots[node] = nodes.push(node) - 1;
    }
  }
}
