import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import type { Program, Values } from "portloom/program";
import { EvaluationError } from "../errors.js";
import { inputValue } from "../plan.js";
import { Dispatcher } from "./dispatcher.js";
import { RunError } from "./errors.js";
import { Frame } from "./frame.js";
import { concurrencyOf, type RunLimits, Watch } from "./limits.js";
import { Pool } from "./pool.js";
import { type RunProgress, type RunReport, record } from "./report.js";
import { Run } from "./run.js";
import type { ScheduleOptions } from "./schedule.js";
import { type TaskGraph, taskGraphOf } from "./task-graph.js";

/** How an asynchronous run goes. By default it has no limits and ends at the first failure. */
export interface AsyncOptions<Name extends string = string>
  extends ScheduleOptions<Name>,
    RunLimits {
  /** Hears of each attempt and of each node's end. What it throws ends the run. */
  readonly onProgress?: (progress: RunProgress) => void;
}

/** The frame of a plain run that ended well. Making a new one can take a third of a run's time. */
const spares = new WeakMap<TaskGraph, Frame>();

/** Runs a program whose ops may return promises. Edits made meanwhile do not reach the run. */
export async function evaluateAsync<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
>(
  program: Program<Inputs, Outputs>,
  inputs: NoInfer<Inputs>,
  options: AsyncOptions<Name> = {},
): Promise<Pick<Outputs, Name>> {
  const dispatcher = dispatcherFor(program, inputs, options);
  const { root } = dispatcher;
  if (options.onProgress) record(root, options.onProgress);
  const error = await drive(dispatcher, options);
  if (error !== undefined) throw error;
  const outputs = root.outputs();
  if (!options.onProgress && !options.keepGoing) {
    root.reset();
    spares.set(root.graph, root);
  }
  return outputs as Pick<Outputs, Name>;
}

/** `evaluateAsync` as a task, with a bad input, a failed op, an abort or a time-out as a `Left`. */
export function tryEvaluateAsync<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
>(
  program: Program<Inputs, Outputs>,
  inputs: NoInfer<Inputs>,
  options: AsyncOptions<Name> = {},
): TaskEither<EvaluationError | RunError, Pick<Outputs, Name>> {
  return () =>
    evaluateAsync(program, inputs, options).then(
      (right) => ({ _tag: "Right", right }),
      (error) => ({ _tag: "Left", left: expected(error) }),
    );
}

/** `evaluateAsync`, resolving to what became of every node. It rejects if the run cannot start. */
export async function evaluateWithReport<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
>(
  program: Program<Inputs, Outputs>,
  inputs: NoInfer<Inputs>,
  options: AsyncOptions<Name> = {},
): Promise<RunReport<Pick<Outputs, Name>>> {
  const start = performance.now();
  const dispatcher = dispatcherFor(program, inputs, options);
  const recorder = record(dispatcher.root, options.onProgress);
  const error = await drive(dispatcher, options);
  return {
    outputs: dispatcher.root.outputs() as Partial<Pick<Outputs, Name>>,
    error: error === undefined ? undefined : expected(error),
    nodes: recorder.nodes(),
    seconds: (performance.now() - start) / 1000,
  };
}

/** Narrows an error to those of a run. Any other came from the caller's own code, and is rethrown. */
function expected(error: unknown): EvaluationError | RunError {
  if (error instanceof EvaluationError || error instanceof RunError) return error;
  throw error;
}

function dispatcherFor(program: Program, inputs: Values, options: AsyncOptions): Dispatcher {
  const graph = taskGraphOf(program, options.outputs);
  if (options.executor === undefined) graph.requireRunnable();
  const values = graph.inputs.map((input) => inputValue(input, inputs));
  return new Dispatcher(frameFor(graph, options.keepGoing ?? false), values);
}

function frameFor(graph: TaskGraph, keepGoing: boolean): Frame {
  const spare = keepGoing ? undefined : spares.get(graph);
  if (spare === undefined) return new Frame(graph, keepGoing);
  spares.delete(graph);
  return spare;
}

function drive(dispatcher: Dispatcher, limits: RunLimits): Promise<Error | undefined> {
  return new Promise((resolve) => {
    const free = concurrencyOf(limits, Number.POSITIVE_INFINITY);
    const watch = new Watch(limits, (error) => run.stop(error));
    const pool = new Pool(free, watch, limits);
    const end = (error: Error | undefined): void => {
      watch.close();
      resolve(error);
    };
    const run = new Run(dispatcher, pool, end);
    watch.check();
    run.advance();
  });
}
