import type Papa from "papaparse";

/** The most characters in a row, and so the most text that is ever held back. */
export const LONGEST_ROW = 2 ** 20;

/** Cells as they stand in the file. */
export interface TextRow {
  /** Counted from 1 as a spreadsheet does, with titles and blank rows. */
  readonly number: number;
  readonly cells: readonly string[];
  readonly fault?: string;
  /** Whether the fault leaves no way to find the next row. */
  readonly isFatal?: boolean;
}

let Parser: typeof Papa.Parser;

/** Loads the CSV parser, which only reading needs. It must be awaited before a `RowSplitter` is used. */
export async function loadParser(): Promise<void> {
  Parser = (await import("papaparse")).default.Parser;
}

/** Splits text into rows, however it is cut into pieces. Blank rows are counted and dropped. */
export class RowSplitter {
  /** The whole lines of a row that is still inside quotes, and then the line that has not ended. */
  private open = "";
  private line = "";
  private count = 0;

  constructor(private readonly delimiter: string) {}

  /** The rows that this piece completes. */
  push(piece: string): TextRow[] {
    const end = piece.lastIndexOf("\n") + 1;
    const lines = end === 0 ? "" : this.line + piece.slice(0, end);
    this.line = end === 0 ? this.line + piece : piece.slice(end);
    // Parsing starts again from the start of the row, so it waits for lines that could end it.
    const mayEnd = this.open === "" ? end > 0 : lines.replaceAll('""', "").includes('"');
    this.open += lines;
    const rows = mayEnd ? this.parse(this.open) : [];
    if (this.open.length + this.line.length > LONGEST_ROW) rows.push(this.unfinished(TOO_LONG));
    return rows;
  }

  private parse(text: string): TextRow[] {
    const parser = new Parser({ delimiter: this.delimiter, newline: "\n" });
    const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(text, 0, true);
    this.open = text.slice(meta.cursor);
    const misquoted = new Set(errors.map(({ row }) => row));
    const rows: TextRow[] = [];
    for (const [index, cells] of data.entries()) {
      const number = ++this.count;
      if (misquoted.has(index)) rows.push({ number, cells, fault: MISQUOTED });
      else if (text.length > LONGEST_ROW && cells.join(",").length > LONGEST_ROW)
        rows.push({ number, cells, fault: TOO_LONG });
      else if (cells.some((cell) => cell.trim() !== "")) rows.push({ number, cells });
    }
    return rows;
  }

  /** The last row, if no line break ended it. */
  end(): TextRow[] {
    const rows = this.push("\n");
    return this.open === "" ? rows : [...rows, this.unfinished("a quote is never closed.")];
  }

  private unfinished(fault: string): TextRow {
    return { number: this.count + 1, cells: [], fault, isFatal: true };
  }
}

const MISQUOTED = 'text follows a closing quote. Inside quotes, write a quote as "".';
const TOO_LONG = `it is over the limit of ${LONGEST_ROW} characters. Is a quote left open?`;

/** A cell without its padding. A quote that follows padding still quotes. */
export function unpadded(cell: string): string {
  const text = cell.trim();
  if (text[0] !== '"' || cell[0] === '"' || text.length < 2 || !text.endsWith('"')) return text;
  return text.slice(1, -1).replaceAll('""', '"').trim();
}
