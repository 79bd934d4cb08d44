import { type BitGroup, packBits, showValue, unpackBits } from "portloom/program";
import { LogicError } from "./errors.js";

/** A lone input or output, or a bus: those named `a[0]`, `a[1]`, ... taken as the integer `a`. */
export interface Signal extends BitGroup {}

/** Values by signal: a bigint for a bus, and a boolean for a lone bit. */
export type SignalValues = Record<string, bigint | boolean>;

/** Puts a signal's value in one lane of zeroed words, which hold a terminal each. */
export function writeLane(
  words: Int32Array,
  lane: number,
  signal: Signal,
  value: unknown,
  noun = "input",
): void {
  const isInteger =
    typeof value === "bigint" || typeof value === "boolean" || Number.isSafeInteger(value);
  const bits = isInteger
    ? unpackBits(signal, BigInt(value as bigint | boolean | number))
    : "give a bigint, a boolean or a safe integer";
  if (typeof bits === "string") {
    const shown = typeof value === "bigint" ? String(value) : showValue(value);
    const message = `The ${noun} ${JSON.stringify(signal.name)} cannot be ${shown}: ${bits}.`;
    throw new LogicError("invalid-input", message);
  }
  for (let at = 0; at < bits.length; at++)
    if (bits[at]) words[signal.bits[at].position] |= 1 << lane;
}

/** Takes the values of signals from one lane of words, which hold a terminal each. */
export function readLane(
  words: ArrayLike<number>,
  lane: number,
  signals: readonly Signal[],
): SignalValues {
  const isSet = (position: number): boolean => ((words[position] >>> lane) & 1) === 1;
  const read = (signal: Signal): bigint | boolean =>
    signal.bus ? packBits(signal, isSet) : isSet(signal.bits[0].position);
  return Object.fromEntries(signals.map((signal) => [signal.name, read(signal)]));
}
