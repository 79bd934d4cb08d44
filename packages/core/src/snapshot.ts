import type { NodeIndex, PortIndex } from "./indices.js";
import type { EditVisitor } from "./journal.js";
import { Pages } from "./pages.js";
import type { Table, TableState } from "./side-table.js";
import { Storage } from "./storage.js";

/** The whole state of a graph at one moment: its topology and the values of its side tables. */
export interface Snapshot {
  readonly storage: Storage;
  readonly tables: ReadonlyMap<Table, TableState>;
}

const EMPTY: TableState = { values: new Pages(), index: undefined };

/** A graph's state: a copy of it, or a view that is good until the next edit. */
export function snapshotOf(
  storage: Storage,
  tables: readonly Table[],
  kind: "copy" | "view",
): Snapshot {
  const copy = kind === "copy" ? new Storage() : storage;
  if (kind === "copy") copy.copyFrom(storage);
  return { storage: copy, tables: new Map(tables.map((table) => [table, table.state(kind)])) };
}

/**
 * Takes a graph from one state to another. Only values that differ between the two states are written. A
 * value that was set later, outside any transaction, therefore stays, as it would if the edits were undone
 * one by one.
 */
export function transfer(
  storage: Storage,
  tables: readonly Table[],
  from: Snapshot,
  to: Snapshot,
): void {
  for (const table of tables) {
    const [source, target] = [from.tables.get(table) ?? EMPTY, to.tables.get(table) ?? EMPTY];
    const keys: number[] = [];
    for (let key = Math.max(table.bound, target.values.bound) - 1; key >= 0; key--) {
      const stays = !table.keyedByNode || isSameNode(from.storage, to.storage, key);
      if (!stays || !Object.is(source.values.get(key), target.values.get(key))) keys.push(key);
    }
    table.restore(keys, target);
  }
  storage.copyFrom(to.storage);
}

/** Tells a visitor of edits that lead from one state of a graph to another, as few as will do. */
export function visitDifference(visitor: EditVisitor, from: Snapshot, to: Snapshot): void {
  const [old, now] = [from.storage, to.storage];
  const tables = [...to.tables].flatMap(([table, { values }]) =>
    table.keyedByNode
      ? [{ table, before: (from.tables.get(table) ?? EMPTY).values, after: values }]
      : [],
  );
  const visitValues = (node: number, was: boolean, is: boolean): void => {
    for (let at = 0; visitor.valueSet !== undefined && at < tables.length; at++) {
      const before = was ? tables[at].before.get(node) : undefined;
      const after = is ? tables[at].after.get(node) : undefined;
      if (!Object.is(before, after)) visitor.valueSet(tables[at].table, node, before, after);
    }
  };

  if (visitor.unlinked) visitOwnLinks(old, now, visitor.unlinked.bind(visitor));
  for (let node = 0 as NodeIndex; node < old.nodeBound; node++) {
    if (!old.hasNode(node) || isSameNode(old, now, node)) continue;
    visitValues(node, true, false);
    visitor.nodeRemoved?.(node);
  }
  for (let node = 0 as NodeIndex; node < now.nodeBound; node++) {
    if (!now.hasNode(node)) continue;
    const stayed = isSameNode(old, now, node);
    if (!stayed) {
      visitor.nodeAdded?.(node);
      visitor.portsAdded?.(node, now.firstPort(node));
    }
    visitValues(node, stayed, true);
  }
  if (visitor.linked) visitOwnLinks(now, old, visitor.linked.bind(visitor));
}

/** Visits the links that one state has and the other lacks. */
function visitOwnLinks(
  own: Storage,
  other: Storage,
  visit: (from: NodeIndex, to: NodeIndex, output: PortIndex, input: PortIndex) => void,
): void {
  for (let input = 0 as PortIndex; input < own.portBound; input++) {
    if (!own.hasPort(input) || own.isOutput(input) || own.link(input) < 0) continue;
    const output = own.link(input);
    const from = own.owner(output);
    const to = own.owner(input);
    const isShared =
      isSameNode(own, other, from) && isSameNode(own, other, to) && other.link(input) === output;
    if (!isShared) visit(from, to, output, input);
  }
}

function isSameNode(a: Storage, b: Storage, node: number): boolean {
  return a.hasNode(node) && b.hasNode(node) && a.generation(node) === b.generation(node);
}
