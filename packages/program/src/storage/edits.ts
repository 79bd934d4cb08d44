// The edits that transactions and scripts share. They check nothing.
import { MOST_PORTS, type NodeIndex, shapeOf, type Table } from "portloom/core";
import type { Op } from "../ops/op.js";
import type { Store } from "./store.js";
import type { Touched } from "./touched.js";

/** Adds a node without links. */
export function addNode(store: Store, op: Op, rank: number, data: unknown): NodeIndex {
  const { recorder } = store;
  const { inputs, outputs } = op;
  const ports = inputs.length + outputs.length;
  // The graph's own method is the one that refuses too many ports.
  const node =
    ports > MOST_PORTS
      ? store.graph.addNode(inputs.length, outputs.length)
      : recorder.addNode(shapeOf(inputs.length, outputs.length), ports);
  if (op.looping) {
    store.mayLoop = true;
    store.mayHoldDeadLoops ||= op.prunable || op.state !== undefined;
  }
  if (recorder.recording) {
    recorder.setValue(store.ops as Table, node, op);
    recorder.setValue(store.ranks as Table, node, rank);
  } else {
    (store.ops as Table).write(node, op);
    store.ranks.write(node, rank);
  }
  if (data !== undefined) recorder.setValue(store.data as Table, node, data);
  return node;
}

const FEW_OUTPUTS = 16;
const pending: NodeIndex[] = [];

/** Removes a node if it is dead, and then whatever that leaves dead. Returns how many went. */
export function prune(store: Store, node: NodeIndex, touched?: Touched): number {
  return isDead(store, node) ? removeDead(store, node, touched) : 0;
}

function removeDead(store: Store, node: NodeIndex, touched: Touched | undefined): number {
  const { recorder, storage } = store;
  const before = storage.nodeCount;
  const floor = pending.length;
  for (let next = node; ; next = pending.pop() as NodeIndex) {
    if (isDead(store, next)) {
      const first = storage.firstPort(next);
      const count = storage.numInputs(next);
      for (let index = 0; index < count; index++) {
        // Sources are pushed last to first, so that the first input's node is popped first.
        const mirrored = storage.link(first + count - 1 - index);
        const source = storage.link(first + index);
        if (source >= 0) touched?.lostReader(source);
        if (mirrored >= 0) pending.push(storage.owner(mirrored));
      }
      recorder.remove(next);
    }
    if (pending.length === floor) return before - storage.nodeCount;
  }
}

function isDead(store: Store, node: NodeIndex): boolean {
  const { storage } = store;
  if (!storage.hasNode(node)) return false;
  const first = storage.firstOutput(node);
  const count = storage.numOutputs(node);
  if (count > FEW_OUTPUTS) {
    if (isWideNodeRead(store, node, first, count)) return false;
  } else {
    for (let index = 0; index < count; index++) if (storage.link(first + index) >= 0) return false;
  }
  return (store.ops.get(node) as Op).prunable;
}

/**
 * Whether any output of a wide node has a reader. The search starts at the output that last had one, so that
 * losing readers one by one does not take quadratic time.
 */
function isWideNodeRead(
  { storage, lastRead }: Store,
  node: NodeIndex,
  first: number,
  count: number,
): boolean {
  const start = lastRead.get(node) ?? 0;
  for (let tried = 0; tried < count; tried++) {
    const index = (start + tried) % count;
    if (storage.link(first + index) < 0) continue;
    lastRead.set(node, index);
    return true;
  }
  lastRead.delete(node);
  return false;
}
