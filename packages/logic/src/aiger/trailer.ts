import type { Header } from "./header.js";
import { bySide, type Comment, type Notes, SIDES } from "./notes.js";
import type { Scanner } from "./scanner.js";

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Reads the symbol table and the comment section, to the end of the file. */
export function readTrailer(scanner: Scanner, header: Header): Notes & { hasExtension?: boolean } {
  const symbols = bySide((side) => new Array<string | undefined>(header[side]).fill(undefined));
  for (scanner.skipBlankLines(); scanner.remaining > 0; scanner.skipBlankLines()) {
    if (scanner.peek() === "c" && !scanner.atDigit(1)) {
      const hasExtension = scanner.binary && /[a-z]/i.test(scanner.peek(1));
      return { symbols, comments: readComments(scanner), hasExtension };
    }
    readSymbol(scanner, symbols);
  }
  return { symbols, comments: [] };
}

function readSymbol(scanner: Scanner, symbols: Notes["symbols"]): void {
  const start = scanner.at;
  const side = SIDES.find((side) => side[0] === scanner.peek());
  if (side === undefined) {
    throw scanner.atDigit()
      ? scanner.error("invalid", "There are more definitions than the header declares.")
      : scanner.expected('a symbol (one of "ilobcjf" and a position) or comments ("c")');
  }
  scanner.at++;
  const position = scanner.number(`a position after "${side[0]}"`);
  const table = symbols[side];
  if (position >= table.length) {
    const reason = `There is no ${side} ${position} to name: the file has ${table.length}, counted from 0.`;
    throw scanner.error("invalid", reason, start);
  }
  if (table[position] !== undefined) {
    throw scanner.error("invalid", `The ${side} ${position} is named twice.`, start);
  }
  if (scanner.peek() !== " " && scanner.peek() !== "\t")
    throw scanner.expected("a space and a name");
  const nameAt = ++scanner.at;
  const text = decode(scanner.restOfLine());
  if (text === undefined) throw scanner.error("invalid", "This name is not UTF-8.", nameAt);
  const name = scanner.binary ? text : text.trim();
  if (name === "") throw scanner.expected("a name");
  table[position] = name;
  scanner.endLine();
}

/** ABC may put data of its own straight after the "c". It is kept as the first comment. */
function readComments(scanner: Scanner): Comment[] {
  const comments: Comment[] = [];
  scanner.at++;
  if (!scanner.binary) scanner.skipBlanks();
  if (scanner.peek() === "\n") scanner.at++;
  for (; scanner.remaining > 0; scanner.at++) {
    const line = scanner.restOfLine();
    comments.push(decode(line) ?? Array.from(line));
  }
  return comments;
}

function decode(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}
