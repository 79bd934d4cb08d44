import type { RunContext } from "portloom/program";
import { after } from "../async/limits.js";

/**
 * The abort state of one piece of work, and the `this` of the op that does it. Few ops read the signal, so it
 * is made on first use. A context waits for one thing at a time, so it needs only one listener.
 */
export class Context implements RunContext {
  attempt = 0;
  /** Why the work is no longer wanted, once it is not. */
  reason: unknown;
  onAbort: (() => void) | undefined;
  private controller: AbortController | undefined;

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.reason !== undefined) this.controller.abort(this.reason);
    return this.controller.signal;
  }

  abort(reason: unknown): void {
    if (this.reason !== undefined) return;
    this.reason = reason;
    this.controller?.abort(reason);
    this.onAbort?.();
  }

  /** Hears that an attempt starts. */
  noteAttempt(): void {}

  /** Hears that the result is that of an earlier call, or of an equal one in flight. */
  noteCached(): void {}

  /** Hears that an op threw at once, and is to be tried again later. False if it may not be. */
  holdForRetry(): boolean {
    return true;
  }
}

/** How a wait ends. */
export interface Settlers<Value> {
  resolve(value: Value): void;
  reject(reason: unknown): void;
}

/**
 * Waits for the work that `start` begins. If the context aborts first, this calls the function that `start`
 * returned, and rejects.
 */
export function waitIn<Value>(
  context: Context,
  start: (settlers: Settlers<Value>) => () => void,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const ending =
      <Outcome>(end: (outcome: Outcome) => void) =>
      (outcome: Outcome): void => {
        if (context.onAbort === giveUp) context.onAbort = undefined;
        end(outcome);
      };
    let stop: (() => void) | undefined;
    const giveUp = (): void => {
      stop?.();
      reject(context.reason);
    };
    context.onAbort = giveUp;
    stop = start({ resolve: ending(resolve), reject: ending(reject) });
    if (context.reason !== undefined && context.onAbort === giveUp) giveUp();
  });
}

export function sleepIn(context: Context, seconds: number): Promise<void> {
  return waitIn(context, ({ resolve }) => {
    const timer = after(seconds, resolve);
    return () => clearTimeout(timer);
  });
}

/** Work that several callers wait for. It is aborted when the last of them leaves. */
export class SharedContext extends Context {
  readonly callers = new Set<Context>();

  leave(caller: Context): void {
    if (this.callers.delete(caller) && this.callers.size === 0) this.abort(caller.reason);
  }

  override noteAttempt(): void {
    for (const caller of this.callers) caller.noteAttempt();
  }
}
