import type { Scanner } from "./scanner.js";

export const WIDEST = 2 ** 16;
const DEEPEST = 400;

/** The indices of the most and the least significant bit. */
export type Range = readonly [left: number, right: number];

export type Expression = { readonly at: number } & (
  | { readonly kind: "net"; readonly name: string; readonly range?: Range }
  /** Its digits are 0, 1 and x, highest first. */
  | { readonly kind: "constant"; readonly digits: string; readonly signed: boolean }
  | {
      readonly kind: "concatenation";
      readonly operands: readonly Expression[];
      readonly times: number;
    }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  /** A run of one operator, as in `a & b & c`. */
  | { readonly kind: "binary"; readonly operator: string; readonly operands: readonly Expression[] }
  | {
      readonly kind: "choice";
      readonly operands: readonly [condition: Expression, then: Expression, otherwise: Expression];
    }
);

/** How tightly each operator binds. */
const PRECEDENCE = new Map(
  ["||", "&&", "|", "^ ~^ ^~", "&", "== != === !==", "<< >>"].flatMap((operators, level) =>
    operators.split(" ").map((operator) => [operator, level + 1] as const),
  ),
);
const ASSOCIATIVE = new Set(["||", "&&", "|", "^", "&"]);
const UNARY = new Set(["~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "$signed", "$unsigned"]);

export function parseExpression(scanner: Scanner, depth = 0): Expression {
  const condition = parseBinary(scanner, 1, depth);
  if (!scanner.accept("?")) return condition;
  const then = parseExpression(scanner, depth + 1);
  scanner.expect(":");
  return {
    kind: "choice",
    at: condition.at,
    operands: [condition, then, parseExpression(scanner, depth + 1)],
  };
}

function parseBinary(scanner: Scanner, least: number, outer: number): Expression {
  let left = parseOperand(scanner, outer);
  for (
    let depth = outer + 1;
    scanner.kind === "word" && (PRECEDENCE.get(scanner.text) ?? 0) >= least;
    depth++
  ) {
    const { text: operator, at } = scanner;
    const operands = [left];
    do {
      scanner.advance();
      operands.push(parseBinary(scanner, (PRECEDENCE.get(operator) as number) + 1, depth));
    } while (ASSOCIATIVE.has(operator) && scanner.is(operator));
    left = { kind: "binary", at, operator, operands };
  }
  return left;
}

/** An expression without a binary operator at its top, as the target of an assignment is. */
export function parseOperand(scanner: Scanner, depth = 0): Expression {
  const { at, kind, text } = scanner;
  if (depth > DEEPEST)
    throw scanner.fault("too-large", `An expression may nest ${DEEPEST} deep.`, at);
  if (kind === "name")
    return { kind: "net", at, name: scanner.advance(), range: parseRange(scanner, true) };
  if (kind === "number") return parseConstant(scanner);
  if (kind === "word" && UNARY.has(text))
    return {
      kind: "unary",
      at,
      operator: scanner.advance(),
      operand: parseOperand(scanner, depth + 1),
    };
  if (scanner.accept("(")) {
    const inner = parseExpression(scanner, depth + 1);
    scanner.expect(")");
    return inner;
  }
  if (!scanner.accept("{")) throw scanner.unexpected("a net or a constant");
  let operands = scanner.list(() => parseExpression(scanner, depth + 1));
  let times = 1;
  if (operands.length === 1 && operands[0].kind === "constant" && scanner.is("{")) {
    times = Number.parseInt(operands[0].digits, 2);
    operands = [parseOperand(scanner, depth + 1)];
    if (!(times >= 0))
      throw scanner.fault("invalid", "The count of a replication must be a number.", at);
  }
  scanner.expect("}");
  return { kind: "concatenation", at, operands, times };
}

/** `[7:0]`, if one comes next. With `maySelect`, `[3]` stands for `[3:3]`. */
export function parseRange(scanner: Scanner, maySelect = false): Range | undefined {
  const { at } = scanner;
  if (!scanner.accept("[")) return undefined;
  const left = parseIndex(scanner);
  if (!maySelect && !scanner.is(":")) throw scanner.unexpected('":"');
  const right = scanner.accept(":") ? parseIndex(scanner) : left;
  scanner.expect("]");
  if (Math.abs(left - right) >= WIDEST)
    throw scanner.fault("too-large", `A vector may have ${WIDEST} bits.`, at);
  return [left, right];
}

function parseIndex(scanner: Scanner): number {
  const sign = scanner.accept("-") ? -1 : 1;
  if (scanner.kind === "name") throw scanner.behavioural("An index that is not a number");
  if (scanner.kind !== "number") throw scanner.unexpected("an index");
  const { at } = scanner;
  const index = Number(`0b${parseConstant(scanner).digits}`);
  if (!(index < 2 ** 31))
    throw scanner.fault("invalid", "An index must be a number below 2^31.", at);
  return sign * index + 0;
}

const BITS_OF_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

function parseConstant(scanner: Scanner): Expression & { kind: "constant" } {
  const { at } = scanner;
  const text = scanner.advance().replace(/[\s_]/g, "").toLowerCase();
  const [, size, signed = "s", base = "d", written = text] = /^(\d*)'(s?)(.)(.*)$/.exec(text) ?? [];
  if (/[z?]/.test(written))
    throw scanner.fault("unsupported", 'The high-impedance value "z" is not supported.', at);
  if (Number(size) > WIDEST || written.length > WIDEST)
    throw scanner.fault("too-large", `A vector may have ${WIDEST} bits.`, at);
  const each = BITS_OF_DIGIT[base];
  const spell = (digit: string): string =>
    digit === "x"
      ? "x".repeat(each)
      : Number.parseInt(digit, 2 ** each)
          .toString(2)
          .padStart(each, "0");
  const digits = each
    ? [...written].map(spell).join("")
    : written === "x"
      ? "x"
      : /^\d+$/.test(written)
        ? BigInt(written).toString(2)
        : "";
  if (!/^[01x]+$/.test(digits) || size === "0")
    throw scanner.fault("syntax", `${text} is not a whole number.`, at);
  // A plain decimal is signed, so it gets a leading 0 to stay positive, as in Yosys.
  const width = size ? Number(size) : Math.max(32, digits.length + Number(size === undefined));
  return {
    kind: "constant",
    at,
    digits: digits.padStart(width, digits[0] === "x" ? "x" : "0").slice(-width),
    signed: signed === "s",
  };
}
