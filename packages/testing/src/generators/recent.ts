import { accepts, type Type } from "portloom/program";

interface Entry<Item> {
  readonly item: Item;
  readonly time: number;
}

/** A set of typed values, in which the newest that fit a type are found without visiting the rest. */
export class Recent<Item extends { readonly type: Type }> {
  /** When each member was added. */
  private readonly times = new Map<Item, number>();
  /** Newest last. The entry of a deleted member stays until a search meets it. */
  private readonly byType = new Map<Type, Entry<Item>[]>();
  private clock = 0;

  has(item: Item): boolean {
    return this.times.has(item);
  }

  /** The members, oldest first. */
  all(): Item[] {
    return [...this.times.keys()];
  }

  add(item: Item): void {
    const entries = this.byType.get(item.type) ?? [];
    this.byType.set(item.type, entries);
    entries.push({ item, time: this.clock });
    this.times.set(item, this.clock++);
  }

  delete(item: Item): boolean {
    return this.times.delete(item);
  }

  /**
   * The member `back` places before the newest that an input of this type accepts, wrapping around if need
   * be.
   */
  pick(input: Type, back: number): Item | undefined {
    const fitting = [...this.byType]
      .flatMap(([type, entries]) => (accepts(input, type) ? this.newest(entries, back + 1) : []))
      .sort((a, b) => b.time - a.time);
    return fitting[back % fitting.length]?.item;
  }

  private newest(entries: Entry<Item>[], count: number): Entry<Item>[] {
    const found: Entry<Item>[] = [];
    while (found.length < count && entries.length > 0) {
      const entry = entries.pop() as Entry<Item>;
      if (this.times.get(entry.item) === entry.time) found.unshift(entry);
    }
    entries.push(...found);
    return found;
  }
}
