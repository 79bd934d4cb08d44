import { ProgramError } from "../errors.js";
import { showValue } from "../values/data.js";
import { Interner } from "../values/interner.js";
import {
  defineType,
  isType,
  sealType,
  type Type,
  type TypeForm,
  unknownType,
  type ValueOf,
} from "./type.js";

declare const built: unique symbol;

/** A type that also tells TypeScript how it was built, so that calls can infer their types. */
export interface BuiltType<Value, Kind, Parts> extends Type<Value> {
  readonly [built]: { readonly kind: Kind; readonly parts: Parts };
}

/** The type parameter `T`, `U` or `V`. Inside `run`, its values can only be passed on. */
export type Parameter<Name> = BuiltType<{ readonly [built]: Name }, "parameter", Name>;

/** Any number of ports of one type, or with `never`, of any types. */
export type Many<Item> = BuiltType<unknown, "many", Item>;

type Fields = Readonly<Record<string, Type>>;

/** The built-in types, and the ways to build more. Building a type twice gives the same one. */
export interface Types {
  readonly number: Type<number>;
  readonly boolean: Type<boolean>;
  readonly string: Type<string>;
  readonly bigint: Type<bigint>;
  /** An input of this type reads any value that may be copied. */
  readonly unknown: Type<unknown>;
  /** Arrays. */
  list<Item extends Type>(item: Item): BuiltType<ValueOf<Item>[], "list", Item>;
  /** Objects that have at least these fields. */
  record<Of extends Fields>(
    fields: Of,
  ): BuiltType<{ -readonly [K in keyof Of]: ValueOf<Of[K]> }, "record", Of>;
  /** A value or `undefined`. An op's input of such a type may be left out. */
  optional<Item extends Type>(item: Item): BuiltType<ValueOf<Item> | undefined, "optional", Item>;
  /** Type parameters, for an op that works on any type. Each call decides what they stand for. */
  readonly T: Parameter<"T">;
  readonly U: Parameter<"U">;
  readonly V: Parameter<"V">;
}

/** A name spells out the whole type, so this also bounds the work of checking one. */
const LONGEST_NAME = 2 ** 16;
/** How many types may be built one on another. */
export const DEEPEST_TYPE = 64;

const builtTypes = new Interner<Type>();
const depths = new WeakMap<Type, number>();

/** Builds a type from its parts. The same kind, parts and keys always give the same object. */
export function build(
  kind: TypeForm["kind"],
  parts: readonly Type[],
  keys: readonly string[] = [],
): Type {
  if (!parts.every((part) => isType(part) && part.form?.kind !== "many")) {
    throw new ProgramError("invalid-definition", `${kind} takes types, such as types.number.`);
  }
  return builtTypes.get(kind + JSON.stringify(keys), parts, () => {
    const label = (key: string): string => (/^\w+$/.test(key) ? key : JSON.stringify(key));
    const names = parts.map(({ name }, at) =>
      kind === "record" ? `${label(keys[at])}: ${name}` : name,
    );
    const name = kind === "parameter" ? keys[0] : `${kind}<${names.join(", ")}>`;
    const depth = 1 + parts.reduce((most, part) => Math.max(most, depths.get(part) ?? 0), 0);
    if (name.length > LONGEST_NAME || depth > DEEPEST_TYPE) {
      const message = `A type may nest ${DEEPEST_TYPE} deep and be spelled in ${LONGEST_NAME} characters, unlike ${showValue(name)}.`;
      throw new ProgramError("too-large", message);
    }
    const open = kind === "parameter" || kind === "many" || parts.some((part) => part.form?.open);
    const form: TypeForm = Object.freeze({ kind, parts: [...parts], keys: [...keys], open });
    const few = kind === "optional" ? parts[0].values : undefined;
    const type = sealType({
      name,
      singleUse: parts.some((part) => part.singleUse),
      cyclic: parts.some((part) => part.cyclic),
      is: (value) => fits(form, value),
      values: few && [...new Set([undefined, ...few])],
      form,
      faultOf: (value) => faultOf(form, value),
    });
    depths.set(type, depth);
    return type;
  });
}

function fits({ kind, parts, keys }: TypeForm, value: unknown): boolean {
  if (kind === "optional") return value === undefined || parts[0].is(value);
  if (kind === "list")
    return Array.isArray(value) && value.findIndex((item) => !parts[0].is(item)) < 0;
  if (kind !== "record") return true;
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  return parts.every((part, at) => part.is(Reflect.get(value, keys[at])));
}

function faultOf({ kind, parts, keys }: TypeForm, value: unknown): string | undefined {
  if (kind === "optional") return parts[0].faultOf?.(value);
  if (typeof value !== "object" || value === null || Array.isArray(value) !== (kind === "list"))
    return undefined;
  for (const [at, key] of Array.isArray(value) ? [...value.keys()].entries() : keys.entries()) {
    const [type, item] = [parts[kind === "list" ? 0 : at], Reflect.get(value, key)];
    if (type.is(item)) continue;
    return `${key}: ${type.faultOf?.(item) ?? `${showValue(item)} is not a ${type.name}`}`;
  }
  return undefined;
}

function primitive<Value>(name: string, values?: readonly Value[]): Type<Value> {
  return defineType({ name, is: (value) => typeof value === name, values });
}

/** The types that a file may name without being told of them. */
export const BUILT_IN_TYPES = {
  number: primitive<number>("number"),
  boolean: primitive("boolean", [false, true]),
  string: primitive<string>("string"),
  bigint: primitive<bigint>("bigint"),
  unknown: unknownType,
};

const builders = {
  list: (item: Type) => build("list", [item]),
  record: (fields: Fields) => build("record", Object.values(fields), Object.keys(fields)),
  optional: (item: Type) => build("optional", [item]),
  T: build("parameter", [], ["T"]),
  U: build("parameter", [], ["U"]),
  V: build("parameter", [], ["V"]),
};

/** The built-in types, and the ways to build more. Listing its values gives the plain types alone. */
export const types: Types = Object.freeze(
  Object.defineProperties(
    { ...BUILT_IN_TYPES },
    Object.fromEntries(Object.entries(builders).map(([name, value]) => [name, { value }])),
  ),
) as Types;

/**
 * Among an op's inputs or outputs, any number of ports of one type. Without a type they may each
 * have their own, and every `many()` of that op then stands for the same list of types.
 */
export function many<Item extends Type = never>(item?: Item): Many<Item> {
  return build("many", item === undefined ? [] : [item]) as Many<Item>;
}
