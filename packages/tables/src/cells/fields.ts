import { type BitGroup, packBits, type Type, types, unpackBits } from "portloom/program";
import { TableError } from "../errors.js";
import { exactInteger, parseValue, valueText } from "./values.js";

/** A value that a setting, or each row of a table, must give. */
export interface Field {
  readonly name: string;
  readonly type: Type;
  /** For a bus, the bits that its integer may have. */
  readonly bus?: BitGroup;
  /** The fields that may together stand in for it: the bits of a bus. */
  readonly parts?: readonly Field[];
  /** Whether a row may go without it, as with a clock that no gate reads. */
  readonly optional?: boolean;
}

/** A spreadsheet shows an integer of this size with an exponent, and saves only what it shows. */
const SHORTENED_FROM = 10n ** 11n;
const LONGEST_SHOWN = 40;

/** The field for a bus or a lone bit among a circuit's inputs or latches. */
export function fieldOf(group: BitGroup, bits: readonly { readonly name: string }[]): Field {
  const { name } = group;
  if (!group.bus) return { name, type: types.boolean };
  const parts = group.bits.map(({ position }) => ({
    name: bits[position].name,
    type: types.boolean,
  }));
  return { name, type: types.bigint, bus: group, parts };
}

/** The value of a field from text without separators of thousands. */
export function fieldValue({ name, type, bus }: Field, text: string): unknown {
  const value = parseValue(name, type, text);
  const fault = bus && unpackBits(bus, value as bigint);
  if (typeof fault !== "string") return value;
  const fitsAsBinary = /^[01]+$/.test(text) && fits(bus as BitGroup, `0b${text}`);
  const advice = fitsAsBinary ? ` If it is binary, write 0b${shown(text)}.` : "";
  const message = `${shown(text)} does not fit ${JSON.stringify(name)}: ${fault}.${advice}`;
  throw new TableError(message);
}

/** A kind of doubt about a value, and a sentence that says what was read and how to settle it. */
export type Doubt = readonly [kind: string, sentence: string];

/** Why the value that was read from a text may not be the one that was meant. */
export function doubtAbout({ type, bus }: Field, text: string, value: unknown): Doubt | undefined {
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  const doubt = (kind: string, rest: string, reading: unknown = value): Doubt => [
    kind,
    `${shown(text)} is read as ${shown(valueText(reading))}${rest}`,
  ];
  if (text[0] === "0" && /^0\d+$/.test(text)) {
    if (bus === undefined && type.is(text)) return doubt("zeros", ", without its leading zeros.");
    const isBinary = /^[01]+$/.test(text);
    if (bus !== undefined && value >= 10n) {
      const advice = isBinary ? `binary, write 0b` : `hexadecimal, write 0x`;
      return doubt("base", `, in decimal. If it is ${advice}${shown(text)}.`);
    }
  }
  if (typeof value === "number") {
    const loss = lossIn(text, value);
    return loss === undefined ? undefined : doubt("precision", `, as ${loss}.`);
  }
  if (/^[+-]?[\d.]+e/i.test(text)) {
    if (bus !== undefined && /^\d+e\d+$/i.test(text) && fits(bus, `0x${text}`)) {
      return doubt("base", `. If it is hexadecimal, write 0x${shown(text)}.`);
    }
    if (value % 10n === 0n && (value >= SHORTENED_FROM || -value >= SHORTENED_FROM)) {
      return doubt("precision", ". A spreadsheet that writes an exponent drops the last digits.");
    }
  }
  if (bus?.signed && value > 0n && !/^0[xb]/i.test(text)) {
    const bits = unpackBits(bus, value);
    const set = new Set(
      bus.bits.filter((_, at) => bits[at] === true).map(({ position }) => position),
    );
    const held = packBits(bus, (position) => set.has(position));
    if (held < 0n) return doubt("sign", ", as the bus is signed.", held);
  }
  return undefined;
}

/** How a numeral was too much for a double, apart from the rounding that any fraction suffers. */
function lossIn(text: string, value: number): string | undefined {
  if (value === 0) return /^[^e]*[1-9]/i.test(text) ? "it is too small for a number" : undefined;
  if (!(Math.abs(value) > Number.MAX_SAFE_INTEGER) || !/\d/.test(text)) return undefined;
  if (!Number.isFinite(value)) return "it is too large for a number";
  const exact = exactInteger(text);
  const isKept =
    exact === undefined || exact === BigInt(value) || exact === exactInteger(String(value));
  return isKept || /e/i.test(text) ? undefined : "a number holds only about 16 digits";
}

function fits(bus: BitGroup, numeral: string): boolean {
  return typeof unpackBits(bus, BigInt(numeral)) !== "string";
}

function shown(text: string): string {
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
}
