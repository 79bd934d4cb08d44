import type { JsonPath } from "../text/json.js";
import { showValue } from "../values/data.js";
import { DEEPEST_VALUE, isRecord } from "./format.js";

/** Why a value cannot be written or read, and where inside it the fault lies. */
export class ValueFault extends Error {
  constructor(
    readonly code: "invalid" | "unsupported" | "too-large",
    reason: string,
    readonly path: JsonPath,
  ) {
    super(reason);
  }
}

type TypedArray = { [index: number]: unknown } & Iterable<unknown>;
type TypedArrayClass = { new (length: number): TypedArray; readonly name: string };

const TYPED_ARRAYS = new Map<unknown, TypedArrayClass>(
  [
    ...[Int8Array, Int16Array, Int32Array, BigInt64Array, Float32Array, Float64Array],
    ...[Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array, BigUint64Array],
  ].map((kind) => [kind.name, kind]),
);

/** The values that are a tag alone. */
const CONSTANTS = new Map<unknown, unknown>([
  ["undefined", undefined],
  ["NaN", Number.NaN],
  ["Infinity", Number.POSITIVE_INFINITY],
  ["-Infinity", Number.NEGATIVE_INFINITY],
  ["-0", -0],
]);

function tooDeep(path: JsonPath): ValueFault {
  const reason = `it nests more than ${DEEPEST_VALUE} levels deep, or contains itself`;
  return new ValueFault("too-large", reason, path);
}

/** A value as JSON text. What JSON lacks becomes an object whose `$` field names the kind. */
export function writeValue(value: unknown, depth = 0): string {
  if (depth > DEEPEST_VALUE) throw tooDeep([]);
  if (typeof value === "string" || typeof value === "boolean" || value === null) {
    return JSON.stringify(value);
  }
  if (typeof value === "number" || value === undefined) {
    const isPlain = Number.isFinite(value) && !Object.is(value, -0);
    return isPlain ? String(value) : `{"$": "${showValue(value)}"}`;
  }
  if (typeof value === "bigint") return tagged("bigint", `"${value}"`);
  if (typeof value !== "object") throw unsavable(showValue(value));
  if (Object.getOwnPropertySymbols(value).length > 0) throw unsavable("a symbol as a key");
  return Array.isArray(value) ? writeList(value, depth) : writeObject(value, depth);
}

function writeList(list: readonly unknown[], depth: number): string {
  const keys = Object.keys(list);
  if (keys.length !== list.length || keys.some((key, index) => key !== String(index))) {
    throw unsavable("a list with holes or named fields");
  }
  return `[${list.map((item) => writeValue(item, depth + 1)).join(", ")}]`;
}

function writeObject(object: object, depth: number): string {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === Object.prototype || prototype === null) {
    const fields = Object.entries(object).map(
      ([key, item]) => `${JSON.stringify(key)}: ${writeValue(item, depth + 1)}`,
    );
    const text = `{${fields.join(", ")}}`;
    if (prototype === null) return tagged("dictionary", text);
    return Object.hasOwn(object, "$") ? tagged("object", text) : text;
  }
  const name = prototype.constructor?.name;
  if (!TYPED_ARRAYS.has(name)) throw unsavable(`an instance of ${name || "a class"}`);
  const items = Array.from(object as TypedArray, (item) => writeValue(item, depth + 1));
  return tagged(name, `[${items.join(", ")}]`);
}

function tagged(tag: string, text: string): string {
  return `{"$": "${tag}", "value": ${text}}`;
}

function unsavable(what: string): ValueFault {
  return new ValueFault("unsupported", `a file cannot hold ${what}`, []);
}

/** The value that parsed JSON stands for: the inverse of `writeValue`. */
export function readValue(json: unknown, path: JsonPath, depth = 0): unknown {
  if (depth > DEEPEST_VALUE) throw tooDeep(path);
  if (Array.isArray(json)) {
    return json.map((item, index) => readValue(item, [...path, index], depth + 1));
  }
  if (!isRecord(json)) return json;
  return Object.hasOwn(json, "$") ? readTagged(json, path, depth) : readFields(json, path, depth);
}

function readFields(json: Record<string, unknown>, path: JsonPath, depth: number): object {
  return Object.fromEntries(
    Object.entries(json).map(([key, item]) => [key, readValue(item, [...path, key], depth + 1)]),
  );
}

function readTagged(json: Record<string, unknown>, path: JsonPath, depth: number): unknown {
  const { $: tag, value } = json;
  const inner = [...path, "value"];
  const kind = TYPED_ARRAYS.get(tag);
  const malformed = (wanted: string): ValueFault =>
    new ValueFault("invalid", `the tag ${showValue(tag)} takes ${wanted}`, path);
  const fields = Object.keys(json).length;
  if (CONSTANTS.has(tag)) {
    if (fields !== 1) throw malformed("no other field");
    return CONSTANTS.get(tag);
  }
  if (tag === "bigint") {
    if (fields === 2 && typeof value === "string" && /^-?\d+$/.test(value)) return BigInt(value);
    throw malformed('only a "value" that is a string of digits');
  }
  if (tag === "object" || tag === "dictionary") {
    if (fields !== 2 || !isRecord(value)) throw malformed('only a "value" that is an object');
    const object = readFields(value, inner, depth);
    return tag === "object" ? object : Object.setPrototypeOf(object, null);
  }
  if (kind === undefined) {
    throw new ValueFault("unsupported", `the tag ${showValue(tag)} is unknown`, [...path, "$"]);
  }
  if (fields !== 2 || !Array.isArray(value)) throw malformed('only a "value" that is a list');
  return toTypedArray(kind, readValue(value, inner, depth) as unknown[], inner);
}

function toTypedArray(kind: TypedArrayClass, items: unknown[], path: JsonPath): TypedArray {
  const array = new kind(items.length);
  const rounds = kind.name.startsWith("Float");
  for (const [index, item] of items.entries()) {
    if (typeof item === typeof array[index]) {
      array[index] = item;
      if (rounds || array[index] === item) continue;
    }
    const reason = `${showValue(item)} does not fit in ${kind.name}`;
    throw new ValueFault("invalid", reason, [...path, index]);
  }
  return array;
}
