// Values for a type that a Standard Schema checks.
import type { Arbitrary } from "fast-check";
import type { Type } from "portloom/program";
import { fc } from "../fast-check.js";

/** The keywords of JSON Schema 2020-12 that steer generation. The type's own check sees to the rest. */
interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly pattern?: string;
  readonly format?: string;
  readonly items?: JsonSchema;
  readonly prefixItems?: readonly JsonSchema[];
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: JsonSchema | boolean;
}

/** What a library adds to a schema if it implements Standard JSON Schema. */
interface Described {
  readonly jsonSchema?: { input(options: { target: string }): JsonSchema };
}

/** Filtering would stall on a source that seldom fits, so each is tried out first. */
const TRIAL = { values: 200, leastFitting: 10 };
/** How many items a list may have beyond its minimum length. */
export const MOST_ITEMS = 6;

/** Values from the schema's own description, or else plain ones that happen to fit, if enough do. */
export function valuesOfSchema(type: Type): Arbitrary<unknown> | undefined {
  const fitting = (sources: readonly Arbitrary<unknown>[]): Arbitrary<unknown>[] =>
    sources.filter((source) => {
      const tried = fc.sample(source, { seed: 0, numRuns: TRIAL.values });
      return tried.filter((value) => type.is(value)).length >= TRIAL.leastFitting;
    });
  const sources = fitting(described(type));
  if (sources.length === 0) sources.push(...fitting(plainValues()));
  return sources.length === 0 ? undefined : fc.oneof(...sources).filter((value) => type.is(value));
}

function described({ schema }: Type): Arbitrary<unknown>[] {
  try {
    const { jsonSchema } = (schema?.["~standard"] ?? {}) as Described;
    return jsonSchema === undefined
      ? []
      : [valuesOf(jsonSchema.input({ target: "draft-2020-12" }))];
  } catch {
    // The schema has a part that JSON lacks, or bounds or a pattern that fast-check refuses.
    return [];
  }
}

function plainValues(): Arbitrary<unknown>[] {
  const single = [
    ...["integer", "number", "string", "boolean"].map((type) => valuesOf({ type })),
    fc.integer({ min: 0, max: 100 }),
    fc.bigInt(),
  ];
  // An empty list would fit every schema of lists, whatever its items.
  const lists = single.map((item) =>
    fc.array<unknown>(item, { minLength: 1, maxLength: MOST_ITEMS }),
  );
  return [...single, ...lists];
}

function valuesOf(schema: JsonSchema): Arbitrary<unknown> {
  const { type, anyOf = schema.oneOf, minLength, maxLength, pattern } = schema;
  if (schema.const !== undefined) return fc.constant(schema.const);
  if (schema.enum !== undefined) return fc.constantFrom(...schema.enum);
  if (anyOf !== undefined) return fc.oneof(...anyOf.map(valuesOf));
  if (typeof type === "object")
    return fc.oneof(...type.map((one) => valuesOf({ ...schema, type: one })));
  switch (type) {
    case "null":
      return fc.constant(null);
    case "boolean":
      return fc.boolean();
    case "integer":
    case "number":
      return numbersOf(schema);
    case "string":
      if (schema.format === "email" && !pattern) return fc.emailAddress();
      return pattern ? fc.stringMatching(new RegExp(pattern)) : fc.string({ minLength, maxLength });
    case "array":
      return listsOf(schema);
    case "object":
      return objectsOf(schema);
    default:
      return fc.jsonValue({ maxDepth: 1 });
  }
}

function numbersOf(schema: JsonSchema): Arbitrary<number> {
  const min = schema.minimum ?? schema.exclusiveMinimum ?? Number.MIN_SAFE_INTEGER;
  const max = schema.maximum ?? schema.exclusiveMaximum ?? Number.MAX_SAFE_INTEGER;
  const [least, most] = [Math.ceil(min), Math.floor(max)];
  const fractions = schema.type === "number" ? [fc.double({ min, max, noNaN: true })] : [];
  if (least > most) return fc.oneof(...fractions);
  const simplest = Math.min(Math.max(0, least), most);
  const small = fc.integer({
    min: Math.max(least, simplest - 16),
    max: Math.min(most, simplest + 16),
  });
  return fc.oneof(
    { arbitrary: small, weight: 2 },
    fc.integer({ min: least, max: most }),
    ...fractions,
  );
}

function listsOf({
  prefixItems,
  items = {},
  minItems = 0,
  maxItems,
}: JsonSchema): Arbitrary<unknown> {
  if (prefixItems !== undefined) return fc.tuple(...prefixItems.map(valuesOf));
  const maxLength = Math.min(maxItems ?? Number.POSITIVE_INFINITY, minItems + MOST_ITEMS);
  return fc.array(valuesOf(items), { minLength: minItems, maxLength });
}

function objectsOf({
  properties,
  required = [],
  additionalProperties,
}: JsonSchema): Arbitrary<unknown> {
  if (properties === undefined && typeof additionalProperties === "object") {
    const options = { maxKeys: MOST_ITEMS, noNullPrototype: true };
    return fc.dictionary(fc.string(), valuesOf(additionalProperties), options);
  }
  const fields = Object.entries(properties ?? {}).map(([key, field]) => [key, valuesOf(field)]);
  return fc.record<Record<string, unknown>, string>(Object.fromEntries(fields), {
    requiredKeys: [...required],
    noNullPrototype: true,
  });
}
