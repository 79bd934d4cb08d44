import { iterableOf, type Source } from "portloom/dataflow";
import type { Values } from "portloom/program";
import { toJson, valueText } from "./cells/values.js";
import { TableError } from "./errors.js";

/** What a spreadsheet would take for the start of a formula, full-width forms included. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const NEEDS_QUOTES = /^$|^\s|\s$|[",;\t\r\n]/;

/** A table of outputs as text, in the pieces in which it is printed. */
export interface TableFormat {
  readonly start: string;
  row(values: Values): string;
  readonly end: string;
}

/** CSV with commas and decimal points. */
export function csvFormat(names: readonly string[]): TableFormat {
  return {
    start: `${names.map(cell).join(",")}\n`,
    row: (values) => `${names.map((name) => cell(values[name])).join(",")}\n`,
    end: "",
  };
}

/** One JSON object, `{ rows }`, with a row on each line. */
export function jsonFormat(): TableFormat {
  let count = 0;
  return {
    start: '{"rows":[',
    row: (values) => `${count++ === 0 ? "" : ","}\n${toJson(values)}`,
    end: "\n]}\n",
  };
}

/**
 * The text of a CSV file, line by line. The columns are by default those of the first row. A row that is an
 * `Error`, as from a stream with `keepGoing`, is thrown.
 *
 * @example
 * await pipeline(writeCsv(stream(job, rows)), createWriteStream("results.csv"));
 */
export async function* writeCsv(
  rows: Source<object>,
  columns?: readonly string[],
): AsyncGenerator<string, void> {
  let format = columns && csvFormat(columns);
  let known: Set<string> | undefined;
  if (format) yield format.start;
  for await (const row of iterableOf(rows)) {
    if (row instanceof Error) throw row;
    if (format === undefined) {
      known = new Set(Object.keys(row));
      format = csvFormat([...known]);
      yield format.start;
    }
    const stray = known && Object.keys(row).find((name) => !known?.has(name));
    if (stray !== undefined)
      throw new TableError(
        `A row has a field ${JSON.stringify(stray)}, which the first had not. Name the columns.`,
      );
    yield format.row(row as Values);
  }
}

/** The text of a JSON Lines file, line by line. A row that is an `Error` is thrown. */
export async function* writeJsonLines(rows: Source<object>): AsyncGenerator<string, void> {
  for await (const row of iterableOf(rows)) {
    if (row instanceof Error) throw row;
    yield `${toJson(row)}\n`;
  }
}

function cell(value: unknown): string {
  const text =
    value === undefined ? "" : value instanceof Date ? (value.toJSON() ?? "") : valueText(value);
  if (typeof value === "number" || typeof value === "bigint") return text;
  if (!FORMULA.test(text) && !NEEDS_QUOTES.test(text)) return text;
  return `"${FORMULA.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
}
