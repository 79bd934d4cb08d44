import { batchResults, type Op, type RunContext } from "portloom/program";
import { Chain, type Linked } from "../async/chain.js";
import { after, type Timer } from "../async/limits.js";
import { persist } from "./attempts.js";
import { type Context, type Settlers, SharedContext, waitIn } from "./context.js";

const USUAL_WAIT = 0.01;

interface Row extends Linked<Row>, Settlers<unknown> {
  readonly caller: Context;
  readonly operands: unknown[];
  /** The call that has taken it, once one has. */
  call: SharedContext | undefined;
}

/** What a batcher needs of the run that it serves. */
export interface BatchSite {
  /** Does some work once it may be in flight. */
  withRoom(context: Context, work: () => unknown): unknown;
  runBatch(op: Op, rows: unknown[][], context: RunContext): unknown;
}

/**
 * Gathers the rows of one op into calls. A call takes its rows only when its first attempt may start,
 * so the rows that come while it waits for a limit still join it.
 */
export class Batcher {
  private readonly queue = new Chain<Row>();
  private count = 0;
  private timer: Timer;
  /** The call that is waiting to take its rows. */
  private next: SharedContext | undefined;

  constructor(
    private readonly op: Op,
    private readonly size: number,
    private readonly site: BatchSite,
  ) {}

  add(operands: unknown[], caller: Context): Promise<unknown> {
    return waitIn(caller, (settlers) => {
      const row: Row = {
        ...settlers,
        caller,
        operands,
        call: undefined,
        before: undefined,
        after: undefined,
      };
      this.queue.append(row);
      this.count++;
      this.schedule();
      return () => (row.call ? row.call.leave(caller) : this.withdraw(row));
    });
  }

  private withdraw(row: Row): void {
    if (!this.queue.has(row)) return;
    this.queue.delete(row);
    if (--this.count > 0) return;
    this.stopTimer();
    this.next?.abort(row.caller.reason);
    this.next = undefined;
  }

  private schedule(): void {
    if (this.next !== undefined || this.count === 0) return;
    if (this.count >= this.size) void this.send();
    else this.timer ??= after(this.op.batch?.wait ?? USUAL_WAIT, () => void this.send());
  }

  private async send(): Promise<void> {
    const { op, site } = this;
    const call = new SharedContext();
    let rows: Row[] | undefined;
    this.stopTimer();
    this.next = call;
    // The first attempt was noted before the call had rows, so their callers are told here.
    const work = (context: RunContext): unknown => {
      if (rows === undefined) {
        rows = this.take(call);
        call.noteAttempt();
      }
      return site.runBatch(
        op,
        rows.map(({ operands }) => operands),
        context,
      );
    };
    try {
      // Lets the caller that added the last row return before the batch runs.
      await undefined;
      const given = await site.withRoom(call, () => persist(op, work, call));
      const results = batchResults(given, rows?.length ?? 0);
      for (const [at, row] of rows?.entries() ?? []) {
        if (results[at] instanceof Error) row.reject(results[at]);
        else row.resolve(results[at]);
      }
    } catch (cause) {
      for (const row of rows ?? []) row.reject(cause);
    }
  }

  private take(call: SharedContext): Row[] {
    const rows: Row[] = [];
    for (
      let row = this.queue.first;
      row !== undefined && rows.length < this.size;
      row = this.queue.first
    ) {
      this.queue.delete(row);
      row.call = call;
      call.callers.add(row.caller);
      rows.push(row);
    }
    this.count -= rows.length;
    this.next = undefined;
    this.schedule();
    return rows;
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
