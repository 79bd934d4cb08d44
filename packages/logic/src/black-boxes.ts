// A black box is cut out of its circuit: its input pins become outputs of the circuit, and its output pins
// become inputs. Rules and proofs then need not know of it, and a writer puts it back from the metadata.
import type { Program } from "portloom/program";
import { LogicError } from "./errors.js";

export const BLACK_BOXES = "logic.blackBoxes";

/** One instance of a black box. */
export interface BlackBox {
  readonly model: string;
  readonly name?: string;
  /** Each port of its model, lowest bit first, with the circuit's terminal for it if it is connected. */
  readonly inputs: readonly Pin[];
  readonly outputs: readonly Pin[];
  readonly parameters: readonly (readonly [name: string, text: string])[];
}

export type Pin = readonly [port: string, terminal?: string];

/** A circuit's black boxes. Throws if an edit has removed a terminal of one. */
export function blackBoxesOf(circuit: Program): readonly BlackBox[] {
  const boxes = (circuit.metadata.get(BLACK_BOXES) ?? []) as readonly BlackBox[];
  for (const { inputs, outputs } of boxes) {
    for (const [, terminal] of inputs) if (terminal !== undefined) circuit.output(terminal);
    for (const [, terminal] of outputs) if (terminal !== undefined) circuit.input(terminal);
  }
  return boxes;
}

/** The names of the terminals that stand for the pins of some boxes. */
export function terminalsOf(boxes: readonly BlackBox[]): Set<string> {
  return new Set(
    boxes.flatMap(({ inputs, outputs }) =>
      [...inputs, ...outputs].flatMap(([, terminal]) => terminal ?? []),
    ),
  );
}

/** One box of each model. */
export function modelsOf(boxes: readonly BlackBox[]): BlackBox[] {
  return [...new Map(boxes.map((box) => [box.model, box])).values()];
}

export function refuseBlackBoxes(circuit: Program, format: string): void {
  const [first] = blackBoxesOf(circuit);
  if (first === undefined) return;
  const message = `${format} cannot hold the black box ${JSON.stringify(first.model)}. BLIF and Verilog can.`;
  throw new LogicError("unwritable-circuit", message);
}
