import { type Condition, instructionOf, measure, reset, valueKey } from "../instructions.js";
import { inverse, type Step, stepsOf, uncrossing } from "../simulate/steps.js";
import type { Aligned, Sides } from "./align.js";
import { mismatch } from "./miter.js";

/** The gates alone of two circuits that agree in all else. Each stretch of wire is a qubit. */
export interface Cut {
  readonly steps: readonly [Step[], Step[]];
  /** The stretches that end in a measurement or a reset, where no phase can be seen. */
  readonly measured: ReadonlySet<number>;
  /** The stretches that start at a cut, and those that end at one. Readouts are no cuts. */
  readonly afterCuts: ReadonlySet<number>;
  readonly beforeCuts: ReadonlySet<number>;
  /** How far apart the conditional gates are that were cut out. */
  readonly cost: number;
}

/**
 * Cuts the wires at every operation that is not a plain gate, if both circuits have the same ones. A
 * circuit is linear in the unitary on its stretches, so two with the same unitary agree whatever
 * was cut out. The converse does not hold.
 */
export function cut(sides: Sides): Cut | undefined {
  const [{ qubits, ends, readouts }, { ends: theirEnds }] = sides;
  if (ends.some((line, output) => output >= qubits && line !== theirEnds[output])) return undefined;
  const values = new Map<string, number>();
  const [a, b] = sides.map((side) => cutOne(side, values));
  if (a.removed.size !== b.removed.size) return undefined;
  let cost = 0;
  for (const [key, ours] of a.removed) {
    const theirs = b.removed.get(key);
    if (theirs === undefined) return undefined;
    for (const [at, step] of ours.entries()) cost += mismatch(step, inverse([theirs[at]])[0]);
  }

  const { stretches, measured, beforeCuts } = a;
  const sources = ends.slice(0, qubits);
  for (let output = 0; output < qubits; output++) sources[ends[output]] = theirEnds[output];
  for (const { matrix, target, controls } of uncrossing(sources)) {
    b.steps.push({
      matrix,
      target: stretches[target],
      controls: controls.map((c) => stretches[c]),
    });
  }
  for (const { lines } of readouts) measured.add(stretches[lines[0]]);
  const afterCuts = new Set([...beforeCuts].map((stretch) => stretch + ends.length));
  return { steps: [a.steps, b.steps], measured, afterCuts, beforeCuts, cost };
}

interface CutSide {
  readonly steps: Step[];
  /** What was cut out, each described exactly, except that a conditional gate has its steps. */
  readonly removed: Map<string, Step[]>;
  /** The last stretch of each line. The first has the line's own number. */
  readonly stretches: readonly number[];
  readonly measured: Set<number>;
  readonly beforeCuts: Set<number>;
}

/** `values` numbers what the conditions test for, which may have thousands of digits. */
function cutOne({ qubits, operations, ends }: Aligned, values: Map<string, number>): CutSide {
  const stretches = ends.map((_, line) => line);
  const side: CutSide = {
    steps: [],
    removed: new Map(),
    stretches,
    measured: new Set(),
    beforeCuts: new Set(),
  };
  for (const { op, data, lines } of operations) {
    const current = lines.map((line) => stretches[line]);
    const instruction = instructionOf(op);
    if (instruction?.kind === "gate") {
      side.steps.push(...stepsOf(op, data, current));
      continue;
    }
    let settings = [data];
    let steps: Step[] = [];
    if (instruction?.kind === "conditional") {
      const { inner, width } = instruction;
      const { equals, data: innerData } = data as Condition;
      const isGate = instructionOf(inner)?.kind === "gate";
      if (isGate) steps = stepsOf(inner, innerData, current.slice(width));
      const key = valueKey(equals);
      if (!values.has(key)) values.set(key, values.size);
      settings = [values.get(key), isGate || innerData];
    }
    side.removed.set(JSON.stringify([current, op.name, settings]), steps);
    if (op === measure || op === reset) side.measured.add(current[0]);
    for (const line of lines) {
      if (line < qubits) side.beforeCuts.add(stretches[line]);
      stretches[line] += ends.length;
    }
  }
  return side;
}
