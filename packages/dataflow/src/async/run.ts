import { isThenable, ParseError, ProgramError } from "portloom/program";
import { AttemptTimeout } from "../calls/attempts.js";
import { Context } from "../calls/context.js";
import { EvaluationError } from "../errors.js";
import { isBreakdown } from "../executor.js";
import { Chain, type Linked, takeOut } from "./chain.js";
import { AGAIN, type Dispatcher } from "./dispatcher.js";
import type { Frame } from "./frame.js";
import type { Pool } from "./pool.js";

/** Errors that an op itself can cause, as by running a program. They never mean that an executor broke down. */
const ERRORS_OF_OPS = [ParseError, ProgramError, EvaluationError, AttemptTimeout];

/** The call of an op for one task. */
class Job extends Context implements Linked<Job> {
  /** Its neighbours among the jobs in flight, while its result is wanted. */
  before: Job | undefined;
  after: Job | undefined;
  takesRoom = true;
  isHolding = false;

  constructor(
    readonly run: Run,
    readonly frame: Frame,
    readonly task: number,
  ) {
    super();
  }

  /** Whether its task still waits for a result, which it does not once its row or run has ended. */
  get isWanted(): boolean {
    return this.frame.isRunning(this.task);
  }

  /** Hears that its row was given up. */
  abandon(): void {
    this.run.abandoned ??= [];
    this.run.abandoned.push(this);
  }

  override noteAttempt(): void {
    const { frame, task } = this;
    if (frame.recorder === undefined) return;
    try {
      frame.recorder.start(task);
    } catch (error) {
      this.run.stop(error as Error);
    }
    if (!this.isWanted) this.abort(frame.cause(task));
  }

  override noteCached(): void {
    this.frame.recorder?.reuse(this.task);
  }

  override holdForRetry(): boolean {
    this.isHolding = true;
    return true;
  }
}

/** Drives a dispatcher to its end. It makes no promise of its own, and may end within `advance`. */
export class Run implements Linked<Run> {
  /** Its place among the pool's runs, and its neighbours among those that are stalled. */
  place: number;
  before: Run | undefined;
  after: Run | undefined;
  /** The failure of the executor or the cache itself that ended the run, if one did. */
  breakdown: Error | undefined;
  /** The jobs of rows that were given up, until they are aborted. */
  abandoned: Job[] | undefined;
  private readonly dispatcher: Dispatcher;
  private readonly pool: Pool;
  private readonly onEnd: (error: Error | undefined) => void;
  /** Not an array: in a long stream V8 takes those for long-lived, and lets dead ones pile up. */
  private readonly inFlight = new Chain<Job>();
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
    const { dispatcher, pool } = this;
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
        // A call that waits for its batch takes no place in the pool, but a serial run must still wait for it.
        if (pool.concurrency === 1 && this.inFlight.last !== undefined) break;
        const task = dispatcher.take();
        if (task >= 0) this.start(dispatcher.frame, task);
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
    const { abandoned, inFlight } = this;
    this.abandoned = undefined;
    if (inFlight.last === undefined) return;
    for (const job of this.isOver ? inFlight.latestFirst() : (abandoned?.reverse() ?? [])) {
      if (job.isWanted || !this.land(job)) continue;
      job.abort(reason ?? job.frame.cause(job.task));
    }
    // Other runs may be waiting for the places that came free.
    if (!this.isOver) queueMicrotask(() => this.pool.resume());
  }

  private start(frame: Frame, task: number): void {
    const { pool } = this;
    const { caller } = pool;
    const { op } = frame.graph.steps[task];
    const operands = frame.operands(task);
    const job = new Job(this, frame, task);
    const isPlain = frame.graph.hasTraits[task] === 0 && !caller.isChecking;
    if (!isPlain) job.takesRoom = !caller.isBatched(op);
    else if (frame.recorder !== undefined) job.noteAttempt();
    if (this.isOver) return;
    try {
      const result = isPlain ? caller.runOp(op, operands, job) : caller.call(op, operands, job);
      const promised = isThenable(result);
      pool.onReturn?.(op, promised);
      if (promised) this.follow(job, result);
      else if (!this.isOver) this.dispatcher.complete(frame, task, result);
    } catch (cause) {
      this.fail(job, cause);
    }
  }

  /** Waits for the promise that a job gave. */
  private follow(job: Job, promise: unknown): void {
    Promise.resolve(promise).then(
      (result) => {
        if (!this.land(job)) return;
        if (job.isWanted) this.dispatcher.complete(job.frame, job.task, result);
        this.resume();
      },
      (cause) => {
        if (!this.land(job)) return;
        this.fail(job, cause);
        this.resume();
      },
    );
    if (this.isOver) {
      job.abort(job.frame.cause(job.task));
      return;
    }
    if (job.takesRoom) this.pool.free--;
    if (job.isHolding) this.pool.holds++;
    this.inFlight.append(job);
    if (job.frame.caller === undefined) return;
    job.frame.jobs ??= [];
    job.frame.jobs.push(job);
  }

  /** Frees a job's place. False if it was given up earlier. */
  private land(job: Job): boolean {
    if (!this.inFlight.has(job)) return false;
    this.inFlight.delete(job);
    if (job.isHolding) this.pool.holds--;
    if (job.takesRoom) this.pool.release();
    return true;
  }

  /** Fails a job's task. An executor or a cache that has broken down ends the run. */
  private fail({ frame, task, isWanted }: Job, cause: unknown): void {
    if (this.isOver || !isWanted) return;
    if (this.isBreakdown(cause)) {
      this.breakdown = cause;
      this.stop(this.dispatcher.failOutright(frame, task, cause));
    } else this.dispatcher.fail(frame, task, cause);
  }

  private isBreakdown(cause: unknown): cause is Error {
    if (!isBreakdown(cause)) return false;
    if (cause.code === "cache-unavailable") return true;
    return this.pool.hasExecutor && !ERRORS_OF_OPS.some((kind) => cause instanceof kind);
  }

  /** Uses the place that came free, or else lets another run have it. */
  private resume(): void {
    this.advance();
    this.pool.resume();
  }
}
