import type { Type } from "../ops/type.js";
import { types } from "../ops/types.js";
import type { Program } from "../program.js";

/** A lone terminal, or a bus: the booleans named `a[0]`, `a[1]`, ... taken as the integer `a`. */
export interface BitGroup {
  readonly name: string;
  readonly bus: boolean;
  /** For each bit: where it stands among the terminals, and which power of two it is worth. */
  readonly bits: readonly { readonly position: number; readonly exponent: number }[];
  /** The indices of the most and the least significant bit, if the bus is declared. */
  readonly range?: readonly [left: number, right: number];
  /** Whether the bit at the left of `range` counts negatively, as in two's complement. */
  readonly signed?: boolean;
}

/** Keeps a name such as `a[4000000000]` from asking for a gigantic integer. */
const HIGHEST_EXPONENT = 99_999;
/** This many bits at a time are gathered in a number, which is far cheaper than a bigint. */
const WORD_BITS = 30;
const BUS_BIT = /^(.+)\[(0|-?[1-9]\d{0,9})\]$/s;
const DECLARATION = /^(signed )?\[(-?\d{1,10}):(-?\d{1,10})\]$/;

/** The two parts of a name such as `a[3]`, or `undefined` for any other name. */
export function splitBitName(name: string): { bus: string; index: number } | undefined {
  const match = BUS_BIT.exec(name);
  return match === null ? undefined : { bus: match[1], index: Number(match[2]) };
}

/**
 * Groups terminals into buses, in order of first appearance. `a[k]` is worth 2^k, unless the
 * program's metadata declares the bus as Verilog would: `"signed [0:7]"` under the key `"bus:a"`.
 * Bits stay apart if another terminal has their bus's name.
 */
export function groupBits(
  terminals: readonly { readonly name: string; readonly type?: Type }[],
  metadata?: Program["metadata"],
): BitGroup[] {
  const stems = new Map<string, { position: number; index: number }[]>();
  for (const [position, { name, type = types.boolean }] of terminals.entries()) {
    const bit = type === types.boolean ? splitBitName(name) : undefined;
    if (bit === undefined) continue;
    const member = { position, index: bit.index };
    if (stems.get(bit.bus)?.push(member) === undefined) stems.set(bit.bus, [member]);
  }
  for (const { name } of terminals) stems.delete(name);

  const buses = new Map<number, BitGroup>();
  for (const [name, members] of stems) {
    const declared = declarationOf(metadata?.get(`bus:${name}`), members);
    const [left, right] = declared?.range ?? [HIGHEST_EXPONENT, 0];
    const bits = members
      .filter(({ index }) => isBetween(index, left, right))
      .map(({ position, index }) => ({ position, exponent: Math.abs(index - right) }));
    const bus = { name, bus: true, bits, ...declared };
    for (const { position } of bits) buses.set(position, bus);
  }
  const groups: BitGroup[] = [];
  for (const [position, { name }] of terminals.entries()) {
    const group = buses.get(position) ?? { name, bus: false, bits: [{ position, exponent: 0 }] };
    if (group.bits[0].position === position) groups.push(group);
  }
  return groups;
}

/** The integer that a group stands for, given whether the terminal at each position is true. */
export function packBits(group: BitGroup, isSet: (position: number) => boolean): bigint {
  const words = [0];
  for (const { position, exponent } of group.bits) {
    if (!isSet(position)) continue;
    const word = (exponent / WORD_BITS) | 0;
    while (words.length <= word) words.push(0);
    words[word] |= 1 << (exponent % WORD_BITS);
  }
  const pattern = joined(words, 0, words.length);
  return group.signed ? BigInt.asIntN(widthOf(group), pattern) : pattern;
}

/** Joins words, lowest first. It goes by halves, since each step copies the bigints that it joins. */
function joined(words: readonly number[], start: number, end: number): bigint {
  if (end - start === 1) return BigInt(words[start]);
  const middle = (start + end) >> 1;
  return (
    joined(words, start, middle) |
    (joined(words, middle, end) << BigInt(WORD_BITS * (middle - start)))
  );
}

/**
 * The value of each of a group's `bits` in an integer, or why it does not fit. A signed bus also
 * takes the unsigned reading of its bits, so `0xff` is -1 on eight of them.
 */
export function unpackBits(group: BitGroup, integer: bigint): boolean[] | string {
  let pattern = integer;
  if (integer < 0n) {
    if (!group.signed) return "values are unsigned";
    if (BigInt.asIntN(widthOf(group), integer) !== integer) return capacityOf(group);
    pattern = BigInt.asUintN(widthOf(group), integer);
  }
  const digits = pattern.toString(2);
  let unplaced = 0;
  for (let at = 0; at < digits.length; at++) unplaced += digits.charCodeAt(at) & 1;
  const { bits } = group;
  const values = new Array<boolean>(bits.length);
  for (let at = 0; at < bits.length; at++) {
    const place = digits.length - 1 - bits[at].exponent;
    values[at] = place >= 0 && digits[place] === "1";
    if (values[at]) unplaced--;
  }
  return unplaced === 0 ? values : capacityOf(group);
}

/** A declaration counts only if it is well formed and has a place for every bit. */
function declarationOf(
  text: unknown,
  members: readonly { index: number }[],
): Pick<BitGroup, "range" | "signed"> | undefined {
  const match = typeof text === "string" ? DECLARATION.exec(text) : null;
  if (match === null) return undefined;
  const [left, right] = [Number(match[2]), Number(match[3])];
  if (Math.abs(left - right) > HIGHEST_EXPONENT) return undefined;
  if (!members.every(({ index }) => isBetween(index, left, right))) return undefined;
  return { range: [left, right], signed: match[1] !== undefined };
}

function isBetween(index: number, left: number, right: number): boolean {
  return index >= Math.min(left, right) && index <= Math.max(left, right);
}

function widthOf({ range: [left, right] = [0, 0] }: BitGroup): number {
  return Math.abs(left - right) + 1;
}

function capacityOf(group: BitGroup): string {
  const { bus, bits, range, signed } = group;
  if (!bus) return "it has one bit";
  if (range !== undefined && bits.length === widthOf(group)) {
    return `it has only ${bits.length} ${signed ? "signed " : ""}bit(s), [${range.join(":")}]`;
  }
  const exponents = bits.map(({ exponent }) => exponent).sort((a, b) => a - b);
  const [lowest, highest] = [exponents[0], exponents[bits.length - 1]];
  const gaps = highest - lowest >= bits.length ? ", with gaps" : "";
  return `it has only bits ${lowest} to ${highest}${gaps}`;
}
