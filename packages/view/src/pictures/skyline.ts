/**
 * The heights of a row of cells on which blocks are stacked. A block costs the logarithm of the
 * row's length, however many cells it spans.
 */
export class Skyline {
  // A segment tree: range 1 is the whole row, and range r has the halves 2r and 2r + 1.
  /** The height of the highest block that touches each range. */
  private readonly touching: Int32Array;
  /** The height of the highest block that was laid over the whole of each range. */
  private readonly covering: Int32Array;

  constructor(private readonly length: number) {
    this.touching = new Int32Array(4 * length);
    this.covering = new Int32Array(4 * length);
  }

  /** Drops a block on the cells from `first` to `last`, and gives its height, which starts at 1. */
  stack(first: number, last: number): number {
    const { touching, covering } = this;
    const whole: number[] = [];
    const partial: number[] = [];
    const split = (range: number, from: number, to: number): void => {
      if (to < first || from > last) return;
      if (first <= from && to <= last) {
        whole.push(range);
        return;
      }
      partial.push(range);
      const middle = (from + to) >> 1;
      split(2 * range, from, middle);
      split(2 * range + 1, middle + 1, to);
    };
    split(1, 0, this.length - 1);

    let height = 1;
    for (const range of whole) height = Math.max(height, touching[range] + 1);
    for (const range of partial) height = Math.max(height, covering[range] + 1);
    for (const range of whole) touching[range] = covering[range] = height;
    for (const range of partial) touching[range] = Math.max(touching[range], height);
    return height;
  }
}
