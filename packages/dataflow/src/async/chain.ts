/** An item that can be in one `Chain` at a time. */
export interface Linked<Item> {
  before: Item | undefined;
  after: Item | undefined;
}

/**
 * A doubly linked list in which any item can be removed or moved to the end. A `Set` could do that, but one
 * that changes all the time keeps its deleted items alive until a full garbage collection.
 */
export class Chain<Item extends Linked<Item>> {
  first: Item | undefined;
  last: Item | undefined;

  has(item: Item): boolean {
    return item === this.last || item.after !== undefined;
  }

  /** The items as they are now, so the chain may change while they are gone through. */
  latestFirst(): Item[] {
    const items: Item[] = [];
    for (let item = this.last; item !== undefined; item = item.before) items.push(item);
    return items;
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

/** Removes an item from an unordered list in constant time. Each item's `place` is its index in the list. */
export function takeOut<Item extends { place: number }>(list: Item[], item: Item): void {
  const last = list.pop() as Item;
  if (last !== item) list[item.place] = last;
  last.place = item.place;
}
