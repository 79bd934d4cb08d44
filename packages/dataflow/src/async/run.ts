import { ParseError, ProgramError, type RunContext } from "portloom/program";
import { EvaluationError } from "../errors.js";
import { isBreakdown } from "../executor.js";
import { isThenable } from "../steps.js";
import { RunError } from "./errors.js";
import { NONE, type Work } from "./flatten.js";
import { after, type Timer } from "./limits.js";
import type { Pool } from "./pool.js";
import type { Recorder } from "./report.js";
import type { Scheduler } from "./scheduler.js";

/** What an op may well throw if it reads, edits or runs a program, and an executor only passes on. */
const ERRORS_OF_OPS = [ParseError, ProgramError, EvaluationError];

/** The `this` of one call of an op. Few ops read the signal, so it is made when one does. */
class Attempt implements RunContext {
  readonly attempt: number;
  timer: Timer;
  /** Its place among the attempts in flight, while its result is wanted. */
  place = NONE;
  private controller: AbortController | undefined;
  private reason: unknown;

  constructor(attempt: number) {
    this.attempt = attempt;
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.reason !== undefined) this.controller.abort(this.reason);
    return this.controller.signal;
  }

  get wasAborted(): boolean {
    return this.reason !== undefined;
  }

  abort(reason: unknown): void {
    this.reason = reason;
    this.controller?.abort(reason);
  }
}

/** Drives a scheduler to its end. It makes no promise of its own, and may end within `advance`. */
export class Run {
  /** The failure of the executor itself that ended the run, if one did. */
  breakdown: Error | undefined;
  private readonly scheduler: Scheduler;
  private readonly pool: Pool;
  private readonly recorder: Recorder | undefined;
  private readonly onEnd: (error: Error | undefined) => void;
  private readonly inFlight: Attempt[] = [];
  private readonly retries: [task: number, operands: unknown[], attempt: number][] = [];
  private isStalled = false;
  private isOver = false;

  constructor(scheduler: Scheduler, pool: Pool, onEnd: Run["onEnd"], recorder?: Recorder) {
    this.scheduler = scheduler;
    this.pool = pool;
    this.onEnd = onEnd;
    this.recorder = recorder;
    pool.runs.add(this);
  }

  /** Starts what is ready, while there is room. */
  advance(): void {
    const { scheduler, pool, recorder } = this;
    try {
      while (!this.isOver) {
        recorder?.flush();
        if (scheduler.unfinished === 0) this.stop(scheduler.errors[0]);
        else pool.watch.check();
        if (this.isOver) return;
        if (!pool.hasRoom()) {
          this.setStalled(true);
          return;
        }
        const retry = this.retries.pop();
        const task = retry === undefined ? scheduler.take() : NONE;
        if (retry !== undefined) this.start(...retry);
        else if (task !== NONE) this.start(task, scheduler.operands(task), 0);
        else if (scheduler.unfinished > 0) break;
      }
      this.setStalled(false);
      recorder?.flush();
    } catch (error) {
      this.stop(error as Error);
    }
  }

  /** Ends the run without waiting for the ops in flight. */
  stop(error: Error | undefined): void {
    if (this.isOver) return;
    this.isOver = true;
    this.pool.runs.delete(this);
    this.setStalled(false);
    if (error !== undefined) this.scheduler.cancel(error);
    for (const attempt of this.inFlight.toReversed()) {
      this.land(attempt);
      attempt.abort(error);
    }
    let outcome = error;
    try {
      this.recorder?.flush();
    } catch (thrown) {
      outcome ??= thrown as Error;
    }
    this.onEnd(outcome);
  }

  private setStalled(isStalled: boolean): void {
    if (isStalled === this.isStalled) return;
    this.isStalled = isStalled;
    if (isStalled) this.pool.stalled.add(this);
    else this.pool.stalled.delete(this);
  }

  private start(task: number, operands: unknown[], count: number): void {
    const { scheduler, pool } = this;
    const { op, work } = scheduler.graph.steps[task];
    this.recorder?.start(task);
    if (this.isOver) return;
    const attempt = new Attempt(count);
    const retryWith = count < op.retries ? operands : undefined;
    try {
      const result = pool.executor
        ? pool.executor.runOp(op, operands, attempt)
        : (work as Work).apply(attempt, operands);
      const promised = isThenable(result);
      pool.onReturn?.(op, promised);
      if (promised) this.follow(task, retryWith, attempt, result);
      else if (!this.isOver) scheduler.complete(task, result);
    } catch (cause) {
      this.recover(task, retryWith, attempt, cause);
    }
  }

  /** Waits for a promise. The operands are held only if there is a retry left to use them. */
  private follow(
    task: number,
    retryWith: unknown[] | undefined,
    attempt: Attempt,
    promise: unknown,
  ): void {
    Promise.resolve(promise).then(
      (result) => {
        if (!this.land(attempt)) return;
        this.scheduler.complete(task, result);
        this.resume();
      },
      (cause) => {
        if (!this.land(attempt)) return;
        this.recover(task, retryWith, attempt, cause);
        this.resume();
      },
    );
    if (this.isOver) {
      attempt.abort(this.scheduler.cause(task));
      return;
    }
    this.pool.free--;
    attempt.place = this.inFlight.push(attempt) - 1;
    const { timeout } = this.scheduler.graph.steps[task].op;
    if (timeout === undefined) return;
    attempt.timer = after(timeout, () => {
      const cause = new RunError("timed-out", `it took more than ${timeout} s`);
      this.land(attempt);
      attempt.abort(cause);
      this.recover(task, retryWith, attempt, cause);
      this.resume();
    });
  }

  /** Frees an attempt's place. False if it was given up earlier. */
  private land(attempt: Attempt): boolean {
    if (attempt.place === NONE) return false;
    const last = this.inFlight.pop() as Attempt;
    if (last !== attempt) this.inFlight[attempt.place] = last;
    last.place = attempt.place;
    attempt.place = NONE;
    if (attempt.timer !== undefined) clearTimeout(attempt.timer);
    this.pool.free++;
    return true;
  }

  /** Answers a failed attempt. An executor that is still broken after the retries ends the run. */
  private recover(
    task: number,
    retryWith: unknown[] | undefined,
    failed: Attempt,
    cause: unknown,
  ): void {
    if (this.isOver) return;
    if (retryWith !== undefined) this.retries.push([task, retryWith, failed.attempt + 1]);
    else if (this.isExecutorsFault(failed, cause)) {
      this.breakdown = cause;
      this.stop(this.scheduler.failNow(task, cause));
    } else this.scheduler.fail(task, cause);
  }

  private isExecutorsFault(failed: Attempt, cause: unknown): cause is Error {
    if (this.pool.executor === undefined || failed.wasAborted) return false;
    return isBreakdown(cause) && !ERRORS_OF_OPS.some((kind) => cause instanceof kind);
  }

  /** Uses the place that came free, or else lets another run have it. */
  private resume(): void {
    this.advance();
    this.pool.resume();
  }
}
