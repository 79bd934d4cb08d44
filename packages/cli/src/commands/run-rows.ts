import { createReadStream } from "node:fs";
import { PortloomError } from "portloom/core";
import type { TableRunner } from "portloom/domain";
import type { Program, Values } from "portloom/program";
import { CommandError, reasonOf } from "../failure.js";
import { type Field, fieldValue } from "../fields.js";
import { streamOutput } from "../files.js";
import { printable, type Streams, send, warnOn } from "../streams.js";
import { type InputRow, readTable, type TableOptions } from "../table/read.js";
import { fieldsOf } from "../table/runner.js";
import { csvFormat, jsonFormat } from "../table/write.js";

/** Few enough rows that they die young, and enough to fill the SIMD lanes. */
const BATCH = 1024;
/** Rows of a small read die young, so the heap grows less over a long table. */
const READ_BYTES = 8192;

/** The flags with which `portloom run` prints a table. One of `inputs` and `steps` is given. */
export interface RowsOptions extends TableOptions {
  readonly inputs?: string;
  readonly steps?: number;
  readonly json?: boolean;
}

/** Prints a row of outputs for each row of a table, or for each step, as fast as they are taken. */
export async function runRows(
  program: Program,
  runner: TableRunner,
  texts: ReadonlyMap<string, string>,
  options: RowsOptions,
  { stdin, stdout, stderr }: Streams,
): Promise<void> {
  const { inputs, steps = 0, json } = options;
  const { recording, outputs = program.outputs.map(({ name }) => name) } = runner;
  const fields = fieldsOf(program, runner);
  const settings = settingValues(fields, texts);
  const batches =
    inputs === undefined
      ? repeated(fields, settings, steps)
      : readTable(bytesOf(inputs, stdin), fields, settings, options);
  const format = json ? jsonFormat() : csvFormat(outputs);
  const print = (text: string): Promise<boolean> =>
    send(stdout, stdout.isTTY ? text.split("\n").map(printable).join("\n") : text);
  const warn = warnOn(stderr);
  runner.warnings?.forEach(warn);

  /** Prints the rows, and yields the recording, which is finished even if nobody reads them. */
  async function* printing(): AsyncGenerator<string> {
    let start = format.start;
    let isRead = true;
    for await (const batch of batches) {
      for (let first = 0; first < batch.length; first += BATCH) {
        const rows = batch.slice(first, first + BATCH);
        const { results, failure } = await attemptRows(runner, rows, inputs ? "Row" : "Step");
        for (const { warnings } of rows.slice(0, results.length)) warnings?.forEach(warn);
        isRead &&= await print(start + results.map(format.row).join(""));
        if (!isRead && recording === undefined) return;
        if (failure !== undefined) throw failure;
        start = "";
        yield recording?.take(false) ?? "";
      }
    }
    if (isRead) await print(start + format.end);
    yield recording?.take(true) ?? "";
  }
  if (recording !== undefined) await streamOutput(recording.path, printing());
  else for await (const _ of printing());
}

/** The results up to the first row that fails, and its error with the row named. */
async function attemptRows(
  runner: TableRunner,
  rows: readonly InputRow[],
  unit: string,
): Promise<{ results: Values[]; failure?: PortloomError }> {
  const results: Values[] = [];
  try {
    await runner.run(
      rows.map(({ values }) => values),
      results,
    );
    return { results };
  } catch (cause) {
    if (!(cause instanceof PortloomError)) throw cause;
    const message = `${unit} ${rows[results.length].number}: ${cause.message}`;
    return { results, failure: new PortloomError(cause.code, message, { cause }) };
  }
}

function settingValues(
  fields: readonly Field[],
  texts: ReadonlyMap<string, string>,
): Map<string, unknown> {
  const settable = fields.flatMap((field) => [field, ...(field.parts ?? [])]);
  const byName = new Map(settable.map((field) => [field.name, field]));
  const values = new Map<string, unknown>();
  for (const [name, text] of texts) {
    const field = byName.get(name);
    if (field === undefined)
      throw new CommandError("bad-input", `There is no input named ${JSON.stringify(name)}.`);
    values.set(name, fieldValue(field, text));
  }
  return values;
}

function* repeated(
  fields: readonly Field[],
  settings: ReadonlyMap<string, unknown>,
  steps: number,
): Generator<InputRow[]> {
  const isSet = ({ name, parts }: Field): boolean => settings.has(name) || !!parts?.every(isSet);
  const unset = fields.find((field) => !isSet(field) && !field.optional);
  if (unset !== undefined)
    throw new CommandError("bad-input", `No value for the input ${JSON.stringify(unset.name)}.`);
  const values = Object.fromEntries(settings);
  for (let done = 0; done < steps; done += BATCH) {
    const length = Math.min(BATCH, steps - done);
    yield Array.from({ length }, (_, index) => ({ number: done + index + 1, values }));
  }
}

async function* bytesOf(path: string, stdin: Streams["stdin"]): AsyncGenerator<Uint8Array> {
  try {
    yield* path === "-"
      ? (stdin ?? process.stdin)
      : createReadStream(path, { highWaterMark: READ_BYTES });
  } catch (cause) {
    throw new CommandError("bad-input", `Cannot read ${path}: ${reasonOf(cause)}.`, { cause });
  }
}
