import { isThenable, ParseError, ProgramError, type RunContext } from "portloom/program";
import { EvaluationError } from "../errors.js";
import { isBreakdown } from "../executor.js";
import { type Linked, takeOut } from "./chain.js";
import { AGAIN, type Dispatcher } from "./dispatcher.js";
import { RunError } from "./errors.js";
import { NONE, type Work } from "./flatten.js";
import type { Frame } from "./frame.js";
import { after, type Timer } from "./limits.js";
import type { Pool } from "./pool.js";

/** What an op may well throw if it reads, edits or runs a program, and an executor only passes on. */
const ERRORS_OF_OPS = [ParseError, ProgramError, EvaluationError];

/** The `this` of one call of an op. Few ops read the signal, so it is made when one does. */
class Attempt implements RunContext {
  readonly frame: Frame;
  readonly task: number;
  readonly attempt: number;
  /** Its operands, held only if there is a retry left to use them. */
  retryWith: unknown[] | undefined;
  timer: Timer;
  /** Its place among the attempts in flight, while its result is wanted. */
  place = NONE;
  private controller: AbortController | undefined;
  private reason: unknown;

  constructor(frame: Frame, task: number, attempt: number) {
    this.frame = frame;
    this.task = task;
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

  /** Whether its task still waits for a result, which it does not once its row or run has ended. */
  get isWanted(): boolean {
    return this.frame.isRunning(this.task);
  }

  abort(reason: unknown): void {
    this.reason = reason;
    this.controller?.abort(reason);
  }
}

/** Drives a dispatcher to its end. It makes no promise of its own, and may end within `advance`. */
export class Run implements Linked<Run> {
  /** Its place among the pool's runs, and its neighbours among those that are stalled. */
  place: number;
  before: Run | undefined;
  after: Run | undefined;
  /** The failure of the executor itself that ended the run, if one did. */
  breakdown: Error | undefined;
  private readonly dispatcher: Dispatcher;
  private readonly pool: Pool;
  private readonly onEnd: (error: Error | undefined) => void;
  private readonly inFlight: Attempt[] = [];
  /** The attempts that failed and are to be made again. */
  private readonly retries: Attempt[] = [];
  private isOver = false;

  constructor(dispatcher: Dispatcher, pool: Pool, onEnd: Run["onEnd"]) {
    this.dispatcher = dispatcher;
    this.pool = pool;
    this.onEnd = onEnd;
    dispatcher.onAbandon = () => this.abortUnwanted();
    this.place = pool.runs.push(this) - 1;
  }

  /** Starts what is ready, while there is room. */
  advance(): void {
    const { dispatcher, pool, retries } = this;
    const { root } = dispatcher;
    const { recorder } = root;
    try {
      while (!this.isOver) {
        recorder?.flush();
        if (root.unfinished === 0) this.stop(root.errors[0]);
        else pool.watch.check();
        if (this.isOver) return;
        if (!pool.hasRoom()) {
          // After a pause the other runs go first, or an endless loop would keep them waiting.
          if (pool.free > 0 || !pool.stalled.has(this)) pool.stalled.append(this);
          return;
        }
        if (retries.length > 0) {
          const { frame, task, retryWith, attempt, isWanted } = retries.pop() as Attempt;
          if (isWanted) this.start(frame, task, retryWith as unknown[], attempt + 1);
          continue;
        }
        const task = dispatcher.take();
        if (task >= 0) this.start(dispatcher.frame, task, dispatcher.frame.operands(task), 0);
        else if (task !== AGAIN && root.unfinished > 0) break;
      }
      pool.stalled.delete(this);
      recorder?.flush();
    } catch (error) {
      this.stop(error as Error);
    }
  }

  /** Ends the run without waiting for the ops in flight. */
  stop(error: Error | undefined): void {
    if (this.isOver) return;
    this.isOver = true;
    takeOut(this.pool.runs, this);
    this.pool.stalled.delete(this);
    const { root } = this.dispatcher;
    if (error !== undefined) root.cancel(error);
    this.abortUnwanted(error);
    let outcome = error;
    try {
      root.recorder?.flush();
    } catch (thrown) {
      outcome ??= thrown as Error;
    }
    this.onEnd(outcome);
  }

  private abortUnwanted(reason?: Error): void {
    if (this.inFlight.length === 0) return;
    for (const attempt of this.inFlight.toReversed()) {
      if (attempt.isWanted || !this.land(attempt)) continue;
      attempt.abort(reason ?? attempt.frame.cause(attempt.task));
    }
    // Other runs may be waiting for the places that came free.
    if (!this.isOver) queueMicrotask(() => this.pool.resume());
  }

  private start(frame: Frame, task: number, operands: unknown[], count: number): void {
    const { pool } = this;
    const { op, work } = frame.graph.steps[task];
    frame.recorder?.start(task);
    if (this.isOver) return;
    const attempt = new Attempt(frame, task, count);
    if (count < op.retries) attempt.retryWith = operands;
    try {
      const result = pool.executor
        ? pool.executor.runOp(op, operands, attempt)
        : (work as Work).apply(attempt, operands);
      const promised = isThenable(result);
      pool.onReturn?.(op, promised);
      if (promised) this.follow(attempt, result, op.timeout);
      else if (!this.isOver) this.dispatcher.complete(frame, task, result);
    } catch (cause) {
      this.recover(attempt, cause);
    }
  }

  /** Waits for the promise that an attempt gave. */
  private follow(attempt: Attempt, promise: unknown, timeout: number | undefined): void {
    Promise.resolve(promise).then(
      (result) => {
        if (!this.land(attempt)) return;
        if (attempt.isWanted) this.dispatcher.complete(attempt.frame, attempt.task, result);
        this.resume();
      },
      (cause) => {
        if (!this.land(attempt)) return;
        this.recover(attempt, cause);
        this.resume();
      },
    );
    if (this.isOver) {
      attempt.abort(attempt.frame.cause(attempt.task));
      return;
    }
    this.pool.free--;
    attempt.place = this.inFlight.push(attempt) - 1;
    if (timeout === undefined) return;
    attempt.timer = after(timeout, () => {
      const cause = new RunError("timed-out", `it took more than ${timeout} s`);
      this.land(attempt);
      attempt.abort(cause);
      this.recover(attempt, cause);
      this.resume();
    });
  }

  /** Frees an attempt's place. False if it was given up earlier. */
  private land(attempt: Attempt): boolean {
    if (attempt.place === NONE) return false;
    takeOut(this.inFlight, attempt);
    attempt.place = NONE;
    if (attempt.timer !== undefined) clearTimeout(attempt.timer);
    this.pool.free++;
    return true;
  }

  /** Answers a failed attempt. An executor that is still broken after the retries ends the run. */
  private recover(failed: Attempt, cause: unknown): void {
    const { frame, task } = failed;
    if (this.isOver || !failed.isWanted) return;
    if (failed.retryWith !== undefined) this.retries.push(failed);
    else if (this.isExecutorsFault(failed, cause)) {
      this.breakdown = cause;
      this.stop(this.dispatcher.failOutright(frame, task, cause));
    } else this.dispatcher.fail(frame, task, cause);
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
