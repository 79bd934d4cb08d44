import { PortloomError } from "portloom/core";
import type { Op, Program, RunContext } from "portloom/program";

/**
 * Where the work of an asynchronous run is done. The default is the calling thread. To say that it has
 * itself broken down, an executor rejects with a `PortloomError` that has a code of its own choosing.
 * That ends a run or a stream even with `keepGoing`.
 */
export interface Executor {
  /** How many tasks to keep in flight so that it stays busy: the default concurrency of a run. */
  readonly concurrency: number;
  /** Runs one op on its operands, the node's data first. Time-outs and retries are the caller's. */
  runOp(op: Op, operands: readonly unknown[], context: RunContext): Promise<unknown>;
  /** Runs the `batch` of an op on the operands of some rows. Without it, each row goes through `runOp`. */
  runBatch?(op: Op, rows: readonly (readonly unknown[])[], context: RunContext): Promise<unknown>;
  /**
   * Readies a program without state to run whole on chunks of rows. A row has the value of each
   * input, or of each of `outputs`, by position.
   */
  prepare(
    program: Program,
    outputs: readonly string[],
  ): (rows: readonly (readonly unknown[])[], signal: AbortSignal) => Promise<unknown[][]>;
}

/** The codes of an executor's errors that the work itself causes. */
const FAULTS_OF_WORK = new Set(["op-failed", "too-large", "unsendable", "uncacheable"]);
/** Whether an executor failed for a reason that no op and no row is to blame for. */
export function isBreakdown(error: unknown): error is PortloomError {
  return error instanceof PortloomError && !FAULTS_OF_WORK.has(error.code);
}
