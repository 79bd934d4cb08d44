import { batchResults } from "../ops/batch.js";
import { type Definition, isMany } from "../ops/definition.js";
import type { Control, Op, OpFields, RunContext } from "../ops/op.js";
import type { BodySignature, RunningBody } from "../ops/signature.js";
import { isThenable, showValue } from "../values/data.js";

type Work = (...values: unknown[]) => unknown;

/**
 * Wraps a family's functions for one member. A family's function gets `undefined` for an input that is left
 * out, and returns a list for a `many`. A member's takes and returns one value for each port, as any op's
 * does.
 */
export function adapted(
  definition: Definition,
  { run, state, batch }: OpFields,
  {
    inputs,
    outputs,
    absent,
    data,
    captures,
  }: Pick<Op, "inputs" | "outputs" | "absent" | "data" | "captures">,
): Pick<Op, "run" | "state" | "control" | "batch"> {
  const leading = Number(data !== undefined);
  const unpacks = isMany(definition.outputs.at(-1)) && outputs.length === 1;
  const withGaps = (values: unknown[], first: number): unknown[] => {
    for (const place of absent) values.splice(first + place, 0, undefined);
    return values;
  };
  const adapt = (work: unknown, first: number | undefined, unpack: boolean): never => {
    if (work === undefined || (!unpack && absent.length === 0)) return work as never;
    return function (this: unknown, ...values: unknown[]): unknown {
      const result = (work as Work).apply(
        this,
        first === undefined ? values : withGaps(values, first),
      );
      if (!unpack) return result;
      return isThenable(result) ? Promise.resolve(result).then(only) : only(result);
    } as never;
  };

  function runBatch(this: RunContext, rows: unknown[][]): never {
    // A retry gets the same rows, so they are not changed.
    const results = batch?.run.call(
      this,
      rows.map((row) => withGaps([...row], leading)) as never[],
    );
    const unpacked = (all: unknown): unknown[] =>
      batchResults(all, rows.length).map((result) =>
        result instanceof Error || !unpacks ? result : only(result),
      );
    return (
      isThenable(results) ? Promise.resolve(results).then(unpacked) : unpacked(results)
    ) as never;
  }

  const { control, bodies = [] } = definition;
  const own = leading + inputs.length - captures.reduce((sum, count) => sum + count, 0);
  function* drive(...values: unknown[]): Control<unknown> {
    const outside = values.splice(own);
    const running = bodies.map((body, at) =>
      runningBody(body, at, outside.splice(0, captures[at])),
    );
    const result = yield* (control as Work)(
      ...withGaps(values, leading),
      ...running,
    ) as Control<unknown>;
    return unpacks ? only(result) : result;
  }

  return {
    run: adapt(run, leading, unpacks),
    state: state && {
      initial: state.initial,
      read: adapt(state.read, undefined, unpacks),
      next: adapt(state.next, leading + 1, false),
    },
    control: control && drive,
    batch: batch && { ...batch, run: runBatch },
  };
}

function only(results: unknown): unknown {
  if (Array.isArray(results) && results.length === 1) return results[0];
  throw new TypeError(`it must return a list of 1 value, not ${showValue(results)}`);
}

function runningBody(
  { outputs }: BodySignature,
  body: number,
  captured: readonly unknown[],
): RunningBody<unknown[], unknown> {
  const isSingle = outputs.length === 1 && !isMany(outputs[0]);
  function* each(given: readonly (readonly unknown[])[]): Control<unknown[]> {
    const rows = captured.length === 0 ? given : given.map((row) => [...row, ...captured]);
    const results = yield { body, rows };
    return isSingle ? results.map(([value]) => value) : results;
  }
  function* once(...values: unknown[]): Control<unknown> {
    const [results] = yield {
      body,
      rows: [captured.length === 0 ? values : [...values, ...captured]],
    };
    return isSingle ? results[0] : results;
  }
  return Object.assign(once, { each });
}
