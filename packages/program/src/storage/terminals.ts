import type { NodeIndex, PortIndex } from "portloom/core";
import type { Type } from "../ops/type.js";

/** A named input or output of a program. */
export interface Terminal {
  readonly name: string;
  readonly type: Type;
  readonly node: NodeIndex;
  /** The node's only port: an output for a program's input, and an input for its output. */
  readonly port: PortIndex;
}

/** The end of a program that a terminal is at. */
export type Side = "input" | "output";

/** What a terminal's node is called, and where it is listed. */
export interface Label {
  readonly side: Side;
  readonly name: string;
  /** Terminals are listed in the order they were added, whatever their indices. */
  readonly serial: number;
}

/** With more changes than this between two reads, sorting afresh is quicker than patching. */
const FEW_CHANGES = 8;

/** The terminals of one side in order. Reading after a few edits only patches and copies the list. */
export class TerminalList {
  private labels: Label[] = [];
  private terminals: Terminal[] = [];
  private readonly added = new Set<Label>();
  private readonly removed = new Set<Label>();
  private snapshot: readonly Terminal[] | undefined = undefined;

  add(label: Label): void {
    this.added.add(label);
    this.snapshot = undefined;
  }

  remove(label: Label): void {
    if (!this.added.delete(label)) this.removed.add(label);
    this.snapshot = undefined;
  }

  /** Makes the next read describe every terminal again. */
  forget(): void {
    for (const label of this.labels) if (!this.removed.has(label)) this.added.add(label);
    this.removed.clear();
    this.labels = [];
    this.terminals = [];
    this.snapshot = undefined;
  }

  read(describe: (label: Label) => Terminal): readonly Terminal[] {
    if (this.snapshot !== undefined) return this.snapshot;
    const { added, removed } = this;
    if (added.size + removed.size > FEW_CHANGES) this.forget();
    for (const label of removed) {
      const at = this.placeOf(label);
      this.labels.splice(at, 1);
      this.terminals.splice(at, 1);
    }
    for (const label of [...added].sort((a, b) => a.serial - b.serial)) {
      const at = this.placeOf(label);
      this.labels.splice(at, 0, label);
      this.terminals.splice(at, 0, describe(label));
    }
    added.clear();
    removed.clear();
    this.snapshot = Object.freeze(this.terminals.slice());
    return this.snapshot;
  }

  private placeOf({ serial }: Label): number {
    let [low, high] = [0, this.labels.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.labels[middle].serial < serial) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
