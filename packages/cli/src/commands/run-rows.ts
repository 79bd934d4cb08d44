import { createReadStream } from "node:fs";
import type { CallOptions } from "portloom/dataflow";
import type { TableRunner } from "portloom/domain";
import type { Program } from "portloom/program";
import {
  csvBatches,
  csvFormat,
  type Field,
  fieldValue,
  type InputRow,
  jsonBatches,
  jsonFormat,
  type TableOptions,
} from "portloom/tables";
import { CommandError, reasonOf } from "../failure.js";
import { streamOutput } from "../files.js";
import { printable, type Streams, send, warnOn } from "../streams.js";
import { BATCH, runBy, streamed } from "./row-results.js";
import { fieldsOf } from "./table-runner.js";

const JSON_LINES = /\.(jsonl|ndjson)$/i;
/** Rows of a small read die young, so the heap grows less over a long table. */
const READ_BYTES = 8192;

/** The flags with which `portloom run` prints a table. One of `inputs` and `steps` is given. */
export interface RowsOptions extends TableOptions {
  readonly inputs?: string;
  readonly steps?: number;
  readonly json?: boolean;
}

/** Prints the outputs for each row of a table, or for each step, as fast as they are taken. */
export async function runRows(
  program: Program,
  runner: TableRunner | undefined,
  texts: ReadonlyMap<string, string>,
  options: RowsOptions,
  calls: CallOptions,
  { stdin, stdout, stderr }: Streams,
): Promise<void> {
  const { inputs, steps = 0, json, decimal, encoding, trim } = options;
  const { recording, outputs = program.outputs.map(({ name }) => name) } = runner ?? {};
  const fields = fieldsOf(program, runner ?? {});
  const settings = settingValues(fields, texts);
  const read = JSON_LINES.test(inputs ?? "") ? jsonBatches : csvBatches;
  const batches =
    inputs === undefined
      ? repeated(fields, settings, steps)
      : read(bytesOf(inputs, stdin), fields, settings, { decimal, encoding, trim, hasFlags: true });
  const format = json ? jsonFormat() : csvFormat(outputs);
  const print = (text: string): Promise<boolean> =>
    send(stdout, stdout.isTTY ? text.split("\n").map(printable).join("\n") : text);
  const warn = warnOn(stderr);
  runner?.warnings?.forEach(warn);
  const table = { batches, warn, unit: inputs ? "Row" : "Step" };

  /** Prints the rows, and yields the recording, which is finished even if nobody reads them. */
  async function* printing(): AsyncGenerator<string> {
    let start = format.start;
    let isRead = true;
    for await (const results of runner ? runBy(runner, table) : streamed(program, calls, table)) {
      isRead &&= await print(start + results.map(format.row).join(""));
      if (!isRead && recording === undefined) return;
      start = "";
      yield recording?.take(false) ?? "";
    }
    if (isRead) await print(start + format.end);
    yield recording?.take(true) ?? "";
  }
  if (recording !== undefined) await streamOutput(recording.path, printing());
  else for await (const _ of printing());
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
