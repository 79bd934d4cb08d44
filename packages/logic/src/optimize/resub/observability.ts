import type { NodeIndex } from "portloom/core";
import type { Network } from "../../network/network.js";
import type { Window } from "../window.js";

/** A node with more readers is seldom unobservable through all of them at once. */
const MOST_READERS = 4;

/** Finds the rows of a window in which its root's value is seen outside it. */
export class Observability {
  /** The table of those rows. */
  readonly care: Int32Array;
  /** The tables of the members that depend on the root, were the root inverted. */
  private readonly flipped: Int32Array;
  private readonly depends: Uint8Array;
  private readonly innerReaders: Int32Array;
  private readonly readers = new Int32Array(MOST_READERS);
  private readonly queue: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly window: Window,
    /** The most ANDs to take in above the root. */
    private readonly limit: number,
  ) {
    const capacity = window.nodes.length;
    this.care = new Int32Array(window.tables.length / capacity).fill(-1);
    this.flipped = new Int32Array(limit > 0 ? window.tables.length : 0);
    this.depends = new Uint8Array(capacity);
    this.innerReaders = new Int32Array(capacity);
    this.queue = new Int32Array(limit + 1);
  }

  /** Whether all that reads a node could be taken into a window. */
  mayHide(node: NodeIndex): boolean {
    if (this.limit === 0) return false;
    const count = this.network.readerCount(node);
    if (count > Math.min(this.limit, MOST_READERS)) return false;
    return this.network.readers(node, this.readers, count) === count;
  }

  /** Takes the root's nearest readers into the window, while there is room. */
  widen(): void {
    const { network, window, readers, queue, limit } = this;
    queue[0] = window.nodes[0];
    let taken = 0;
    for (let at = 0; at <= taken && taken < limit; at++) {
      const node = queue[at] as NodeIndex;
      const count = network.readerCount(node);
      if (count > MOST_READERS || taken + count > limit) continue;
      if (network.readers(node, readers, count) < count) continue;
      for (let index = 0; index < count; index++) {
        const reader = readers[index] as NodeIndex;
        if (window.slots.get(reader) < 0 && window.include(reader)) queue[++taken] = reader;
      }
    }
  }

  /** Sets `care` for a simulated window. */
  measure(): void {
    if (this.limit === 0) return;
    const { care, flipped, depends, innerReaders } = this;
    const { tables, words, size, nodes } = this.window;
    this.flipRoot();
    for (let word = 0; word < words; word++) care[word] = 0;
    for (let slot = 0; slot < size; slot++) {
      if (depends[slot] === 0) continue;
      if (this.network.readerCount(nodes[slot] as NodeIndex) === innerReaders[slot]) continue;
      for (let word = 0; word < words; word++) {
        care[word] |= tables[slot * words + word] ^ flipped[slot * words + word];
      }
    }
  }

  private flipRoot(): void {
    const { flipped, depends, innerReaders } = this;
    const { tables, words, size, order, left, right, leafCount } = this.window;
    depends.fill(0, 0, size);
    innerReaders.fill(0, 0, size);
    depends[0] = 1;
    for (let word = 0; word < words; word++) flipped[word] = ~tables[word];
    for (let at = leafCount; at < size; at++) {
      const slot = order[at];
      const a = left[slot] >> 1;
      const b = right[slot] >> 1;
      if ((depends[a] | depends[b]) === 0) continue;
      depends[slot] = 1;
      innerReaders[a]++;
      innerReaders[b]++;
      const tablesA = depends[a] === 1 ? flipped : tables;
      const tablesB = depends[b] === 1 ? flipped : tables;
      const flipA = -(left[slot] & 1);
      const flipB = -(right[slot] & 1);
      for (let word = 0; word < words; word++) {
        flipped[slot * words + word] =
          (tablesA[a * words + word] ^ flipA) & (tablesB[b * words + word] ^ flipB);
      }
    }
  }
}
