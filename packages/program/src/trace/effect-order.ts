import type { Turn, Turns } from "../storage/turns.js";

/** A turn in a list of every turn that a trace has seen, with the records that hold its number. */
interface Entry {
  next: Entry | undefined;
  readonly holders: { order: number }[];
}

/**
 * Numbers the effects of a trace, so that sorting the nodes at any step gives the order of effects.
 * An effect may come between any two earlier ones, so the numbers are given only when they are read.
 */
export class EffectOrder {
  private readonly head: Entry = { next: undefined, holders: [] };
  private readonly entries = new WeakMap<Turn, Entry>();
  private readonly lastOldTurn: number;
  private numbered = true;

  constructor(turns: Turns) {
    this.lastOldTurn = turns.made;
    this.entries.set(turns.head, this.head);
  }

  /** Makes a record's `order` follow a turn. */
  bind(record: { order: number }, turn: Turn): void {
    this.entryOf(turn).holders.push(record);
    this.numbered = false;
  }

  /**
   * A turn's entry, made if it is new. Call it for each turn in journal order, so that it is placed rightly.
   */
  entryOf(turn: Turn): Entry {
    const unseen: Turn[] = [];
    let known = turn;
    for (; !this.entries.has(known); known = this.predecessor(known)) unseen.push(known);
    let entry = this.entries.get(known) as Entry;
    for (const next of unseen.reverse()) {
      entry.next = { next: entry.next, holders: [] };
      entry = entry.next;
      this.entries.set(next, entry);
    }
    return entry;
  }

  number(): void {
    if (this.numbered) return;
    this.numbered = true;
    for (let entry = this.head.next, order = 0; entry !== undefined; entry = entry.next, order++) {
      for (const holder of entry.holders) holder.order = order;
    }
  }

  /**
   * The turn that an entry goes after. A new turn follows the one that it was inserted after. One from before
   * the trace, which undo may bring back, follows its latest neighbour, since the first may be out of date.
   */
  private predecessor(turn: Turn): Turn {
    return turn.serial > this.lastOldTurn ? (turn.after as Turn) : turn.previous;
  }
}
