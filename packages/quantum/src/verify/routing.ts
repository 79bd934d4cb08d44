// Routing moves qubits about with swaps, and then measures each one wherever it has ended.
import type { Operation } from "../circuit.js";
import { gates } from "../gates.js";
import type { Aligned, Sides } from "./align.js";

/** The same circuit with its lines crossed in place of each `swap`, or three `cx` that make one. */
export function withoutSwaps(side: Aligned): Aligned {
  const holders = side.ends.map((_, line) => line);
  const moved = ({ op, data, lines }: Operation): Operation => ({
    op,
    data,
    lines: lines.map((line) => holders[line]),
  });
  const kept: (Operation | undefined)[] = [];
  const stacks = holders.map((): number[] => []);
  const isEarlierCx = (back: number, control: number, target: number): boolean => {
    const index = stacks[control].at(-back);
    if (index === undefined || index !== stacks[target].at(-back)) return false;
    return kept[index]?.op === gates.cx && kept[index].lines[0] === control;
  };
  let hasSwap = false;
  for (const original of side.operations) {
    const operation = moved(original);
    const [a, b] = operation.lines;
    if (operation.op === gates.cx && isEarlierCx(1, b, a) && isEarlierCx(2, a, b)) {
      for (const line of [a, b])
        for (const index of stacks[line].splice(-2)) kept[index] = undefined;
    } else if (operation.op !== gates.swap) {
      for (const line of operation.lines) stacks[line].push(kept.length);
      kept.push(operation);
      continue;
    }
    [holders[original.lines[0]], holders[original.lines[1]]] = [b, a];
    hasSwap = true;
  }
  if (!hasSwap) return side;
  return {
    qubits: side.qubits,
    operations: kept.filter((operation) => operation !== undefined),
    readouts: side.readouts.map(moved),
    ends: side.ends.map((line) => holders[line]),
  };
}

/**
 * The ways to pair the outputs, each as the second circuit's output for each of the first's. Qubits
 * that are read out into the same bit always pair. If that moves any, the other qubits may have
 * followed their swaps, or just have taken the places that were left.
 */
export function outputPairings(sides: Sides): number[][] {
  const [ours, theirs] = sides.map(({ readouts, ends }) => {
    const outputOf = inverted(ends);
    return readouts.map(({ lines }) => outputOf[lines[0]]);
  });
  const outputs = [...sides[0].ends.keys()];
  if (ours.every((output, at) => output === theirs[at])) return [outputs];

  const partners = new Map(ours.map((output, at) => [output, theirs[at]]));
  const takers = new Map(theirs.map((output, at) => [output, ours[at]]));
  /**
   * Pairs each output with its preferred one. If a readout has taken that, it gets the one that the readout
   * left free.
   */
  const pairing = (preferred: readonly number[]): number[] =>
    outputs.map((output) => {
      if (partners.has(output)) return partners.get(output) as number;
      let choice = preferred[output];
      while (takers.has(choice)) choice = preferred[takers.get(choice) as number];
      return choice;
    });
  const [ourOrigins, theirOrigins] = sides.map((side) => withoutSwaps(side).ends);
  const outputFrom = inverted(theirOrigins);
  const { qubits } = sides[0];
  const followed = pairing(ourOrigins.map((line, at) => (at < qubits ? outputFrom[line] : at)));
  const inPlace = pairing(outputs);
  return inPlace.every((output, at) => output === followed[at]) ? [inPlace] : [followed, inPlace];
}

function inverted(permutation: readonly number[]): number[] {
  const inverse = [...permutation];
  for (const [from, to] of permutation.entries()) inverse[to] = from;
  return inverse;
}
