import type { EditVisitor } from "./journal.js";
import type { Log } from "./log.js";
import { visitRecords } from "./records.js";
import { type Snapshot, visitDifference } from "./snapshot.js";

/** A snapshot that stands in for all the edits of a transaction from some point on. */
interface Fold {
  /** The transaction that it belongs to. When that commits, it passes to the one around it. */
  depth: number;
  readonly before: Snapshot;
  /** The position, the size of the log and the number of skipped edits when it was taken. */
  readonly start: number;
  readonly records: number;
  readonly entries: number;
  readonly skipped: number;
  /** The position from which the log has records again. */
  tail: number;
}

/**
 * Maps journal positions to a log from which stretches of records have been dropped. A snapshot (a `Fold`)
 * stands in for each stretch, so memory grows with the graph and not with the number of edits. Positions
 * count every edit, dropped or not, and never move.
 */
export class Timeline {
  /** How many edits of the open transactions are not in the log. */
  skipped = 0;
  /** Hears that records are about to go, for a reader that must see every one of them. */
  beforeDrop: (() => void) | undefined = undefined;
  private readonly folds: Fold[] = [];

  constructor(
    private readonly log: Log,
    private readonly snapshot: (kind: "copy" | "view") => Snapshot,
  ) {}

  get length(): number {
    return this.log.length + this.skipped;
  }

  /** Whether every edit from a position on is still in the log. */
  has(from: number): boolean {
    const { folds } = this;
    return folds.length === 0 || from >= folds[folds.length - 1].tail;
  }

  /** The fold of the innermost transaction, which is at this depth, if it has one. */
  foldAt(depth: number): Fold | undefined {
    const { folds } = this;
    return folds.length > 0 && folds[folds.length - 1].depth === depth
      ? folds[folds.length - 1]
      : undefined;
  }

  /** Takes the transaction's snapshot, or if it has one, drops the records since. */
  fold(depth: number): void {
    const { log, length, skipped } = this;
    this.beforeDrop?.();
    const fold = this.foldAt(depth);
    if (fold === undefined) {
      const before = this.snapshot("copy");
      this.folds.push({
        depth,
        before,
        start: length,
        records: log.length,
        entries: log.entries,
        skipped,
        tail: length,
      });
      return;
    }
    log.truncate(fold.records, fold.entries);
    this.skipped = length - log.length;
    fold.tail = length;
  }

  /** Notes that edits are recorded again after some were skipped. */
  resume(): void {
    (this.folds.at(-1) as Fold).tail = this.length;
  }

  /** Passes a transaction's fold to the one around it. It is dropped if that has a fold, or there is none. */
  commit(depth: number): void {
    const fold = this.foldAt(depth);
    if (fold === undefined) return;
    const isCovered = depth === 1 || this.folds.at(-2)?.depth === depth - 1;
    if (isCovered && depth > 1) this.beforeDrop?.();
    if (isCovered) this.folds.pop();
    else fold.depth--;
    if (depth === 1) this.skipped = 0;
    else if (isCovered) this.fold(depth - 1);
  }

  /** Forgets a transaction's edits back to its snapshot, and returns that, if it has one. */
  rewind(depth: number): Snapshot | undefined {
    const fold = this.foldAt(depth);
    if (fold === undefined) return undefined;
    this.folds.pop();
    this.log.truncate(fold.records, fold.entries);
    this.skipped = fold.skipped;
    return fold.before;
  }

  /**
   * Visits a range of positions. If it reaches dropped records, the visitor hears the net effect of all edits
   * from that fold's snapshot to now, even those past `to`.
   */
  visit(visitor: EditVisitor, from: number, to: number): void {
    const { log, folds, skipped } = this;
    if (this.has(from)) {
      visitRecords(log, visitor, from - skipped, to - skipped);
      return;
    }
    const fold = folds.find(({ tail }) => from < tail) as Fold;
    visitRecords(log, visitor, from - fold.skipped, Math.min(to, fold.start) - fold.skipped);
    if (to <= fold.start) return;
    visitDifference(visitor, fold.before, this.snapshot("view"));
    if (visitor.noted)
      visitRecords(log, { noted: (note) => visitor.noted?.(note) }, fold.records, log.length);
  }
}
