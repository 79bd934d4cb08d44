import type { Turn, Turns } from "../storage/turns.js";

/** A turn in a list of every turn that a trace has seen. */
interface Entry {
  next: Entry | undefined;
  order: number;
}

/**
 * Numbers the effects of a trace, so that sorting the nodes at any step gives the order of effects.
 * An effect may come between any two earlier ones, so the numbers are given only when they are read.
 */
export class EffectOrder {
  private readonly head: Entry = { next: undefined, order: -1 };
  private readonly entries = new WeakMap<Turn, Entry>();
  private readonly lastOldTurn: number;
  private numbered = true;

  constructor(turns: Turns) {
    this.lastOldTurn = turns.made;
    this.entries.set(turns.head, this.head);
  }

  /** Makes a record's `order` follow a turn. */
  bind(record: { order: number }, turn: Turn): void {
    const entry = this.entryOf(turn);
    Object.defineProperty(record, "order", { get: () => this.numberOf(entry) });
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
      entry.next = { next: entry.next, order: -1 };
      this.numbered = false;
      entry = entry.next;
      this.entries.set(next, entry);
    }
    return entry;
  }

  private numberOf(wanted: Entry): number {
    if (!this.numbered) {
      let order = 0;
      for (let entry = this.head.next; entry !== undefined; entry = entry.next)
        entry.order = order++;
      this.numbered = true;
    }
    return wanted.order;
  }

  /**
   * The turn that an entry goes after. A new turn follows the one that it was inserted after. One from before
   * the trace, which undo may bring back, follows its latest neighbour, since the first may be out of date.
   */
  private predecessor(turn: Turn): Turn {
    return turn.serial > this.lastOldTurn ? (turn.after as Turn) : turn.previous;
  }
}
