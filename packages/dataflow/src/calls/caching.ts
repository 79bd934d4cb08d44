import { isThenable, type Op } from "portloom/program";
import { wrongResults } from "../errors.js";
import { Context, type Settlers, waitIn } from "./context.js";

/** What a run needs of a cache. `portloom/cache` makes them. */
export interface Cache {
  /** How many calls were spared, and how many had to be made. Runs add to these. */
  hits: number;
  misses: number;
  /** The key of a call. Throws if an operand cannot be hashed. */
  keyOf(op: Op, operands: readonly unknown[]): string;
  /** The result under a key, if there is a sound one. */
  get(key: string): { result: unknown } | undefined | Promise<{ result: unknown } | undefined>;
  set(key: string, result: unknown): void | Promise<void>;
  /** Forgets every result. */
  clear(): Promise<void>;
}

/** A call in flight, and all who want its result. */
class Flight extends Context {
  /** The first waiter is told of the attempts. The others count as cache hits. */
  readonly waiters = new Map<Context, Settlers<unknown>>();
  hasRun = false;

  override noteAttempt(): void {
    this.waiters.keys().next().value?.noteAttempt();
  }
}

const inFlight = new WeakMap<Cache, Map<string, Flight>>();

/** The result of a call from the cache, or from an equal call in flight, or else from `compute`. */
export function throughCache(
  cache: Cache,
  op: Op,
  operands: readonly unknown[],
  caller: Context,
  compute: (context: Context) => unknown,
): unknown {
  const key = cache.keyOf(op, operands);
  const flights = inFlight.get(cache) ?? new Map<string, Flight>();
  inFlight.set(cache, flights);
  const joined = flights.get(key);
  const entry = joined ? undefined : cache.get(key);
  if (entry !== undefined && !isThenable(entry)) {
    noteHit(cache, caller);
    return (entry as { result: unknown }).result;
  }

  const flight = joined ?? new Flight();
  const land = (
    tell: (waiter: Context, settlers: Settlers<unknown>, isFirst: boolean) => void,
  ): void => {
    if (flights.get(key) === flight) flights.delete(key);
    for (const [at, [waiter, settlers]] of [...flight.waiters].entries())
      tell(waiter, settlers, at === 0);
  };
  const fly = async (): Promise<unknown> => {
    const found = entry && (await entry);
    if (found !== undefined || flight.reason !== undefined)
      return (found as { result: unknown } | undefined)?.result;
    flight.hasRun = true;
    cache.misses++;
    const result = await compute(flight);
    const { length } = op.outputs;
    if (length > 1 && !(Array.isArray(result) && result.length === length))
      throw wrongResults(length, result);
    await cache.set(key, result);
    return result;
  };
  return waitIn(caller, (own) => {
    flight.waiters.set(caller, own);
    if (joined === undefined) {
      flights.set(key, flight);
      fly().then(
        (result) =>
          land((waiter, { resolve }, isFirst) => {
            if (!isFirst || !flight.hasRun) noteHit(cache, waiter);
            resolve(result);
          }),
        (cause) => land((_, { reject }) => reject(cause)),
      );
    }
    return () => {
      if (!flight.waiters.delete(caller) || flight.waiters.size > 0) return;
      if (flights.get(key) === flight) flights.delete(key);
      flight.abort(caller.reason);
    };
  });
}

function noteHit(cache: Cache, caller: Context): void {
  cache.hits++;
  caller.noteCached();
}
