import { spell, type TableOptions } from "../options.js";

/** What separates the whole part of a number from its fraction. */
type DecimalMark = "point" | "comma";

/**
 * A number with a decimal `mark` and optional groups: of three digits, or as in India of two before the last.
 */
function numeral(mark: string, group: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?<group>[${group}'’ \u00a0\u202f])(?:(?:\d{3}\k<group>)*|(?:\d{2}\k<group>)*)\d{3}`;
  return new RegExp(
    String.raw`^[+\-−]?(?=[${mark}]?\d)(?:${grouped}|\d*)(?:[${mark}]\d*)?(?:[eE][+-]?\d+)?$`,
  );
}

const WITH_POINT = numeral(".", ",");
const WITH_COMMA = numeral(",", ".");

/** Reads the numbers of one table, which must all use the same decimal mark. */
export class Numerals {
  private mark: DecimalMark | undefined;
  private origin: string;

  /** With `isPlain`, as in a comma-separated table, `1.234` is a fraction unless the table shows otherwise. */
  constructor(
    private readonly options: TableOptions,
    private readonly isPlain: boolean,
  ) {
    this.mark = options.decimal;
    this.origin = `${spell(options, "decimal")} says`;
  }

  /** Settles the mark, if it is open and this text can be read in only one way. */
  learn(text: string, row: number): void {
    if (this.mark !== undefined) return;
    const point = WITH_POINT.test(text);
    if (point !== WITH_COMMA.test(text)) this.settle(point ? "point" : "comma", text, row);
    // Nobody groups thousands before an exponent.
    else if (point && /[.,]\d+e/i.test(text))
      this.settle(text.includes(".") ? "point" : "comma", text, row);
  }

  /** A numeral as JavaScript writes it, or `undefined` for other text. Throws if it is in doubt. */
  read(text: string, row: number, isInteger: boolean): string | undefined {
    if (this.mark === "point" && /^-?\d+\.\d+$/.test(text)) return text;
    if (/^-?\d+$/.test(text)) return text;
    const [point, comma] = [WITH_POINT.test(text), WITH_COMMA.test(text)];
    if (!point && !comma) return undefined;
    this.learn(text, row);
    if (this.mark === undefined && /[.,]/.test(text)) {
      if (this.isPlain && !isInteger && text.includes(".")) this.settle("point", text, row);
      else {
        const readings = (["point", "comma"] as const)
          .map((mark) => `${plain(text, mark)} with ${spell(this.options, "decimal", mark)}`)
          .join(", and ");
        throw new Error(`${JSON.stringify(text)} is ambiguous: it is ${readings}.`);
      }
    }
    const mark = this.mark ?? "point";
    if (mark === "point" ? point : comma) return plain(text, mark);
    throw new Error(
      `${JSON.stringify(text)} is not a number with a decimal ${mark}, which ${this.origin} this table has.`,
    );
  }

  private settle(mark: DecimalMark, text: string, row: number): void {
    this.mark = mark;
    this.origin = `${JSON.stringify(text)} in row ${row} suggests (without ${spell(this.options, "decimal")})`;
  }
}

function plain(text: string, mark: DecimalMark): string {
  const signed = text.replace("−", "-");
  if (mark === "point") return signed.replace(/[^\d.eE+-]/g, "");
  return signed.replace(/[^\d,eE+-]/g, "").replace(",", ".");
}
