import { unknownNode, unknownPort } from "./errors.js";
import type { NodeIndex, PortIndex } from "./indices.js";
import { Pages } from "./pages.js";
import type { Recorder } from "./recorder.js";

/**
 * Values kept beside a graph's nodes or ports. The graph drops a value with its key, moves it
 * when the key moves, and restores it on rollback.
 */
export interface SideTable<Key extends NodeIndex | PortIndex, Value> {
  get(key: Key): Value | undefined;
  /** Sets the value of a key that exists in the graph; `undefined` clears it. */
  set(key: Key, value: Value | undefined): void;
  /** The keys that have a value, in index order. */
  entries(): [Key, Value][];
  /** Detaches the table from its graph, which otherwise keeps it alive and up to date. */
  dispose(): void;
}

/**
 * Hears of every write to a table, rollback and compaction included, to keep an index in step.
 * It is called in the middle of an edit, so it must not throw or use the graph.
 */
export type TableWatcher<Key, Value> = (
  key: Key,
  before: Value | undefined,
  after: Value | undefined,
) => void;

/** What a snapshot holds of a table. */
export interface TableState {
  readonly values: Pick<Pages<unknown>, "get" | "bound">;
  /** Restores the index that the table's watcher keeps; see `Table.saveIndex`. */
  readonly index: (() => void) | undefined;
}

/** A side table, with the further methods by which its graph keeps it in step. */
export class Table<Key extends NodeIndex | PortIndex = NodeIndex | PortIndex, Value = unknown>
  implements SideTable<Key, Value>
{
  private readonly values = new Pages<Value>();
  readonly keyedByNode: boolean;
  /**
   * For a watcher that relies on the order of writes: saves its index, and returns a function to restore it.
   */
  saveIndex: (() => () => void) | undefined = undefined;
  watcher: TableWatcher<number, unknown> | undefined;

  /** The table adds itself to `siblings`: the recorder's node tables, port tables or columns. */
  constructor(
    private readonly recorder: Recorder,
    private readonly siblings: Table[],
    watcher?: TableWatcher<Key, Value>,
  ) {
    this.keyedByNode = siblings !== recorder.portTables;
    this.watcher = watcher as TableWatcher<number, unknown> | undefined;
    siblings.push(this);
  }

  get(key: Key): Value | undefined {
    return this.values.get(key);
  }

  set(key: Key, value: Value | undefined): void {
    const { storage } = this.recorder;
    if (this.keyedByNode) {
      if (!storage.hasNode(key)) throw unknownNode(key as NodeIndex);
    } else if (!storage.hasPort(key)) {
      throw unknownPort(key as PortIndex);
    }
    this.recorder.setValue(this, key, value);
  }

  entries(): [Key, Value][] {
    const entries: [Key, Value][] = [];
    for (let key = 0 as Key; key < this.bound; key++) {
      const value = this.get(key);
      if (value !== undefined) entries.push([key, value]);
    }
    return entries;
  }

  dispose(): void {
    const at = this.siblings.indexOf(this);
    if (at >= 0) this.siblings.splice(at, 1);
    this.values.shrink(0);
  }

  /** Stores a value without checking or recording it. */
  write(key: number, value: Value | undefined): void {
    const before = this.values.swap(key, value);
    if (this.watcher !== undefined) this.watcher(key, before, value);
  }

  /** Every key that has a value is below this. */
  get bound(): number {
    return this.values.bound;
  }

  state(kind: "copy" | "view"): TableState {
    if (kind === "view") return { values: this.values, index: undefined };
    return { values: this.values.copy(), index: this.saveIndex?.() };
  }

  /**
   * Gives some keys the values of a snapshot. All are cleared first, so that the watcher never sees a value
   * under its old and its new key at once.
   */
  restore(keys: readonly number[], { values, index }: TableState): void {
    if (index !== undefined) {
      for (const key of keys) this.values.swap(key, values.get(key) as Value);
      index();
      return;
    }
    for (const key of keys) if (this.get(key as Key) !== undefined) this.write(key, undefined);
    for (const key of keys)
      if (values.get(key) !== undefined) this.write(key, values.get(key) as Value);
  }

  /** Follows a compaction, in which no key moves up. */
  rekey(target: Int32Array, bound: number): void {
    const { values } = this;
    for (let key = 0; key < values.bound; key++) {
      const value = values.get(key);
      if (value === undefined || target[key] === key) continue;
      this.write(key, undefined);
      this.write(target[key], value);
    }
    values.shrink(bound);
  }
}

/**
 * A table with a number for every node, in a typed array. Removing a node does not clear its number,
 * so whoever adds a node must set one.
 */
export class NumberColumn extends Table<NodeIndex, number> {
  private numbers = new Float64Array(0);
  private length = 0;

  constructor(recorder: Recorder) {
    super(recorder, recorder.columns);
  }

  override get(key: NodeIndex): number {
    return key < this.length ? this.numbers[key] : 0;
  }

  override get bound(): number {
    return this.length;
  }

  override write(key: number, value = 0): void {
    if (key >= this.length) {
      this.length = key + 1;
      if (key >= this.numbers.length) this.resize(4 * this.length);
    }
    this.numbers[key] = value;
  }

  override state(kind: "copy" | "view"): TableState {
    const view = this.numbers.subarray(0, this.length);
    const numbers = kind === "copy" ? view.slice() : view;
    return { values: { get: (key) => numbers[key], bound: numbers.length }, index: undefined };
  }

  override restore(keys: readonly number[], { values }: TableState): void {
    for (const key of keys) this.write(key, values.get(key) as number | undefined);
  }

  override rekey(target: Int32Array, bound: number): void {
    for (let key = 0; key < this.length; key++)
      if (target[key] >= 0) this.numbers[target[key]] = this.numbers[key];
    this.length = Math.min(this.length, bound);
    this.resize(this.length);
  }

  private resize(capacity: number): void {
    const numbers = new Float64Array(capacity);
    numbers.set(this.numbers.subarray(0, capacity));
    this.numbers = numbers;
  }
}
