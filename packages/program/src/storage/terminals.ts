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
  /** The additions and removals since the last read, or `undefined` if the next read must rebuild the list. */
  private changes: [label: Label, isAdded: boolean][] | undefined = undefined;
  private snapshot: readonly Terminal[] | undefined = undefined;

  note(label: Label, isAdded: boolean): void {
    this.snapshot = undefined;
    if (this.changes !== undefined && this.changes.push([label, isAdded]) > FEW_CHANGES)
      this.forget();
  }

  /** Makes the next read describe every terminal again. */
  forget(): void {
    this.changes = this.snapshot = undefined;
  }

  read(all: () => Label[], describe: (label: Label) => Terminal): readonly Terminal[] {
    if (this.snapshot !== undefined) return this.snapshot;
    if (this.changes === undefined) {
      this.labels = all().sort((a, b) => a.serial - b.serial);
      this.terminals = this.labels.map(describe);
    }
    for (const [label, isThere] of new Map(this.changes)) {
      const at = this.placeOf(label);
      const stale = Number(this.labels[at] === label);
      this.labels.splice(at, stale, ...(isThere ? [label] : []));
      this.terminals.splice(at, stale, ...(isThere ? [describe(label)] : []));
    }
    this.changes = [];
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
