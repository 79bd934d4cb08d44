import type { Op } from "portloom/program";
import type { Executor } from "../executor.js";
import { Chain } from "./chain.js";
import type { Watch } from "./limits.js";
import { Pacer } from "./pacer.js";
import type { Run } from "./run.js";

/** What the runs of one call share: the room for ops in flight, and the thread's time. */
export class Pool {
  /** How many more ops may be in flight. */
  free: number;
  readonly watch: Watch;
  readonly executor: Executor | undefined;
  /** Hears whether each call of an op gave a promise. */
  onReturn: ((op: Op, promised: boolean) => void) | undefined;
  /** The runs that have not ended, in no order. */
  readonly runs: Run[] = [];
  /** Those that stopped for lack of room or for a pause, in the order that they did. */
  readonly stalled = new Chain<Run>();
  readonly pacer = new Pacer(() => this.resume());

  constructor(free: number, watch: Watch, executor: Executor | undefined) {
    this.free = free;
    this.watch = watch;
    this.executor = executor;
  }

  /** Whether an op may start now. */
  hasRoom(): boolean {
    return this.free > 0 && this.pacer.pause() === undefined;
  }

  /** Lets the stalled runs go on, while there is room. */
  resume(): void {
    while (this.stalled.first !== undefined && this.hasRoom()) this.stalled.first.advance();
  }
}
