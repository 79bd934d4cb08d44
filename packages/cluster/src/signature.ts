// Ops are sent by name. These descriptions are sent with them, so that a thread or worker can tell when its
// op of that name is a different one.
import type { Op, Program, Type } from "portloom/program";

const described = new WeakMap<Op, string>();

/** What a call of an op depends on, as in `[data: number] (number, string) -> (boolean)`. */
export function portsOf(op: Op): string {
  let ports = described.get(op);
  if (ports === undefined) {
    const data = op.data === undefined ? "" : `[data: ${listOf([op.data])}] `;
    // The version counts, or a worker's result would be cached under the caller's different version.
    const version = op.cache === undefined ? "" : ` [cache: ${JSON.stringify(op.cache)}]`;
    ports = `${data}(${listOf(op.inputs)}) -> (${listOf(op.outputs)})${version}`;
    described.set(op, ports);
  }
  return ports;
}

/** The ports of an op, and the traits that decide when a program runs it. */
export function signatureOf(op: Op): string {
  return `${op.impure ? "impure " : ""}${op.state ? "stateful " : ""}${portsOf(op)}`;
}

/** The signature of each op or family that a saved program names, inside its bodies too. */
export function signaturesOf(program: Program): Map<string, string> {
  const signatures = new Map<string, string>();
  const bodies = new Set([program]);
  for (const body of bodies) {
    for (const op of body.opCounts().keys()) {
      for (const inner of op.bodies) bodies.add(inner);
      if (op.body === undefined && !op.terminal) signatures.set(op.name, signatureOf(op.family));
    }
  }
  return signatures;
}

function listOf(types: readonly Type[]): string {
  const shown = types.map(({ name, singleUse }) => {
    const word = /^\w+$/.test(name) ? name : JSON.stringify(name);
    return singleUse ? `single-use ${word}` : word;
  });
  return shown.join(", ");
}
