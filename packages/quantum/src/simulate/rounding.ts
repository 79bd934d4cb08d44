const TURN = 2 * Math.PI;

/** A phase this close to a multiple of 1 / FINE_GRID turns is always taken for that multiple. */
const NOISE = 1e-13;
const FINE_GRID = 2 ** 12;
const COARSE_GRID = 2 ** 6;

/** The most by which a sum of two phases is rounded, in turns. */
const HALF_A_DIGIT = 2 ** -53;

/** Makes nearly round phases exact, so that terms can cancel, and adds up what that changes. */
export class Rounding {
  /** The sum of all changes, and of the errors of arithmetic, in radians. */
  drift = 0;
  /** Whether it left a phase alone that it would have changed if it were loose. */
  hasNearMiss = false;

  /** If it is loose, it also moves a phase by up to `window` radians to a multiple of pi / 32. */
  constructor(
    private readonly window = 0,
    private readonly isLoose = false,
  ) {}

  /** A number of turns as one from 0 up to 1. */
  wrap(turns: number): number {
    const rounded = Number.isInteger(turns * FINE_GRID) ? turns : this.round(turns);
    return rounded - Math.floor(rounded);
  }

  private round(turns: number): number {
    let rounded = Math.round(turns * FINE_GRID) / FINE_GRID;
    if (Math.abs(turns - rounded) >= NOISE) {
      const coarse = Math.round(turns * COARSE_GRID) / COARSE_GRID;
      const isNear = TURN * Math.abs(turns - coarse) <= this.window;
      this.hasNearMiss ||= isNear;
      rounded = isNear && this.isLoose ? coarse : turns;
    }
    this.drift += TURN * (Math.abs(turns - rounded) + HALF_A_DIGIT);
    return rounded;
  }
}
