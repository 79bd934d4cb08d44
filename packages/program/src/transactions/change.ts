import type { NodeIndex } from "portloom/core";
import type { Op } from "../ops/op.js";
import type { Store } from "../storage/store.js";

/** A node as it was before a change. */
export interface FormerNode {
  readonly node: NodeIndex;
  readonly op: Op;
  readonly data: unknown;
}

/**
 * The net effect of a transaction. A node that came and went is in no list, and an index that was
 * reused is in both `removed` and `added`.
 */
export interface Change {
  readonly added: readonly NodeIndex[];
  readonly removed: readonly FormerNode[];
  /** Nodes that stayed and have new data, each with its old data. */
  readonly updated: readonly FormerNode[];
  /** Nodes that stayed and had an input linked anew. */
  readonly rewired: readonly NodeIndex[];
  /** Nodes that stayed and gained or lost a reader. */
  readonly reread: readonly NodeIndex[];
  /** Whether this is a compaction, after which any index may differ. The lists are then empty. */
  readonly compacted: boolean;
}

/** What observers hear of a compaction. */
export const COMPACTION: Change = Object.freeze({
  added: [],
  removed: [],
  updated: [],
  rewired: [],
  reread: [],
  compacted: true,
});

/** Sums up the edits from a journal position on. */
export function changeSince(store: Store, from: number): Change {
  const added = new Set<NodeIndex>();
  const rewired = new Set<NodeIndex>();
  const reread = new Set<NodeIndex>();
  const oldData = new Map<NodeIndex, unknown>();
  const removed: FormerNode[] = [];
  // A removal clears the node's op just before it is recorded.
  let clearedOp: unknown;
  const relinked = (source: NodeIndex, reader: NodeIndex): void => {
    if (!added.has(source)) reread.add(source);
    if (!added.has(reader)) rewired.add(reader);
  };
  store.graph.journal.visit(
    {
      nodeAdded: (node) => added.add(node),
      nodeRemoved(node) {
        if (added.delete(node)) return;
        removed.push({ node, op: clearedOp as Op, data: oldData.get(node) });
        oldData.delete(node);
        rewired.delete(node);
        reread.delete(node);
      },
      linked: relinked,
      unlinked: relinked,
      valueSet(table, key, before) {
        const node = key as NodeIndex;
        if (table === store.ops) clearedOp = before;
        if (table === store.data && !added.has(node) && !oldData.has(node))
          oldData.set(node, before);
      },
    },
    from,
  );
  const updated: FormerNode[] = [];
  for (const [node, data] of oldData) {
    if (Object.is(data, store.data.get(node))) continue;
    updated.push({ node, op: store.ops.get(node) as Op, data });
  }
  return {
    added: [...added],
    removed,
    updated,
    rewired: [...rewired],
    reread: [...reread],
    compacted: false,
  };
}
