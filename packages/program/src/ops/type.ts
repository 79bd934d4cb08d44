import { checkCopy, markCopy } from "portloom/core";
import { ProgramError } from "../errors.js";
import { logType } from "../show/parts.js";
import { showAs } from "../show/text.js";
import { showValue } from "../values/data.js";

/** The type of a port or of node data. Two types are the same only if they are one object. */
export interface Type<Value = unknown> {
  readonly name: string;
  /** Whether a value must have exactly one reader, like a qubit, rather than any number. */
  readonly singleUse: boolean;
  /** Whether links into inputs of this type may form loops, as in an interaction net. */
  readonly cyclic?: boolean;
  /** Checks the values that come from outside: inputs, node data and files. */
  readonly is: (value: unknown) => value is Value;
  /** Every value, if there are few. Rules over such types can be checked exhaustively. */
  readonly values: readonly Value[] | undefined;
  /** What it is made of, unless `defineType` made it. */
  readonly form?: TypeForm;
  /** Says what is wrong with a value that `is` refuses, if there is more to say than that. */
  readonly faultOf?: (value: unknown) => string | undefined;
  /** The schema that it was defined by, if any. */
  readonly schema?: Schema<unknown>;
  abridge?(value: Value): Value;
}

/** How a type was built. "parameter" and "many" occur only in the definitions of op families. */
export interface TypeForm {
  readonly kind: "list" | "optional" | "record" | "parameter" | "many";
  readonly parts: readonly Type[];
  /** For a record, the name of each part. */
  readonly keys: readonly string[];
  /** Whether a parameter or a `many` occurs in it, at any depth. */
  readonly open: boolean;
}

/** The part of the Standard Schema interface, version 1, that a type needs. */
export interface Schema<Value> {
  readonly "~standard": {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly types?: { readonly input: Value } | undefined;
  };
}

interface SchemaResult {
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
}

/** What `defineType` takes. Without `is`, `schema` or `values`, every value is accepted. */
export interface TypeDefinition<Value> {
  readonly name: string;
  readonly singleUse?: boolean;
  readonly cyclic?: boolean;
  /** A type guard also tells TypeScript the type of the values. */
  readonly is?: ((value: unknown) => value is Value) | ((value: unknown) => boolean);
  /** In place of `is`, a Standard Schema, as from zod or valibot. It checks and never converts. */
  readonly schema?: Schema<Value>;
  readonly values?: readonly Value[];
  /** For node data that can be large, such as weights: a short form for a saved trace or the viewer. */
  abridge?(value: NoInfer<Value>): NoInfer<Value>;
}

/** The values of a type, or of each type in a tuple or record. */
export type ValueOf<T> =
  T extends Type<infer Value> ? Value : { -readonly [K in keyof T]: ValueOf<T[K]> };

/** Makes a type for ports or node data. */
export function defineType<Value>(definition: TypeDefinition<Value>): Type<Value> {
  const { name, singleUse = false, cyclic = false, values, schema, abridge } = definition;
  if (typeof name !== "string" || name === "") {
    throw new ProgramError("invalid-definition", "A type needs a name.");
  }
  const faultOf = schema === undefined ? undefined : schemaCheck(definition);
  const is =
    definition.is ??
    (faultOf && ((value: unknown) => faultOf(value) === undefined)) ??
    isAmong(values);
  return sealType({ name, singleUse, cyclic, is, values, faultOf, schema, abridge });
}

function isAmong(values: readonly unknown[] | undefined): (value: unknown) => boolean {
  if (values === undefined) return () => true;
  const known = new Set(values);
  // The list may have grown since.
  return (value) => known.has(value) || values.includes(value);
}

/** Finishes a type. All have the same fields, which keeps reading them fast. */
export function sealType<Value>(
  type: Omit<Type, "is"> & { readonly is: (value: unknown) => boolean },
): Type<Value> {
  const { name, singleUse, cyclic, is, values, form, faultOf, schema, abridge } = type;
  const fields = { name, singleUse, cyclic, is, values, form, faultOf, schema, abridge };
  return Object.freeze(markCopy(showAs(fields, logType))) as Type<Value>;
}

function schemaCheck({ name, is, schema }: TypeDefinition<unknown>): Type["faultOf"] {
  const refusal = (fault: string): ProgramError =>
    new ProgramError("invalid-definition", `The type ${JSON.stringify(name)} ${fault}.`);
  const standard = schema?.["~standard"];
  if (typeof standard?.validate !== "function" || is !== undefined) {
    throw refusal("needs a Standard Schema as its schema, and then no `is`");
  }
  return (value) => {
    const result = standard.validate(value);
    if (result instanceof Promise) {
      result.catch(() => undefined);
      throw refusal("has an asynchronous schema, and values are checked at once");
    }
    if (result.issues === undefined) return undefined;
    const { message = "it is invalid", path = [] } = result.issues.at(0) ?? {};
    const keys = path.map((step) => String(typeof step === "object" ? step.key : step));
    return keys.length === 0 ? message : `${keys.join(".")}: ${message}`;
  };
}

/** The type whose inputs read any value that may be copied. */
export const unknownType: Type = defineType({ name: "unknown" });

/**
 * Whether an input of one type may read an output of another: the same type, or one whose values
 * are all its own, such as a `number` for an `optional<number>` or a record with further fields.
 */
export function accepts(input: Type, output: Type): boolean {
  return input === output || acceptsOther(input, output);
}

function acceptsOther(input: Type, output: Type): boolean {
  const [wanted, given] = [input.form, output.form];
  if (input === unknownType) return !output.singleUse;
  if (isUndecided(input) || isUndecided(output)) return true;
  if (wanted === undefined || (input.singleUse !== output.singleUse && !wanted.open)) return false;
  if (wanted.kind === "optional") {
    return accepts(wanted.parts[0], given?.kind === "optional" ? given.parts[0] : output);
  }
  if (wanted.kind !== given?.kind) return false;
  const parts = partsLike(wanted, given);
  return parts.every((part, at) => part !== undefined && accepts(wanted.parts[at], part));
}

/** The parts of one form that correspond to those of another: for records, by name. */
export function partsLike(model: TypeForm, form: TypeForm): readonly (Type | undefined)[] {
  if (model.kind !== "record") return form.parts;
  const byKey = new Map(form.keys.map((key, at) => [key, form.parts[at]]));
  return model.keys.map((key) => byKey.get(key));
}

/** In a rule's pattern, a wire may have such a type until it is matched. */
function isUndecided({ form }: Type): boolean {
  return form?.kind === "parameter" || form?.kind === "many";
}

/** Ends a message that a value is not of a type: the value, and what is wrong with it. */
export function showMisfit(type: Type | undefined, value: unknown): string {
  const fault = type?.faultOf?.(value);
  return fault === undefined ? showValue(value) : `${showValue(value)} (${fault})`;
}

/** Whether a value from an unchecked caller can serve as a type. Throws if it is another copy's. */
export function isType(value: unknown): value is Type {
  checkCopy(value);
  return typeof (value as Type | undefined)?.is === "function";
}
