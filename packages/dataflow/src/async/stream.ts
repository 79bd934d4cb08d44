import type { Program, Values } from "portloom/program";
import type { Kernels } from "../compile/kernel.js";
import { inputValue } from "../plan.js";
import { RowError } from "./errors.js";
import { Feed, iterableOf, type Source } from "./feed.js";
import { concurrencyOf, type RunLimits, Watch } from "./limits.js";
import { type Outcome, type Row, RowRunner } from "./row-runner.js";
import { type Stage, stagesOf } from "./stages.js";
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
 * Runs a program on each row of inputs, and gives the rows of outputs in the same order. `keepIf` drops
 * a row, and `unnest` makes many of it. State carries from row to row. Rows are read only as results are taken, and the source is closed
 * however the stream ends. Later edits of the program do not reach the stream.
 */
export function stream<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
  KeepGoing extends boolean = false,
>(
  program: Program<Inputs, Outputs>,
  rows: Source<NoInfer<Inputs>>,
  options: StreamOptions<Name, KeepGoing> = {},
): AsyncGenerator<Pick<Outputs, Name> | (KeepGoing extends true ? RowError : never), void> {
  const concurrency = concurrencyOf(options, DEFAULT_CONCURRENCY);
  const stages = stagesOf(program, options.outputs).map((stage): Running => {
    const graph = new TaskGraph(stage.program, stage.outputs);
    if (options.executor === undefined) graph.requireRunnable();
    return { ...stage, graph, runner: new RowRunner(stage.program, graph, concurrency, options) };
  });
  const source = iterableOf(rows);
  const results =
    stages.length === 1 ? flow(stages[0], source, options) : chain(stages, source, options);
  return results as AsyncGenerator<never, void>;
}

/** A stage that is ready for rows. */
interface Running extends Stage {
  readonly graph: TaskGraph;
  readonly runner: RowRunner;
}

/** What a stage does besides running its rows, when it is one of several. */
interface Link {
  /** The number of the source's row that its next result comes from. */
  nextRow(): number;
  /** Hears that it is ending, so that the stages before it need not go on. */
  onEnd?(): void;
}

type Rows = Iterable<Values | RowError> | AsyncIterable<Values | RowError>;

/** Runs stages in a row, each on what the one before leaves. A failed row passes through the later ones. */
function chain(
  stages: readonly Running[],
  source: Rows,
  options: StreamOptions,
): AsyncGenerator<Values | RowError, void> {
  const upstream = new AbortController();
  const early = { signal: upstream.signal, keepGoing: options.keepGoing };
  let rows = source;
  let count = 0;
  let nextRow = (): number => ++count;
  for (const stage of stages.slice(0, -1)) {
    const take = nextRow;
    const numbers: number[] = [];
    let current = 0;
    const results = flow(stage, rows, early, { nextRow: () => (current = take()) });
    rows = (async function* () {
      for await (const result of results) {
        for (const row of result instanceof RowError
          ? [result]
          : spread(stage, result, current, options)) {
          numbers.push(current);
          yield row;
        }
      }
    })();
    nextRow = () => numbers.shift() as number;
  }
  return flow(stages[stages.length - 1], rows, options, { nextRow, onEnd: () => upstream.abort() });
}

function spread(
  stage: Stage,
  result: Values,
  row: number,
  { keepGoing }: StreamOptions,
): Iterable<Values | RowError> {
  try {
    return stage.rowsAfter?.(result) ?? [];
  } catch (cause) {
    if (keepGoing) return [new RowError(row, cause)];
    throw new RowError(row, cause);
  }
}

async function* flow(
  { graph, runner, isFirst }: Running,
  source: Rows,
  options: StreamOptions,
  link?: Link,
): AsyncGenerator<Values | RowError, void> {
  let wake: (() => void) | undefined;
  const feed = new Feed(
    source,
    (named) => (isFirst ? toRow(graph, named as Values) : carried(graph, named)),
    () => wake?.(),
    () => pacer.pause() !== undefined,
  );
  const watch = new Watch(options, (error) => {
    runner.stop(error);
    link?.onEnd?.();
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
        count = link ? link.nextRow() : count + 1;
        if (!(outcome instanceof Error)) yield outcome;
        else if (outcome === runner.breakdown) throw outcome;
        else if (!isFirst && outcome instanceof RowError) yield outcome;
        else if (options.keepGoing) yield new RowError(count, outcome);
        else throw new RowError(count, outcome);
      }
    }
    if (feed.failure !== undefined) throw feed.failure.error;
  } finally {
    watch.close();
    runner.stop();
    link?.onEnd?.();
    await feed.close();
  }
}

/** What an earlier stage has computed is not checked against its type, as no other result is. */
function carried({ inputs }: TaskGraph, named: Values | RowError): Row {
  return named instanceof RowError ? named : inputs.map(({ name }) => named[name]);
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
