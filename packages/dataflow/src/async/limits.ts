import { checkOption } from "portloom/core";
import type { CallOptions } from "../calls/caller.js";
import type { Executor } from "../executor.js";
import { RunError } from "./errors.js";

/** A timer given more milliseconds than this would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The most rows under way together, in a stream and in the bodies of one run. */
export const WIDEST_WINDOW = 4096;

/** What bounds a run or a stream, and where its work is done. */
export interface RunLimits extends CallOptions {
  /** The most ops in flight at once. With an executor, the default is the executor's. */
  readonly concurrency?: number;
  /** Runs the ops elsewhere, such as on worker threads. */
  readonly executor?: Executor;
  readonly signal?: AbortSignal;
  /** The time allowed for the whole. */
  readonly seconds?: number;
}

/** Checks the limits, and gives the concurrency that they ask for. */
export function concurrencyOf(limits: RunLimits, fallback: number): number {
  const { executor, concurrency = executor?.concurrency ?? fallback, seconds } = limits;
  checkOption("concurrency", concurrency, { least: 1, whole: true });
  checkOption("seconds", seconds);
  return concurrency;
}

/** What `after` returns, for `clearTimeout`. */
export type Timer = ReturnType<typeof setTimeout> | undefined;

/** Calls `action` after some seconds. Absent or endless seconds set no timer. */
export function after(seconds: number | undefined, action: () => void): Timer {
  if (seconds === undefined || seconds * 1000 > LONGEST_TIMER) return undefined;
  return setTimeout(action, seconds * 1000);
}

/** Watches a caller's signal and time limit until it is closed. */
export class Watch {
  /** Why the work must stop, once it must. */
  error: RunError | undefined;
  private readonly limits: RunLimits;
  private readonly onStop: (error: RunError) => void;
  private readonly deadline: number | undefined;
  private readonly timer: Timer;

  constructor(limits: RunLimits, onStop: (error: RunError) => void) {
    const { signal, seconds } = limits;
    this.limits = limits;
    this.onStop = onStop;
    signal?.addEventListener("abort", this.abort);
    this.deadline = seconds === undefined ? undefined : performance.now() + seconds * 1000;
    this.timer = after(seconds, this.expire);
  }

  /** Checks the signal and the deadline now, since work that never yields keeps a timer from firing. */
  check(): void {
    if (this.limits.signal?.aborted) this.abort();
    else if (this.deadline !== undefined && performance.now() >= this.deadline) this.expire();
  }

  close(): void {
    clearTimeout(this.timer);
    this.limits.signal?.removeEventListener("abort", this.abort);
  }

  private readonly abort = (): void => {
    const cause: unknown = this.limits.signal?.reason;
    this.stop(new RunError("aborted", "The run was aborted.", { cause }));
  };

  private readonly expire = (): void => {
    this.stop(new RunError("timed-out", `The run took more than ${this.limits.seconds} s.`));
  };

  private stop(error: RunError): void {
    if (this.error !== undefined) return;
    this.error = error;
    this.close();
    this.onStop(error);
  }
}
