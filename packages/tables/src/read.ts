import { Program, type Type, type ValueOf, type Values } from "portloom/program";
import type { Field } from "./cells/fields.js";
import { csvBatches } from "./csv/read.js";
import { TableError } from "./errors.js";
import { jsonBatches } from "./json-lines.js";
import type { TableOptions, TableSource } from "./options.js";

/** The columns to read: a type for each name, or a program, which stands for its inputs. */
export type TableColumns = Readonly<Record<string, Type>> | Program<never, Values> | Program;

/** A row with some columns. */
export type RowOf<Given> =
  Given extends Program<infer Inputs, infer _>
    ? Inputs
    : { -readonly [Name in keyof Given]: ValueOf<Given[Name]> };

/**
 * The rows of a CSV file, read as they are asked for. Other columns are ignored. Throws a `TableError`.
 *
 * @example
 * stream(job, readCsv(createReadStream("orders.csv"), job));
 */
export function readCsv<const Given extends TableColumns>(
  source: TableSource,
  columns: Given,
  options?: TableOptions,
): AsyncGenerator<RowOf<Given>, void>;
/** Without `columns`, every cell is text. */
export function readCsv(
  source: TableSource,
  columns?: undefined,
  options?: TableOptions,
): AsyncGenerator<Record<string, string>, void>;
export function readCsv(
  source: TableSource,
  columns?: TableColumns,
  options: TableOptions = {},
): AsyncGenerator<Values, void> {
  return rowsOf(csvBatches, source, columns, options);
}

/**
 * The rows of a JSON Lines file, read as they are asked for. Other fields are ignored. Throws a `TableError`.
 */
export function readJsonLines<const Given extends TableColumns>(
  source: TableSource,
  columns: Given,
  options?: TableOptions,
): AsyncGenerator<RowOf<Given>, void>;
/** Without `columns`, each object is given as it stands. */
export function readJsonLines(
  source: TableSource,
  columns?: undefined,
  options?: TableOptions,
): AsyncGenerator<Values, void>;
export function readJsonLines(
  source: TableSource,
  columns?: TableColumns,
  options: TableOptions = {},
): AsyncGenerator<Values, void> {
  return rowsOf(jsonBatches, source, columns, options);
}

async function* rowsOf(
  read: typeof csvBatches,
  source: TableSource,
  columns: TableColumns | undefined,
  options: TableOptions,
): AsyncGenerator<Values, void> {
  if (typeof source === "string" && /^[^\n\r,;\t]+\.(csv|tsv|jsonl|ndjson)$/i.test(source))
    throw new TableError(
      `A string is the table itself, and ${JSON.stringify(source)} looks like a file's name. Give createReadStream(name).`,
    );
  const { onWarning = console.warn } = options;
  const named =
    columns instanceof Program
      ? columns.inputs.map(({ name, type }) => [name, type] as const)
      : columns && Object.entries(columns);
  const fields = named?.map(
    ([name, type]): Field => ({ name, type, optional: type.form?.kind === "optional" }),
  );
  const optional = fields?.filter((field) => field.optional) ?? [];
  const blank = Object.fromEntries(optional.map(({ name }) => [name, undefined]));
  for await (const batch of read(source, fields, new Map(), options)) {
    for (const { values, warnings } of batch) {
      for (const warning of warnings ?? []) onWarning(warning);
      yield optional.length > 0 ? { ...blank, ...values } : values;
    }
  }
}
