import Papa from "papaparse";
import type { Values } from "portloom/program";
import { toJson, valueText } from "../values.js";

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

function cell(value: unknown): string {
  const text = value === undefined ? "" : valueText(value);
  if (typeof value === "number" || typeof value === "bigint") return text;
  if (!FORMULA.test(text) && !NEEDS_QUOTES.test(text)) return text;
  return Papa.unparse([[text]], { quotes: true, escapeFormulae: FORMULA });
}
