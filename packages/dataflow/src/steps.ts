import { isThenable, type Op } from "portloom/program";
import { EvaluationError, wrongResults } from "./errors.js";
import { DELIVER } from "./layout.js";

/** The function of a step: node data and state first, then its inputs. */
export type Run = (...values: unknown[]) => unknown;

/** What a step threw, on its way to the routine that can name the step's node. */
export class StepFailure {
  constructor(
    readonly step: number,
    readonly cause: unknown,
  ) {}
}

/** Thrown in place of a promise that an op returned. */
const PROMISED = Symbol("promised");

/** Runs the steps from `step` to before `end`. The first one's code is at `at`. */
export function runSteps(
  runs: readonly Run[],
  ops: readonly Op[],
  code: Int32Array,
  slots: unknown[],
  outputs: unknown[],
  step: number,
  end: number,
  at: number,
): void {
  try {
    for (let delivered = 0; step < end; step++) {
      const run = runs[step];
      const operands = code[at];
      const results = code[at + 1];
      at += 2;
      if (operands === DELIVER) {
        outputs[delivered++] = slots[code[at++]];
        continue;
      }
      let value: unknown;
      if (operands === 2) value = run(slots[code[at]], slots[code[at + 1]]);
      else if (operands === 1) value = run(slots[code[at]]);
      else if (operands === 3)
        value = run(slots[code[at]], slots[code[at + 1]], slots[code[at + 2]]);
      else value = run(...gather(slots, code, at, operands));
      if (typeof value === "object") refusePromise(value, ops[step]);
      at += operands;
      if (results === 1) slots[code[at]] = value;
      else if (results > 1) scatter(slots, code, at, results, value);
      at += results;
    }
  } catch (cause) {
    throw new StepFailure(step, cause);
  }
}

/**
 * Whether an op's result has yet to come. Another object with a `then`, such as a query that is still
 * being built, is a value if the op's output can hold it.
 */
export function isPromised(result: unknown, op: Op): result is PromiseLike<unknown> {
  if (!isThenable(result)) return false;
  return isPromise(result) || op.outputs.length !== 1 || !op.outputs[0].is(result);
}

function isPromise(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object Promise]";
}

/** Throws `PROMISED` if an op's result has yet to come. */
export function refusePromise(result: unknown, op: Op): void {
  if (!isPromised(result, op)) return;
  // Nobody will await it, so its rejection must not end the process.
  if (isPromise(result)) result.then(undefined, () => undefined);
  throw PROMISED;
}

/** Whether an op failed because it, or an op in its body, returned a promise. */
export function metPromise(op: Op, cause: unknown): boolean {
  return cause === PROMISED || (op.bodies.length > 0 && isAsynchronous(cause));
}

/** Whether a run failed because it met an op that it would have to wait for. */
export function isAsynchronous(error: unknown): boolean {
  return error instanceof EvaluationError && error.code === "asynchronous";
}

function gather(slots: unknown[], from: Int32Array, at: number, count: number): unknown[] {
  const values = new Array<unknown>(count);
  for (let i = 0; i < count; i++) values[i] = slots[from[at + i]];
  return values;
}

function scatter(
  slots: unknown[],
  to: Int32Array,
  at: number,
  count: number,
  values: unknown,
): void {
  if (!Array.isArray(values) || values.length !== count) throw wrongResults(count, values);
  for (let i = 0; i < count; i++) slots[to[at + i]] = values[i];
}
