// What hardware pays for: gates on two qubits, and on fault-tolerant machines T gates.
import type { Op, Program } from "portloom/program";
import { listingOf, type Operation } from "./circuit.js";
import { gates, parameterCount } from "./gates.js";
import { type Condition, instructionOf, withoutCondition } from "./instructions.js";
import { reduced } from "./optimize/angles.js";
import { Basis, WORKING_GATES } from "./optimize/basis.js";

/** What `measureQuantum` counts. A conditional gate counts as the gate. */
export interface QuantumMeasure {
  /** A wider gate counts as the `cx` gates that it lowers to, so a Toffoli as 6. */
  readonly twoQubit: number;
  /** The rotations that are not Clifford gates once all is lowered, so a Toffoli counts as 7. */
  readonly t: number;
}

const NOTHING: QuantumMeasure = { twoQubit: 0, t: 0 };

/** Gives a function that counts one operation, and remembers how gates are lowered. */
export function counter(): (op: Op, data: unknown) => QuantumMeasure {
  const basis = new Basis(WORKING_GATES);
  const known = new Map<Op, QuantumMeasure>();
  const isT = (angle: unknown): number => Number(reduced(angle as number) % (Math.PI / 2) !== 0);
  return function count(op, data): QuantumMeasure {
    if (op === gates.rz || op === gates.rx || op === gates.ry) return { twoQubit: 0, t: isT(data) };
    if (known.has(op)) return known.get(op) as QuantumMeasure;
    const instruction = instructionOf(op);
    if (instruction?.kind === "conditional")
      return count(instruction.inner, (data as Condition).data);
    const isPair = op.inputs.length === 2;
    if (instruction?.kind !== "gate")
      return instruction?.kind === "opaque" && isPair ? { twoQubit: 1, t: 0 } : NOTHING;
    const parts = basis.spell(op, data) as Operation[];
    const counts = {
      twoQubit: isPair ? 1 : parts.filter(({ lines }) => lines.length === 2).length,
      t: parts.filter((part) => part.op === gates.rz && isT(part.data)).length,
    };
    if (parameterCount(op) === 0) known.set(op, counts);
    return counts;
  };
}

/** Counts a circuit's two-qubit gates and T gates. */
export function measureQuantum(circuit: Program): QuantumMeasure {
  const count = counter();
  const total = { twoQubit: 0, t: 0 };
  for (const node of circuit.graph.nodes()) {
    const { twoQubit, t } = count(circuit.op(node), circuit.data(node));
    total.twoQubit += twoQubit;
    total.t += t;
  }
  return total;
}

/** One number for two lines, in either order. */
export function pairKey(a: number, b: number): number {
  return Math.min(a, b) * 2 ** 26 + Math.max(a, b);
}

/** The pairs of lines that share a gate, by `pairKey`. */
export function pairsOf(circuit: Program): Map<number, readonly [number, number]> {
  const pairs = new Map<number, readonly [number, number]>();
  for (const { op, lines } of listingOf(circuit).operations) {
    const gate = withoutCondition(op);
    if (
      parameterCount(gate) === undefined &&
      (gate.inputs.length > 2 || instructionOf(gate)?.kind !== "opaque")
    )
      continue;
    const qubits = lines.slice(-gate.inputs.length);
    for (const [at, a] of qubits.entries())
      for (const b of qubits.slice(at + 1)) pairs.set(pairKey(a, b), [a, b]);
  }
  return pairs;
}
