import { GraphError } from "./errors.js";
import type { NodeIndex, PortIndex } from "./indices.js";
import type { EditVisitor, Journal, Patch } from "./journal.js";
import { Log, valueOffset, wordOffset } from "./log.js";
import { Recording } from "./recording.js";
import {
  ADD_NODE,
  ADD_PORTS,
  copyRecords,
  LINK,
  NOTE,
  REMOVE_NODE,
  REMOVE_PORTS,
  RESHAPE,
  SET,
  UNLINK,
  UNSET,
  UNSHAPE,
} from "./records.js";
import type { Table } from "./side-table.js";
import { type Snapshot, snapshotOf, transfer } from "./snapshot.js";
import { NONE, type Storage } from "./storage.js";
import { Timeline } from "./timeline.js";

/** A transaction should be condensed once it has this many records, plus one for every two nodes. */
const LONG_LOG = 1 << 14;

/** Once a snapshot stands in, the records after it are dropped whenever there are this many. */
const LONG_TAIL = 1 << 10;

/** How many of the latest rollbacks `stands` can see past. */
const KEPT_ROLLBACKS = 16;

/** Makes the primitive edits of a graph, and records them while a transaction is open. */
export class Recorder implements Journal {
  readonly storage: Storage;
  readonly nodeTables: Table[] = [];
  readonly portTables: Table[] = [];
  /** Node tables that are not cleared when a node is removed; see `NumberColumn`. */
  readonly columns: Table[] = [];
  depth = 0;
  revision = 0;
  /** How many rollbacks have undone something. */
  rollbacks = 0;
  /** The positions that the latest rollbacks went back to, in a ring. */
  private readonly landings: number[] = [];
  /** Never rolled back, so that no two nodes or states share a number. */
  lastGeneration = 0;
  private lastRevision = 0;
  recording = false;
  /** Whether edits go unrecorded, because a snapshot stands in for them and nobody is reading. */
  muted = false;
  private readonly log = new Log();
  readonly timeline = new Timeline(this.log, (kind) => this.snapshot(kind));
  /** For each open transaction: the length, entry count and revision at its start. */
  private readonly marks: number[] = [];

  constructor(storage: Storage) {
    this.storage = storage;
  }

  get length(): number {
    return this.timeline.length;
  }

  addNode(shape: number, capacity: number): NodeIndex {
    this.lastGeneration = (this.lastGeneration + 1) | 0;
    if (this.recording) {
      const node = this.allocateNode(this.lastGeneration);
      this.addPorts(node, shape, capacity);
      return node;
    }
    const node = this.storage.allocateNode(this.lastGeneration);
    this.storage.allocatePorts(node, shape, capacity);
    this.skip();
    return node;
  }

  private allocateNode(generation: number): NodeIndex {
    const bound = this.storage.nodeBound;
    const node = this.storage.allocateNode(generation);
    this.record(ADD_NODE, node, generation, node === bound ? 1 : 0, 0, 0);
    return node;
  }

  /** Removes a node with its links and ports. */
  remove(node: NodeIndex): void {
    const { storage, nodeTables } = this;
    if (this.recording || this.portTables.length > 0) {
      const first: number = storage.firstPort(node);
      for (let port = first, end = first + storage.numPorts(node); port < end; port++)
        this.unlinkAll(port);
      this.removePorts(node);
      this.removeNode(node, 0);
      return;
    }
    for (let i = 0; i < nodeTables.length; i++) {
      if (nodeTables[i].get(node) !== undefined) nodeTables[i].write(node, undefined);
    }
    storage.remove(node);
    this.skip();
  }

  /** The node's ports must have been removed. */
  private removeNode(node: NodeIndex, retract: number): void {
    const tables = this.nodeTables;
    for (let i = 0; i < tables.length; i++) {
      if (tables[i].get(node) !== undefined) this.setValue(tables[i], node, undefined);
    }
    this.record(REMOVE_NODE, node, this.storage.generation(node), retract, 0, 0);
    this.storage.releaseNode(node, retract === 1);
  }

  addPorts(node: NodeIndex, shape: number, capacity: number): void {
    this.touch();
    const bound = this.storage.portBound;
    this.storage.allocatePorts(node, shape, capacity);
    if (!this.recording) return;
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
    if (this.recording)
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
    if (!this.recording) this.skip();
    else this.record(LINK, output, input, next, storage.owner(output), storage.owner(input));
  }

  unlink(input: number): void {
    const { storage } = this;
    if (!this.recording) this.skip();
    else {
      const output = storage.link(input);
      const next = storage.nextReader(input);
      this.record(UNLINK, output, input, next, storage.owner(output), storage.owner(input));
    }
    storage.detach(input);
  }

  /** Has the readers of one output, which must have some, read another. */
  moveReaders(from: number, to: number): void {
    const { storage } = this;
    if (!this.recording) {
      storage.moveReaders(from, to);
      this.skip();
      return;
    }
    for (let reader = storage.link(from); reader >= 0; reader = storage.link(from)) {
      this.unlink(reader);
      this.link(to, reader, NONE);
    }
  }

  /** Drops every link of a port. */
  unlinkAll(port: number): void {
    const { storage } = this;
    while (storage.link(port) >= 0) this.unlink(storage.isOutput(port) ? storage.link(port) : port);
  }

  setValue(table: Table, key: NodeIndex | PortIndex, value: unknown): void {
    const before = table.get(key);
    if (Object.is(before, value)) return;
    if (this.recording) this.record(SET, key, this.log.addEntry(table, before, value), 0, 0, 0);
    else if (this.muted) this.skip();
    table.write(key, value);
  }

  /** Marks the graph as changed. */
  touch(): void {
    this.revision = ++this.lastRevision;
  }

  private record(kind: number, a: number, b: number, c: number, d: number, e: number): void {
    if (!this.recording) {
      this.skip();
      return;
    }
    this.touch();
    this.log.addRecord(kind, a, b, c, d, e);
  }

  /** Counts an edit that is not recorded. */
  private skip(): void {
    this.touch();
    if (this.muted) this.timeline.skipped++;
  }

  note(note: unknown): void {
    if (this.recording) this.log.addRecord(NOTE, 0, this.log.addEntry(note, 0, 0), 0, 0, 0);
  }

  begin(): void {
    this.unmute();
    const at = this.depth++ * 3;
    this.marks[at] = this.log.length;
    this.marks[at + 1] = this.log.entries;
    this.marks[at + 2] = this.revision;
    this.recording = true;
  }

  commit(): void {
    this.innermostMark();
    this.unmute();
    this.timeline.commit(this.depth);
    this.recording = --this.depth > 0;
    if (!this.recording) this.log.truncate(0, 0);
  }

  rollback(): void {
    const { log, marks } = this;
    const mark = this.innermostMark();
    this.unmute();
    this.recording = false;
    const undoes = this.revision !== marks[mark + 2];
    const snapshot = this.timeline.rewind(this.depth);
    if (snapshot !== undefined)
      transfer(this.storage, this.tables, this.snapshot("view"), snapshot);
    for (let record = log.length - 1; record >= marks[mark]; record--) this.perform(log, record, 1);
    log.truncate(marks[mark], marks[mark + 1]);
    this.revision = marks[mark + 2];
    if (undoes) this.landings[this.rollbacks++ % KEPT_ROLLBACKS] = this.length;
    this.commit();
  }

  /** Whether the edits before a position are known to stand, given what `rollbacks` was at that position. */
  stands(position: number, rollbacks: number): boolean {
    if (this.rollbacks - rollbacks > KEPT_ROLLBACKS) return false;
    for (let count = rollbacks; count < this.rollbacks; count++)
      if (this.landings[count % KEPT_ROLLBACKS] < position) return false;
    return true;
  }

  /** Whether the innermost transaction has more records than it should keep; see `condense`. */
  get isLong(): boolean {
    const fold = this.timeline.foldAt(this.depth);
    if (fold !== undefined) return this.log.length - fold.records > LONG_TAIL;
    const start = this.marks[this.depth * 3 - 3];
    return this.log.length - start > LONG_LOG + (this.storage.nodeBound >> 1);
  }

  /**
   * The first call in a transaction takes a snapshot, and each later call drops the records made since. Notes
   * among those are lost, and a visitor hears only their net effect. With `mute`, later edits are not
   * recorded at all, until something visits the journal or opens a transaction.
   */
  condense(mute = false): void {
    this.unmute();
    this.timeline.fold(this.depth);
    this.muted = mute;
    this.recording = !mute;
  }

  /** Stops recording, if a snapshot stands in already and no reader must see every record. */
  mute(): void {
    const { timeline } = this;
    if (timeline.beforeDrop !== undefined) this.unmute();
    else if (!this.muted && timeline.foldAt(this.depth) !== undefined) this.condense(true);
  }

  unmute(): void {
    if (!this.muted) return;
    this.muted = false;
    this.recording = true;
    this.timeline.resume();
  }

  private get tables(): Table[] {
    return [...this.nodeTables, ...this.columns, ...this.portTables];
  }

  private snapshot(kind: "copy" | "view"): Snapshot {
    return snapshotOf(this.storage, this.tables, kind);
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
    if (from >= to) return;
    this.unmute();
    this.timeline.visit(visitor, from, to);
  }

  patch(): Patch {
    const { log, marks } = this;
    const mark = this.innermostMark();
    const fold = this.timeline.foldAt(this.depth);
    const copy = copyRecords(log, marks[mark], fold?.records ?? log.length);
    const leap = fold && ([fold.before, this.snapshot("copy")] as const);
    return new Recording(this, copy, leap, marks[mark + 2], this.revision, false);
  }

  apply(patch: Patch): void {
    if (
      !(patch instanceof Recording && patch.recorder === this && patch.before === this.revision)
    ) {
      throw new GraphError("stale", "The graph is not in the state that the patch starts from.");
    }
    const { log, leap, inverted } = patch;
    if (leap !== undefined && inverted) this.leap(leap[1], leap[0]);
    for (let done = 0; done < log.length; done++) {
      this.perform(log, inverted ? log.length - 1 - done : done, inverted ? 1 : 0);
    }
    if (leap !== undefined && !inverted) this.leap(leap[0], leap[1]);
    this.revision = patch.after;
  }

  /** Applies the part of a patch that is held as two snapshots instead of as records. */
  private leap(from: Snapshot, to: Snapshot): void {
    if (this.depth > 0) this.condense(true);
    transfer(this.storage, this.tables, from, to);
    this.skip();
    this.unmute();
  }
}
