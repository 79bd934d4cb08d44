// One call of an op, as attempts: each waits for the op's own limits and has its time-out.
import { isThenable, type Op, type RunContext } from "portloom/program";
import { RunError } from "../async/errors.js";
import { after } from "../async/limits.js";
import { Context, sleepIn, waitIn } from "./context.js";
import { Gate } from "./gate.js";

const USUAL_BACKOFF = 0.05;
/** The wait before a retry stops growing after this many doublings. */
const MOST_DOUBLINGS = 7;

/** Makes one attempt. */
export type Work = (context: RunContext) => unknown;

/** A service's limits hold for all its callers, so there is one gate for an op and its whole family. */
const gates = new WeakMap<Op, Gate>();

function gateOf({ family, concurrency, rate }: Op): Gate | undefined {
  if (concurrency === undefined && rate === undefined) return undefined;
  if (!gates.has(family))
    gates.set(family, new Gate(concurrency ?? Number.POSITIVE_INFINITY, rate));
  return gates.get(family);
}

/** The result of some work, or a promise of it if there is anything to wait for. */
export function persist(op: Op, work: Work, caller: Context): unknown {
  let result: unknown;
  try {
    result = attempt(op, work, caller, 0);
  } catch (cause) {
    if (op.retries === 0) throw cause;
    if (op.backoff === 0) return retryAtOnce(op, work, caller, cause);
    if (!caller.holdForRetry()) throw cause;
    return retry(op, work, caller, 1, cause);
  }
  return op.retries > 0 && result instanceof Promise
    ? result.catch((cause) => retry(op, work, caller, 1, cause))
    : result;
}

/** Retries without a backoff. Attempts that throw synchronously then need no promise. */
function retryAtOnce(op: Op, work: Work, caller: Context, failure: unknown): unknown {
  let cause = failure;
  for (let count = 1; count <= op.retries && caller.reason === undefined; count++) {
    try {
      const result = attempt(op, work, caller, count);
      return result instanceof Promise
        ? result.catch((late) => retry(op, work, caller, count + 1, late))
        : result;
    } catch (thrown) {
      cause = thrown;
    }
  }
  throw cause;
}

async function retry(
  op: Op,
  work: Work,
  caller: Context,
  first: number,
  failure: unknown,
): Promise<unknown> {
  let cause = failure;
  for (let count = first; count <= op.retries && caller.reason === undefined; count++) {
    const pause = pauseBefore(op, count, cause);
    if (pause > 0) await sleepIn(caller, pause);
    try {
      return await attempt(op, work, caller, count);
    } catch (thrown) {
      cause = thrown;
    }
  }
  throw cause;
}

/**
 * The seconds before a retry: any `retryAfter`, plus exponential backoff. Jitter takes off up to half of the
 * backoff, so that calls which failed together do not retry together.
 */
function pauseBefore({ backoff = USUAL_BACKOFF }: Op, count: number, cause: unknown): number {
  const longest = backoff * 2 ** Math.min(count - 1, MOST_DOUBLINGS);
  const { retryAfter } = Object(cause) as { retryAfter?: unknown };
  const asked = typeof retryAfter === "number" && retryAfter > 0 ? retryAfter : 0;
  return asked + (longest * (1 + Math.random())) / 2;
}

function attempt(op: Op, work: Work, caller: Context, count: number): unknown {
  const gate = gateOf(op);
  return gate
    ? gate.pass(caller, () => timed(op, work, caller, count))
    : timed(op, work, caller, count);
}

/** Makes one attempt. One that is aborted or times out rejects at once, without waiting for the op. */
function timed({ timeout }: Op, work: Work, caller: Context, count: number): unknown {
  caller.noteAttempt();
  if (caller.reason !== undefined) throw caller.reason;
  const context = new Context();
  context.attempt = count;
  const result = work(context);
  if (!isThenable(result)) return result;
  return waitIn(caller, ({ resolve, reject }) => {
    const timer = after(timeout, () => {
      context.abort(new AttemptTimeout("timed-out", `it took more than ${timeout} s`));
      reject(context.reason);
    });
    Promise.resolve(result)
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
    return () => {
      clearTimeout(timer);
      context.abort(caller.reason);
    };
  });
}

/** An attempt took too long, which is the op's failure and never an executor's. */
export class AttemptTimeout extends RunError {}
