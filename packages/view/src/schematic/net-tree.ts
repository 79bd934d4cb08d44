/** The side of a square, in grid steps. */
const SIDE = 16;

/** The slots that a net's wires hold, filed by square, so that a search starts from the near ones. */
export class NetTree {
  readonly slots: number[] = [];
  private readonly squares = new Map<number, number[]>();

  /** `columns` is the width of the grid. */
  constructor(private readonly columns: number) {}

  add(slot: number): void {
    const [column, row] = this.squareOf(slot);
    const key = row * this.columns + column;
    const square = this.squares.get(key);
    if (square === undefined) this.squares.set(key, [slot]);
    else square.push(slot);
    this.slots.push(slot);
  }

  /** The slots in ever wider rings of squares around a goal. No later one is within `distance`. */
  *ringsAround(goal: number): Generator<{ slots: number[]; distance: number }> {
    const [middle, centre] = this.squareOf(goal);
    for (let radius = 0, left = this.slots.length; left > 0; radius++) {
      const slots: number[] = [];
      for (let row = centre - radius; row <= centre + radius; row++) {
        const stride = Math.abs(row - centre) === radius ? 1 : 2 * radius;
        for (let column = middle - radius; column <= middle + radius; column += stride) {
          if (column < 0 || column >= this.columns) continue;
          for (const slot of this.squares.get(row * this.columns + column) ?? []) slots.push(slot);
        }
      }
      left -= slots.length;
      yield { slots, distance: left > 0 ? radius * SIDE : Infinity };
    }
  }

  private squareOf(slot: number): [column: number, row: number] {
    const point = slot >> 1;
    return [Math.floor((point % this.columns) / SIDE), Math.floor(point / this.columns / SIDE)];
  }
}
