import { checkCopy, markCopy } from "portloom/core";
import { ProgramError } from "../errors.js";

/** The type of a port or of node data. Two types are the same only if they are one object. */
export interface Type<Value = unknown> {
  readonly name: string;
  /** Whether a value must have exactly one reader, like a qubit, rather than any number. */
  readonly singleUse: boolean;
  /** Checks the values that come from outside: inputs, node data and files. */
  readonly is: (value: unknown) => value is Value;
  /** Every value, if there are few. Rules over such types can be checked exhaustively. */
  readonly values: readonly Value[] | undefined;
}

/** What `defineType` takes. Without `is` or `values`, every value is accepted. */
export interface TypeDefinition<Value> {
  readonly name: string;
  readonly singleUse?: boolean;
  /** A type guard also tells TypeScript the type of the values. */
  readonly is?: ((value: unknown) => value is Value) | ((value: unknown) => boolean);
  readonly values?: readonly Value[];
}

/** The values of a type, or of each type in a tuple or record. */
export type ValueOf<T> =
  T extends Type<infer Value> ? Value : { -readonly [K in keyof T]: ValueOf<T[K]> };

/** Makes a type for ports or node data. */
export function defineType<Value>(definition: TypeDefinition<Value>): Type<Value> {
  const { name, singleUse = false, values } = definition;
  if (typeof name !== "string" || name === "") {
    throw new ProgramError("invalid-definition", "A type needs a name.");
  }
  const is = definition.is ?? ((value: unknown) => values?.includes(value as Value) ?? true);
  return Object.freeze(markCopy({ name, singleUse, is: is as Type<Value>["is"], values }));
}

function primitive<Value>(name: string, values?: readonly Value[]): Type<Value> {
  return defineType({ name, is: (value) => typeof value === name, values });
}

/** The built-in types. An `unknown` input reads any value that may be copied. */
export const types: {
  readonly number: Type<number>;
  readonly boolean: Type<boolean>;
  readonly string: Type<string>;
  readonly bigint: Type<bigint>;
  readonly unknown: Type<unknown>;
} = Object.freeze({
  number: primitive<number>("number"),
  boolean: primitive("boolean", [false, true]),
  string: primitive<string>("string"),
  bigint: primitive<bigint>("bigint"),
  unknown: defineType({ name: "unknown" }),
});

/** Whether an input of one type may read an output of another. */
export function accepts(input: Type, output: Type): boolean {
  return input === output || (input === types.unknown && !output.singleUse);
}

/** Whether a value from an unchecked caller can serve as a type. Throws if it is another copy's. */
export function isType(value: unknown): value is Type {
  checkCopy(value);
  return typeof (value as Type | undefined)?.is === "function";
}
