import { type NodeIndex, type PortIndex, Random } from "portloom/core";
import type { Program } from "portloom/program";
import { gates } from "../gates.js";
import { axisOf } from "./wires.js";

/**
 * The value on a wire in the computational basis, as an XOR of the values that inputs, Hadamards
 * and the like bring in. Each of those is 128 random bits, so parities take constant space on any
 * number of qubits, and two unequal ones collide with chance 2^-128. Bit 0 is a negation.
 */
export type Parity = bigint;

/** The same for a parity and its negation. */
export const keyOf = (parity: Parity): bigint => parity >> 1n;

/** A rotation on a negated parity is the opposite rotation, up to global phase. */
export const signOf = (parity: Parity): number => ((parity & 1n) === 0n ? 1 : -1);

/**
 * The parity at each output port, given all of a circuit's nodes in dependency order. A new value
 * that no gate passes on, as between two barriers, is left at 0 to save its room.
 */
export function paritiesOf(circuit: Program, order: readonly NodeIndex[]): Parity[] {
  const { graph } = circuit;
  const random = new Random();
  const parities = new Array<Parity>(graph.portBound).fill(0n);
  const fresh = (): Parity => {
    let bits = 0n;
    for (let word = 0; word < 4; word++) bits = (bits << 32n) | BigInt(random.bits() >>> 0);
    return bits << 1n;
  };
  const into = (node: NodeIndex, index: number): Parity => {
    const port = circuit.source(node, index) as PortIndex;
    parities[port] ||= fresh();
    return parities[port];
  };
  for (const node of order) {
    const op = circuit.op(node);
    for (let index = 0; index < op.outputs.length; index++) {
      let parity: Parity;
      if (axisOf(op, index) === "z") parity = into(node, index);
      else if (op === gates.cx) parity = into(node, 0) ^ into(node, 1);
      else if (op === gates.x || op === gates.y) parity = into(node, 0) ^ 1n;
      else if (op === gates.swap) parity = into(node, 1 - index);
      else continue;
      parities[graph.output(node, index) as PortIndex] = parity;
    }
  }
  return parities;
}

/** Adds an item to the list under a key. */
export function file<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list === undefined) lists.set(key, [item]);
  else list.push(item);
}
