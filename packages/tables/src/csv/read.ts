import { messageOf } from "portloom/core";
import { types } from "portloom/program";
import { doubtAbout, type Field, fieldValue } from "../cells/fields.js";
import { located, tableError } from "../errors.js";
import { batchOf, type InputRow, type TableOptions, type TableSource } from "../options.js";
import { decode, encodingAdvice, UNDECODED } from "../text.js";
import { type Column, findHeader, type Header, NO_DELIMITER } from "./header.js";
import { Numerals } from "./numerals.js";
import { loadParser, RowSplitter, type TextRow, unpadded } from "./records.js";

/** The characters in which the header and the decimal mark are looked for. */
const HEAD = 2 ** 16;
/** The characters split at a time: so few that their rows die young, and the heap stays small. */
const SLICE = 2 ** 13;
/** Gaps in a table after this many are not named one by one. */
const MOST_GAPS_NAMED = 10;

/**
 * Reads a table in batches of rows, the first as soon as the header is known. `settings` join each row. The
 * rows before a bad one are yielded before it is reported. Without `fields`, every named column is text.
 */
export async function* csvBatches(
  source: TableSource,
  fields: readonly Field[] | undefined,
  settings: ReadonlyMap<string, unknown>,
  options: TableOptions,
): AsyncGenerator<InputRow[]> {
  await loadParser();
  const pieces = decode(source, options.encoding);
  try {
    let start = "";
    while (start.length < HEAD) {
      const piece = await pieces.next();
      if (piece.done) break;
      start += piece.value;
    }
    start = start.replace(/^\uFEFF+/, "");
    const head = start.length < HEAD ? start : start.slice(0, start.lastIndexOf("\n", HEAD) + 1);
    const find = (wanted: readonly Field[]): Header =>
      findHeader(head || start, wanted, settings, options);
    const named = (): Field[] =>
      [...new Set(find([]).row.cells.map(unpadded))].flatMap((name) =>
        name === "" ? [] : { name, type: types.string },
      );
    const header = find(fields ?? named());
    const splitter = new RowSplitter(header.delimiter);
    const reader = new RowReader(header, settings, options);
    const first = splitter.push(head);
    const isWhole = start.length < HEAD;
    if (isWhole) first.push(...splitter.end());
    reader.survey(first);
    yield* reader.read(first);
    if (isWhole) return;
    function* sliced(piece: string): Generator<InputRow[]> {
      for (let at = 0; at < piece.length; at += SLICE)
        yield* reader.read(splitter.push(piece.slice(at, at + SLICE)));
    }
    yield* sliced(start.slice(head.length));
    for await (const piece of pieces) yield* sliced(piece);
    yield* reader.read(splitter.end());
  } finally {
    await pieces.return(undefined);
  }
}

/** Turns rows of text into rows of values. */
class RowReader {
  private readonly numerals: Numerals;
  private readonly numeric: ReadonlySet<Column>;
  /** Has every name as its own property, so that even `__proto__` can be assigned to a copy. */
  private readonly template: Record<string, unknown>;
  /** For each column, the kinds of doubt that were reported. Once is enough for a long table. */
  private readonly reported = new Set<string>();
  private warnings: string[] | undefined;
  private lastRow: number;
  private gaps = 0;

  constructor(
    private readonly header: Header,
    settings: ReadonlyMap<string, unknown>,
    private readonly options: TableOptions,
  ) {
    const { delimiter, columns } = header;
    this.lastRow = header.row.number;
    this.numerals = new Numerals(options, [",", NO_DELIMITER].includes(delimiter));
    this.numeric = new Set(columns.filter(({ type }) => [0, 1, 0.5, 1n].some(type.is)));
    this.template = Object.fromEntries([...settings, ...columns.map(({ name }) => [name, null])]);
  }

  /** Looks ahead for a number that shows the decimal mark. */
  survey(rows: readonly TextRow[]): void {
    for (const { number, cells } of rows) {
      if (number <= this.header.row.number) continue;
      for (const { index } of this.numeric)
        this.numerals.learn(unpadded(cells[index] ?? ""), number);
    }
  }

  *read(rows: readonly TextRow[]): Generator<InputRow[]> {
    const body = rows.filter(({ number, isFatal }) => number > this.header.row.number && !isFatal);
    yield* batchOf(body, (row) => this.row(row), this.options);
    const last = rows.at(-1);
    if (last?.isFatal) throw tableError(last.number, last.fault as string);
  }

  private row({ number, cells, fault }: TextRow): InputRow {
    const { width, columns } = this.header;
    if (fault !== undefined) throw tableError(number, fault);
    if (cells.length > width && cells.slice(width).some((cell) => cell.trim() !== "")) {
      const reason = `it has ${cells.length} cells, and the header ${width}. Put quotes around a cell that holds the delimiter.`;
      throw tableError(number, reason);
    }
    // With a cell missing, there is no telling which column the others belong to.
    if (cells.length < width)
      throw tableError(number, `it has only ${cells.length} of the header's ${width} cells.`);
    this.warnings = undefined;
    if (width === 1 && number > this.lastRow + 1) this.noteGap(number);
    this.lastRow = number;
    const values = { ...this.template };
    for (const column of columns) {
      try {
        values[column.name] = this.value(column, cells[column.index], number);
      } catch (cause) {
        throw tableError(number, messageOf(cause), this.nameOf(column));
      }
    }
    return { number, values, warnings: this.warnings };
  }

  /** In a table of one column, a blank row cannot be told from a missing value. */
  private noteGap(next: number): void {
    if (++this.gaps > MOST_GAPS_NAMED) return;
    const first = this.lastRow + 1;
    const others = next - first > 1 ? `, like all up to row ${next - 1},` : "";
    const last = this.gaps === MOST_GAPS_NAMED ? " Further empty rows are not named." : "";
    this.warn(
      located(first, `it is empty${others} and has no result, so later results move up.${last}`),
    );
  }

  private warn(sentence: string): void {
    this.warnings ??= [];
    this.warnings.push(sentence);
  }

  private nameOf({ index }: Column): string {
    return `${index + 1} (${JSON.stringify(unpadded(this.header.row.cells[index]))})`;
  }

  private value(column: Column, cell: string, row: number): unknown {
    const isOptional = column.type.form?.kind === "optional";
    if (isOptional && unpadded(cell) === "") return undefined;
    const [type] = isOptional ? (column.type.form?.parts ?? []) : [column.type];
    const { encoding, trim = true } = this.options;
    if (encoding === undefined && cell.includes(UNDECODED))
      throw new Error(encodingAdvice(this.options));
    if (type === types.string) return trim ? unpadded(cell) : cell;
    const text = unpadded(cell);
    if (text === "" && !type.is("")) throw new Error("the cell is empty.");
    const isInteger = type === types.bigint;
    const numeral = this.numeric.has(column) ? this.numerals.read(text, row, isInteger) : undefined;
    const plain = numeral ?? text;
    const isNumber = numeral !== undefined && type === types.number;
    const value = isNumber ? Number(numeral) : fieldValue(column, plain);
    const doubt = doubtAbout(column, plain, value);
    if (doubt !== undefined && !this.reported.has(`${column.index} ${doubt[0]}`)) {
      this.reported.add(`${column.index} ${doubt[0]}`);
      this.warn(
        located(row, `${doubt[1]} Later cells like it are read the same way.`, this.nameOf(column)),
      );
    }
    return value;
  }
}
