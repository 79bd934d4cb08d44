// The results for a table's rows, in batches. Those before a failure come first, and the failure names its row.
import { PortloomError } from "portloom/core";
import { type CallOptions, RowError, stream } from "portloom/dataflow";
import type { TableRunner } from "portloom/domain";
import type { Program, Values } from "portloom/program";
import type { InputRow } from "portloom/tables";
import type { Warn } from "../streams.js";
import { leftOut } from "../traits.js";

/** Few enough rows that they die young, and enough to fill the SIMD lanes. */
export const BATCH = 1024;
/** The milliseconds that a result may wait for others before it is printed. */
const LONGEST_WAIT = 20;

/** Rows to run, and how to speak of them. */
export interface Table {
  readonly batches: AsyncIterable<InputRow[]> | Iterable<InputRow[]>;
  readonly unit: string;
  readonly warn: Warn;
}

function named(cause: unknown, unit: string, number: number): unknown {
  if (!(cause instanceof PortloomError)) return cause;
  return new PortloomError(cause.code, `${unit} ${number}: ${cause.message}`, { cause });
}

export async function* runBy(
  runner: TableRunner,
  { batches, unit, warn }: Table,
): AsyncGenerator<Values[]> {
  for await (const batch of batches) {
    for (let first = 0; first < batch.length; first += BATCH) {
      const rows = batch.slice(first, first + BATCH);
      const results: Values[] = [];
      let failure: unknown;
      try {
        await runner.run(
          rows.map(({ values }) => values),
          results,
        );
      } catch (cause) {
        failure = named(cause, unit, rows[results.length]?.number);
      }
      for (const { warnings } of rows.slice(0, results.length)) warnings?.forEach(warn);
      yield results;
      if (failure !== undefined) throw failure;
    }
  }
}

/** One stream takes the whole table, so state carries on, and no call waits for the end of a batch. */
export async function* streamed(
  program: Program,
  calls: CallOptions,
  { batches, unit, warn }: Table,
): AsyncGenerator<Values[]> {
  const blank = leftOut(program);
  const isPartial = Object.keys(blank).length > 0;
  /** Maps the stream's row numbers to the table's: from row `count` on, the table's are `shift` higher. */
  const shifts: [count: number, shift: number][] = [];
  let count = 0;
  async function* rows(): AsyncGenerator<Values> {
    for await (const batch of batches) {
      for (const { number, values, warnings } of batch) {
        if (number - ++count !== shifts.at(-1)?.[1]) shifts.push([count, number - count]);
        warnings?.forEach(warn);
        yield isPartial ? { ...blank, ...values } : values;
      }
    }
  }
  try {
    yield* gathered((signal) => stream(program, rows(), { ...calls, signal }));
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    const [, shift = 0] = shifts.findLast(([first]) => first <= error.row) ?? [];
    throw named(error.cause, unit, error.row + shift);
  }
}

/** Items in batches, none of which waits long for more. */
async function* gathered<Item>(
  start: (signal: AbortSignal) => AsyncGenerator<Item, void>,
): AsyncGenerator<Item[]> {
  const stopping = new AbortController();
  const items = start(stopping.signal);
  let batch: Item[] = [];
  let end: { error?: unknown } | undefined;
  let isFilling = false;
  let wake = (): void => undefined;
  const fill = async (): Promise<void> => {
    isFilling = true;
    try {
      while (batch.length < BATCH && end === undefined) {
        const next = await items.next();
        if (next.done) end = {};
        else if (batch.push(next.value) === 1) setTimeout(wake, LONGEST_WAIT).unref();
      }
    } catch (error) {
      end = { error };
    }
    isFilling = false;
    wake();
  };
  try {
    while (end === undefined || batch.length > 0) {
      if (end === undefined && batch.length < BATCH) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          if (batch.length > 0) setTimeout(resolve, LONGEST_WAIT).unref();
          if (!isFilling) void fill();
        });
      }
      const full = batch;
      batch = [];
      if (full.length > 0) yield full;
    }
    if ("error" in end) throw end.error;
  } finally {
    end ??= {};
    stopping.abort();
    await items.return();
  }
}
