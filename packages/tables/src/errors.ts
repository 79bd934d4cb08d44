import { PortloomError } from "portloom/core";

/** A table, or a value in one, that cannot be read. */
export class TableError extends PortloomError<"invalid-table"> {
  override name = "TableError";
  /** The row at fault, if any. It is counted from 1 as in a spreadsheet, with the header and blank rows. */
  readonly row: number | undefined;

  constructor(message: string, options?: ErrorOptions & { readonly row?: number }) {
    super("invalid-table", message, options);
    this.row = options?.row;
  }
}

/** Says where in a table something is wrong or in doubt: at a row, or at one of its cells. */
export function located(row: number, reason: string, column?: string): string {
  return `Row ${row}${column === undefined ? "" : `, column ${column}`}: ${reason}`;
}

/** A failure at a row, or at one of its cells. */
export function tableError(row: number, reason: string, column?: string): TableError {
  return new TableError(located(row, reason, column), { row });
}
