import type { Program, Values } from "portloom/program";
import type { Kernels } from "../compile/kernel.js";
import { inputValue } from "../plan.js";
import { RowError } from "./errors.js";
import { Feed } from "./feed.js";
import { concurrencyOf, type RunLimits, Watch } from "./limits.js";
import { type Outcome, type Row, RowRunner } from "./row-runner.js";
import { TaskGraph } from "./task-graph.js";

const DEFAULT_CONCURRENCY = 16;

/** How a stream runs. Without an executor, `concurrency` is 16 by default. */
export interface StreamOptions<Name extends string = string, KeepGoing extends boolean = boolean>
  extends RunLimits {
  /** The outputs to compute, by default all. */
  readonly outputs?: readonly Name[];
  /** Lets chunks of rows of a pure, synchronous program run on SIMD, as in `compileBatch`. */
  readonly kernels?: Kernels;
  /** Gives a `RowError` in place of a row that fails, and goes on. */
  readonly keepGoing?: KeepGoing;
}

/**
 * Runs a program on each row of inputs, and gives the rows of outputs in the same order. State
 * carries from row to row. Rows are read only as results are taken, and the source is closed
 * however the stream ends. Later edits of the program do not reach the stream.
 */
export function stream<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
  KeepGoing extends boolean = false,
>(
  program: Program<Inputs, Outputs>,
  rows: Iterable<NoInfer<Inputs>> | AsyncIterable<NoInfer<Inputs>>,
  options: StreamOptions<Name, KeepGoing> = {},
): AsyncGenerator<Pick<Outputs, Name> | (KeepGoing extends true ? RowError : never), void> {
  const graph = new TaskGraph(program, options.outputs);
  if (options.executor === undefined) graph.requireRunnable();
  const concurrency = concurrencyOf(options, DEFAULT_CONCURRENCY);
  const runner = new RowRunner(program, graph, concurrency, options);
  return flow(graph, runner, rows, options) as AsyncGenerator<never, void>;
}

async function* flow(
  graph: TaskGraph,
  runner: RowRunner,
  source: Iterable<Values> | AsyncIterable<Values>,
  options: StreamOptions,
): AsyncGenerator<Values | RowError, void> {
  let wake: (() => void) | undefined;
  const feed = new Feed(
    source,
    (named) => toRow(graph, named),
    () => wake?.(),
    () => pacer.pause() !== undefined,
  );
  const watch = new Watch(options, (error) => {
    runner.stop(error);
    wake?.();
  });
  const check = (): void => {
    watch.check();
    if (watch.error !== undefined) throw watch.error;
  };
  const change = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
    });
  const jobs: { outcomes?: Outcome[] }[] = [];
  let count = 0;
  const pacer = runner.open(watch);
  try {
    for (;;) {
      check();
      while (jobs.length < runner.window && jobs[0]?.outcomes === undefined && !pacer.pause()) {
        const rows = feed.take(runner.chunkSize);
        if (rows === undefined) break;
        const job: (typeof jobs)[number] = {};
        jobs.push(job);
        runner.start(rows, (outcomes) => {
          job.outcomes = outcomes;
          wake?.();
        });
      }
      check();
      const outcomes = jobs[0]?.outcomes;
      if (outcomes === undefined) {
        if (jobs.length === 0 && feed.isDrained) break;
        await (pacer.pause() ?? change());
        continue;
      }
      jobs.shift();
      for (const outcome of outcomes) {
        const pause = pacer.pause();
        if (pause) await pause;
        if (watch.error !== undefined) throw watch.error;
        count++;
        if (!(outcome instanceof Error)) yield outcome;
        else if (outcome === runner.breakdown) throw outcome;
        else if (options.keepGoing) yield new RowError(count, outcome);
        else throw new RowError(count, outcome);
      }
    }
    if (feed.failure !== undefined) throw feed.failure.error;
  } finally {
    watch.close();
    runner.stop();
    await feed.close();
  }
}

function toRow({ inputs }: TaskGraph, named: Values): Row {
  if (typeof named !== "object" || named === null) {
    return new TypeError("A row must be an object with a value for each input.");
  }
  try {
    return inputs.map((input) => inputValue(input, named));
  } catch (error) {
    return error as Error;
  }
}
