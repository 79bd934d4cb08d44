import { checkOption, type Patch } from "portloom/core";
import type { Program } from "../program.js";
import { type Committer, committerOf, type Listener } from "./committer.js";

/** How much a `History` keeps. */
export interface HistoryOptions {
  /** The most commits that can be undone; older ones are forgotten. The default is 1,000. */
  readonly limit?: number;
}

/** Undoes and redoes a program's later outermost commits. Compaction clears it. */
export class History {
  private readonly committer: Committer;
  private readonly limit: number;
  private readonly listener: Listener;
  private readonly undoable: Patch[] = [];
  private readonly redoable: Patch[] = [];
  /** What the open transaction does to the two lists if it commits, when it is an undo or redo. */
  private travelling: (() => void) | undefined = undefined;

  constructor(program: Program, { limit = 1000 }: HistoryOptions = {}) {
    checkOption("limit", limit);
    this.limit = limit;
    this.committer = committerOf(program);
    this.committer.refuseInTransaction("start a history");
    this.listener = {
      committing: () => (this.travelling === undefined ? this.record() : this.travelling()),
      compacted: () => this.clear(),
    };
    this.committer.listeners.add(this.listener);
  }

  get canUndo(): boolean {
    return this.undoable.length > 0;
  }

  get canRedo(): boolean {
    return this.redoable.length > 0;
  }

  /** Takes back the last commit, in a transaction labelled "undo". False if there is none. */
  undo(): boolean {
    return this.travel("undo", this.undoable, this.redoable);
  }

  /** Makes the last undone commit again, in a transaction labelled "redo". False if there is none. */
  redo(): boolean {
    return this.travel("redo", this.redoable, this.undoable);
  }

  /** Forgets everything and records no more. */
  stop(): void {
    this.committer.listeners.delete(this.listener);
    this.clear();
  }

  private clear(): void {
    this.undoable.length = 0;
    this.redoable.length = 0;
  }

  private record(): void {
    this.redoable.length = 0;
    this.undoable.push(this.committer.store.graph.journal.patch().invert());
    if (this.undoable.length > this.limit) this.undoable.shift();
  }

  private travel(name: string, from: Patch[], to: Patch[]): boolean {
    const { committer } = this;
    committer.refuseWhileObserving();
    committer.refuseInTransaction(name);
    const patch = from.at(-1);
    if (patch === undefined) return false;
    this.travelling = (): void => {
      from.pop();
      // A fresh patch also restores the values that this commit cleared from tables made after the old patch.
      to.push(committer.store.graph.journal.patch().invert());
    };
    try {
      committer.replay(patch, name);
    } finally {
      this.travelling = undefined;
    }
    return true;
  }
}
