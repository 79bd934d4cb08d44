import type { Either } from "fp-ts/lib/Either.js";
import {
  attempt,
  checkCopy,
  GraphError,
  type NodeIndex,
  type Patch,
  type PortIndex,
  PortloomError,
  type SideTable,
} from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Program } from "../program.js";
import type { Store } from "../storage/store.js";
import { type Change, changeSince } from "./change.js";
import { Editor } from "./editor.js";
import { Succession } from "./succession.js";
import type { StepLabel, Transaction } from "./transaction.js";
import { Validator } from "./validator.js";

/** Judges a transaction before it commits. Returning a reason refuses it. */
export type Check = (change: Change) => string | undefined;

/** Hears of a change once it can no longer be rolled back. */
export type Observer = (change: Change) => void;

/** Follows the journal for a trace or a history. It must not throw. */
export interface Listener {
  /** Whether it needs each step, and not only the net effect, so that no snapshot may stand in. */
  readonly needsSteps?: boolean;
  /** An outermost transaction has passed its checks, and the journal still holds its edits. */
  committing(): void;
  compacted(): void;
}

/** The note that a labelled transaction leaves in the journal: its label and its positions. */
export interface Span extends StepLabel {
  readonly start: number;
  readonly end: number;
}

/** A write to a side table. */
type Write = readonly [
  table: SideTable<NodeIndex | PortIndex, unknown>,
  node: NodeIndex,
  value: unknown,
];

const NO_NODES: readonly NodeIndex[] = [];

/**
 * An outermost transaction with this many edits, plus one for each node, is taken to be building the program.
 * A snapshot then stands in for its later edits.
 */
const MANY_EDITS = 1024;

/** A program's committer. Throws if the program is from another copy of portloom. */
export function committerOf(program: Program): Committer {
  checkCopy(program);
  return program.committer;
}

/** Runs a program's transactions: opens them, checks them and announces them. */
export class Committer {
  readonly checks = new Set<Check>();
  readonly observers = new Set<Observer>();
  readonly listeners = new Set<Listener>();
  readonly store: Store;
  frozen = false;
  private readonly program: Program;
  readonly validator: Validator;
  private readonly succession: Succession;
  /** The revision at which the open edits were last found to hold a loop. */
  private loopedAt = -1;
  /** While a patch is replayed, what the checks write is set aside here. */
  private setAside: Write[] | undefined = undefined;
  private current: Editor | undefined = undefined;
  private unannounced: Change | undefined = undefined;
  private observing = false;

  constructor(program: Program, store: Store) {
    this.program = program;
    this.store = store;
    this.validator = new Validator(store);
    this.succession = new Succession(store);
  }

  /** `replaced` has the nodes that the edit replaces, if that is what it does. */
  transact<Result>(
    edit: (tx: Transaction) => Result,
    label?: StepLabel,
    replaced = label?.replaces ? label.nodes : undefined,
  ): Result {
    const result = this.commit(edit, label, replaced);
    this.announceCommit();
    return result;
  }

  /**
   * Commits a patch, as undo and redo do. The next patch starts from exactly the state that this
   * one ends in, so what checks write is no part of the commit. A table that the patch restores
   * stays as restored; any other gets the checks' writes afterwards.
   */
  replay(patch: Patch, name: string): void {
    const { journal } = this.store.graph;
    const restored = new Set<unknown>();
    const writes: Write[] = [];
    this.setAside = writes;
    try {
      const apply = (): void => {
        journal.apply(patch);
        journal.visit({ valueSet: (table) => restored.add(table) }, 0);
      };
      this.commit(apply, { name, nodes: [] });
    } finally {
      this.setAside = undefined;
    }
    for (const [table, node, value] of writes) if (!restored.has(table)) table.set(node, value);
    this.announceCommit();
  }

  /** A `Left` means that nothing changed, so an observer's error is thrown instead. */
  tryTransact<Result>(edit: (tx: Transaction) => Result): Either<PortloomError, Result> {
    const result = attempt<PortloomError, Result>(PortloomError, () => this.commit(edit));
    this.announceCommit();
    return result;
  }

  private commit<Result>(
    edit: (tx: Transaction) => Result,
    label?: StepLabel,
    replaced?: readonly NodeIndex[],
  ): Result {
    this.refuseWhileObserving();
    const { graph, turns } = this.store;
    const outer = this.current;
    const startsRanked = this.rankOpenEdits();
    const turnsBefore = turns.made;
    const incumbents = replaced && !turns.isEmpty ? this.succession.replacing(replaced) : undefined;
    const step = this.listeners.size > 0 && label && { name: label.name, nodes: [...label.nodes] };
    let announcement: Change | undefined;
    const result = graph.transact(() => {
      const tx = new Editor(this.program, this.store, startsRanked);
      this.current = tx;
      if (outer === undefined && replaced === undefined && !this.needsSteps())
        tx.muteAt = MANY_EDITS + graph.nodeBound;
      try {
        const value = edit(tx);
        tx.open = false;
        // `graph.transact` refuses a promise and rolls back, and that error is clearer than any check's.
        if (value instanceof Promise) this.store.facts?.rollingBack(tx.start);
        if (value instanceof Promise || graph.journal.length === tx.start) return value;
        let movable = incumbents && NO_NODES;
        if (turns.made > turnsBefore) {
          if (incumbents) movable = this.succession.followReplacement(tx.start, incumbents);
          else if (tx.removedEffect) this.succession.followReaders(tx.start);
        }
        this.validator.validate(tx.validated, movable);
        tx.ranked = graph.journal.length;
        const change = this.check(tx);
        if (step) {
          const span: Span = { ...step, start: tx.start, end: graph.journal.length };
          graph.journal.note(span);
        }
        if (outer === undefined) {
          if (this.listeners.size > 0) for (const listener of this.listeners) listener.committing();
          if (this.observers.size > 0) announcement = change ?? changeSince(this.store, tx.start);
          this.store.facts?.committing();
        } else {
          if (outer.validated === tx.start) outer.validated = graph.journal.length;
          if (outer.ranked === tx.start) outer.ranked = graph.journal.length;
        }
        return value;
      } catch (error) {
        this.store.facts?.rollingBack(tx.start);
        throw error;
      } finally {
        tx.open = false;
        this.current = outer;
      }
    });
    this.unannounced = announcement;
    return result;
  }

  private announceCommit(): void {
    const change = this.unannounced;
    this.unannounced = undefined;
    if (change !== undefined) this.announce(change);
  }

  /** Tells every observer, and then throws the first error that any of them threw. */
  announce(change: Change): void {
    if (change.compacted) for (const listener of this.listeners) listener.compacted();
    const errors: unknown[] = [];
    this.observing = true;
    for (const observer of [...this.observers]) {
      try {
        observer(change);
      } catch (error) {
        errors.push(error);
      }
    }
    this.observing = false;
    if (errors.length > 0) throw errors[0];
  }

  /** Whether edits that are known to be valid may be made now, with no transaction of their own. */
  trustsEdits(): boolean {
    const tx = this.current;
    return (
      tx?.open === true &&
      tx.startsRanked &&
      this.checks.size === 0 &&
      !this.observing &&
      tx.validated === this.store.recorder.length
    );
  }

  /**
   * Marks the edits from a position on, which `trustsEdits` allowed, as validated and as one step of a trace.
   */
  trusted(start: number, name: string, nodes: readonly NodeIndex[]): void {
    const { recorder } = this.store;
    const tx = this.current as Editor;
    if (this.listeners.size > 0 && this.needsSteps()) {
      const span: Span = { name, nodes: [...nodes], start, end: recorder.length };
      recorder.note(span);
    }
    tx.validated = recorder.length;
    if (tx.ranked === start) tx.ranked = recorder.length;
  }

  /** Between the steps of long work: lets a snapshot stand in for a log that has outgrown the program. */
  bound(): void {
    const { recorder } = this.store;
    if (this.current?.validated === recorder.length && recorder.isLong && !this.needsSteps())
      recorder.condense();
  }

  private needsSteps(): boolean {
    for (const { needsSteps } of this.listeners) if (needsSteps) return true;
    return false;
  }

  /** Makes the ranks agree with links that are not yet committed. False if those hold a loop. */
  rankOpenEdits(): boolean {
    const tx = this.current;
    if (tx === undefined) return true;
    const { journal } = this.store.graph;
    if (!tx.startsRanked || tx.ranked === journal.length) return tx.startsRanked;
    if (journal.revision === this.loopedAt) return false;
    if (this.validator.rank(tx.ranked)) tx.ranked = journal.length;
    else this.loopedAt = journal.revision;
    return tx.ranked === journal.length;
  }

  refuseInTransaction(action: string): void {
    if (this.store.graph.journal.depth === 0) return;
    const message = `Cannot ${action} inside a transaction. Do so after it has ended.`;
    throw new GraphError("in-transaction", message);
  }

  refuseWhileObserving(): void {
    if (!this.observing) return;
    const message = "A check or an observer cannot edit its program. Edit after it has returned.";
    throw new ProgramError("edit-while-observing", message);
  }

  /** Throws if the transaction is refused. Returns its change if a check needed that. */
  private check(tx: Editor): Change | undefined {
    if (this.checks.size === 0) return undefined;
    const { setAside } = this;
    const { journal } = this.store.graph;
    const change = changeSince(this.store, tx.start);
    const checked = journal.length;
    if (setAside !== undefined) journal.begin();
    this.observing = true;
    try {
      for (const check of this.checks) {
        const reason = check(change);
        if (typeof reason !== "string") continue;
        throw new ProgramError("check-failed", `A check refused the transaction: ${reason}`);
      }
    } finally {
      this.observing = false;
    }
    if (setAside !== undefined) {
      journal.visit(
        { valueSet: (table, node, _, value) => setAside.push([table, node as NodeIndex, value]) },
        checked,
      );
      this.store.facts?.rollingBack(checked);
      journal.rollback();
      tx.ranked = checked;
    }
    return change;
  }
}
