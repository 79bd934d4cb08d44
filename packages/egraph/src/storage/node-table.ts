import { mix } from "portloom/rewrite";

/** Stands for an absent e-node, class or operand. */
export const NONE = -1;

// An entry's words. The e-node is stored plus one, so that a new array is an empty table.
const STRIDE = 4;
const NODE = 3;

/**
 * The hash table from a label and two words to an e-node. Keys stand in the table itself, so a look-up
 * reads one cache line. Nothing is ever deleted: a key that holds a merged class is never asked for again.
 */
export class NodeTable {
  private entries = new Int32Array(16 * STRIDE);
  private count = 0;

  get isCrowded(): boolean {
    return 4 * this.count * STRIDE > 3 * this.entries.length;
  }

  /** The place that has a key, or else the empty one where it belongs. */
  placeOf(label: number, first: number, second: number): number {
    const { entries } = this;
    const mask = entries.length - 1;
    let place = Math.imul(mix(mix(mix(0, label), first), second), STRIDE) & mask;
    while (
      entries[place + NODE] !== 0 &&
      (entries[place + 1] !== first || entries[place + 2] !== second || entries[place] !== label)
    ) {
      place = (place + STRIDE) & mask;
    }
    return place;
  }

  nodeAt(place: number): number {
    return this.entries[place + NODE] - 1;
  }

  put(place: number, label: number, first: number, second: number, node: number): void {
    const { entries } = this;
    if (entries[place + NODE] === 0) this.count++;
    entries[place] = label;
    entries[place + 1] = first;
    entries[place + 2] = second;
    entries[place + NODE] = node + 1;
  }

  /** Empties the table, and sizes it to take at least 1.5 times `nodes` entries before it is crowded. */
  clear(nodes: number): void {
    const length = STRIDE * 2 ** Math.ceil(Math.log2(2 * nodes + 16));
    if (length === this.entries.length) this.entries.fill(0);
    else this.entries = new Int32Array(length);
    this.count = 0;
  }
}
