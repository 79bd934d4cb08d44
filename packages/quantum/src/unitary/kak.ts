// Cartan's (KAK) decomposition: any gate on two qubits is exp(i(a XX + b YY + c ZZ)) between gates on single
// qubits. In the magic basis those outer gates are real rotations, and the middle one is diagonal.
import type { Matrix } from "../simulate/steps.js";
import { adjoint, chained, transposed, turned } from "./matrix.js";

/** The columns are Bell states. */
const MAGIC: Matrix = [
  ...[1, 0, 0, 1, 0, 0, 0, 0],
  ...[0, 0, 0, 0, 0, 1, 1, 0],
  ...[0, 0, 0, 0, 0, 1, -1, 0],
  ...[1, 0, 0, -1, 0, 0, 0, 0],
].map((value) => value * Math.SQRT1_2);
const FROM_MAGIC = adjoint(MAGIC);

const FOUR = [0, 1, 2, 3];
const PAIRS = FOUR.flatMap((p) => FOUR.slice(p + 1).map((q) => [p, q]));
const ORDERS = FOUR.reduce<number[][]>(
  (orders, next) =>
    orders.flatMap((order) => FOUR.slice(0, next + 1).map((at) => order.toSpliced(at, 0, next))),
  [[]],
).map((order) => ({ order, sign: (-1) ** PAIRS.filter(([p, q]) => order[p] > order[q]).length }));

const MOST_SWEEPS = 40;
const NEGLIGIBLE = 1e-16;

/** The eigenvalues and real eigenvectors of UᵀU, for a gate U of determinant 1 in the magic basis. */
export interface Spectrum {
  readonly angles: readonly number[];
  readonly vectors: readonly (readonly number[])[];
}

/**
 * Jacobi rotations make the real and imaginary parts diagonal together. No eigenvalue is ever divided
 * by its distance from another, so equal and nearly equal ones need no special case.
 */
export function spectrumOf(gate: Matrix): Spectrum {
  const magic = chained(chained(MAGIC, turned(gate, -determinantAngle(gate) / 4)), FROM_MAGIC);
  const m = [...chained(magic, transposed(magic))];
  const vectors = FOUR.map((row) => FOUR.map((column) => Number(row === column)));
  for (let sweep = 0, isDone = false; sweep < MOST_SWEEPS && !isDone; sweep++) {
    isDone = true;
    for (const [p, q] of PAIRS) {
      const [re, im] = [2 * m[8 * p + 2 * q], 2 * m[8 * p + 2 * q + 1]];
      if (Math.abs(re) + Math.abs(im) < 8 * NEGLIGIBLE) continue;
      isDone = false;
      const [x, y] = [m[10 * p] - m[10 * q], m[10 * p + 1] - m[10 * q + 1]];
      const angle = Math.atan2(2 * (x * re + y * im), x * x + y * y - re * re - im * im) / 4;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const rotate = (a: number[], i: number, b: number[], j: number): void => {
        const old = a[i];
        a[i] = cos * old + sin * b[j];
        b[j] = cos * b[j] - sin * old;
      };
      for (let at = 0; at < 8; at++) rotate(m, 8 * p + at, m, 8 * q + at);
      for (const row of FOUR) {
        for (const part of [0, 1]) rotate(m, 8 * row + 2 * p + part, m, 8 * row + 2 * q + part);
        rotate(vectors[p], row, vectors[q], row);
      }
    }
  }
  return { angles: FOUR.map((at) => Math.atan2(m[10 * at + 1], m[10 * at])), vectors };
}

/** The numbers a, b and c, each within pi/4 of zero, largest first. */
export function coordinatesOf({ angles: [x, y, z] }: Spectrum): number[] {
  const quarter = Math.PI / 2;
  return [x + z, y + z, x + y]
    .map((sum) => sum / 4 - quarter * Math.round(sum / 4 / quarter))
    .sort((a, b) => Math.abs(b) - Math.abs(a));
}

/**
 * The product of single-qubit gates to put before `model`, so that only another such product after it
 * is needed to make `gate`. There is one if their coordinates are alike.
 */
export function entryFor(gate: Spectrum, model: Spectrum): Matrix {
  let best = { ...ORDERS[0], misfit: Infinity };
  // A determinant of 1 leaves a factor i open, which negates every eigenvalue.
  for (const shift of [0, Math.PI]) {
    for (const { order, sign } of ORDERS) {
      let misfit = 0;
      for (const at of FOUR)
        misfit += Math.abs(Math.sin((gate.angles[at] - model.angles[order[at]] + shift) / 2));
      if (misfit < best.misfit) best = { order, sign, misfit };
    }
  }
  const entry = (row: number, column: number): number =>
    FOUR.reduce(
      (sum, at) =>
        sum +
        (at === 0 ? best.sign : 1) * model.vectors[best.order[at]][row] * gate.vectors[at][column],
      0,
    );
  const rotation = FOUR.flatMap((row) => FOUR.flatMap((column) => [entry(row, column), 0]));
  return chained(chained(FROM_MAGIC, rotation), MAGIC);
}

function determinantAngle(m: Matrix): number {
  let [re, im] = [0, 0];
  for (const { order, sign } of ORDERS) {
    let a = sign;
    let b = 0;
    for (let row = 0; row < 4; row++) {
      const at = 8 * row + 2 * order[row];
      const next = a * m[at] - b * m[at + 1];
      b = a * m[at + 1] + b * m[at];
      a = next;
    }
    re += a;
    im += b;
  }
  return Math.atan2(im, re);
}
