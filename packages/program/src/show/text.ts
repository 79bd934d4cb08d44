// Names and data as they stand in a listing.
import { showValue } from "../values/data.js";

/** The key of the method that `console.log` calls to show an object. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

const PLAIN_NAME = /^(?!_$)[\p{L}_$][\p{L}\p{N}_$.:<>[\]-]*$/u;
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;
/** A snapshot should notice a change in any ordinary data, and yet not hold a whole tensor. */
const LONGEST_DATA = 1000;

/** Has `console.log` show an object as one line. */
export function showAs<Value extends object>(value: Value, show: (this: Value) => string): Value {
  return Object.defineProperty(value, INSPECT, { value: show });
}

/** Escapes whatever could end a line, move the cursor or change the direction of the text. */
export function oneLine(text: string): string {
  return text.replace(UNPRINTABLE, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

/** A name as it is, or in quotes if it could be taken for anything else. */
export function showName(name: string): string {
  return PLAIN_NAME.test(name) ? name : oneLine(JSON.stringify(name));
}

/** Text cut to a length. */
export function cut(text: string, longest: number): string {
  return text.length > longest ? `${text.slice(0, longest - 3)}...` : text;
}

/** Node data, at more length and depth than a message has room for. */
export function showData(data: unknown): string {
  return oneLine(cut(literal(data, LONGEST_DATA), LONGEST_DATA));
}

/** Each level uses up room, so a value that contains itself comes to an end too. */
function literal(value: unknown, room: number): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_DATA));
  if (typeof value !== "object" || value === null) return showValue(value);
  if (value instanceof Date) return `Date(${value.toJSON()})`;
  if (value instanceof RegExp) return String(value);
  const isList = Symbol.iterator in value;
  const kind = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
  let text = (kind === "Object" || kind === "Array" ? "" : `${kind} `) + (isList ? "[" : "{");
  const isStored = [Array, Map, Set].some((type) => value instanceof type);
  // Any other iterable might be used up by a look at it.
  if (isList && !isStored && !ArrayBuffer.isView(value)) return showValue(value);
  let separator = isList ? "" : " ";
  for (const item of isList ? (value as Iterable<unknown>) : Object.keys(value)) {
    if (text.length > room) break;
    const field = isList ? { value: item } : Object.getOwnPropertyDescriptor(value, item as string);
    text += separator + (isList ? "" : `${showName(item as string)}: `);
    text += field && "value" in field ? literal(field.value, room - text.length) : "a getter";
    separator = ", ";
  }
  return text + (isList ? "]" : separator === " " ? "}" : " }");
}
