import type { Program, Values } from "portloom/program";
import type { Kernels } from "../compile/kernel.js";
import { RowError } from "./errors.js";
import { iterableOf, type Source } from "./feed.js";
import { flow, type Rows, type Running } from "./flow.js";
import { concurrencyOf, type RunLimits } from "./limits.js";
import { RowRunner } from "./row-runner.js";
import { type Stage, stagesOf } from "./stages.js";
import { TaskGraph } from "./task-graph.js";

const DEFAULT_CONCURRENCY = 16;
/** Asking a stage for a row asks the one before it. The call stack is left after this many stages. */
const STAGES_A_STACK = 32;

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
 * Runs a program on each row of inputs, and gives the rows of outputs in the same order. `keepIf` drops a
 * row, and `unnest` makes many of it. State carries from row to row. Rows are read only as results are taken,
 * and the source is closed however the stream ends. Later edits of the program do not reach the stream.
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
    try {
      const graph = new TaskGraph(stage.program, stage.outputs);
      if (options.executor === undefined) graph.requireRunnable();
      return { ...stage, graph, runner: new RowRunner(stage.program, graph, concurrency, options) };
    } catch (error) {
      throw stage.retell(error);
    }
  });
  const source = iterableOf(rows);
  const results =
    stages.length === 1 ? flow(stages[0], source, options) : chain(stages, source, options);
  return results as AsyncGenerator<never, void>;
}

/** Chains stages, each reading the results of the one before. A failed row passes through the later ones. */
function chain(
  stages: readonly Running[],
  source: Rows,
  options: StreamOptions,
): AsyncGenerator<Values | RowError, void> {
  // Each has a signal of its own, since Node warns of a leak when one has many listeners.
  const upstream = stages.slice(0, -1).map(() => new AbortController());
  let rows = source;
  let count = 0;
  let nextRow = (): number => ++count;
  for (const [at, { signal }] of upstream.entries()) {
    const stage = stages[at];
    const early = { signal, keepGoing: options.keepGoing };
    const leavesStack = (at + 1) % STAGES_A_STACK === 0;
    const take = nextRow;
    // The source's row number for each row that was passed on: a queue made of two stacks.
    let [newer, older]: number[][] = [[], []];
    let current = 0;
    const results = flow(stage, rows, early, { nextRow: () => (current = take()) });
    rows = (async function* () {
      if (leavesStack) await undefined;
      for await (const result of results) {
        for (const row of result instanceof RowError
          ? [result]
          : spread(stage, result, current, options)) {
          newer.push(current);
          yield row;
        }
        if (leavesStack) await undefined;
      }
    })();
    nextRow = () => {
      if (older.length === 0) [newer, older] = [older, newer.reverse()];
      return older.pop() as number;
    };
  }
  const onEnd = (): void => {
    for (const controller of upstream) controller.abort();
  };
  return flow(stages[stages.length - 1], rows, options, { nextRow, onEnd });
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
