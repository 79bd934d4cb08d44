// A node can ask only that some bits have one value. So a condition becomes a list of such guards, of which
// at most one holds, and a statement under it is repeated for each.
import { clbit } from "../types.js";
import {
  applyOperator,
  COMPARED,
  isType,
  parseConstant,
  parseType,
  parseWhole,
} from "./expression.js";
import type { Operands } from "./operands.js";
import type { Source } from "./source.js";

/** Holds when some bits, lowest first, have a value. */
export interface Guard {
  readonly bits: readonly number[];
  readonly equals: bigint;
}

/** The guards under which a condition comes out true, or false. */
export type Test = (outcome: boolean) => readonly Guard[];

/** A part of a condition. With neither a `value` nor a `register`, it comes to 0 or 1. */
interface Term {
  /** Whether it is other than 0. */
  readonly test: Test;
  readonly value?: number;
  /** Its bits, if it is a register of several. */
  readonly register?: readonly number[];
  readonly isSigned?: boolean;
}

export const ALWAYS: readonly Guard[] = [{ bits: [], equals: 0n }];

const MOST_GUARDS = 256;
/** Weakest first. */
const CONNECTIVES = [["||"], ["&&"], ["|"], ["^"], ["&"], ["==", "!="]];
const ORDERINGS = ["<", "<=", ">", ">="];
const COMPARISONS = ["==", "!=", ...ORDERINGS];

const not =
  (test: Test): Test =>
  (outcome) =>
    test(!outcome);
const fixed =
  (value: boolean): Test =>
  (outcome) =>
    outcome === value ? ALWAYS : [];
const constant = (value: number): Term => ({ test: fixed(value !== 0), value });
const isTruthValue = ({ value = 0, register }: Term): boolean =>
  register === undefined && (value === 0 || value === 1);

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
    return this.group().test;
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

  private group(): Term {
    const { source } = this;
    source.scanner.expect("(");
    const term = this.readsBits()
      ? this.connected(0)
      : constant(parseConstant(source, { isWhole: true }));
    source.scanner.expect(")");
    return term;
  }

  /** Whether a register is named before the closing parenthesis. It takes no token. */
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

  private connected(level: number): Term {
    if (level === CONNECTIVES.length) return this.atom();
    const { scanner } = this.source;
    let term = this.connected(level + 1);
    while (CONNECTIVES[level].includes(scanner.token)) {
      const { start } = scanner;
      const symbol = scanner.take();
      const right = COMPARISONS.includes(symbol) ? this.atom(ORDERINGS) : this.connected(level + 1);
      term = this.joined(term, symbol, right, start);
    }
    return term;
  }

  private joined(a: Term, symbol: string, b: Term, offset: number): Term {
    if (a.value !== undefined && b.value !== undefined)
      return constant(applyOperator(a.value, symbol, b.value));
    const [register, value] = [a.register ?? b.register, a.value ?? b.value];
    if (register && COMPARISONS.includes(symbol) && Number.isInteger(value)) {
      const test = this.equality(
        register,
        unsigned(BigInt(value as number), register, a.isSigned || b.isSigned),
      );
      return { test: symbol === "==" ? test : not(test) };
    }
    if (symbol !== "&&" && symbol !== "||" && !(isTruthValue(a) && isTruthValue(b))) {
      const reason = `In a condition, "${symbol}" takes single bits and truth values. Test a register as in c == 2, or its bits as in c[1].`;
      throw this.source.scanner.error("unsupported", reason, offset);
    }
    if (symbol[0] === "&") return { test: this.choice(a.test, b.test, fixed(false)) };
    if (symbol[0] === "|") return { test: this.choice(a.test, fixed(true), b.test) };
    const same = this.choice(a.test, b.test, not(b.test));
    return { test: symbol === "==" ? same : not(same) };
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

  /** Reads an operand, and any of the `comparisons` after it: those that bind tighter than what came before. */
  private atom(comparisons = COMPARISONS): Term {
    const { source, operands } = this;
    const { scanner } = source;
    source.requireShallow("A condition", ++this.operators);
    if (scanner.accept("!")) return { test: not(this.atom([]).test) };
    if (scanner.token === "(") return this.group();
    const { start, token: cast } = scanner;
    const isCast = isType(cast) && !operands.named.has(cast);
    if (isCast) {
      parseType(source);
      if (cast === "bool") return { test: this.group().test };
      scanner.expect("(");
    }
    if (!operands.named.has(scanner.token)) {
      scanner.seek(start);
      return constant(
        parseConstant(source, {
          isWhole: true,
          weakest: comparisons.length > 0 ? COMPARED - 1 : Infinity,
        }),
      );
    }
    const { lines: bits } = operands.read(clbit);
    if (bits.length === 0)
      throw scanner.error("invalid", "A condition tests one bit or more.", start);
    if (isCast) scanner.expect(")");
    this.tested.push(bits);
    const isSigned = isCast && cast === "int";
    if (comparisons.includes(scanner.token)) return { test: this.comparison(bits, isSigned) };
    return {
      test: not(this.equality(bits, 0n)),
      register: bits.length > 1 ? bits : undefined,
      isSigned,
    };
  }

  /** Reads the operator and the constant that some bits are compared with. */
  private comparison(bits: readonly number[], isSigned: boolean): Test {
    const { scanner } = this.source;
    const { start, token: symbol } = scanner;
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
    const isOrder = ORDERINGS.includes(symbol);
    if (this.operands.named.has(scanner.token) || (isSigned && isOrder))
      throw scanner.error(
        "unsupported",
        "A register can be compared only with a constant, and ordered only as unsigned.",
        start,
      );
    const value = unsigned(this.literal(), bits, isSigned);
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

  /** For each bit, the guard that holds when that bit is the highest to differ from `value`. */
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

/**
 * A constant as the bits of a register would hold it. The specification's own examples compare int[2](c) with
 * 3, so for a signed register either reading of the top bit is taken.
 */
function unsigned(value: bigint, { length }: readonly number[], isSigned = false): bigint {
  return isSigned && BigInt.asIntN(length, value) === value ? BigInt.asUintN(length, value) : value;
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
