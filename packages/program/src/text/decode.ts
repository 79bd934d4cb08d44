import { ParseError } from "./parse-error.js";

/** The longest file, in bytes or characters: half of the longest string that V8 can hold. */
export const LONGEST_FILE = 2 ** 28;

const BYTES_SNIFFED = 512;

/**
 * The text of a file however it was saved, with no byte-order mark and with `\n` ending each line.
 * Bytes may be UTF-8 or UTF-16, with or without a mark; what is neither is read as Windows-1252.
 * Throws a `ParseError` if there are more than 2^28 bytes or characters.
 */
export function decodeText(source: string | Uint8Array): string {
  if (source.length > LONGEST_FILE) {
    const unit = typeof source === "string" ? "characters" : "bytes";
    const reason = `The file has ${source.length} ${unit}, and the limit is ${LONGEST_FILE}.`;
    throw new ParseError("too-large", reason, { byte: LONGEST_FILE });
  }
  const text = (typeof source === "string" ? source : decode(source)).replace(/^\uFEFF+/, "");
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide !== undefined) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // A stray byte in UTF-8 should spoil one character, not every accent in the file.
    const damaged = new TextDecoder().decode(bytes);
    const beyondAscii = damaged.replace(/[^\x80-\uffff]+/g, "");
    if (beyondAscii.replaceAll("\uFFFD", "").length * 2 > beyondAscii.length) return damaged;
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    // Unless it streams, Node 20 takes this encoding for Latin-1 and loses quotes and the euro sign.
    return new TextDecoder("windows-1252").decode(bytes.subarray(marked ? 3 : 0), { stream: true });
  }
}

/** Without a byte-order mark, UTF-16 is recognised by the zero byte in each ASCII character. */
function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const units = Math.min(bytes.length, BYTES_SNIFFED) >> 1;
  let lead = 0;
  for (let unit = 0; unit < units; unit++) {
    lead += Number(bytes[2 * unit + 1] === 0) - Number(bytes[2 * unit] === 0);
  }
  if (Math.abs(lead) * 4 <= units) return undefined;
  return lead > 0 ? "utf-16le" : "utf-16be";
}
