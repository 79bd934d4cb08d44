import { showValue, type Terminal, types } from "portloom/program";
import { EvaluationError } from "../errors.js";
import type { Plan } from "../plan.js";

/** One value for each row. Booleans are packed: row `r` is bit `r % 32` of word `r >>> 5`. */
export type Column<Value = unknown> = [Value] extends [number]
  ? Float64Array
  : [Value] extends [boolean]
    ? Uint32Array
    : Float64Array | Uint32Array;

/** A column for each named value. */
export type Columns<Named> = { [Name in keyof Named]: Column<Named[Name]> };

/** Fills zeroed output columns from input columns, both by position. */
export type ColumnRunner = (inputs: Column[], outputs: Column[], rows: number) => void;

/** How many 32-bit words hold a bit for each row. */
export function wordsFor(rows: number): number {
  return Math.ceil(rows / 32);
}

/** A column of the output's type, with room for its rows. */
export function emptyColumn({ type }: Terminal, rows: number): Column {
  return type === types.number ? new Float64Array(rows) : new Uint32Array(wordsFor(rows));
}

/** The column of what each row has under a key, which is a name or a position. */
export function columnOf<Key extends string | number>(
  input: Terminal,
  rows: readonly { readonly [key in Key]: unknown }[],
  key: Key,
): Column {
  const column = emptyColumn(input, rows.length);
  for (let row = 0; row < rows.length; row++) put(column, row, rows[row][key]);
  return column;
}

/** The number or the boolean in one row of a column. */
export function valueAt(column: Column, row: number): number | boolean {
  return column instanceof Float64Array ? column[row] : ((column[row >>> 5] >>> row) & 1) === 1;
}

/** Fills a row that is still zero. */
function put(column: Column, row: number, value: unknown): void {
  if (column instanceof Float64Array) column[row] = canonical(value as number);
  else if (value) column[row >>> 5] |= 1 << row;
}

/** The column of an input among named columns, checked for its kind and length. */
export function inputColumn(
  input: Terminal,
  columns: Record<string, Column>,
  rows: number,
): Column {
  const { name, type, node } = input;
  if (!Object.hasOwn(columns, name)) {
    const message = `No column for the input ${JSON.stringify(name)}.`;
    throw new EvaluationError("missing-input", message, node);
  }
  const column = columns[name];
  const kind = type === types.number ? Float64Array : Uint32Array;
  const length = type === types.number ? rows : wordsFor(rows);
  if (column instanceof kind && column.length >= length) return column;
  const given = ArrayBuffer.isView(column)
    ? `${column.constructor.name}(${column.length})`
    : showValue(column);
  const needed = `a ${kind.name} of length ${length} or more for ${rows} rows`;
  const message = `The input ${JSON.stringify(name)} needs ${needed}, not ${given}.`;
  throw new EvaluationError("invalid-input", message, node);
}

/** Processors differ in which `NaN` they produce, so every engine writes the same one. */
export function canonical(value: number): number {
  return Number.isNaN(value) ? Number.NaN : value;
}

/** Runs a plan on each row in turn. */
export function rowByRow(plan: Plan): ColumnRunner {
  return (inputs, outputs, rows) => {
    for (let row = 0; row < rows; row++) {
      const values = plan.run(inputs.map((column) => valueAt(column, row)));
      for (const [index, column] of outputs.entries()) put(column, row, values[index]);
    }
  };
}
