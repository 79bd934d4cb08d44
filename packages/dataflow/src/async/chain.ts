/** An item that can be in one `Chain` at a time. */
export interface Linked<Item> {
  before: Item | undefined;
  after: Item | undefined;
}

/**
 * Items in order, any of which can leave or move to the end. A `Set` could do that, but one that changes
 * all the time keeps what has left it alive until a full collection.
 */
export class Chain<Item extends Linked<Item>> {
  first: Item | undefined;
  last: Item | undefined;

  has(item: Item): boolean {
    return item === this.last || item.after !== undefined;
  }

  /** Puts an item at the end, from wherever it was. */
  append(item: Item): void {
    if (item === this.last) return;
    this.delete(item);
    item.before = this.last;
    if (this.last === undefined) this.first = item;
    else this.last.after = item;
    this.last = item;
  }

  delete(item: Item): void {
    if (!this.has(item)) return;
    const { before, after } = item;
    if (before === undefined) this.first = after;
    else before.after = after;
    if (after === undefined) this.last = before;
    else after.before = before;
    item.before = undefined;
    item.after = undefined;
  }
}

/** Takes an item out of a list in no order, in which each item knows its place. */
export function takeOut<Item extends { place: number }>(list: Item[], item: Item): void {
  const last = list.pop() as Item;
  if (last !== item) list[item.place] = last;
  last.place = item.place;
}
