import { PortloomError, type Random } from "portloom/core";
import { type Program, showMisfit, type Terminal, type Type, types } from "portloom/program";
import type { CompareOptions } from "./compare.js";

const EDGES: readonly unknown[] = [
  ...[0, -0, 1, -1, 2, 0.5, 0.1, Number.NaN, Infinity, -Infinity],
  ...[Number.MIN_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE, Number.EPSILON, 2 ** 53],
  ...[0n, 1n, -1n, 2n ** 64n, "", "a", "two words", "É", false, true],
];

/** Makers of ordinary numbers. A row uses only one of them, since a huge value can hide the small ones. */
const ORDINARY: readonly ((random: Random) => number)[] = [
  (random) => random.below(17) - 8,
  (random) => random.fraction(),
  (random) => (random.fraction() - 0.5) * 200,
  (random) => (random.fraction() - 0.5) * 2 ** (random.below(121) - 60),
];

/** Sums and products of these lose few digits. */
function moderate(random: Random): number {
  return (random.fraction() - 0.5) * 4;
}

/** The chance that an input takes an edge value or a constant of the programs. Rows use these in rotation. */
const EDGE_SHARES: readonly number[] = [1, 0, 0.1, 0, 0.5];

/** The index for which a `Sampler` makes a row without edge values. */
export const ORDINARY_ROW: number = EDGE_SHARES.indexOf(0);

/** How many rows of inputs exist. */
export function rowCount(inputs: readonly Terminal[]): number {
  return inputs.reduce((count, { type }) => count * (type.values?.length ?? Infinity), 1);
}

/** Row number `index` of all those that inputs of finite types can take. */
export function nthRow(inputs: readonly Terminal[], index: number): unknown[] {
  let rest = index;
  return inputs.map(({ type: { values = [] } }) => {
    const value = values[rest % values.length];
    rest = Math.floor(rest / values.length);
    return value;
  });
}

/** The longest list among samples. A list inside a list gets half as long, down to one item. */
export const LONGEST_LIST = 8;

type Maker = (ordinary: (random: Random) => number, edgeShare: number) => unknown;

/** Makes rows for the first program: ordinary values, edge values and the programs' constants. */
export class Sampler {
  /** The inputs that were given a value by default, and not by `sample`. */
  readonly guessed = new Set<Terminal>();
  private readonly makers = new Map<Terminal, Maker>();
  private readonly pools = new Map<Type, (readonly unknown[])[]>();
  private readonly candidates: readonly (readonly unknown[])[];

  /** `programs` has the two programs that are compared, and then their bodies. */
  constructor(
    private readonly programs: readonly Program[],
    private readonly random: Random,
    private readonly options: Pick<CompareOptions, "sample" | "allowRounding">,
  ) {
    const constants = programs.flatMap((program) =>
      program
        .order(undefined, { loops: true })
        .flatMap((node) => (program.terminal(node) ? [] : [program.data(node)])),
    );
    this.candidates = [EDGES, [...new Set(constants)].filter((value) => value !== undefined)];
  }

  row(index: number): unknown[] {
    const { sample, allowRounding } = this.options;
    const ordinary = allowRounding ? moderate : this.pick(ORDINARY);
    const edgeShare = allowRounding ? 0 : EDGE_SHARES[index % EDGE_SHARES.length];
    return this.programs[0].inputs.map((input) => {
      const given = sample?.(input, this.random);
      if (given === undefined) return this.makerFor(input)(ordinary, edgeShare);
      if (input.type.is(given)) return given;
      const message = `The sample for the input ${JSON.stringify(input.name)} must be of type ${input.type.name}, not ${showMisfit(input.type, given)}.`;
      throw new PortloomError("invalid-option", message);
    });
  }

  private makerFor(input: Terminal): Maker {
    let maker = this.makers.get(input);
    if (maker === undefined) {
      maker = this.makerOf(input.type, input.name, LONGEST_LIST);
      this.makers.set(input, maker);
      this.guessed.add(input);
    }
    return maker;
  }

  private makerOf(type: Type, input: string, longest: number): Maker {
    const { random } = this;
    const { kind, keys = [], parts = [] } = type.form ?? {};
    const inner = kind === "list" ? Math.ceil(longest / 2) : longest;
    const makers = parts.map((part) => this.makerOf(part, input, inner));
    if (kind === "list")
      return (...how) => Array.from({ length: random.below(longest + 1) }, () => makers[0](...how));
    if (kind === "record")
      return (...how) => Object.fromEntries(keys.map((key, at) => [key, makers[at](...how)]));
    if (kind === "optional")
      return (...how) => (random.below(4) === 0 ? undefined : makers[0](...how));

    const pools = this.poolsOf(type, input);
    return (ordinary, edgeShare) => {
      if (!type.values && random.fraction() >= edgeShare) {
        const number = ordinary(random);
        const value = [number, BigInt(Math.round(number)), String(number)].find(type.is);
        if (value !== undefined) return value;
      }
      return this.pick(this.pick(pools));
    };
  }

  private poolsOf(type: Type, input: string): (readonly unknown[])[] {
    // The command line reads an untyped input as a number, so only numbers give a counterexample it can run.
    const { is } = type === types.unknown ? types.number : type;
    const pools =
      this.pools.get(type) ??
      (type.values ? [type.values] : this.candidates.map((pool) => pool.filter(is))).filter(
        (pool) => pool.length > 0,
      );
    this.pools.set(type, pools);
    if (pools.length > 0) return pools;
    const message = `Cannot make up values of type ${type.name} for the input ${JSON.stringify(input)}. Give the type a list of values, or give comparePrograms a \`sample\`.`;
    throw new PortloomError("incomparable", message);
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.random.below(items.length)];
  }
}
