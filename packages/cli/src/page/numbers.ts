// Nested lists of whole numbers as a few flat lists, which compress well and leave little garbage when parsed.

/** A series of numbers that each lie near the one before, so that only their differences are written. */
export type Series = "added" | "order" | "recent" | "source" | "touched";

/** A list for each series, and one for all other numbers. */
export type Numbers = Record<Series | "plain", number[]>;

const NONE: readonly never[] = [];

function forEachList<Value>(make: () => Value): Record<keyof Numbers, Value> {
  return {
    plain: make(),
    added: make(),
    order: make(),
    recent: make(),
    source: make(),
    touched: make(),
  };
}

export class NumberWriter {
  readonly numbers: Numbers = forEachList(() => []);
  private readonly last = forEachList(() => 0);

  plain(value: number): void {
    this.numbers.plain.push(value);
  }

  near(series: Series, value: number): void {
    this.numbers[series].push(value - this.last[series]);
    this.last[series] = value;
  }

  list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.plain(items.length);
    for (const item of items) write(item);
  }
}

/** Gives back what a `NumberWriter` was given, when asked in the same order. */
export class NumberReader {
  private readonly numbers: Numbers;
  private readonly last = forEachList(() => 0);
  private readonly next = forEachList(() => 0);

  constructor(numbers: Numbers) {
    this.numbers = numbers;
  }

  plain(): number {
    return this.numbers.plain[this.next.plain++];
  }

  near(series: Series): number {
    this.last[series] += this.numbers[series][this.next[series]++];
    return this.last[series];
  }

  list<Item>(read: () => Item): readonly Item[] {
    const length = this.plain();
    if (length === 0) return NONE;
    const items = new Array<Item>(length);
    for (let at = 0; at < length; at++) items[at] = read();
    return items;
  }
}
