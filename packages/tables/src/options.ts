import type { Source } from "portloom/dataflow";
import type { TableError } from "./errors.js";

/** A table's text or bytes: whole, or in pieces as from a Node stream or a web stream. */
export type TableSource = string | Uint8Array | Source<string | Uint8Array>;

/** How a table is read. */
export interface TableOptions {
  /** The decimal mark of a CSV file's numbers, where it does not show that itself. */
  readonly decimal?: "point" | "comma";
  /** The code page of a file that has no byte-order mark, such as "windows-1252". */
  readonly encoding?: string;
  /** Whether spaces around the text of a CSV cell are dropped. The default is true. */
  readonly trim?: boolean;
  /** Hears of each cell that may not mean what it is read as. By default that goes to `console.warn`. */
  readonly onWarning?: (sentence: string) => void;
  /** Gets the error of each bad row, which is then left out. Without it the first one ends the table. */
  readonly onError?: (error: TableError) => void;
  /**
   * Whether messages are to name the flags of a command, and not these options.
   * @internal
   */
  readonly hasFlags?: boolean;
}

/** An option, perhaps with a value, as its user would write it. */
export function spell(options: TableOptions, name: string, value?: string): string {
  const { hasFlags } = options;
  if (value === undefined) return hasFlags ? `--${name}` : `the option ${name}`;
  return hasFlags ? `--${name} ${value}` : `${name}: "${value}"`;
}

/** The values of one row of a table, and its number there. */
export interface InputRow {
  readonly number: number;
  readonly values: Record<string, unknown>;
  /** What may be amiss in this row, or just before it. */
  readonly warnings?: readonly string[];
}

/** Reads some rows. Those before a bad one are given before it is thrown. */
export function* batchOf<Row>(
  rows: readonly Row[],
  read: (row: Row) => InputRow | undefined,
  { onError }: TableOptions,
): Generator<InputRow[]> {
  let batch: InputRow[] = [];
  for (const row of rows) {
    try {
      const values = read(row);
      if (values !== undefined) batch.push(values);
    } catch (error) {
      yield batch;
      batch = [];
      if (onError === undefined) throw error;
      onError(error as TableError);
    }
  }
  yield batch;
}
