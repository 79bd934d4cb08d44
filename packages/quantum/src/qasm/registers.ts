import type { Terminal, Type } from "portloom/program";
import { isPhysical } from "../circuit.js";
import { clbit, qubit } from "../types.js";
import { isIdentifier } from "./scanner.js";

/** Lines that a file declares together. */
export interface Register {
  readonly name: string;
  readonly type: Type;
  readonly lines: number[];
  /** Whether it is one line whose name has no index. */
  readonly isSingle?: boolean;
}

/**
 * The registers of a circuit, in order. Lines `a[0]`, `a[1]`, ... form `a`, and a line `b` stands
 * alone. If the qubits' names do not fit that, they all go in `q`; likewise the bits in `c`.
 */
export function registersOf(inputs: readonly Terminal[], version: 2 | 3): Register[] {
  const quantum =
    (version === 3 ? physicalQubits(inputs) : undefined) ?? namedRegisters(inputs, qubit);
  const classical = namedRegisters(inputs, clbit);
  const taken = new Set([...(quantum ?? []), ...(classical ?? [])].map(({ name }) => name));
  const isDistinct = taken.size === (quantum?.length ?? 0) + (classical?.length ?? 0);
  const single = (name: string, type: Type): Register[] => {
    const lines = [...inputs.keys()].filter((line) => inputs[line].type === type);
    return [{ name: freshName(name, taken), type, lines }];
  };
  return [
    ...(quantum !== undefined && isDistinct ? quantum : single("q", qubit)),
    ...(classical ?? single("c", clbit)),
  ].sort((a, b) => a.lines[0] - b.lines[0]);
}

/** A name, with as many underscores after it as make it new. */
export function freshName(wanted: string, taken: ReadonlySet<string>): string {
  let name = wanted;
  while (taken.has(name)) name += "_";
  return name;
}

function physicalQubits(inputs: readonly Terminal[]): Register[] | undefined {
  const qubits = [...inputs.entries()].filter(([, { type }]) => type === qubit);
  if (!qubits.every(([, { name }]) => isPhysical(name))) return undefined;
  return qubits.map(([line, { name }]) => ({ name, type: qubit, lines: [line], isSingle: true }));
}

function namedRegisters(inputs: readonly Terminal[], type: Type): Register[] | undefined {
  const registers = new Map<string, Register>();
  let open: Register | undefined;
  for (const [line, input] of inputs.entries()) {
    if (input.type !== type) continue;
    if (
      open !== undefined &&
      !open.isSingle &&
      input.name === `${open.name}[${open.lines.length}]`
    ) {
      open.lines.push(line);
      continue;
    }
    const name = input.name.replace(/\[0\]$/, "");
    if (!isIdentifier(name) || registers.has(name)) return undefined;
    open = { name, type, lines: [line], isSingle: name === input.name };
    registers.set(name, open);
  }
  return [...registers.values()];
}
