// A node can ask only that some bits have one value. So a condition becomes a list of such guards, of which
// at most one holds, and a statement under it is repeated for each.
import { clbit } from "../types.js";
import { COMPARED, isType, parseConstant, parseType, parseWhole } from "./expression.js";
import type { Operands } from "./operands.js";
import type { Source } from "./source.js";

/** Holds when some bits, lowest first, have a value. */
export interface Guard {
  readonly bits: readonly number[];
  readonly equals: bigint;
}

/** The guards under which a condition comes out true, or false. */
export type Test = (outcome: boolean) => readonly Guard[];

export const ALWAYS: readonly Guard[] = [{ bits: [], equals: 0n }];

const MOST_GUARDS = 256;
/** Weakest first. */
const CONNECTIVES = ["||", "&&", "|", "^", "&", "==", "!="];
const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);

const not =
  (test: Test): Test =>
  (outcome) =>
    test(!outcome);
const fixed =
  (value: boolean): Test =>
  (outcome) =>
    outcome === value ? ALWAYS : [];

/** Reads the conditions of one file. */
export class Conditions {
  /** The bits that the last condition reads. */
  tested: (readonly number[])[] = [];
  private offset = 0;
  private operators = 0;

  constructor(
    private readonly source: Source,
    private readonly operands: Operands,
  ) {}

  /** Reads a condition in parentheses. */
  read(): Test {
    this.offset = this.source.scanner.start;
    this.operators = 0;
    this.tested = [];
    return this.group();
  }

  /** The guards that hold where one of each list does. */
  both(outer: readonly Guard[], inner: readonly Guard[]): readonly Guard[] {
    if (outer === ALWAYS) return inner;
    if (inner === ALWAYS) return outer;
    this.requireFew(outer.length * inner.length);
    return outer.flatMap((a) =>
      inner.flatMap((b) => {
        this.source.spend(a.bits.length + b.bits.length, this.offset);
        return conjunction([a, b]);
      }),
    );
  }

  private group(): Test {
    const { source } = this;
    source.scanner.expect("(");
    const test = this.readsBits()
      ? this.connected(0)
      : fixed(parseConstant(source, { isWhole: true }) !== 0);
    source.scanner.expect(")");
    return test;
  }

  /** Looks as far as the closing parenthesis. */
  private readsBits(): boolean {
    const { scanner } = this.source;
    const { start } = scanner;
    for (
      let open = 1;
      open > 0 && scanner.token !== "" && !this.operands.named.has(scanner.token);
      scanner.take()
    ) {
      if (scanner.token === "(") open++;
      else if (scanner.token === ")" && --open === 0) break;
    }
    const found = this.operands.named.has(scanner.token);
    this.source.spend(scanner.start - start, start);
    scanner.seek(start);
    return found;
  }

  private connected(level: number): Test {
    if (level === CONNECTIVES.length) return this.atom();
    const symbol = CONNECTIVES[level];
    let test = this.connected(level + 1);
    while (this.source.scanner.accept(symbol)) {
      const [left, right] = [test, this.connected(level + 1)];
      if (symbol[0] === "&") test = this.choice(left, right, fixed(false));
      else if (symbol[0] === "|") test = this.choice(left, fixed(true), right);
      else
        test =
          symbol === "=="
            ? this.choice(left, right, not(right))
            : this.choice(left, not(right), right);
    }
    return test;
  }

  private choice(test: Test, whenTrue: Test, whenFalse: Test): Test {
    const known = new Map<boolean, readonly Guard[]>();
    const branch = (taken: boolean, rest: readonly Guard[]): readonly Guard[] =>
      rest.length === 0 ? [] : this.both(test(taken), rest);
    return (outcome) => {
      const guards = known.get(outcome) ?? [
        ...branch(true, whenTrue(outcome)),
        ...branch(false, whenFalse(outcome)),
      ];
      this.requireFew(guards.length);
      known.set(outcome, guards);
      return guards;
    };
  }

  private atom(): Test {
    const { source, operands } = this;
    const { scanner } = source;
    source.requireShallow("A condition", ++this.operators);
    if (scanner.accept("!")) return not(this.atom());
    if (scanner.token === "(") return this.group();
    const { start, token: cast } = scanner;
    const isCast = isType(cast) && !operands.named.has(cast);
    if (isCast) {
      parseType(source);
      if (cast === "bool") return this.group();
      scanner.expect("(");
    }
    if (!operands.named.has(scanner.token)) {
      scanner.seek(start);
      return fixed(parseConstant(source, { isWhole: true, weakest: COMPARED - 1 }) !== 0);
    }
    const { lines: bits } = operands.read(clbit);
    if (bits.length === 0)
      throw scanner.error("invalid", "A condition tests one bit or more.", start);
    if (isCast) scanner.expect(")");
    this.tested.push(bits);
    return this.comparison(bits, isCast && cast === "int");
  }

  /** Reads what follows some bits. By themselves they are true unless they are all 0. */
  private comparison(bits: readonly number[], isSigned: boolean): Test {
    const { scanner } = this.source;
    const { start, token: symbol } = scanner;
    if (!COMPARISONS.has(symbol)) return not(this.equality(bits, 0n));
    scanner.take();
    // One bit is a truth value, so `==` and `!=` after it may join two conditions.
    if (
      bits.length === 1 &&
      /^[=!]=$/.test(symbol) &&
      (this.operands.named.has(scanner.token) || /^[!(]$/.test(scanner.token))
    ) {
      scanner.seek(start);
      return this.equality(bits, 1n);
    }
    const isOrder = symbol !== "==" && symbol !== "!=";
    if (this.operands.named.has(scanner.token) || (isSigned && isOrder))
      throw scanner.error(
        "unsupported",
        "A register can be compared only with a constant, and ordered only as unsigned.",
        start,
      );
    const given = this.literal();
    // The specification's own examples compare int[2](c) with 3, so either reading of the top bit is taken.
    const value =
      isSigned && given < 0n && BigInt.asIntN(bits.length, given) === given
        ? BigInt.asUintN(bits.length, given)
        : given;
    const test = isOrder
      ? this.below(bits, symbol === "<=" || symbol === ">" ? value + 1n : value)
      : this.equality(bits, value);
    return symbol === "!=" || symbol[0] === ">" ? not(test) : test;
  }

  /** A wide register's value may have more digits than a number holds. */
  private literal(): bigint {
    const { scanner } = this.source;
    const digits = scanner.token.replaceAll("_", "");
    if (/^["'][01]+["']$/.test(digits) || /^(0[xob]\w{13,}|\d{16,})$/.test(digits)) {
      scanner.take();
      return BigInt(digits.replace(/^["'](.*).$/, "0b$1"));
    }
    return BigInt(parseWhole(this.source, 0, COMPARED));
  }

  private equality(bits: readonly number[], equals: bigint): Test {
    if (equals < 0n) return fixed(false);
    const fits = equals >> BigInt(bits.length) === 0n;
    return (outcome) =>
      outcome ? [{ bits, equals }] : fits ? this.departures(bits, equals) : ALWAYS;
  }

  private below(bits: readonly number[], bound: bigint): Test {
    if (bound <= 0n || bound >> BigInt(bits.length) > 0n) return fixed(bound > 0n);
    return (outcome) =>
      this.departures(bits, outcome ? bound : bound - 1n).filter(
        ({ equals }) => (equals & 1n) === (outcome ? 0n : 1n),
      );
  }

  /** For each bit, the guard that it is the highest to differ from a value. */
  private departures(bits: readonly number[], value: bigint): Guard[] {
    this.requireFew(bits.length);
    return bits.map((_, at) => ({ bits: bits.slice(at), equals: (value >> BigInt(at)) ^ 1n }));
  }

  private requireFew(guards: number): void {
    if (guards > MOST_GUARDS)
      throw this.source.scanner.error(
        "too-large",
        `This condition has more than ${MOST_GUARDS} cases.`,
        this.offset,
      );
  }
}

/** The one guard that holds where all of some do, or none if they contradict. */
function conjunction(guards: readonly Guard[]): Guard[] {
  const values = new Map<number, string>();
  for (const { bits, equals } of guards) {
    if (equals >> BigInt(bits.length) > 0n) return [];
    const digits = equals.toString(2).padStart(bits.length, "0");
    for (const [at, bit] of bits.entries()) {
      const digit = digits[bits.length - 1 - at];
      if ((values.get(bit) ?? digit) !== digit) return [];
      values.set(bit, digit);
    }
  }
  const bits = [...values.keys()].sort((a, b) => a - b);
  return [
    {
      bits,
      equals: BigInt(
        `0b0${bits
          .map((bit) => values.get(bit))
          .reverse()
          .join("")}`,
      ),
    },
  ];
}
