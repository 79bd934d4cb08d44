import type { NodeIndex, PortIndex } from "./indices.js";
import type { EditVisitor } from "./journal.js";
import { Log, valueOffset, wordOffset } from "./log.js";
import type { Table } from "./side-table.js";

// A record is a kind and five operands. Kinds come in pairs that differ in the lowest bit and
// undo each other with the same operands.
export const ADD_NODE = 0; // node, generation, whether the index was new
export const REMOVE_NODE = 1;
export const ADD_PORTS = 2; // node, shape, capacity, whether the block was new, first port
export const REMOVE_PORTS = 3;
export const LINK = 4; // output, input, next reader, output's node, input's node
export const UNLINK = 5;
export const RESHAPE = 6; // node, old shape, new shape, nothing, first port
export const UNSHAPE = 7;
export const SET = 8; // key, entry of table, old value and new value
export const UNSET = 9;
export const NOTE = 10; // nothing, entry of the note; only visitors heed it

/** Tells a visitor of the records of a log from one place up to another. */
export function visitRecords(log: Log, visitor: EditVisitor, from: number, to: number): void {
  for (let record = from, end = Math.min(to, log.length); record < end; record++) {
    const words = log.wordsOf(record);
    const at = wordOffset(record);
    const kind = words[at];
    const a = words[at + 1];
    const b = words[at + 2];
    if (kind === SET) {
      if (visitor.valueSet === undefined) continue;
      const values = log.valuesOf(b);
      const entry = valueOffset(b);
      visitor.valueSet(values[entry] as Table, a, values[entry + 1], values[entry + 2]);
    } else if (kind === LINK || kind === UNLINK) {
      const source = words[at + 4] as NodeIndex;
      const reader = words[at + 5] as NodeIndex;
      if (kind === LINK) visitor.linked?.(source, reader, a as PortIndex, b as PortIndex);
      else visitor.unlinked?.(source, reader, a as PortIndex, b as PortIndex);
    } else if (kind === ADD_NODE) {
      visitor.nodeAdded?.(a as NodeIndex);
    } else if (kind === ADD_PORTS || kind === RESHAPE) {
      visitor.portsAdded?.(a as NodeIndex, words[at + 5] as PortIndex);
    } else if (kind === REMOVE_NODE) {
      visitor.nodeRemoved?.(a as NodeIndex);
    } else if (kind === NOTE) {
      visitor.noted?.(log.valuesOf(b)[valueOffset(b)]);
    }
  }
}

/** A log with some of the records of another. */
export function copyRecords(log: Log, from: number, to: number): Log {
  const copy = new Log(to - from);
  for (let record = from; record < to; record++) {
    const words = log.wordsOf(record);
    const at = wordOffset(record);
    let b = words[at + 2];
    if (words[at] >= SET) {
      const values = log.valuesOf(b);
      const entry = valueOffset(b);
      b = copy.addEntry(values[entry], values[entry + 1], values[entry + 2]);
    }
    copy.addRecord(words[at], words[at + 1], b, words[at + 3], words[at + 4], words[at + 5]);
  }
  return copy;
}
