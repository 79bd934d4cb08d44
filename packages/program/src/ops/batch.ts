import { isThenable, showValue } from "../values/data.js";
import type { Batching, RunContext } from "./op.js";

/** What a batch gave for some number of rows. Throws unless that is a list with an item for each. */
export function batchResults(results: unknown, rows: number): unknown[] {
  if (Array.isArray(results) && results.length === rows) return results;
  const given = Array.isArray(results) ? results.length : showValue(results);
  throw new TypeError(
    `its batch must return a list of ${rows} result(s), one for each row, not ${given}`,
  );
}

/** The `run` of an op that has only a batch. */
export function rowByRow({ run }: Batching<never, unknown>): (...values: never[]) => unknown {
  const only = (results: unknown): unknown => {
    const [result] = batchResults(results, 1);
    if (result instanceof Error) throw result;
    return result;
  };
  return function (this: RunContext, ...values) {
    const results = run.call(this, [values as never]);
    return isThenable(results) ? Promise.resolve(results).then(only) : only(results);
  };
}
