import type { Arbitrary } from "fast-check";
import { fc } from "../fast-check.js";
import { type Domain, rowsOf } from "../generators/domains.js";

/** How hard to look for a failure. */
export interface Effort {
  readonly seed: number;
  /** How many random cases to try. */
  readonly runs: number;
}

/** Listed values are tried in every combination if that is at most this many times `runs`. */
const LISTED_PER_RUN = 10;
/** A row shrinks one value at a time and each try runs it whole, so a wide row gets fewer tries. */
const MOST_SHRUNK_VALUES = 20_000;

/** The failure of the smallest failing value that fast-check finds. What `test` throws is thrown. */
export function sample<Value, Failure>(
  arbitrary: Arbitrary<Value>,
  { seed, runs }: Effort,
  test: (value: Value) => Failure | undefined,
): Failure | undefined {
  let smallest: Failure | undefined;
  const holds = (value: Value): boolean => {
    const failure = test(value);
    smallest = failure ?? smallest;
    return failure === undefined;
  };
  const { failed, errorInstance } = fc.check(fc.property(arbitrary, holds), {
    seed,
    numRuns: runs,
  });
  if (failed && smallest === undefined) throw errorInstance;
  return smallest;
}

/** How many rows the listed values of some domains make. */
export function combinations(domains: readonly Domain[]): number {
  return domains.reduce((count, { listed }) => count * listed.length, 1);
}

/** Whether every row of some domains can be tried within a limit. */
export function isSmall(domains: readonly Domain[], limit: number): boolean {
  return domains.every(({ complete }) => complete) && combinations(domains) <= limit;
}

/** Looks for a failing row: among all if `exhaustive`, else among listed values and then at random. */
export function explore<Failure>(
  domains: readonly Domain[],
  exhaustive: boolean,
  effort: Effort,
  test: (row: readonly unknown[]) => Failure | undefined,
): Failure | undefined {
  const count = combinations(domains);
  if (exhaustive || count <= LISTED_PER_RUN * effort.runs) {
    for (let index = 0; index < count; index++) {
      const failure = test(rowAt(domains, index));
      if (failure !== undefined) return failure;
    }
  }
  if (exhaustive) return undefined;
  const shrinks = Math.ceil(MOST_SHRUNK_VALUES / Math.max(1, domains.length));
  return sample(fc.limitShrink(rowsOf(domains), shrinks), effort, test);
}

function rowAt(domains: readonly Domain[], index: number): unknown[] {
  let rest = index;
  return domains.map(({ listed }) => {
    const value = listed[rest % listed.length];
    rest = Math.floor(rest / listed.length);
    return value;
  });
}
