import { columnWord, lowestBit } from "../../bits.js";
import type { FormulaBuilder, Term } from "./formula.js";
import { cofactorWord, holdInIndex, holdInWord, type Table } from "./table.js";

/** A variable joined to the rest of a function by one gate. */
interface Layer {
  readonly term: Term;
  readonly gate: "and" | "or" | "xor";
}

// What the two cofactors of a variable can be, as bits.
const LOW_IS_0 = 1;
const HIGH_IS_0 = 2;
const LOW_IS_1 = 4;
const HIGH_IS_1 = 8;
const OPPOSITE = 16;
const EQUAL = 32;

/**
 * Facts about a pair of variables: bit `i`, up to 3, says that all four cofactors but number `i` are equal.
 * This bit says that the pair is read only through its XOR.
 */
const CROSSED = 16;

/**
 * Splits off the parts of a function that have variables of their own, which leaves a core. Sums of
 * products grow exponentially with XORs and with products of sums, and the core has fewer of both.
 */
export class Decomposition {
  /** The term that each variable of the core stands for. */
  readonly variables: Term[];
  private readonly layers: Layer[] = [];
  private support: number[];

  /** Turns `core` from the whole function into its core. */
  constructor(
    private readonly builder: FormulaBuilder,
    readonly core: Table,
    variableCount: number,
  ) {
    this.support = Array.from({ length: variableCount }, (_, variable) => variable);
    this.variables = this.support.map((variable) => 2 * variable);
    for (let count = -1; count !== this.support.length; ) {
      count = this.support.length;
      this.support = this.support.filter((variable) => !this.peel(variable));
      if (count === this.support.length) this.mergePairs();
    }
  }

  /** The whole function, given a term for the core. */
  around(core: Term): Term {
    const { builder } = this;
    return this.layers.reduceRight(
      (inner, { term, gate }) =>
        gate === "and" ? builder.and([term, inner]) : builder[gate](term, inner),
      core,
    );
  }

  /** Takes a variable out of the core if it is unused, or one gate joins it to the rest. */
  private peel(variable: number): boolean {
    const { core } = this;
    let facts = LOW_IS_0 | HIGH_IS_0 | LOW_IS_1 | HIGH_IS_1 | OPPOSITE | EQUAL;
    for (let at = 0; at < core.length; at++) {
      const low = cofactorWord(core, at, variable, 0);
      const high = cofactorWord(core, at, variable, 1);
      facts &=
        (low === 0 ? LOW_IS_0 : low === -1 ? LOW_IS_1 : 0) |
        (high === 0 ? HIGH_IS_0 : high === -1 ? HIGH_IS_1 : 0) |
        (low === high ? EQUAL : low === ~high ? OPPOSITE : 0);
      if (facts === 0) return false;
    }
    if (facts & EQUAL) return true;
    const term = this.variables[variable];
    const fact = facts & -facts;
    if (fact === OPPOSITE) this.layers.push({ term, gate: "xor" });
    else if (fact & (LOW_IS_0 | HIGH_IS_0)) {
      this.layers.push({ term: fact === LOW_IS_0 ? term : term ^ 1, gate: "and" });
    } else this.layers.push({ term: fact === HIGH_IS_1 ? term : term ^ 1, gate: "or" });
    const value = fact & (LOW_IS_0 | LOW_IS_1) ? 1 : 0;
    for (let at = 0; at < core.length; at++) core[at] = cofactorWord(core, at, variable, value);
    return true;
  }

  private mergePairs(): void {
    const { support } = this;
    for (let first = 0; first < support.length; first++) {
      for (let second = support.length - 1; second > first; second--) {
        if (this.merge(support[first], support[second])) support.splice(second, 1);
      }
    }
  }

  /** If the core reads two variables only through one gate, has `a` stand for that gate. */
  private merge(a: number, b: number): boolean {
    const { core, variables, builder } = this;
    let facts = CROSSED | 15;
    for (let at = 0; at < core.length; at++) {
      const neither = pairWord(core, at, a, b, 0);
      const onlyA = pairWord(core, at, a, b, 1);
      const onlyB = pairWord(core, at, a, b, 2);
      const both = pairWord(core, at, a, b, 3);
      facts &=
        (onlyA === onlyB ? (onlyA === both ? 1 : 0) | (onlyA === neither ? 8 : 0) : 0) |
        (neither === both ? (both === onlyB ? 2 : 0) | (both === onlyA ? 4 : 0) : 0) |
        (onlyA === onlyB && neither === both ? CROSSED : 0);
      if (facts === 0) return false;
    }
    // A row of the pair on which the gate is true, and one on which it is false.
    const on = facts === CROSSED ? 1 : lowestBit(facts);
    const off = on ^ 1;
    variables[a] =
      facts === CROSSED
        ? builder.xor(variables[a], variables[b])
        : builder.and([variables[a] ^ (~on & 1), variables[b] ^ (~(on >> 1) & 1)]);
    const old = core.slice();
    for (let at = 0; at < core.length; at++) {
      const column = columnWord(a, at);
      core[at] = (column & pairWord(old, at, a, b, on)) | (~column & pairWord(old, at, a, b, off));
    }
    return true;
  }
}

/** Word `at` of a table with `a` held at the low bit of `row` and `b` at the high bit. */
function pairWord(table: Table, at: number, a: number, b: number, row: number): number {
  return holdInWord(cofactorWord(table, holdInIndex(at, b, row >> 1), a, row & 1), b, row >> 1);
}
