import { quoted } from "./scanner.js";
import type { Constant, Source } from "./source.js";

type Term = number | ((stack: number[], parameters: readonly number[]) => number);

/** An expression in postfix order, so that a long one is evaluated without recursion. */
export type Expression = readonly Term[];

const unary =
  (apply: (x: number) => number): Term =>
  (stack) =>
    apply(stack.pop() as number);

const binary =
  (apply: (x: number, y: number) => number): Term =>
  (stack) => {
    const y = stack.pop() as number;
    return apply(stack.pop() as number, y);
  };

/** The operators that group from the left, weakest first. */
const LEVELS: readonly Readonly<Record<string, (x: number, y: number) => number | boolean>>[] = [
  { "||": (x, y) => Boolean(x || y) },
  { "&&": (x, y) => Boolean(x && y) },
  { "|": bitwise((x, y) => x | y) },
  { "^": bitwise((x, y) => x ^ y) },
  { "&": bitwise((x, y) => x & y) },
  { "==": (x, y) => x === y, "!=": (x, y) => x !== y },
  { "<": (x, y) => x < y, ">": (x, y) => x > y, "<=": (x, y) => x <= y, ">=": (x, y) => x >= y },
  { "<<": (x, y) => x * 2 ** y, ">>": (x, y) => Math.floor(x / 2 ** y) },
  { "+": (x, y) => x + y, "-": (x, y) => x - y },
  { "*": (x, y) => x * y, "/": (x, y) => x / y, "%": (x, y) => x % y },
];
/** The precedence of the operands of a comparison. */
export const COMPARED = LEVELS.findIndex((level) => "<<" in level);
const SIGN_PRECEDENCE = LEVELS.length;

/** An operator's right operand holds operators of precedence `right` or more. */
const OPERATORS = new Map<string, { precedence: number; right: number; term: Term }>([
  ...LEVELS.flatMap((level, precedence) =>
    Object.entries(level).map(
      ([symbol, apply]) =>
        [
          symbol,
          { precedence, right: precedence + 1, term: binary((x, y) => Number(apply(x, y))) },
        ] as const,
    ),
  ),
  [
    "**",
    { precedence: SIGN_PRECEDENCE + 1, right: SIGN_PRECEDENCE + 1, term: binary((x, y) => x ** y) },
  ],
]);
const SIGNS = new Map([
  ["+", unary((x) => x)],
  ["-", unary((x) => -x)],
  ["!", unary((x) => Number(!x))],
]);
const TRUNCATE = unary(Math.trunc);
const BIT_AT = binary((x, bit) => Math.floor(x / 2 ** bit) & 1);

const FUNCTIONS: ReadonlyMap<string, Term> = new Map([
  ["ln", unary(Math.log)],
  ["ceiling", unary(Math.ceil)],
  ...(
    ["sin", "cos", "tan", "exp", "log", "sqrt", "floor", "asin", "acos", "atan"] as const
  ).flatMap((name) =>
    [name, name.replace(/^a/, "arc")].map((spelling) => [spelling, unary(Math[name])] as const),
  ),
]);

const real = (value: number): Constant => ({ value, isWhole: false });
const BUILT_IN = new Map<string, Constant>([
  ...["pi", "π"].map((name) => [name, real(Math.PI)] as const),
  ...["tau", "τ"].map((name) => [name, real(2 * Math.PI)] as const),
  ...["euler", "ℇ"].map((name) => [name, real(Math.E)] as const),
  ["true", { value: 1, isWhole: true }],
  ["false", { value: 0, isWhole: true }],
]);

/** The classical types, and what each makes of a number at a width, which may be left out. */
const TYPES = new Map<string, (x: number, width?: number) => number>([
  ["float", (x) => x],
  ["bool", (x) => Number(x !== 0)],
  [
    "int",
    (x, width) => (width ? wrapped(Math.trunc(x), 2 ** width, -(2 ** (width - 1))) : Math.trunc(x)),
  ],
  ["uint", (x, width = 64) => wrapped(Math.trunc(x), 2 ** width)],
  [
    "angle",
    (x, width = 64) => {
      const step = (2 * Math.PI) / 2 ** width;
      return wrapped(width > 52 ? x : Math.round(x / step) * step, 2 * Math.PI);
    },
  ],
]);

const NO_PARAMETERS: ReadonlyMap<string, number> = new Map();

function bitwise(apply: (x: bigint, y: bigint) => bigint): (x: number, y: number) => number {
  return (x, y) =>
    Number.isInteger(x) && Number.isInteger(y) ? Number(apply(BigInt(x), BigInt(y))) : Number.NaN;
}

function wrapped(x: number, period: number, lowest = 0): number {
  return x >= lowest && x < lowest + period ? x : x - period * Math.floor((x - lowest) / period);
}

/** Whether a word names a classical type other than `bit`. */
export function isType(word: string): boolean {
  return TYPES.has(word);
}

/** Reads a type such as `uint[4]`. */
export function parseType(
  source: Source,
  depth = 0,
): { isWhole: boolean; convert(x: number): number } {
  const { scanner } = source;
  const name = scanner.token;
  const convert = TYPES.get(name);
  if (convert === undefined) throw scanner.expected("int, uint, float, angle or bool");
  scanner.take();
  const width = scanner.accept("[") ? parseWhole(source, depth) : undefined;
  if (width !== undefined) scanner.expect("]");
  return { isWhole: name !== "float" && name !== "angle", convert: (x) => convert(x, width) };
}

/** Reads a constant that must be a whole number. */
export function parseWhole(source: Source, depth = 0, weakest = 0): number {
  const { scanner } = source;
  const { start } = scanner;
  const isLiteral =
    scanner.kind === "number" && scanner.isBefore("]") && /^\d+$/.test(scanner.token);
  const value = isLiteral
    ? Number(scanner.take())
    : parseConstant(source, { isWhole: true, depth, weakest });
  if (Number.isInteger(value)) return value;
  throw scanner.error("invalid", `Expected a whole number, but this comes to ${value}.`, start);
}

/** Where an expression stands. */
interface Place {
  /** The positions of the parameters that it may use. */
  readonly parameters?: ReadonlyMap<string, number>;
  /** Whether a whole number is wanted, so that dividing two of them rounds towards zero. */
  readonly isWhole?: boolean;
  readonly depth?: number;
  /** The weakest operator that belongs to it. */
  readonly weakest?: number;
}

export function parseConstant(source: Source, place: Place): number {
  return evaluateExpression(parseExpression(source, place), []);
}

export function parseExpression(source: Source, place: Place): Expression {
  const { scanner } = source;
  const { parameters = NO_PARAMETERS } = place;
  const terms: Term[] = [];

  /** Each of these adds terms, and tells whether their value is of a whole-number type. */
  function operation(weakest: number, depth: number): boolean {
    source.requireShallow("An expression", depth);
    let isWhole = operand(depth + 1);
    for (;;) {
      const symbol = scanner.token === "^" && source.version !== 3 ? "**" : scanner.token;
      const operator = OPERATORS.get(symbol);
      if (operator === undefined || operator.precedence < weakest) return isWhole;
      scanner.take();
      isWhole = operation(operator.right, depth + 1) && isWhole;
      terms.push(operator.term);
      if (symbol !== "/" || !isWhole) continue;
      if (place.isWhole) terms.push(TRUNCATE);
      else if (source.version === 3)
        source.notes.add(
          "A quotient of whole numbers in an angle was not rounded, so 1/2 is 0.5. Some tools make it 0.",
        );
    }
  }

  function operand(depth: number): boolean {
    const { kind, token } = scanner;
    if (kind === "name") return named(depth);
    if (token === "(") return parenthesised(depth);
    const sign = SIGNS.get(token);
    if (kind !== "number" && sign === undefined) throw scanner.expected("an expression");
    scanner.take();
    const isWhole = sign ? operation(SIGN_PRECEDENCE, depth) : /^0x|^[^.e]*$/i.test(token);
    terms.push(sign ?? Number(token.replaceAll("_", "")));
    return isWhole;
  }

  function named(depth: number): boolean {
    const name = scanner.token;
    const position = parameters.get(name);
    if (position !== undefined) {
      scanner.take();
      terms.push((_, values) => values[position]);
      return false;
    }
    const constant = source.constants.get(name) ?? BUILT_IN.get(name);
    if (constant !== undefined) {
      scanner.take();
      terms.push(constant.value);
      if (!constant.isWhole || !scanner.accept("[")) return constant.isWhole;
      terms.push(parseWhole(source, depth), BIT_AT);
      scanner.expect("]");
      return true;
    }
    const type = TYPES.has(name) ? parseType(source, depth) : undefined;
    const term = type ? unary(type.convert) : FUNCTIONS.get(name);
    if (term === undefined)
      throw scanner.error(
        "invalid",
        `${quoted(name)} is not a parameter, a constant or a function.`,
      );
    if (type === undefined) scanner.take();
    parenthesised(depth);
    terms.push(term);
    return type?.isWhole ?? false;
  }

  function parenthesised(depth: number): boolean {
    scanner.expect("(");
    const isWhole = operation(0, depth);
    scanner.expect(")");
    return isWhole;
  }

  operation(place.weakest ?? 0, place.depth ?? 0);
  return terms;
}

/** The value of one binary operator of OpenQASM 3 on two numbers. */
export function applyOperator(x: number, symbol: string, y: number): number {
  return evaluateExpression([x, y, OPERATORS.get(symbol)?.term as Term], []);
}

/** The value of an expression, given those of its parameters. */
export function evaluateExpression(expression: Expression, parameters: readonly number[]): number {
  const stack: number[] = [];
  for (const term of expression) {
    stack.push(typeof term === "number" ? term : term(stack, parameters));
  }
  return stack[0];
}
