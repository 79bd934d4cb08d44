import type { Field } from "../cells/fields.js";
import { TableError, tableError } from "../errors.js";
import type { TableOptions } from "../options.js";
import { encodingAdvice, UNDECODED } from "../text.js";
import { RowSplitter, type TextRow, unpadded } from "./records.js";

const DELIMITERS = [",", ";", "\t", "|"];
const ROWS_SEARCHED = 100;
/** Splits nothing, so that `1,5` in a table of one column stays whole. */
export const NO_DELIMITER = "\x1f";

/** A field and the index of its cell in a row. */
export interface Column extends Field {
  readonly index: number;
}

/** How a table is laid out. */
export interface Header {
  readonly row: TextRow;
  readonly delimiter: string;
  /** The number of cells up to the last that has a name. */
  readonly width: number;
  readonly columns: readonly Column[];
}

interface Candidate extends Header {
  readonly missing: readonly Field[];
  /** A field that has two columns, or a column and a setting. */
  readonly repeated?: string;
}

/** Finds the first row, under any delimiter, that names every field which is not set. */
export function findHeader(
  head: string,
  fields: readonly Field[],
  settings: ReadonlyMap<string, unknown>,
  options: TableOptions,
): Header {
  const declared = /^"?sep=(.)"?[,;\t ]*\n/i.exec(head)?.[1];
  const twins = twinsAmong(fields);
  const candidates = (declared === undefined ? DELIMITERS : [declared]).flatMap((delimiter) =>
    new RowSplitter(delimiter)
      .push(`${head}\n`)
      .slice(declared === undefined ? 0 : 1, ROWS_SEARCHED)
      .map((row) => match(row, delimiter, fields, twins, settings)),
  );
  const best = candidates
    .sort(
      (a, b) =>
        Math.sign(a.missing.length) - Math.sign(b.missing.length) ||
        (a.missing.length && b.columns.length - a.columns.length) ||
        Math.sign(b.columns.length) - Math.sign(a.columns.length) ||
        a.row.number - b.row.number ||
        b.row.cells.length - a.row.cells.length,
    )
    .at(0);
  if (best === undefined) throw new TableError("The table is empty.");
  const { row, missing, repeated } = best;
  if (row.fault !== undefined) throw tableError(row.number, row.fault);
  if (missing.length > 0) throw missingColumns(best, options);
  if (repeated !== undefined) throw tableError(row.number, repeated);
  return row.cells.length === 1 ? { ...best, delimiter: NO_DELIMITER } : best;
}

function folded(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
}

function match(
  row: TextRow,
  delimiter: string,
  fields: readonly Field[],
  twins: ReadonlyMap<string, ReadonlySet<string>>,
  settings: ReadonlyMap<string, unknown>,
): Candidate {
  const names = row.cells.map(unpadded);
  const [byName, byFolded] = [indicesBy(names), indicesBy(names.map(folded))];
  const indicesOf = ({ name }: Field): number[] => {
    const key = folded(name);
    const alike = twins.get(key);
    // Case tells columns apart only where it tells inputs apart.
    const hasTwin = alike !== undefined && alike.size > Number(alike.has(name));
    return (hasTwin ? byName.get(name) : byFolded.get(key)) ?? [];
  };
  const isGiven = (field: Field): boolean =>
    settings.has(field.name) || indicesOf(field).length > 0;

  const columns: Column[] = [];
  const missing: Field[] = [];
  let repeated: string | undefined;
  for (const whole of fields) {
    for (const field of !isGiven(whole) && whole.parts?.some(isGiven) ? whole.parts : [whole]) {
      const indices = indicesOf(field);
      const name = JSON.stringify(field.name);
      if (indices.length > 1) repeated = `${indices.length} columns are named ${name}.`;
      if (indices.length > 0 && settings.has(field.name))
        repeated = `${name} is both a column and given with --set.`;
      if (indices.length > 0) columns.push({ ...field, index: indices[0] });
      else if (!settings.has(field.name) && !whole.optional) missing.push(field);
    }
  }
  const width = names.findLastIndex((name) => name !== "") + 1;
  return { row, delimiter, width, columns, missing, repeated };
}

/** The names of the fields, by their folded form. */
function twinsAmong(fields: readonly Field[]): Map<string, Set<string>> {
  const twins = new Map<string, Set<string>>();
  for (const { name } of fields) {
    const key = folded(name);
    twins.set(key, (twins.get(key) ?? new Set<string>()).add(name));
  }
  return twins;
}

function indicesBy(keys: readonly string[]): Map<string, number[]> {
  const indices = new Map<string, number[]>();
  for (const [index, key] of keys.entries())
    if (indices.get(key)?.push(index) === undefined) indices.set(key, [index]);
  return indices;
}

function missingColumns({ row, missing }: Candidate, options: TableOptions): TableError {
  const list = (names: readonly string[]): string =>
    names
      .slice(0, 8)
      .map((name) => JSON.stringify(name.slice(0, 40)))
      .join(", ") + (names.length > 8 ? ", ..." : "");
  const advice = row.cells.some((cell) => cell.includes(UNDECODED))
    ? encodingAdvice(options)
    : `Name each input in a header row${options.hasFlags ? ", or give it with --set" : ""}.`;
  const wanted = list(missing.map(({ name }) => name));
  const message = `The table has no column ${wanted}; row ${row.number} has ${list(row.cells)}. ${advice}`;
  return new TableError(message);
}
