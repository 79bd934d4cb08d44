// A model of BLIF, or a module of Verilog once it is spelled out bit by bit. Nets go by name, and every
// `at` is an offset into the text.
import type { LatchData } from "../latches.js";
import type { Build } from "./gate-maker.js";

/** Logic that drives one net. */
export interface Gate {
  readonly kind: "gate";
  readonly at: number;
  readonly sources: readonly string[];
  readonly net: string;
  readonly build: Build;
  /** The rows of its cover, if it has one. They count towards the limit on size. */
  readonly rows?: readonly string[];
}

export interface Register extends Pick<LatchData, "reset" | "trigger" | "clock"> {
  readonly kind: "latch";
  readonly at: number;
  readonly next: string;
  readonly net: string;
}

/** A use of another model, of a black box or of one of Yosys's cells. */
export interface Instance {
  readonly kind: "instance";
  readonly at: number;
  readonly model: string;
  /** The outer net at each port. */
  readonly pins: ReadonlyMap<string, string>;
  readonly name?: string;
  /** The text of each parameter. A number is in binary. */
  readonly parameters: Map<string, string>;
}

/** `inputs`, `outputs` and `clocks` map each port's name to the offset of its declaration. */
export interface Model {
  readonly name: string;
  readonly inputs: Map<string, number>;
  readonly outputs: Map<string, number>;
  readonly clocks: Map<string, number>;
  readonly parts: (Gate | Register | Instance)[];
  /** The start values of the nets that cells drive. */
  readonly resets: Map<string, 0 | 1>;
  /** Whether only its ports are known. */
  isBlackBox: boolean;
}

export function emptyModel(name: string): Model {
  const [inputs, outputs, clocks, resets] = [new Map(), new Map(), new Map(), new Map()];
  return { name, inputs, outputs, clocks, parts: [], resets, isBlackBox: false };
}
