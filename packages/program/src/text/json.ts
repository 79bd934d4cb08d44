import { decodeText } from "./decode.js";
import { ParseError } from "./parse-error.js";

/** The keys and list positions that lead from the top of a JSON document to a value. */
export type JsonPath = readonly (string | number)[];

/** A parsed JSON file that can still say where each of its values stood. */
export interface JsonDocument {
  readonly value: unknown;
  /**
   * An error placed at a value, or at the nearest value around it if it is absent. This scans the
   * text, so call it only to fail.
   */
  error(
    code: ParseError["code"],
    reason: string,
    path: JsonPath,
    options?: ErrorOptions,
  ): ParseError;
}

/** Parses JSON in any encoding that `decodeText` knows. Throws a `ParseError` on bad syntax. */
export function parseJson(source: string | Uint8Array): JsonDocument {
  const text = decodeText(source);
  try {
    return {
      value: JSON.parse(text),
      error: (code, reason, path, options) =>
        ParseError.at(code, reason, text, new Scanner(text).find(path), options),
    };
  } catch (error) {
    // Engines word their errors differently, and some give no position.
    new Scanner(text).find([]);
    throw error;
  }
}

const SPACE = /[ \t\n]*/y;
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const UNESCAPED = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** Walks JSON text without building its values. */
class Scanner {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** The offset of the last value that lies on a path. Throws at the first syntax error. */
  find(path: JsonPath): number {
    /** For each open container, the position in a list or the key in an object. */
    const trail: (string | number)[] = [];
    let found = 0;
    do {
      this.skip(SPACE);
      if (trail.length <= path.length && trail.every((step, depth) => step === path[depth])) {
        found = this.at;
      }
      if (!this.enter(trail)) this.advance(trail);
    } while (trail.length > 0);
    this.skip(SPACE);
    if (this.at < this.text.length) throw this.expected("the end of the file");
    return found;
  }

  /** Steps into a container that has members and returns true, or else steps over the value. */
  private enter(trail: (string | number)[]): boolean {
    const depth = trail.length;
    if (this.take("[")) {
      if (!this.take("]")) trail.push(0);
    } else if (this.take("{")) {
      if (!this.take("}")) trail.push(this.key());
    } else if (this.take('"')) {
      this.finishString();
    } else if (!this.skip(LITERAL)) {
      throw this.expected("a value");
    }
    return trail.length > depth;
  }

  /** Moves to the next member, past the ends of any containers that have no more. */
  private advance(trail: (string | number)[]): void {
    for (let step = trail.pop(); step !== undefined; step = trail.pop()) {
      if (this.take(",")) {
        trail.push(typeof step === "number" ? step + 1 : this.key());
        return;
      }
      const closer = typeof step === "number" ? "]" : "}";
      if (!this.take(closer)) throw this.expected(`"," or "${closer}"`);
    }
  }

  private key(): string {
    if (!this.take('"')) throw this.expected("a key in double quotes");
    const start = this.at - 1;
    this.finishString();
    const key = this.text.slice(start, this.at);
    if (!this.take(":")) throw this.expected('":"');
    return key.includes("\\") ? JSON.parse(key) : key.slice(1, -1);
  }

  private finishString(): void {
    do this.skip(UNESCAPED);
    while (this.skip(ESCAPE));
    if (this.text[this.at] === "\\") {
      const reason = "Unknown escape in a string. Write a backslash as \\\\.";
      throw ParseError.at("syntax", reason, this.text, this.at);
    }
    if (this.text[this.at] !== '"') throw this.expected("a closing quote");
    this.at++;
  }

  private take(character: string): boolean {
    this.skip(SPACE);
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private expected(what: string): ParseError {
    const found = nameOf(this.text.codePointAt(this.at));
    return ParseError.at("syntax", `Expected ${what}, but found ${found}.`, this.text, this.at);
  }
}

/** Characters beyond ASCII are given by number, as many are invisible or look like others. */
function nameOf(code: number | undefined): string {
  if (code === undefined) return "the end of the file";
  if (code < 0x7f) return JSON.stringify(String.fromCodePoint(code));
  return `the character U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}
