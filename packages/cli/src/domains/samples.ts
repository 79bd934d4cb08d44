import type { Random } from "portloom/core";
import { type Program, type Terminal, types } from "portloom/program";
import { CommandError } from "../failure.js";

const EDGES: readonly unknown[] = [
  ...[0, -0, 1, -1, 2, 0.5, 0.1, Number.NaN, Infinity, -Infinity],
  ...[Number.MIN_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE, Number.EPSILON, 2 ** 53],
  ...[0n, 1n, -1n, 2n ** 64n, "", "a", "two words", "É", false, true],
];

/** Makers of ordinary values. A row keeps to one, since one `NaN` or huge value can hide the rest. */
const ORDINARY: readonly ((random: Random) => number)[] = [
  (random) => random.below(17) - 8,
  (random) => random.fraction(),
  (random) => (random.fraction() - 0.5) * 200,
  (random) => (random.fraction() - 0.5) * 2 ** (random.below(121) - 60),
];

/** How often an input takes a special value, in turn from row to row. */
const EDGE_SHARES: readonly number[] = [1, 0, 0.1, 0, 0.5];

/** The index for which a `sampler` makes a row without edge values. */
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

/** Makes rows for the first program of ordinary values, edge values and the programs' constants. */
export function sampler(
  programs: readonly Program[],
  random: Random,
): (index: number) => unknown[] {
  const { inputs } = programs[0];
  const constants = [
    ...new Set(programs.flatMap((program) => program.order().map((node) => program.data(node)))),
  ];
  const candidates = [EDGES, constants.filter((value) => value !== undefined)];
  const pools = new Map<Terminal["type"], (readonly unknown[])[]>();
  for (const { name, type } of inputs) {
    if (pools.has(type)) continue;
    // Text typed for an input that accepts anything is read as a number, so only those reproduce.
    const { is } = type === types.unknown ? types.number : type;
    const fitting = type.values ? [type.values] : candidates.map((pool) => pool.filter(is));
    pools.set(
      type,
      fitting.filter((pool) => pool.length > 0),
    );
    if (pools.get(type)?.length) continue;
    const message = `Cannot make up values of type ${type.name} for the input ${JSON.stringify(name)}. Give the type a list of values.`;
    throw new CommandError("bad-input", message);
  }

  const pick = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  return (index) => {
    const ordinary = pick(ORDINARY);
    return inputs.map(({ type }) => {
      if (!type.values && random.fraction() >= EDGE_SHARES[index % EDGE_SHARES.length]) {
        const number = ordinary(random);
        const value = [number, BigInt(Math.round(number)), String(number)].find(type.is);
        if (value !== undefined) return value;
      }
      return pick(pick(pools.get(type) ?? []));
    });
  };
}
