import type { Arbitrary } from "fast-check";
import { type Program, type Type, type TypeForm, types, type Values } from "portloom/program";
import { TestingError } from "../errors.js";
import { fc } from "../fast-check.js";
import { MOST_ITEMS, valuesOfSchema } from "./schemas.js";

/** Where the values of some types come from: `[[angle, fc.double({ min: -7, max: 7 })]]`. */
export type Arbitraries = ReadonlyMap<Type, Arbitrary<unknown>> | readonly TypeAndValues[];
export type ArbitraryMap = ReadonlyMap<Type, Arbitrary<unknown>>;
type TypeAndValues = readonly [Type, Arbitrary<unknown>];

/** The values to try for one type. */
export interface Domain {
  readonly arbitrary: Arbitrary<unknown>;
  /** Values to try before any sampling, simplest first. */
  readonly listed: readonly unknown[];
  /** Whether `listed` has every value. */
  readonly complete: boolean;
}

function open(listed: readonly unknown[], ...others: Arbitrary<unknown>[]): Domain {
  const common = { arbitrary: fc.constantFrom(...listed), weight: others.length };
  const arbitrary = fc.oneof({ withCrossShrink: true }, common, ...others);
  return { arbitrary, listed, complete: false };
}

const { NaN: NOT_A_NUMBER, POSITIVE_INFINITY, NEGATIVE_INFINITY, MAX_VALUE, MIN_VALUE } = Number;
const ORDINARY = [0, 1, -1, 2, 3, 0.1];
const EDGES = [-0, NOT_A_NUMBER, POSITIVE_INFINITY, NEGATIVE_INFINITY, MAX_VALUE, MIN_VALUE];
const small = fc.integer({ min: -16, max: 16 });

const builtIn = new Map<Type, Domain>([
  [types.number, open([...ORDINARY, ...EDGES], small, fc.double())],
  [types.bigint, open([0n, 1n, -1n, 2n, 3n, 2n ** 64n], small.map(BigInt), fc.bigInt())],
  [types.string, open(["", "a", "b", "A", " ", "0"], fc.string(), fc.string({ unit: "binary" }))],
  [types.unknown, open([0, 1, "", "a", false, true, null, ...EDGES], fc.jsonValue())],
]);

const WIDEST_TUPLE = 10_000;

const ofSchemas = new WeakMap<Type, Arbitrary<unknown> | undefined>();

/** The user's arbitrary comes first, then the type's parts, its own list of values, or its schema. */
export function domainOf(type: Type, arbitraries: ArbitraryMap): Domain {
  const given = arbitraries.get(type);
  if (given !== undefined) return { arbitrary: given, listed: [], complete: false };
  const { values, form, schema } = type;
  if (form !== undefined)
    return built(
      form,
      form.parts.map((part) => domainOf(part, arbitraries)),
    );
  if (values !== undefined && values.length > 0) {
    const arbitrary = fc.nat(values.length - 1).map((index) => values[index]);
    return { arbitrary, listed: values, complete: true };
  }
  const domain = builtIn.get(type);
  if (domain !== undefined) return domain;
  if (schema !== undefined && !ofSchemas.has(type)) ofSchemas.set(type, valuesOfSchema(type));
  const arbitrary = ofSchemas.get(type);
  if (arbitrary !== undefined) return { arbitrary, listed: [], complete: false };
  const why =
    schema === undefined ? "" : ", since its schema accepts too few of those that were tried";
  throw new TestingError(
    "missing-arbitrary",
    `No values are known for the type ${JSON.stringify(type.name)}${why}. ` +
      "Give the type `values`, or pass `arbitraries: [[type, arbitrary]]`.",
  );
}

/** The domain of each of some types. */
export function domainsOf(wanted: readonly Type[], arbitraries: Arbitraries | undefined): Domain[] {
  const given = new Map(arbitraries);
  return wanted.map((type) => domainOf(type, given));
}

/** Rows with a value of each domain. A wide row is made in parts, as a call takes only so many arguments. */
export function rowsOf(domains: readonly Domain[]): Arbitrary<unknown[]> {
  const part = (start: number): Arbitrary<unknown[]> =>
    fc.tuple(...domains.slice(start, start + WIDEST_TUPLE).map(({ arbitrary }) => arbitrary));
  if (domains.length <= WIDEST_TUPLE) return part(0);
  const length = Math.ceil(domains.length / WIDEST_TUPLE);
  const parts = Array.from({ length }, (_, at) => part(at * WIDEST_TUPLE));
  return fc.tuple(...parts).map((rows) => rows.flat());
}

/** Whether values are known for a type. */
export function hasDomain(type: Type, arbitraries: ArbitraryMap): boolean {
  try {
    return domainOf(type, arbitraries) !== undefined;
  } catch (error) {
    if (error instanceof TestingError) return false;
    throw error;
  }
}

function built({ kind, keys }: TypeForm, parts: readonly Domain[]): Domain {
  if (kind === "record") {
    const recordOf = (row: readonly unknown[]): Values =>
      valuesFrom(keys.map((key, at) => [key, row[at]]));
    const arbitrary = rowsOf(parts).map(recordOf);
    // A record may have further fields, so no list of records is complete.
    return { arbitrary, listed: [], complete: false };
  }
  const [{ arbitrary, listed, complete }] = parts;
  if (kind === "optional") {
    return {
      arbitrary: fc.option(arbitrary, { nil: undefined }),
      listed: [undefined, ...listed],
      complete,
    };
  }
  const short = [1, 2, 3]
    .filter((length) => length <= listed.length)
    .map((length) => listed.slice(0, length));
  return {
    arbitrary: fc.array(arbitrary, { maxLength: MOST_ITEMS }),
    listed: [[], ...short],
    complete: false,
  };
}

/** Like `Object.fromEntries`, which in V8 copies the object again and again up to a thousand keys. */
export function valuesFrom(entries: readonly (readonly [string, unknown])[]): Values {
  const values: Values = Object.create(null);
  for (const [name, value] of entries) values[name] = value;
  return Object.setPrototypeOf(values, Object.prototype);
}

/** A value for each of a program's inputs, by name. */
export function named(program: Program, row: readonly unknown[]): Values {
  return valuesFrom(program.inputs.map(({ name }, index) => [name, row[index]]));
}

/** Random inputs for a program, as `evaluate` takes them. Edge values are frequent. */
export function arbitraryInputs<Inputs extends Values>(
  program: Program<Inputs>,
  options: { readonly arbitraries?: Arbitraries } = {},
): Arbitrary<Inputs> {
  const domains = domainsOf(
    program.inputs.map(({ type }) => type),
    options.arbitraries,
  );
  return rowsOf(domains).map((row) => named(program, row) as Inputs);
}
