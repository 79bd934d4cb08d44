// Nested lists of whole numbers as one flat list, which compresses well and leaves little garbage when parsed.

/** A series of numbers that each lie near the one before, so that only their differences are written. */
export type Series = "added" | "order" | "source" | "touched";

const startOfEachSeries = (): Record<Series, number> => ({
  added: 0,
  order: 0,
  source: 0,
  touched: 0,
});
const NONE: readonly never[] = [];

export class NumberWriter {
  readonly numbers: number[] = [];
  private readonly last = startOfEachSeries();

  plain(value: number): void {
    this.numbers.push(value);
  }

  near(series: Series, value: number): void {
    this.plain(value - this.last[series]);
    this.last[series] = value;
  }

  list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.plain(items.length);
    for (const item of items) write(item);
  }
}

/** Gives back what a `NumberWriter` was given, when asked in the same order. */
export class NumberReader {
  private readonly numbers: readonly number[];
  private readonly last = startOfEachSeries();
  private at = 0;

  constructor(numbers: readonly number[]) {
    this.numbers = numbers;
  }

  plain(): number {
    return this.numbers[this.at++];
  }

  near(series: Series): number {
    this.last[series] += this.plain();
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
