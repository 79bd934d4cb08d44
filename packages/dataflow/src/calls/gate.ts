import { Chain, type Linked } from "../async/chain.js";
import { after, type Timer } from "../async/limits.js";
import { type Context, waitIn } from "./context.js";

/** Timers fire about this many milliseconds late, so a rate with a shorter interval may catch up in a burst. */
const LATENESS = 2;

interface Waiter extends Linked<Waiter> {
  admit(): void;
}

/** Lets work in, first come first served, up to some number at once and some number a second. */
export class Gate {
  private readonly waiters = new Chain<Waiter>();
  private readonly interval: number;
  private nextStart = Number.NEGATIVE_INFINITY;
  private timer: Timer;

  constructor(
    private free: number,
    rate = Number.POSITIVE_INFINITY,
  ) {
    this.interval = 1000 / rate;
  }

  /** Does some work, now if it may. Its place is free again once it has thrown, returned or settled. */
  pass(context: Context, work: () => unknown): unknown {
    if (this.waiters.first === undefined && this.tryEnter()) return this.hold(work);
    return waitIn(context, ({ resolve, reject }) => {
      const admit = (): void => {
        // From here on it is the work that hears of an abort.
        context.onAbort = undefined;
        try {
          resolve(this.hold(work));
        } catch (error) {
          reject(error);
        }
      };
      const waiter: Waiter = { before: undefined, after: undefined, admit };
      this.waiters.append(waiter);
      return () => {
        this.waiters.delete(waiter);
        if (this.waiters.first === undefined) this.stopTimer();
      };
    });
  }

  private hold(work: () => unknown): unknown {
    let result: unknown;
    try {
      result = work();
      return result;
    } finally {
      if (result instanceof Promise) result.then(this.leave, this.leave);
      else this.leave();
    }
  }

  private readonly leave = (): void => {
    this.free++;
    if (this.waiters.first !== undefined) queueMicrotask(this.admitAll);
  };

  private readonly admitAll = (): void => {
    for (
      let next = this.waiters.first;
      next !== undefined && this.tryEnter();
      next = this.waiters.first
    ) {
      this.waiters.delete(next);
      next.admit();
    }
  };

  private tryEnter(): boolean {
    const { interval } = this;
    if (this.free === 0) return false;
    if (interval > 0) {
      const now = performance.now();
      if (now < this.nextStart) {
        this.timer ??= after((this.nextStart - now) / 1000, () => {
          this.stopTimer();
          this.admitAll();
        });
        return false;
      }
      this.nextStart =
        Math.max(this.nextStart, interval < LATENESS ? now - LATENESS : now) + interval;
    }
    this.free--;
    return true;
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
