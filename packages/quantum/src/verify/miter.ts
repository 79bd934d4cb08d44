import type { Matrix, Step } from "../simulate/steps.js";
import { chained } from "../unitary/matrix.js";
import { roundoff } from "./finding.js";

/**
 * Steps on the qubits from 0 to `lines.length`, which must amount to a phase. That phase may depend
 * on the values of the measured qubits, and on nothing else.
 */
export interface Miter {
  /** The line that each qubit stands for. */
  readonly lines: readonly number[];
  readonly measured: readonly boolean[];
  readonly steps: readonly Step[];
}

/**
 * The distance between circuits that is certain when their miter is `moved` from a phase. A
 * measurement can hide up to half of it.
 */
export function visible(moved: number, { measured }: Miter): number {
  return measured.includes(true) ? moved / 2 : moved;
}

/** Splits steps into parts that share no qubit, narrowest first. */
export function partsOf(steps: readonly Step[], measured: ReadonlySet<number>): Miter[] {
  const parents: number[] = [];
  const root = (start: number): number => {
    let line = start;
    parents[line] ??= line;
    while (parents[line] !== line) line = parents[line] = parents[parents[line]];
    return line;
  };
  for (const { target, controls } of steps) {
    for (const control of controls) parents[root(control)] = root(target);
  }
  const parts = new Map<number, { lines: number[]; steps: Step[] }>();
  const qubits: number[] = [];
  for (const { matrix, target, controls } of steps) {
    const part = parts.get(root(target)) ?? { lines: [], steps: [] };
    parts.set(root(target), part);
    const qubitOf = (line: number): number => {
      qubits[line] ??= part.lines.push(line) - 1;
      return qubits[line];
    };
    part.steps.push({ matrix, controls: controls.map(qubitOf), target: qubitOf(target) });
  }
  return [...parts.values()]
    .map((part) => ({ ...part, measured: part.lines.map((line) => measured.has(line)) }))
    .sort((x, y) => x.lines.length - y.lines.length);
}

/** Drops each step that meets its exact inverse with nothing between them on their qubits. */
export function cancel(steps: readonly Step[]): Step[] {
  return dropPairs(steps, (a, b) => areInverse(a.matrix, b.matrix));
}

/**
 * Drops steps, and pairs of neighbours, that are within `window` of doing nothing. The cost is the
 * sum of their distances from it.
 */
export function cancelNearly(
  steps: readonly Step[],
  window: number,
): { steps: Step[]; cost: number } {
  let cost = 0;
  const affords = (distance: number): boolean => {
    if (distance <= window) cost += distance;
    return distance <= window;
  };
  const withoutPairs = (list: readonly Step[]): Step[] =>
    dropPairs(list, (a, b) => affords(mismatch(a, b)));
  // Pairs go first, since two small rotations are closer to each other than to nothing.
  const unpaired = withoutPairs(steps);
  const active = unpaired.filter(({ matrix, controls }) => !affords(distanceOf(matrix, controls)));
  return { steps: active.length < unpaired.length ? withoutPairs(active) : active, cost };
}

/** How far one step and then another on the same qubits are from doing nothing. */
export function mismatch({ matrix: a, controls }: Step, { matrix: b }: Step): number {
  if (areInverse(a, b)) return 0;
  return distanceOf(chained(a, b), controls);
}

/** A unitary's distance from doing nothing is the sine of half the arc that its eigenvalues span. */
function distanceOf(m: Matrix, controls: readonly number[]): number {
  const sine = Math.sqrt(m[2] ** 2 + m[3] ** 2 + ((m[0] - m[6]) ** 2 + (m[1] - m[7]) ** 2) / 4);
  if (controls.length === 0) return sine + roundoff(0);
  // Where a control is 0 the eigenvalue is 1, which the arc must take in too.
  const half = Math.asin(Math.min(sine, 1));
  const centre = Math.abs(Math.atan2(m[1] + m[7], m[0] + m[6]));
  return Math.sin(Math.min(half + Math.max(half, centre), Math.PI) / 2) + roundoff(0);
}

/** The entry of a matrix that each entry of its transpose comes from. */
const TRANSPOSED = [0, 1, 4, 5, 2, 3, 6, 7];

function areInverse(a: Matrix, b: Matrix): boolean {
  return TRANSPOSED.every((from, at) => (at % 2 === 0 ? a[from] : -a[from]) === b[at]);
}

/** Drops the pairs that `undo` accepts, of those that meet on the same target and controls. */
function dropPairs(steps: readonly Step[], undo: (a: Step, b: Step) => boolean): Step[] {
  const kept: (Step | undefined)[] = [];
  const stacks: number[][] = [];
  for (const step of steps) {
    const touched = [step.target, ...step.controls].map((line) => {
      stacks[line] ??= [];
      return stacks[line];
    });
    const last = touched[0].at(-1) ?? -1;
    const other = touched.every((stack) => stack.at(-1) === last) ? kept[last] : undefined;
    const isAlike = other?.target === step.target && other.controls.length === step.controls.length;
    if (isAlike && undo(other, step)) {
      kept[last] = undefined;
      for (const stack of touched) stack.pop();
    } else {
      for (const stack of touched) stack.push(kept.length);
      kept.push(step);
    }
  }
  return kept.filter((step) => step !== undefined);
}
