import { nextTask } from "portloom/core";

/** Work that never waits holds the event loop for about twice this many milliseconds. */
const SLICE = 5;
/** The clock costs as much as a small op, so quick work reads it only once in this many calls. */
const LONGEST_STRIDE = 32;
/** Work is quick if a whole stride of it takes less than this many milliseconds. */
const QUICK = 0.1;

/**
 * Tells work that runs on promises alone when to let timers, signals and input run. After a slice of
 * time it posts a message to itself, and pauses the work if that has not come a slice later. Work that
 * really waits for something lets the message in, and is never paused.
 */
export class Pacer {
  private readonly onResume: () => void;
  private message: Promise<void> | undefined;
  private paused: Promise<void> | undefined;
  private sliceStart: number | undefined;
  private lastRead = Number.NEGATIVE_INFINITY;
  private stride = 1;
  private callsLeft = 1;

  /** `onResume` is called at the end of a pause, before anything that awaits it. */
  constructor(onResume: () => void) {
    this.onResume = onResume;
  }

  /** The pause that work must wait for, if one is due. Ask between pieces of work, however small. */
  pause(): Promise<void> | undefined {
    if (this.paused === undefined && --this.callsLeft === 0) this.readClock();
    return this.paused;
  }

  private readClock(): void {
    const now = performance.now();
    this.stride = now - this.lastRead < QUICK ? Math.min(2 * this.stride, LONGEST_STRIDE) : 1;
    this.callsLeft = this.stride;
    this.lastRead = now;
    this.sliceStart ??= now;
    if (now - this.sliceStart < SLICE) return;
    this.sliceStart = now;
    this.paused = this.message;
    this.message ??= nextTask().then(() => {
      const wasPaused = this.paused !== undefined;
      this.message = undefined;
      this.paused = undefined;
      this.sliceStart = undefined;
      if (wasPaused) this.onResume();
    });
  }
}
