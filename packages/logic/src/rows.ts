import { groupBits, type Program } from "portloom/program";
import { LogicError } from "./errors.js";
import { type Signal, writeLane } from "./signals.js";

/** Values by name: a bus as one integer, or else bit by bit. */
export type Row = Readonly<Record<string, bigint | boolean | number>>;

type Named = { readonly name: string };

/** Spreads rows of named values over words, which hold a bit of the circuit each. */
export class RowWriter {
  readonly signals: readonly Signal[];
  /** What a row may name: each signal, and each bit of a bus. */
  private readonly settable = new Map<string, Signal>();

  constructor(
    private readonly bits: readonly Named[],
    metadata: Program["metadata"],
    private readonly noun: "input" | "latch" = "input",
  ) {
    this.signals = groupBits(bits, metadata);
    for (const signal of this.signals) {
      this.settable.set(signal.name, signal);
      for (const { position } of signal.bus ? signal.bits : []) {
        const { name } = bits[position];
        this.settable.set(name, { name, bus: false, bits: [{ position, exponent: 0 }] });
      }
    }
  }

  /** Puts a row in one lane of zeroed words, and returns a 1 for each bit that it gave. */
  write(words: Int32Array, lane: number, row: Row): Uint8Array {
    const given = new Uint8Array(words.length);
    for (const [name, value] of Object.entries(row)) {
      const signal = this.settable.get(name);
      if (signal === undefined) throw this.unknown(name);
      writeLane(words, lane, signal, value, this.noun);
      for (const { position } of signal.bits) {
        if (given[position]++ === 0) continue;
        const twice = `${this.noun} ${JSON.stringify(this.bits[position].name)}`;
        throw new LogicError("invalid-input", `The ${twice} is set alone and in its bus.`);
      }
    }
    return given;
  }

  /** Refuses a row with a gap. It names the bus if none of it was given, and otherwise the bit. */
  requireAll(given: Uint8Array): void {
    const missing = given.indexOf(0);
    if (missing < 0) return;
    const whole = this.signals.find(
      ({ bits }) => bits[0].position === missing && bits.every(({ position }) => !given[position]),
    );
    const name = JSON.stringify((whole ?? this.bits[missing]).name);
    throw new LogicError("missing-input", `No value for the ${this.noun} ${name}.`);
  }

  private unknown(name: string): LogicError {
    const names = this.signals.slice(0, 8).map((signal) => JSON.stringify(signal.name));
    if (this.signals.length > names.length) names.push("...");
    const known = names.join(", ") || "none";
    const message = `The circuit has no ${this.noun} named ${JSON.stringify(name)}. It has: ${known}.`;
    return new LogicError("unknown-input", message);
  }
}
