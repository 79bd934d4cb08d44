// A block is a longest run of gates on one pair of qubits. Whatever its length, three two-qubit gates can do
// the same.
import type { NodeIndex } from "portloom/core";
import type { Program } from "portloom/program";
import type { Strategy } from "portloom/rewrite";
import type { Operation } from "../circuit.js";
import { parameterCount } from "../gates.js";
import { coordinatesOf, spectrumOf } from "../unitary/kak.js";
import { distance, matrixOf } from "../unitary/matrix.js";
import { synthesesOf } from "../unitary/synthesis.js";
import { ROUNDING } from "./angles.js";
import type { Basis } from "./basis.js";
import type { Goal } from "./goal.js";
import { neighbour, replace } from "./wires.js";

/** A block's replacement is checked, and counts as exact within this distance. */
const EXACT = 1e-12;
/** A KAK coordinate below this is rounding. A rotation's angle is twice its coordinate. */
const EXACT_SLACK = ROUNDING / 2;
/** The share of the tolerance to use. The rest is left for verification, whose bound may be less tight. */
const SHARE_SPENT = 0.5;

interface Block {
  /** Its first two-qubit gate, whose ports number its lines. */
  readonly anchor: NodeIndex;
  readonly parts: readonly (Operation & { readonly node: NodeIndex })[];
  readonly entanglers: number;
}

/**
 * Rewrites each block with fewer two-qubit gates where that is cheaper. All its runs together stay within a
 * tolerance.
 */
export function resynthesize(goal: Goal, tolerance: number): Strategy {
  let allowance = SHARE_SPENT * tolerance;
  let slack: number | undefined;
  return (run) => {
    const { program: circuit } = run;
    slack ??= slackFor(circuit, allowance);
    for (const { anchor, parts: old, entanglers } of blocksOf(circuit)) {
      if (!run.proceed()) return;
      if (entanglers === 1 && slack === EXACT_SLACK) continue;
      const matrix = matrixOf(old);
      let best: { parts: Operation[]; error: number } | undefined;
      for (const within of new Set([slack, EXACT_SLACK])) {
        for (const way of synthesesOf(matrix, goal.basis.ops, within)) {
          const parts = way.count < entanglers ? spelled(way.parts(), goal.basis) : undefined;
          if (parts === undefined || goal.total(parts) >= goal.total(best?.parts ?? old)) continue;
          const error = distance(matrix, matrixOf(parts));
          if (error <= Math.max(EXACT, allowance)) best = { parts, error };
        }
      }
      if (best === undefined) continue;
      const { parts, error } = best;
      if (error > EXACT) allowance -= error;
      run.step(
        "resynthesize",
        old.map(({ node }) => node),
        (tx) => {
          for (const { node } of old) replace(tx, node, node === anchor ? parts : []);
        },
      );
    }
  };
}

/** The size up to which all KAK coordinates in a circuit can be taken for zero within `allowance`. */
function slackFor(circuit: Program, allowance: number): number {
  let spent = 0;
  if (allowance < EXACT) return EXACT_SLACK;
  const sizes = [...blocksOf(circuit)].flatMap(({ parts }) =>
    coordinatesOf(spectrumOf(matrixOf(parts))),
  );
  for (const size of Float64Array.from(sizes, Math.abs).sort()) {
    spent += Math.SQRT2 * size;
    // Stop just below this size, or coordinates equal to it would use up the allowance of smaller ones.
    if (spent > allowance) return Math.max(EXACT_SLACK, size * (1 - 1e-6) - EXACT_SLACK);
  }
  return allowance;
}

function spelled(parts: readonly Operation[], basis: Basis): Operation[] | undefined {
  const result: Operation[] = [];
  for (const { op, data, lines } of parts) {
    const spelling = basis.spell(op, data);
    if (spelling === undefined) return undefined;
    for (const part of spelling) result.push({ ...part, lines: part.lines.map((at) => lines[at]) });
  }
  return result;
}

/** A circuit's blocks. Each is found only when asked for, so the caller may replace one and go on. */
function* blocksOf(circuit: Program): Generator<Block> {
  const { graph } = circuit;
  const isGateOn = (qubits: number, node: NodeIndex): boolean =>
    graph.numInputs(node) === qubits && parameterCount(circuit.op(node)) !== undefined;
  const waiting = new Set(circuit.order().filter((node) => isGateOn(2, node)));
  for (const anchor of waiting) {
    const parts: Block["parts"][number][] = [];
    const take = (node: NodeIndex, lines: number[]): void =>
      void parts.push({ node, op: circuit.op(node), data: circuit.data(node), lines });
    /** Takes the single-qubit gates beside a port, and gives the node after them with its position. */
    const pass = (
      start: NodeIndex,
      index: number,
      line: number,
      way: "back" | "on",
    ): [NodeIndex, number] => {
      for (let port = neighbour(circuit, start, index, way); ; ) {
        const node = graph.portNode(port) as NodeIndex;
        if (!isGateOn(1, node)) return [node, graph.portPosition(port) as number];
        take(node, [line]);
        port = neighbour(circuit, node, 0, way);
      }
    };
    for (const line of [0, 1]) pass(anchor, line, line, "back");
    parts.reverse();
    let entanglers = 0;
    // `first` is the node's port on line 0.
    for (let [node, first] = [anchor, 0]; ; ) {
      waiting.delete(node);
      entanglers++;
      take(node, [first, 1 - first]);
      const [[next, position], [other]] = [
        pass(node, first, 0, "on"),
        pass(node, 1 - first, 1, "on"),
      ];
      if (next !== other || !isGateOn(2, next)) break;
      [node, first] = [next, position];
    }
    yield { anchor, parts, entanglers };
  }
}
