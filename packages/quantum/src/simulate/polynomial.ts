import type { Rounding } from "./rounding.js";

/** A product of Boolean variables: a character for each, in ascending order. "" is 1. */
export type Monomial = string;

/** An exclusive or of distinct monomials. */
export type Xor = readonly Monomial[];

/** Thrown when a polynomial has used up its work. */
export class Exhausted extends Error {}

const MOST_VARIABLES = 2 ** 16;
const MOST_TERMS = 2 ** 17;

function times(a: Monomial, b: Monomial): Monomial {
  let product = "";
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const order = a.charCodeAt(i) - b.charCodeAt(j);
    product += order <= 0 ? a[i] : b[j];
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  return product + a.slice(i) + b.slice(j);
}

/** The exclusive or of monomials that may repeat. */
export function xor(monomials: readonly Monomial[]): Xor {
  const odd = new Set<Monomial>();
  for (const monomial of monomials) if (!odd.delete(monomial)) odd.add(monomial);
  return [...odd];
}

/** A phase in turns, as a multilinear polynomial in Boolean variables. That form is unique. */
export class Polynomial {
  readonly coefficients = new Map<Monomial, number>();
  /** The monomials that each variable is in. */
  readonly uses = new Map<Monomial, Set<Monomial>>();
  /** The variables whose terms have changed since they were last taken from this set. */
  readonly changed = new Set<Monomial>();
  private variables = 0;

  /** `spend` is told of all work, and may throw `Exhausted`. */
  constructor(
    readonly spend: (terms: number) => void,
    readonly rounding: Rounding,
  ) {}

  addVariable(): Monomial {
    if (this.variables === MOST_VARIABLES) throw new Exhausted();
    const variable = String.fromCharCode(this.variables++);
    this.uses.set(variable, new Set());
    this.changed.add(variable);
    return variable;
  }

  /** Removes a variable, and returns the terms that it multiplied. */
  removeVariable(variable: Monomial): [Monomial, number][] {
    const terms = this.quotient(variable);
    for (const [rest, turns] of terms) this.add(-turns, times(rest, variable));
    this.uses.delete(variable);
    this.changed.delete(variable);
    return terms;
  }

  add(turns: number, monomial: Monomial): void {
    this.spend(1 + monomial.length ** 2 / 8);
    const before = this.coefficients.get(monomial);
    const after = this.rounding.wrap((before ?? 0) + turns);
    if (after === 0) this.coefficients.delete(monomial);
    else this.coefficients.set(monomial, after);
    if (this.coefficients.size > MOST_TERMS) throw new Exhausted();
    for (let at = 0; at < monomial.length; at++) {
      const uses = this.uses.get(monomial[at]) as Set<Monomial>;
      if (after === 0) uses.delete(monomial);
      else if (before === undefined) uses.add(monomial);
      this.changed.add(monomial[at]);
    }
  }

  /**
   * Adds `turns` where `factor` and `value` are both 1. As a xor b = a + b - 2ab, each further
   * factor doubles a coefficient, and the expansion ends when that is a whole turn.
   */
  addWhere(turns: number, value: Xor, factor: Monomial = "", from = 0): void {
    const wrapped = this.rounding.wrap(turns);
    if (wrapped === 0) return;
    for (let at = from; at < value.length; at++) {
      const monomial = times(factor, value[at]);
      this.add(wrapped, monomial);
      this.addWhere(-2 * wrapped, value, monomial, at + 1);
    }
  }

  /** The conjunction of two values. */
  and(a: Xor, b: Xor): Xor {
    this.spend(a.length * b.length);
    return xor(a.flatMap((left) => b.map((right) => times(left, right))));
  }

  /** Replaces a variable with a value that does not depend on it. */
  substitute(variable: Monomial, value: Xor): void {
    for (const [rest, turns] of this.removeVariable(variable)) this.addWhere(turns, value, rest);
  }

  private quotient(variable: Monomial): [Monomial, number][] {
    return Array.from(this.uses.get(variable) ?? [], (monomial) => [
      monomial.replace(variable, ""),
      this.coefficients.get(monomial) as number,
    ]);
  }
}
