// Values as text. What `valueText` prints, `parseValue` reads back.
import { showValue, type Type, types } from "portloom/program";
import { TableError } from "../errors.js";

const NUMBER = /^(NaN|[+-]?(Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?))$/;
const INTEGER = /^([+-]?\d+|0x[\da-f]+|0b[01]+)$/i;
const BOOLEANS: ReadonlyMap<string, boolean> = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);
/** Words that are read only for an input of type boolean or number, since for any other they may be text. */
const BOOLEAN_WORDS = /^(?:(yes|y|t|on|1\.0+)|no|n|f|off|0\.0+)$/i;
const NUMBER_WORDS = /^(?:([+-]?)inf(?:inity)?|nan)$/i;
const NOTHING = /^(null|undefined)?$/;
const SCIENTIFIC = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,5}))?$/i;

/** A value as a person would type it. */
export function valueText(value: unknown): string {
  if (Object.is(value, -0)) return "-0";
  // `String` gives the same text, but V8 caches it in the old generation, where a long table's would pile up.
  if (Number.isFinite(value)) return JSON.stringify(value);
  return typeof value === "object" ? toJson(value) : String(value);
}

/** JSON in which bigints, `NaN`, infinities and `-0` are strings, as it has no numbers for them. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_key, item) => {
    const special = typeof item === "number" && (!Number.isFinite(item) || Object.is(item, -0));
    return special || typeof item === "bigint" ? valueText(item) : item;
  });
}

/** The value of an input, from the text after `--set NAME=`. */
export function parseValue(name: string, type: Type, text: string): unknown {
  if (type.form?.kind === "optional") {
    const [item] = type.form.parts;
    return item !== types.string && NOTHING.test(text.trim())
      ? undefined
      : parseValue(name, item, text);
  }
  const value = readingOf(type, text);
  if (value !== undefined) return value;
  const expected = type === types.bigint ? "an integer" : `a ${type.name}`;
  const json = jsonValue(text);
  const fault =
    json === undefined ? type.form && "write it as JSON" : type.faultOf?.(revived(type, json));
  const message = `The input ${JSON.stringify(name)} takes ${expected}, not ${showValue(text)}${fault ? ` (${fault})` : ""}.`;
  throw new TableError(message);
}

/** The likeliest meaning of a text among those that a type accepts. */
export function readingOf(type: Type, text: string): unknown {
  const word = text.trim();
  const fits = (reading: unknown): boolean => reading !== undefined && type.is(reading);
  const readings = [
    type.values && spellingsOf(type.values).get(text),
    NUMBER.test(word) ? Number(word) : undefined,
    INTEGER.test(word) ? BigInt(word) : undefined,
    BOOLEANS.get(word.toLowerCase()),
    type === types.string ? text : revived(type, jsonValue(text)),
    text,
  ];
  const at = readings.findIndex(fits);
  if (at >= 0) return readings[at];
  const isExact = INTEGER.test(word) && Number.isSafeInteger(Number(word));
  return [lenientReading(type, word), isExact ? Number(word) : undefined].find(fits);
}

const spellings = new WeakMap<readonly unknown[], Map<string, unknown>>();

/** A type's listed values by their text. Of two with one text, the first counts. */
function spellingsOf(values: readonly unknown[]): Map<string, unknown> {
  const known =
    spellings.get(values) ?? new Map(values.toReversed().map((value) => [valueText(value), value]));
  spellings.set(values, known);
  return known;
}

/** Restores the parts of a list or a record that `toJson` wrote as strings or null, such as bigints. */
export function revived({ form }: Type, json: unknown): unknown {
  const part = (type: Type, item: unknown): unknown => {
    if (type.form?.kind === "optional")
      return item === null || item === undefined ? undefined : part(type.form.parts[0], item);
    if (type.form !== undefined) return revived(type, item);
    const isText = typeof item === "string" || Number.isSafeInteger(item);
    return isText && !type.is(item) ? (readingOf(type, String(item)) ?? item) : item;
  };
  if (form?.kind === "list" && Array.isArray(json))
    return json.map((item) => part(form.parts[0], item));
  if (form?.kind !== "record" || typeof json !== "object" || !json || Array.isArray(json))
    return json;
  const typeOf = new Map(form.keys.map((key, at) => [key, form.parts[at]]));
  return Object.fromEntries(
    Object.entries(json).map(([key, item]) => [key, part(typeOf.get(key) ?? types.unknown, item)]),
  );
}

/** The spellings of spreadsheets and other languages: `yes`, `inf`, or `3E+00` for an integer. */
function lenientReading(type: Type, word: string): unknown {
  if (type === types.boolean) {
    const match = BOOLEAN_WORDS.exec(word);
    return match === null ? undefined : match[1] !== undefined;
  }
  if (type !== types.number) return exactInteger(word);
  const match = NUMBER_WORDS.exec(word);
  if (match === null) return undefined;
  return match[1] === undefined ? Number.NaN : Number(`${match[1]}Infinity`);
}

/** The integer that a decimal numeral stands for, if it is one, without rounding. */
export function exactInteger(word: string): bigint | undefined {
  const [, sign, whole, fraction = "", exponent = "0"] = SCIENTIFIC.exec(word) ?? [];
  if (sign === undefined) return undefined;
  const digits = BigInt(`${sign}${whole}${fraction}`);
  const shift = Number(exponent) - fraction.length;
  const scale = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return digits * scale;
  return digits % scale === 0n ? digits / scale : undefined;
}

function jsonValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
