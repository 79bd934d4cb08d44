// The edits that transactions and scripts share. They check nothing.
import type { NodeIndex, Table } from "portloom/core";
import type { Op } from "../ops/op.js";
import type { Store } from "./store.js";

/** Adds a node without links. */
export function addNode(store: Store, op: Op, rank: number, data: unknown): NodeIndex {
  const { recorder } = store;
  const { inputs, outputs } = op;
  const ports = inputs.length + outputs.length;
  // The graph's own method is the one that refuses too many ports.
  const node =
    ports > 0xffff
      ? store.graph.addNode(inputs.length, outputs.length)
      : recorder.addNode((inputs.length << 16) | outputs.length, ports);
  if (op.looping) {
    store.mayLoop = true;
    store.mayHoldDeadLoops ||= op.prunable || op.state !== undefined;
  }
  if (recorder.recordsValues) {
    recorder.setValue(store.ops as Table, node, op);
    recorder.setValue(store.ranks as Table, node, rank);
  } else {
    (store.ops as Table).write(node, op);
    store.ranks.write(node, rank);
  }
  if (data !== undefined) recorder.setValue(store.data as Table, node, data);
  return node;
}

const pending: NodeIndex[] = [];

/** Removes a node if it is dead, and then whatever that leaves dead. Returns how many went. */
export function prune(store: Store, node: NodeIndex): number {
  if (!isDead(store, node)) return 0;
  const { recorder, storage } = store;
  const before = storage.nodeCount;
  const floor = pending.length;
  for (let next = node; ; next = pending.pop() as NodeIndex) {
    if (isDead(store, next)) {
      const first = storage.firstPort(next);
      for (let input = first + storage.numInputs(next) - 1; input >= first; input--) {
        const source = storage.link(input);
        if (source >= 0) pending.push(storage.owner(source));
      }
      recorder.remove(next);
    }
    if (pending.length === floor) return before - storage.nodeCount;
  }
}

function isDead({ storage, ops }: Store, node: NodeIndex): boolean {
  if (!storage.hasNode(node)) return false;
  const first = storage.firstPort(node);
  for (
    let output = first + storage.numInputs(node), end = first + storage.numPorts(node);
    output < end;
    output++
  ) {
    if (storage.link(output) >= 0) return false;
  }
  return (ops.get(node) as Op).prunable;
}
