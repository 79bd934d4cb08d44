import { checkCopy, type NodeIndex, type PortIndex } from "portloom/core";
import { type Op, Program, type Type } from "portloom/program";
import { QuantumError } from "./errors.js";
import { instructionOf } from "./instructions.js";
import { clbit, qubit } from "./types.js";

/** An op on some lines. A line is a qubit or a classical bit, numbered as the circuit's inputs are. */
export interface Operation {
  readonly op: Op;
  readonly lines: readonly number[];
  readonly data?: unknown;
}

/** A circuit read as a sequence. */
export interface Listing {
  /** In dependency order. */
  readonly operations: readonly (Operation & { readonly node: NodeIndex })[];
  /** The line that each output ends. Unless the builder crossed wires, output i ends line i. */
  readonly outputLines: readonly number[];
}

/** Whether a program has only qubits, classical bits and quantum ops, and at least one line. */
export function isQuantumCircuit(program: Program): boolean {
  checkCopy(program);
  return (
    program.inputs.length > 0 &&
    program.inputs.every(({ type }) => type === qubit || type === clbit) &&
    [...program.opCounts().keys()].every((op) => instructionOf(op) !== undefined)
  );
}

/** Whether a line's name is that of one of a device's own qubits, as in `$3`. */
export function isPhysical(name: string): boolean {
  return /^\$\d+$/.test(name);
}

/** Builds a circuit with an input and an output for each line. Name lines as in `q[0]`. */
export function circuitOf(
  lines: readonly { readonly name: string; readonly type: Type }[],
  operations: Iterable<Operation>,
): Program {
  const circuit = new Program();
  circuit.transact((tx) => {
    const ends = lines.map(({ name, type }) => tx.addInput(name, type));
    for (const { op, lines: used, data } of operations) {
      const node = tx.add(
        op,
        used.map((line) => ends[line]),
        data,
      );
      for (let index = 0; index < used.length; index++) {
        ends[used[index]] = circuit.graph.output(node, index) as PortIndex;
      }
    }
    for (const [line, { name }] of lines.entries()) tx.addOutput(name, ends[line]);
  });
  return circuit;
}

/** Lists a circuit's operations with the lines that they act on. */
export function listingOf(circuit: Program): Listing {
  if (circuit.graph.nodeCount > 0 && !isQuantumCircuit(circuit)) {
    const message = "The program is not a quantum circuit: it has other types or ops.";
    throw new QuantumError("not-a-circuit", message);
  }
  const { graph } = circuit;
  const lineOf = new Int32Array(graph.portBound);
  for (const [line, { port }] of circuit.inputs.entries()) lineOf[port] = line;
  const lineAt = (node: NodeIndex, index: number): number =>
    lineOf[circuit.source(node, index) as PortIndex];
  const operations: (Operation & { node: NodeIndex })[] = [];
  for (const node of circuit.order()) {
    const op = circuit.op(node);
    if (op.terminal !== undefined) continue;
    const lines = op.inputs.map((_, index) => lineAt(node, index));
    for (const [index, line] of lines.entries())
      lineOf[graph.output(node, index) as PortIndex] = line;
    operations.push({ node, op, lines, data: circuit.data(node) });
  }
  return { operations, outputLines: circuit.outputs.map(({ node }) => lineAt(node, 0)) };
}
