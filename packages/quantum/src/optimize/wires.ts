import type { NodeIndex, PortIndex } from "portloom/core";
import type { Op, Program, Transaction } from "portloom/program";
import type { Operation } from "../circuit.js";
import { type GateName, gates } from "../gates.js";

/** For each qubit of a gate, the Pauli operator that the gate commutes with there, or "-". */
const AXES = new Map<Op, string>(
  Object.entries({
    z: "z s sdg t tdg rz p u1",
    x: "x sx sxdg rx",
    y: "y ry",
    zz: "cz crz cp cu1 rzz",
    zx: "cx csx crx rzx",
    zy: "cy cry",
    "z-": "ch cu3 cu",
    xx: "rxx",
    yy: "ryy",
    zzz: "ccz",
    zzx: "ccx",
    "z--": "cswap",
    "zz-": "rccx",
    "zzz-": "rc3x",
    zzzx: "c3x c3sqrtx",
    zzzzx: "c4x",
  }).flatMap(([axes, names]) => names.split(" ").map((name) => [gates[name as GateName], axes])),
);

/** Gates commute if they have the same axis, other than "-", on every qubit that they share. */
export function axisOf(op: Op, index: number): string {
  return AXES.get(op)?.[index] ?? "-";
}

/** Along a line: towards the inputs, or towards the outputs. */
export type Way = "back" | "on";

/** The port of the neighbouring node on the line of a node's qubit number `index`. */
export function neighbour({ graph }: Program, node: NodeIndex, index: number, way: Way): PortIndex {
  const port = way === "back" ? graph.input(node, index) : graph.output(node, index);
  return graph.portLink(port as PortIndex) as PortIndex;
}

/** Replaces a node by operations whose lines are positions on that node. Returns their nodes. */
export function replace(
  tx: Transaction,
  node: NodeIndex,
  parts: readonly Operation[],
): NodeIndex[] {
  const { graph } = tx.program;
  const ends = graph.inputLinks(node) as PortIndex[];
  const readers = graph.outputLinks(node) as PortIndex[];
  tx.remove(node);
  const added = parts.map(({ op, lines, data }) => {
    const sources = lines.map((line) => ends[line]);
    const part = tx.add(op, sources, data);
    for (let index = 0; index < lines.length; index++) {
      ends[lines[index]] = graph.output(part, index) as PortIndex;
    }
    return part;
  });
  for (let line = 0; line < ends.length; line++) tx.link(ends[line], readers[line]);
  return added;
}

/** Puts a gate on one qubit straight after an output. */
export function insertAfter(tx: Transaction, output: PortIndex, op: Op, data?: unknown): void {
  const { graph } = tx.program;
  const reader = graph.portLink(output) as PortIndex;
  tx.link(graph.output(tx.add(op, [output], data), 0) as PortIndex, reader);
}

/** Finds the lines of nodes in a circuit that is being edited. A node stays on its lines for life. */
export class LineFinder {
  private readonly known = new Map<NodeIndex, { generation: number; lines: readonly number[] }>();

  constructor(private readonly circuit: Program) {
    for (const [line, { node }] of circuit.inputs.entries()) this.remember(node, [line]);
    for (const node of circuit.order()) if (circuit.op(node).terminal === undefined) this.of(node);
  }

  of(node: NodeIndex): readonly number[] {
    return (
      this.recall(node) ??
      this.remember(
        node,
        this.circuit.op(node).inputs.map((_, index) => this.lineAt(node, index)),
      )
    );
  }

  private lineAt(start: NodeIndex, index: number): number {
    const { graph } = this.circuit;
    for (let node = start, position = index; ; ) {
      const port = neighbour(this.circuit, node, position, "back");
      node = graph.portNode(port) as NodeIndex;
      position = graph.portPosition(port) as number;
      const lines = this.recall(node);
      if (lines !== undefined) return lines[position];
    }
  }

  private recall(node: NodeIndex): readonly number[] | undefined {
    const entry = this.known.get(node);
    return entry?.generation === this.circuit.graph.generation(node) ? entry?.lines : undefined;
  }

  private remember(node: NodeIndex, lines: readonly number[]): readonly number[] {
    this.known.set(node, { generation: this.circuit.graph.generation(node) as number, lines });
    return lines;
  }
}
