import {
  type BitGroup,
  groupBits,
  type Program,
  sameValue,
  showValue,
  type Terminal,
  type Type,
  types,
  unpackBits,
} from "portloom/program";

/** One input or output, or the bits `a[0]`, `a[1]`, ... taken as the integer `a`. */
export interface Field extends BitGroup {
  /** A switch, a list of `choices`, or text to type. */
  readonly kind: "boolean" | "choice" | "bus" | "number" | "text";
  readonly choices?: readonly string[];
  /** The terminal of each of its `bits`. */
  readonly parts: readonly { readonly terminal: Terminal }[];
}

const LONGEST_JSON = 1000;
const INTEGER = /^([+-]?\d+|0x[\da-f]+|0b[01]+)$/i;

/** A field for each bus and each other terminal, in order of first appearance. */
export function fieldsOf(terminals: readonly Terminal[], metadata?: Program["metadata"]): Field[] {
  return groupBits(terminals, metadata).map((group) => {
    const parts = group.bits.map(({ position }) => ({ terminal: terminals[position] }));
    const { type } = parts[0].terminal;
    const kind = group.bus ? "bus" : kindOf(type);
    const choices = kind === "choice" ? type.values?.map(textOf) : undefined;
    return { ...group, kind, choices, parts };
  });
}

/** The first field of each name. */
export function fieldsByName(fields: readonly Field[]): Map<string, Field> {
  return new Map(fields.toReversed().map((field) => [field.name, field]));
}

function kindOf(type: Type): Field["kind"] {
  if (type === types.boolean) return "boolean";
  if (type.values !== undefined) return "choice";
  return type === types.number || type === types.bigint ? "number" : "text";
}

/** A value as a person would type it. Bits are 0 and 1. */
export function textOf(value: unknown): string {
  if (typeof value === "boolean") return value ? "1" : "0";
  return typeof value === "string" || typeof value === "bigint" ? String(value) : showValue(value);
}

/** `textOf`, but a list or a record is whole and in JSON where that holds it, so that it can be edited. */
export function typedText(value: unknown): string {
  if (typeof value !== "object") return textOf(value);
  try {
    const json = JSON.stringify(value);
    return json.length <= LONGEST_JSON && sameValue(JSON.parse(json), value) ? json : textOf(value);
  } catch {
    return textOf(value);
  }
}

/** The value of each part of a field, or why the text does not suit it. */
export function parseField(field: Field, text: string): unknown[] | string {
  const { kind, parts, signed } = field;
  const word = text.trim();
  const integer = INTEGER.test(word) ? BigInt(word) : undefined;
  if (kind === "bus") {
    const bits = integer === undefined ? undefined : unpackBits(field, integer);
    if (Array.isArray(bits)) return bits;
    return `Give an integer${signed ? "" : " from 0"} that fits its ${parts.length} bit(s).`;
  }
  const { type } = parts[0].terminal;
  if (type.form?.kind === "optional" && (word === "" || word === "undefined")) return [undefined];
  const isNumber = word === "NaN" || (word !== "" && !Number.isNaN(Number(word)));
  const readings = [
    type.values?.find((value) => textOf(value) === text),
    isNumber ? Number(word) : undefined,
    integer,
    type === types.string ? text : jsonValue(text),
    text,
  ];
  const value = readings.find((reading) => reading !== undefined && type.is(reading));
  return value === undefined ? `Give a value of the type ${type.name}.` : [value];
}

function jsonValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
