import { messageOf, PortloomError } from "portloom/core";
import { iterableOf } from "portloom/dataflow";
import { TableError } from "./errors.js";
import { spell, type TableOptions, type TableSource } from "./options.js";

const BYTES_SNIFFED = 512;

/** What stands for bytes that are not UTF-8. They matter only in a cell that is used. */
export const UNDECODED = "\uFFFD";
/** What to tell a user whose table has `UNDECODED` in it. */
export function encodingAdvice(options: TableOptions): string {
  return `The file is not UTF-8. Name its code page, as in ${spell(options, "encoding", "windows-1252")}.`;
}

/** Decodes a file piece by piece, with no byte-order mark and with `\n` ending each line. */
export async function* decode(
  source: TableSource,
  encoding: string | undefined,
): AsyncGenerator<string> {
  const isWhole = typeof source === "string" || source instanceof Uint8Array;
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let start: Uint8Array = new Uint8Array();
  let endedInReturn = false;
  const textOf = (piece: Uint8Array | string): string => {
    if (typeof piece !== "string") decoder ??= decoderFor(piece, encoding);
    let text =
      typeof piece === "string" ? piece : (decoder?.decode(piece, { stream: true }) as string);
    if (text === "") return text;
    if (endedInReturn && text[0] === "\n") text = text.slice(1);
    endedInReturn = text.endsWith("\r");
    return text.replace(/\r\n?/g, "\n");
  };
  try {
    for await (const piece of isWhole ? [source] : iterableOf(source)) {
      if (decoder !== undefined || typeof piece === "string") yield textOf(piece);
      else {
        const joined = new Uint8Array(start.length + piece.length);
        joined.set(start);
        joined.set(piece, start.length);
        start = joined;
        if (start.length >= BYTES_SNIFFED) yield textOf(start);
      }
    }
    if (decoder === undefined) yield textOf(start);
    yield decoder?.decode() ?? "";
  } catch (cause) {
    if (cause instanceof PortloomError) throw cause;
    throw new TableError(`Cannot read the table: ${messageOf(cause)}.`, { cause });
  }
}

/** A byte-order mark outranks the encoding that was asked for. */
function decoderFor(start: Uint8Array, asked?: string): InstanceType<typeof TextDecoder> {
  const mark = Array.from(start.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0")).join(
    "",
  );
  if (mark === "504b0304" || mark === "d0cf11e0")
    throw new Error("it is a workbook or an archive. Save it as CSV");
  if (mark === "fffe0000" || mark === "0000feff") throw new Error("it is UTF-32. Save it as UTF-8");
  const options = { fatal: asked !== undefined };
  if (mark.startsWith("efbbbf")) return new TextDecoder("utf-8", options);
  if (mark.startsWith("fffe")) return new TextDecoder("utf-16le", options);
  if (mark.startsWith("feff")) return new TextDecoder("utf-16be", options);
  return new TextDecoder(asked ?? unmarkedEncoding(start), options);
}

/** UTF-16 shows by the zero that is one half of each ASCII character. */
function unmarkedEncoding(start: Uint8Array): string {
  const zeros = [0, 0];
  const sniffed = start.subarray(0, BYTES_SNIFFED);
  for (const [at, byte] of sniffed.entries()) if (byte === 0) zeros[at % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) * 16 <= sniffed.length) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
