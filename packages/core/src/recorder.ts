import { GraphError } from "./errors.js";
import type { NodeIndex, PortIndex } from "./indices.js";
import type { EditVisitor, Journal, Patch } from "./journal.js";
import { Log, valueOffset, wordOffset } from "./log.js";
import type { Table } from "./side-table.js";
import type { Storage } from "./storage.js";

// A record is a kind and five operands. Kinds come in pairs that differ in the lowest bit and
// undo each other with the same operands.
const ADD_NODE = 0; // node, generation, whether the index was new
const REMOVE_NODE = 1;
const ADD_PORTS = 2; // node, shape, capacity, whether the block was new, first port
const REMOVE_PORTS = 3;
const LINK = 4; // output, input, next reader, output's node, input's node
const UNLINK = 5;
const RESHAPE = 6; // node, old shape, new shape, nothing, first port
const UNSHAPE = 7;
const SET = 8; // key, entry of table, old value and new value
const UNSET = 9;
const NOTE = 10; // nothing, entry of the note; only visitors heed it

class Recording implements Patch {
  constructor(
    readonly recorder: Recorder,
    readonly log: Log,
    readonly before: number,
    readonly after: number,
    readonly inverted: boolean,
  ) {}

  invert(): Patch {
    return new Recording(this.recorder, this.log, this.after, this.before, !this.inverted);
  }
}

/** Makes the primitive edits of a graph, and records them while a transaction is open. */
export class Recorder implements Journal {
  readonly storage: Storage;
  readonly nodeTables: Table[] = [];
  readonly portTables: Table[] = [];
  depth = 0;
  revision = 0;
  /** Never rolled back, so that no two nodes or states share a number. */
  lastGeneration = 0;
  private lastRevision = 0;
  private recording = false;
  private readonly log = new Log();
  /** For each open transaction: the length, entry count and revision at its start. */
  private readonly marks: number[] = [];

  constructor(storage: Storage) {
    this.storage = storage;
  }

  get length(): number {
    return this.log.length;
  }

  addNode(shape: number, capacity: number): NodeIndex {
    this.lastGeneration = (this.lastGeneration + 1) | 0;
    const node = this.allocateNode(this.lastGeneration);
    this.addPorts(node, shape, capacity);
    return node;
  }

  private allocateNode(generation: number): NodeIndex {
    const bound = this.storage.nodeBound;
    const node = this.storage.allocateNode(generation);
    this.record(ADD_NODE, node, generation, node === bound ? 1 : 0, 0, 0);
    return node;
  }

  /** The node's ports must have been removed. */
  removeNode(node: NodeIndex, retract = 0): void {
    const tables = this.nodeTables;
    for (let i = 0; i < tables.length; i++) this.setValue(tables[i], node, undefined);
    this.record(REMOVE_NODE, node, this.storage.generation(node), retract, 0, 0);
    this.storage.releaseNode(node, retract === 1);
  }

  addPorts(node: NodeIndex, shape: number, capacity: number): void {
    const bound = this.storage.portBound;
    this.storage.allocatePorts(node, shape, capacity);
    const isNew = this.storage.portBound > bound ? 1 : 0;
    this.record(ADD_PORTS, node, shape, capacity, isNew, this.storage.firstPort(node));
  }

  /** The ports must be unlinked. */
  removePorts(node: NodeIndex, retract = 0): void {
    const { storage, portTables } = this;
    for (let i = 0; i < portTables.length; i++) {
      const first = storage.firstPort(node);
      for (let port = first; port < first + storage.numPorts(node); port++) {
        this.setValue(portTables[i], port, undefined);
      }
    }
    this.record(REMOVE_PORTS, node, storage.shape(node), storage.capacity(node), retract, 0);
    storage.releasePorts(node, retract === 1);
  }

  /** The ports that go or change side must be unlinked and have no values. */
  reshape(node: NodeIndex, shape: number): void {
    const { storage } = this;
    this.record(RESHAPE, node, storage.shape(node), shape, 0, storage.firstPort(node));
    storage.reshape(node, shape);
  }

  link(output: number, input: number, next: number): void {
    const { storage } = this;
    storage.attach(output, input, next);
    if (!this.recording) this.touch();
    else this.record(LINK, output, input, next, storage.owner(output), storage.owner(input));
  }

  unlink(input: number): void {
    const { storage } = this;
    const output = storage.link(input);
    const next = storage.nextReader(input);
    this.record(UNLINK, output, input, next, storage.owner(output), storage.owner(input));
    storage.detach(input);
  }

  setValue(table: Table, key: NodeIndex | PortIndex, value: unknown): void {
    const before = table.get(key);
    if (Object.is(before, value)) return;
    if (this.recording) this.record(SET, key, this.log.addEntry(table, before, value), 0, 0, 0);
    table.write(key, value);
  }

  /** Marks the graph as changed. */
  touch(): void {
    this.revision = ++this.lastRevision;
  }

  private record(kind: number, a: number, b: number, c: number, d: number, e: number): void {
    this.touch();
    if (this.recording) this.log.addRecord(kind, a, b, c, d, e);
  }

  note(note: unknown): void {
    if (this.recording) this.log.addRecord(NOTE, 0, this.log.addEntry(note, 0, 0), 0, 0, 0);
  }

  begin(): void {
    const at = this.depth++ * 3;
    this.marks[at] = this.log.length;
    this.marks[at + 1] = this.log.entries;
    this.marks[at + 2] = this.revision;
    this.recording = true;
  }

  commit(): void {
    this.innermostMark();
    this.recording = --this.depth > 0;
    if (!this.recording) this.log.truncate(0, 0);
  }

  rollback(): void {
    const { log, marks } = this;
    const mark = this.innermostMark();
    this.recording = false;
    for (let record = log.length - 1; record >= marks[mark]; record--) this.perform(log, record, 1);
    log.truncate(marks[mark], marks[mark + 1]);
    this.revision = marks[mark + 2];
    this.commit();
  }

  private innermostMark(): number {
    if (this.depth === 0) throw new GraphError("no-transaction", "No transaction is open.");
    return (this.depth - 1) * 3;
  }

  /** Carries out a record, or its inverse when `flip` is 1. */
  private perform(log: Log, record: number, flip: number): void {
    const words = log.wordsOf(record);
    const at = wordOffset(record);
    const kind = words[at] ^ flip;
    const a = words[at + 1] as NodeIndex;
    const b = words[at + 2];
    const c = words[at + 3];
    if (kind === LINK) this.link(a, b, c);
    else if (kind === UNLINK) this.unlink(b);
    else if (kind === ADD_NODE) this.allocateNode(b);
    else if (kind === REMOVE_NODE) this.removeNode(a, c);
    else if (kind === ADD_PORTS) this.addPorts(a, b, c);
    else if (kind === REMOVE_PORTS) this.removePorts(a, words[at + 4]);
    else if (kind === RESHAPE || kind === UNSHAPE) this.reshape(a, kind === RESHAPE ? c : b);
    else {
      const values = log.valuesOf(b);
      const entry = valueOffset(b);
      if (kind === SET) this.setValue(values[entry] as Table, a, values[entry + 2]);
      else if (kind === UNSET) this.setValue(values[entry] as Table, a, values[entry + 1]);
    }
  }

  visit(visitor: EditVisitor, from: number, to = this.length): void {
    const { log } = this;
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

  patch(): Patch {
    const { log, marks } = this;
    const mark = this.innermostMark();
    const copy = new Log(log.length - marks[mark]);
    for (let record = marks[mark]; record < log.length; record++) {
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
    return new Recording(this, copy, marks[mark + 2], this.revision, false);
  }

  apply(patch: Patch): void {
    if (
      !(patch instanceof Recording && patch.recorder === this && patch.before === this.revision)
    ) {
      throw new GraphError("stale", "The graph is not in the state that the patch starts from.");
    }
    const { log, inverted } = patch;
    for (let done = 0; done < log.length; done++) {
      this.perform(log, inverted ? log.length - 1 - done : done, inverted ? 1 : 0);
    }
    this.revision = patch.after;
  }
}
