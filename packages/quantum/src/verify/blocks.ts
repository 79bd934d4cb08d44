// Cancels a miter block by block. A run of gates on one pair of qubits is multiplied out, and once it is no more
// than a gate on each qubit it dissolves, which lets the runs on either side of it meet.
import type { Matrix, Step } from "../simulate/steps.js";
import { chained, distance, factorsOf, IDENTITY, pairMatrix, tensor } from "../unitary/matrix.js";
import { roundoff } from "./finding.js";

interface Block {
  readonly lines: readonly number[];
  /** A step on more than two qubits is a block of its own, with no matrix. */
  matrix: Matrix | undefined;
  readonly steps: Step[];
}

/**
 * Dissolves the blocks that are within `window` of single-qubit gates. The cost is the sum of their
 * distances.
 */
export function dissolveBlocks(
  steps: readonly Step[],
  window: number,
): { steps: Step[]; cost: number } {
  const blocks = new Set<Block>();
  const stacks: Block[][] = [];
  /** By line, the product of the gates after its last block. */
  const loose = new Map<number, Matrix>();
  const takeLoose = (target: number): Step[] => {
    const matrix = loose.get(target);
    loose.delete(target);
    return matrix === undefined ? [] : [{ matrix, target, controls: [] }];
  };
  let cost = 0;
  for (const step of steps) {
    const { target, controls } = step;
    cost += roundoff(0);
    if (controls.length === 0) {
      loose.set(target, chained(loose.get(target) ?? IDENTITY, step.matrix));
      continue;
    }
    const lines = [target, ...controls];
    let block = stacks[target]?.at(-1);
    if (
      controls.length > 1 ||
      block?.matrix === undefined ||
      block !== stacks[controls[0]]?.at(-1)
    ) {
      block = { lines, matrix: undefined, steps: [] };
      blocks.add(block);
      for (const line of lines) {
        stacks[line] ??= [];
        stacks[line].push(block);
      }
    }
    const added = [...lines.flatMap(takeLoose), step];
    block.steps.push(...added);
    if (controls.length > 1) continue;
    block.matrix = pairMatrix(added, block.lines[0], block.matrix);
    const factors = factorsOf(block.matrix);
    const error = distance(block.matrix, tensor(...factors));
    if (error > window) continue;
    cost += error;
    blocks.delete(block);
    for (const [at, line] of block.lines.entries()) {
      stacks[line].pop();
      loose.set(line, factors[at]);
    }
  }
  return {
    steps: [
      ...[...blocks].flatMap((block) => block.steps),
      ...[...loose.keys()].flatMap(takeLoose),
    ],
    cost,
  };
}
