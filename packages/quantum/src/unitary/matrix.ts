// Complex matrices on one or two qubits, by rows, each entry as its real and then its imaginary part.
// The first of two qubits is the high bit of an index.
import type { Operation } from "../circuit.js";
import { type Matrix, type Step, stepsOf } from "../simulate/steps.js";

export const IDENTITY: Matrix = [1, 0, 0, 0, 0, 0, 1, 0];

const sideOf = (matrix: Matrix): number => (matrix.length === 8 ? 2 : 4);

/** The matrix that does `first` and then `second`. */
export function chained(first: Matrix, second: Matrix): Matrix {
  const row = 2 * sideOf(first);
  const product: number[] = [];
  for (let start = 0; start < first.length; start += row) {
    for (let column = 0; column < row; column += 2) {
      let re = 0;
      let im = 0;
      for (let a = start, b = column; b < first.length; a += 2, b += row) {
        re += second[a] * first[b] - second[a + 1] * first[b + 1];
        im += second[a] * first[b + 1] + second[a + 1] * first[b];
      }
      product.push(re, im);
    }
  }
  return product;
}

export function transposed(matrix: Matrix): Matrix {
  const side = sideOf(matrix);
  return matrix.map(
    (_, at) => matrix[2 * (((at >> 1) % side) * side + Math.floor((at >> 1) / side)) + (at & 1)],
  );
}

/** The inverse of a unitary. */
export function adjoint(matrix: Matrix): Matrix {
  return transposed(matrix).map((value, at) => (at & 1 ? -value : value));
}

/** A matrix times the complex number of length 1 at an angle. */
export function turned(matrix: Matrix, angle: number): Matrix {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return matrix.map((value, at) => cos * value + sin * (at & 1 ? matrix[at - 1] : -matrix[at + 1]));
}

/** The matrix of two gates side by side. */
export function tensor(a: Matrix, b: Matrix): Matrix {
  const product: number[] = [];
  for (let row = 0; row < 4; row++) {
    for (let column = 0; column < 4; column++) {
      const i = 4 * (row >> 1) + 2 * (column >> 1);
      const j = 4 * (row & 1) + 2 * (column & 1);
      product.push(a[i] * b[j] - a[i + 1] * b[j + 1], a[i] * b[j + 1] + a[i + 1] * b[j]);
    }
  }
  return product;
}

/** Entry i of the first qubit's gate times entry j of the second's is entry FIRST[i] + SECOND[j] of the pair. */
const FIRST = [0, 2, 8, 10];
const SECOND = [0, 1, 4, 5];
const PAIR_IDENTITY = tensor(IDENTITY, IDENTITY);

/** The matrix that does `before` and then some steps on two qubits. The qubit `first` is the high bit. */
export function pairMatrix(
  steps: readonly Step[],
  first = 0,
  before: Matrix = PAIR_IDENTITY,
): Matrix {
  const result = [...before];
  for (const { matrix: m, target, controls } of steps) {
    // How far apart the rows are that differ in the target. Each row has eight numbers.
    const apart = target === first ? 16 : 8;
    for (let other = controls.length; other < 2; other++) {
      const start = other * (24 - apart);
      for (let at = start; at < start + 8; at += 2) {
        const [a, b] = [result[at], result[at + 1]];
        const [c, d] = [result[at + apart], result[at + apart + 1]];
        result[at] = m[0] * a - m[1] * b + m[2] * c - m[3] * d;
        result[at + 1] = m[0] * b + m[1] * a + m[2] * d + m[3] * c;
        result[at + apart] = m[4] * a - m[5] * b + m[6] * c - m[7] * d;
        result[at + apart + 1] = m[4] * b + m[5] * a + m[6] * d + m[7] * c;
      }
    }
  }
  return result;
}

/** The matrix of some gates on the lines 0 and 1. */
export function matrixOf(parts: readonly Operation[]): Matrix {
  return pairMatrix(parts.flatMap(({ op, data, lines }) => stepsOf(op, data, lines)));
}

/** The matrix of some steps on one qubit. */
export function singleMatrix(steps: readonly Step[]): Matrix {
  return steps.reduce((product, { matrix }) => chained(product, matrix), IDENTITY);
}

/** The angle by which `b` must be turned to come nearest to `a`. */
export function phaseBetween(a: Matrix, b: Matrix): number {
  let re = 0;
  let im = 0;
  for (let at = 0; at < a.length; at += 2) {
    re += a[at] * b[at] + a[at + 1] * b[at + 1];
    im += a[at + 1] * b[at] - a[at] * b[at + 1];
  }
  return Math.atan2(im, re);
}

/** The Euclidean distance between the entries of two matrices. */
export function gap(a: Matrix, b: Matrix): number {
  return Math.sqrt(a.reduce((sum, value, at) => sum + (value - b[at]) ** 2, 0));
}

/** A bound on how far two unitaries can differ in the probability of any result. Global phase does not count. */
export function distance(a: Matrix, b: Matrix): number {
  return gap(a, turned(b, phaseBetween(a, b))) * Math.SQRT1_2;
}

/** The gates on each qubit whose product a matrix is, up to phase. If it is no product, `distance` will tell. */
export function factorsOf(matrix: Matrix): [Matrix, Matrix] {
  let largest = 0;
  const sizeAt = (entry: number): number => matrix[2 * entry] ** 2 + matrix[2 * entry + 1] ** 2;
  for (let entry = 1; entry < 16; entry++) if (sizeAt(entry) > sizeAt(largest)) largest = entry;
  // Holding the first qubit's row and column leaves a multiple of the second's gate.
  const corner = largest & FIRST[3];
  const rough = special(
    SECOND.flatMap((bits) => matrix.slice(2 * (corner + bits), 2 * (corner + bits + 1))),
  );
  const first = projected(matrix, FIRST, SECOND, rough);
  return [first, projected(matrix, SECOND, FIRST, first)];
}

/** The gate on one qubit that comes nearest to a matrix, beside a given gate on the other. */
function projected(
  matrix: Matrix,
  own: readonly number[],
  other: readonly number[],
  given: Matrix,
): Matrix {
  const sums: number[] = [];
  for (const bits of own) {
    let re = 0;
    let im = 0;
    for (let entry = 0; entry < 4; entry++) {
      const at = 2 * (bits + other[entry]);
      re += matrix[at] * given[2 * entry] + matrix[at + 1] * given[2 * entry + 1];
      im += matrix[at + 1] * given[2 * entry] - matrix[at] * given[2 * entry + 1];
    }
    sums.push(re, im);
  }
  return special(sums);
}

/** The unitary of determinant 1 that is nearest to a multiple of a matrix on one qubit. */
export function special(m: Matrix): Matrix {
  const re = m[0] * m[6] - m[1] * m[7] - m[2] * m[4] + m[3] * m[5];
  const im = m[0] * m[7] + m[1] * m[6] - m[2] * m[5] - m[3] * m[4];
  const n = turned(m, -Math.atan2(im, re) / 2);
  const parts = [n[0] + n[6], n[1] - n[7], n[4] - n[2], n[5] + n[3]];
  const length = Math.hypot(...parts) || 1;
  const [a, b, c, d] = parts.map((part) => part / length);
  return [a, b, -c, d, c, d, a, -b];
}
