import { keepIf, type Op, type RunContext, unnest } from "portloom/program";
import type { Work } from "../async/flatten.js";
import type { Executor } from "../executor.js";
import { persist } from "./attempts.js";
import { Batcher, type BatchSite } from "./batcher.js";
import { type Cache, throughCache } from "./caching.js";
import { checked, hasObjects } from "./checking.js";
import type { Context } from "./context.js";
import { Gate } from "./gate.js";

/** How ops are called. */
export interface CallOptions {
  /** Keeps the results of the ops that have a `cache` version. */
  readonly cache?: Cache;
  /** Fails an op that changes an input in place, or returns a value that is not of its type. It is slow. */
  readonly check?: boolean;
}

/** Whether an op has traits that only the process which runs the whole program can honour. */
export function hasCallTraits({ timeout, retries, concurrency, rate, batch }: Op): boolean {
  return retries > 0 || (timeout ?? concurrency ?? rate ?? batch) !== undefined;
}

/**
 * Calls the ops of one run, stream or live model. A call passes through whichever of these it needs, in this
 * order: the cache, the check, a batch, and attempts. It makes a promise only where it has to wait.
 */
export class Caller implements BatchSite {
  readonly withRoom: BatchSite["withRoom"];
  readonly isChecking: boolean;
  private readonly cache: Cache | undefined;
  private readonly executor: Executor | undefined;
  /** In the checking mode, calls that could change a value take turns, so that the right one is blamed. */
  private readonly turns: Gate | undefined;
  private batchers: Map<Op, Batcher> | undefined;

  constructor(
    { cache, check, executor }: CallOptions & { readonly executor?: Executor },
    withRoom: BatchSite["withRoom"],
  ) {
    this.isChecking = check === true;
    this.cache = cache;
    this.executor = executor;
    // When checking, calls that wait at `turns` may fill every place, so a batch must not wait for one.
    this.withRoom = check ? (_, work) => work() : withRoom;
    this.turns = check ? new Gate(1) : undefined;
  }

  call(op: Op, operands: unknown[], context: Context): unknown {
    const { cache } = this;
    if (cache === undefined || op.cache === undefined) return this.check(op, operands, context);
    return throughCache(cache, op, operands, context, (shared) => this.check(op, operands, shared));
  }

  runOp(op: Op, operands: unknown[], context: RunContext): unknown {
    // The engine's own ops are in no worker's module.
    return this.executor && op !== keepIf && op.family !== unnest
      ? this.executor.runOp(op, operands, context)
      : (op.run as Work).apply(context, operands);
  }

  runBatch(op: Op, rows: unknown[][], context: RunContext): unknown {
    const { executor } = this;
    return executor
      ? executor.runBatch?.(op, rows, context)
      : op.batch?.run.call(context, rows as never[]);
  }

  /** Whether the rows of an op wait for one another, and so take no room of their own. */
  isBatched(op: Op): boolean {
    return (
      op.batch !== undefined &&
      (this.executor === undefined || this.executor.runBatch !== undefined)
    );
  }

  private check(op: Op, operands: unknown[], context: Context): unknown {
    const { turns } = this;
    if (turns === undefined) return this.perform(op, operands, context);
    const work = (): unknown => checked(op, operands, () => this.perform(op, operands, context));
    return hasObjects(operands) ? turns.pass(context, work) : work();
  }

  private perform(op: Op, operands: unknown[], context: Context): unknown {
    if (!this.isBatched(op))
      return persist(op, (attempt) => this.runOp(op, operands, attempt), context);
    this.batchers ??= new Map();
    if (!this.batchers.has(op)) this.batchers.set(op, new Batcher(op, op.batch?.size ?? 1, this));
    return this.batchers.get(op)?.add(operands, context);
  }
}
