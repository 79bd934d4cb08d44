import { PortloomError } from "portloom/core";

/** A spot in a file. Lines and columns count from 1, and bytes from 0. */
export type Place = { readonly line: number; readonly column: number } | { readonly byte: number };

/** A file that cannot be read. The message gives the place and then the reason. */
export class ParseError extends PortloomError<"syntax" | "invalid" | "unsupported" | "too-large"> {
  override name = "ParseError";
  readonly reason: string;
  readonly place: Place;

  constructor(code: ParseError["code"], reason: string, place: Place, options?: ErrorOptions) {
    const where =
      "byte" in place ? `Byte ${place.byte}` : `Line ${place.line}, column ${place.column}`;
    super(code, `${where}: ${reason}`, options);
    this.reason = reason;
    this.place = place;
  }

  /** An error at an offset into a text whose lines end as `decodeText` leaves them. */
  static at(
    code: ParseError["code"],
    reason: string,
    text: string,
    offset: number,
    options?: ErrorOptions,
  ): ParseError {
    let line = 1;
    let lineStart = 0;
    for (
      let end = text.indexOf("\n");
      end >= 0 && end < offset;
      end = text.indexOf("\n", end + 1)
    ) {
      line++;
      lineStart = end + 1;
    }
    return new ParseError(code, reason, { line, column: offset - lineStart + 1 }, options);
  }
}
