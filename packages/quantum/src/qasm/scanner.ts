import { ParseError } from "portloom/program";

type Kind = "name" | "number" | "string" | "symbol" | "end";

const NUMBER =
  /0[xX][\da-fA-F_]+|0[bB][01_]+|0o[0-7_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?\d+)?/y;
const WIDE_NAME = /[\p{L}\d_]*/uy;
const PHYSICAL = /\$\d*/y;
const STRING = /"[^"\n]*"|'[^'\n]*'/y;
const SYMBOL = /->|[=!<>]=|\*\*|&&|\|\||<<|>>|./suy;
const LONGEST_QUOTATION = 40;

/** The words that cannot name a register, a gate or an argument. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  "OPENQASM include qreg creg gate opaque measure reset barrier if pi U CX".split(" "),
);

/** Whether a text can name a register or a gate. */
export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text) && !KEYWORDS.has(text);
}

/** A piece of the file for a message. */
export function quoted(text: string): string {
  const isLong = text.length > LONGEST_QUOTATION;
  return JSON.stringify(isLong ? `${text.slice(0, LONGEST_QUOTATION)}...` : text);
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean =>
  ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

/** The tokens of an OpenQASM text, one at a time. */
export class Scanner {
  kind: Kind = "end";
  token = "";
  /** Where the current token starts. */
  start = 0;
  private end = 0;
  private previousEnd = 0;

  constructor(readonly text: string) {
    this.take();
  }

  /** Returns the current token and moves to the next. */
  take(): string {
    const { text, token } = this;
    this.previousEnd = this.end;
    const start = this.afterBlanks(this.end);
    const code = text.charCodeAt(start);
    let end = start + 1;
    if (start === text.length) {
      this.kind = "end";
      end = start;
    } else if (isLetter(code) || (code > 127 && /\p{L}/u.test(text[start]))) {
      this.kind = "name";
      while (isLetter(text.charCodeAt(end)) || isDigit(text.charCodeAt(end))) end++;
      if (text.charCodeAt(end) > 127) end = this.after(WIDE_NAME, end);
    } else if (isDigit(code) || (text[start] === "." && isDigit(text.charCodeAt(end)))) {
      this.kind = "number";
      end = this.after(NUMBER, start);
    } else if (text[start] === '"' || text[start] === "'") {
      this.kind = "string";
      end = this.after(STRING, start);
      if (end === 0) throw this.error("syntax", "This string has no closing quote.", start);
    } else {
      this.kind = "symbol";
      if (!",;[]()".includes(text[start]))
        end = this.after(text[start] === "$" ? PHYSICAL : SYMBOL, start);
    }
    this.start = start;
    this.end = end;
    this.token = text.slice(start, end);
    return token;
  }

  /** Goes back, or on, to the token at an offset. */
  seek(offset: number): void {
    this.end = offset;
    this.take();
  }

  /** Whether a character comes straight after the current token. */
  isBefore(character: string): boolean {
    return this.text[this.end] === character;
  }

  /** Takes the current token if it is this one. */
  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.take();
    return true;
  }

  expect(token: string): void {
    if (this.accept(token)) return;
    // A missing semicolon belongs to the line that it should have ended.
    throw this.expected(quoted(token), token === ";" ? this.previousEnd : this.start);
  }

  /** Takes a name that is no keyword. */
  identifier(what: string): string {
    if (this.kind !== "name" || KEYWORDS.has(this.token)) throw this.expected(what);
    return this.take();
  }

  /** One or more items between commas. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** A list in parentheses, which may be empty or absent. */
  optionalList<Item>(item: () => Item): Item[] {
    if (!this.accept("(") || this.accept(")")) return [];
    const items = this.list(item);
    this.expect(")");
    return items;
  }

  expected(what: string, offset: number = this.start): ParseError {
    const found = this.kind === "end" ? "the end of the file" : quoted(this.token);
    return this.error("syntax", `Expected ${what}, but found ${found}.`, offset);
  }

  error(code: ParseError["code"], reason: string, offset: number = this.start): ParseError {
    return ParseError.at(code, reason, this.text, offset);
  }

  private after(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    pattern.test(this.text);
    return pattern.lastIndex;
  }

  private afterBlanks(start: number): number {
    const { text } = this;
    let at = start;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code === 32 || (code >= 9 && code <= 13) || (code > 127 && /\s/.test(text[at]))) at++;
      else if (code === 47 && text[at + 1] === "/") at = text.indexOf("\n", at) + 1 || text.length;
      else if (code === 47 && text[at + 1] === "*") {
        const close = text.indexOf("*/", at + 2);
        if (close < 0) throw this.error("syntax", "This comment has no end.", at);
        at = close + 2;
      } else break;
    }
    return at;
  }
}
