const CHUNK_BITS = 9;
const CHUNK = 1 << CHUNK_BITS;
const RECORD_WORDS = 6;
const ENTRY_VALUES = 3;

/** A log with more chunks than this frees them all when it is emptied. A smaller one reuses them. */
const RETAINED_CHUNKS = 32;

/** Where a record starts in its chunk of words. */
export function wordOffset(record: number): number {
  return (record & (CHUNK - 1)) * RECORD_WORDS;
}

/** Where an entry starts in its chunk of values. */
export function valueOffset(entry: number): number {
  return (entry & (CHUNK - 1)) * ENTRY_VALUES;
}

/**
 * Records of six words, and entries of three values for the records that need them. Both grow by
 * chunks, so a long transaction never copies its log.
 */
export class Log {
  length = 0;
  entries = 0;
  private readonly wordChunks: Int32Array[] = [];
  private readonly valueChunks: unknown[][] = [];

  /** `room` is the most records and entries it will hold, if that is known. */
  constructor(private readonly room = CHUNK) {}

  wordsOf(record: number): Int32Array {
    return this.wordChunks[record >> CHUNK_BITS];
  }

  valuesOf(entry: number): unknown[] {
    return this.valueChunks[entry >> CHUNK_BITS];
  }

  addRecord(kind: number, a: number, b: number, c: number, d: number, e: number): void {
    const record = this.length++;
    if (record >> CHUNK_BITS === this.wordChunks.length) {
      this.wordChunks.push(new Int32Array(Math.min(this.room, CHUNK) * RECORD_WORDS));
    }
    const words = this.wordsOf(record);
    const at = wordOffset(record);
    words[at] = kind;
    words[at + 1] = a;
    words[at + 2] = b;
    words[at + 3] = c;
    words[at + 4] = d;
    words[at + 5] = e;
  }

  addEntry(first: unknown, second: unknown, third: unknown): number {
    const entry = this.entries++;
    if (entry >> CHUNK_BITS === this.valueChunks.length) {
      this.valueChunks.push(new Array(Math.min(this.room, CHUNK) * ENTRY_VALUES).fill(undefined));
    }
    const values = this.valuesOf(entry);
    const at = valueOffset(entry);
    values[at] = first;
    values[at + 1] = second;
    values[at + 2] = third;
    return entry;
  }

  /** Keeps only the first `length` records and `entries` entries, and releases the values of the rest. */
  truncate(length: number, entries: number): void {
    if (length === 0 && this.wordChunks.length > RETAINED_CHUNKS) {
      this.wordChunks.length = 0;
      this.valueChunks.length = 0;
      this.entries = 0;
    }
    for (let entry = entries; entry < this.entries; entry++) {
      const values = this.valuesOf(entry);
      const at = valueOffset(entry);
      values[at] = values[at + 1] = values[at + 2] = undefined;
    }
    this.length = length;
    this.entries = entries;
  }
}
