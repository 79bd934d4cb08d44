import type { Op } from "portloom/program";
import { Caller } from "../calls/caller.js";
import { type Context, waitIn } from "../calls/context.js";
import { Chain } from "./chain.js";
import type { RunLimits, Watch } from "./limits.js";
import { Pacer } from "./pacer.js";
import type { Run } from "./run.js";

/** What the runs of one evaluation, stream or live model share: the limit on ops in flight, and the pacer. */
export class Pool {
  /** How many more ops may be in flight. */
  free: number;
  /** How many synchronous ops await a retry. Nothing else starts meanwhile, so effects keep their order. */
  holds = 0;
  readonly caller: Caller;
  readonly hasExecutor: boolean;
  /** Hears whether each call of an op gave a promise. */
  onReturn: ((op: Op, promised: boolean) => void) | undefined;
  /** The runs that have not ended, in no order. */
  readonly runs: Run[] = [];
  /** The runs that stopped at the concurrency limit or for a pause, in the order that they did. */
  readonly stalled = new Chain<Run>();
  readonly pacer = new Pacer(() => this.resume());
  /** The batches that wait for room. They go before any run. */
  private readonly batches = new Set<() => void>();

  constructor(
    readonly concurrency: number,
    readonly watch: Watch,
    limits: RunLimits,
  ) {
    this.free = concurrency;
    this.hasExecutor = limits.executor !== undefined;
    this.caller = new Caller(limits, (context, work) => this.withRoom(context, work));
  }

  /** Whether an op may start now. */
  hasRoom(): boolean {
    return this.free > 0 && this.holds === 0 && this.pacer.pause() === undefined;
  }

  /** Lets the stalled runs go on, while there is room. */
  resume(): void {
    while (this.stalled.first !== undefined && this.hasRoom()) this.stalled.first.advance();
  }

  /** Frees a place, or hands it to a batch. */
  release(): void {
    if (this.batches.size === 0) this.free++;
    else {
      const [admit] = this.batches;
      this.batches.delete(admit);
      admit();
    }
  }

  private async withRoom(context: Context, work: () => unknown): Promise<unknown> {
    if (this.free > 0) this.free--;
    else
      await waitIn<void>(context, ({ resolve }) => {
        this.batches.add(resolve);
        return () => this.batches.delete(resolve);
      });
    try {
      return await work();
    } finally {
      this.release();
      this.resume();
    }
  }
}
