import { after, type Timer } from "./limits.js";

const GRACE_SECONDS = 0.1;

/** Items in any of the usual forms: a list, a generator, a Node stream or a web stream. */
export type Source<Item> = Iterable<Item> | AsyncIterable<Item> | WebStream<Item>;

/** The part of a `ReadableStream` that every browser has. */
export interface WebStream<Item> {
  getReader(): {
    read(): Promise<{ done: false; value: Item } | { done: true; value?: Item }>;
    cancel(): Promise<void>;
  };
}

/** A web stream is read through its reader, which can be cancelled in the middle of a read. */
export function iterableOf<Item>(source: Source<Item>): Iterable<Item> | AsyncIterable<Item> {
  if (typeof (source as Partial<WebStream<Item>>)?.getReader !== "function")
    return source as Iterable<Item>;
  return {
    [Symbol.asyncIterator]() {
      const reader = (source as WebStream<Item>).getReader();
      return {
        next: () => reader.read() as Promise<IteratorResult<Item>>,
        return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
      };
    },
  };
}

/** Reads a source in chunks, never further ahead than the chunk that was asked for. */
export class Feed<Item, Row> {
  /** What the source threw. It counts as the end, so the rows before it are not lost. */
  failure: { readonly error: unknown } | undefined;
  private readonly iterator: Iterator<Item> | AsyncIterator<Item>;
  private readonly isAsync: boolean;
  private readonly convert: (item: Item) => Row;
  private readonly onChange: () => void;
  private readonly mustPause: () => boolean;
  private rows: Row[] = [];
  private wanted = 0;
  private isReading = false;
  private hasEnded = false;
  private hasStalled = false;
  private timer: Timer;

  /** `convert` sees each item at once, so a source may reuse one object. */
  constructor(
    source: Iterable<Item> | AsyncIterable<Item>,
    convert: (item: Item) => Row,
    onChange: () => void,
    mustPause: () => boolean,
  ) {
    const asynchronous = (source as Partial<AsyncIterable<Item>>)[Symbol.asyncIterator];
    this.isAsync = asynchronous !== undefined;
    this.iterator = asynchronous?.call(source) ?? (source as Iterable<Item>)[Symbol.iterator]();
    this.convert = convert;
    this.onChange = onChange;
    this.mustPause = mustPause;
  }

  get isDrained(): boolean {
    return this.hasEnded && this.rows.length === 0;
  }

  /** `size` rows, or fewer if the source has ended or is slow. With none, wait for `onChange`. */
  take(size: number): Row[] | undefined {
    this.wanted = size;
    if (!this.isReading) void this.read();
    if (this.rows.length === 0 || (this.isReading && !this.hasStalled)) return undefined;
    const rows = this.rows.splice(0, size);
    this.hasStalled = this.rows.length > 0;
    clearTimeout(this.timer);
    this.timer = undefined;
    return rows;
  }

  /** A source in the middle of a read may never answer, so it is waited for only briefly. */
  async close(): Promise<void> {
    clearTimeout(this.timer);
    if (this.hasEnded) return;
    this.hasEnded = true;
    const closing = Promise.resolve(this.iterator.return?.());
    if (!this.isReading) return void (await closing);
    await new Promise<void>((resolve) => {
      this.timer = after(GRACE_SECONDS, resolve);
      closing.then(() => resolve(), resolve);
    });
    clearTimeout(this.timer);
  }

  private async read(): Promise<void> {
    if (this.hasEnded || this.rows.length >= this.wanted) return;
    this.isReading = true;
    try {
      while (!this.hasEnded && this.rows.length < this.wanted) {
        if (this.isAsync && this.rows.length > 0) this.timer ??= after(0, this.stall);
        const next = this.iterator.next();
        const { done, value } = (this.isAsync ? await next : next) as IteratorResult<Item>;
        if (done) this.hasEnded = true;
        else this.rows.push(this.convert(value));
        if (this.mustPause()) break;
      }
    } catch (error) {
      this.hasEnded = true;
      this.failure = { error };
    }
    this.isReading = false;
    this.onChange();
  }

  private readonly stall = (): void => {
    this.hasStalled = true;
    this.onChange();
  };
}
