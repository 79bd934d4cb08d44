import { type Column, type ColumnRunner, canonical, wordsFor } from "./columns.js";
import { SLOT_BYTES } from "./instructions.js";
import type { Lanes, Literal } from "./lanes.js";
import { createMachine } from "./machine.js";
import { record } from "./tape.js";

const SLOT_WORDS = SLOT_BYTES / 4;
const MOST_BYTES = 2 ** 30;

/** Moves up to `rows` rows, from row `first` of a column, into or out of the slot at an address. */
interface Packing {
  readonly rows: number;
  load(column: Column, first: number, count: number, address: number): void;
  store(column: Column, first: number, count: number, address: number, flip: number): void;
}

/** Runs lane instructions on WebAssembly SIMD, or says why it cannot. */
export function simdRunner(lanes: Lanes): ColumnRunner | string {
  const { steps, addresses, slotBytes } = record(lanes);
  const end = slotBytes + steps.byteLength;
  if (end > MOST_BYTES) return "It needs over 1 GiB of WebAssembly memory.";
  let machine: ReturnType<typeof createMachine>;
  try {
    machine = createMachine(end);
  } catch (cause) {
    return `WebAssembly SIMD is not available: ${(cause as Error).message}`;
  }
  const { buffer, run } = machine;
  const addressOf = (literal: Literal): number => addresses[literal >> 1];
  new Int32Array(buffer, slotBytes).set(steps);
  for (const [value, literal] of lanes.constants) {
    const slot = [buffer, addressOf(literal)] as const;
    if (typeof value === "boolean") new Int32Array(...slot, SLOT_WORDS).fill(value ? -1 : 0);
    else new Float64Array(...slot, SLOT_WORDS / 2).fill(Number(value));
  }
  const packing = lanes.kinds.includes("number") ? rowToALane(buffer) : rowToABit(buffer);
  const [sources, results] = [lanes.inputs.map(addressOf), lanes.outputs.map(addressOf)];
  const flips = lanes.outputs.map((literal) => (literal & 1 ? -1 : 0));

  return (inputs, outputs, rows) => {
    for (let first = 0; first < rows; first += packing.rows) {
      const count = Math.min(packing.rows, rows - first);
      for (let i = 0; i < inputs.length; i++) packing.load(inputs[i], first, count, sources[i]);
      if (end > slotBytes) run(slotBytes, end);
      for (let i = 0; i < outputs.length; i++) {
        packing.store(outputs[i], first, count, results[i], flips[i]);
      }
    }
    if (rows % 32 === 0) return;
    for (const column of outputs) {
      if (column instanceof Uint32Array) column[rows >>> 5] &= ~(-1 << rows);
    }
  };
}

/** With booleans alone, a slot holds a stretch of a column as it is. */
function rowToABit(buffer: ArrayBuffer): Packing {
  const words = new Int32Array(buffer);
  return {
    rows: 8 * SLOT_BYTES,
    load(column, first, count, address) {
      const [from, to, length] = [first >>> 5, address >>> 2, wordsFor(count)];
      for (let i = 0; i < length; i++) words[to + i] = column[from + i];
    },
    store(column, first, count, address, flip) {
      const [from, to, length] = [address >>> 2, first >>> 5, wordsFor(count)];
      for (let i = 0; i < length; i++) column[to + i] = words[from + i] ^ flip;
    },
  };
}

/** With numbers present, a slot holds 32 rows, and a boolean is a 64-bit mask, as comparisons give it. */
function rowToALane(buffer: ArrayBuffer): Packing {
  const words = new Int32Array(buffer);
  const numbers = new Float64Array(buffer);
  return {
    rows: 32,
    load(column, first, count, address) {
      if (column instanceof Float64Array) {
        for (let i = 0; i < count; i++) numbers[(address >>> 3) + i] = column[first + i];
        return;
      }
      const word = column[first >>> 5];
      for (let i = 0; i < SLOT_WORDS; i++) words[(address >>> 2) + i] = (word << ~(i >> 1)) >> 31;
    },
    store(column, first, count, address, flip) {
      if (column instanceof Float64Array) {
        for (let i = 0; i < count; i++) column[first + i] = canonical(numbers[(address >>> 3) + i]);
        return;
      }
      let word = 0;
      for (let i = 0; i < count; i++) word |= words[(address >>> 2) + 2 * i] & (1 << i);
      column[first >>> 5] = word ^ flip;
    },
  };
}
