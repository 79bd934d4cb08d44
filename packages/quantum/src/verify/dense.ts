import {
  applyStep,
  identityState,
  productState,
  type QubitState,
  type State,
} from "../simulate/state.js";
import { type Allowance, type Finding, found, randomQubits, roundoff, sampled } from "./finding.js";
import { type Miter, visible } from "./miter.js";
import { extremeEigenvalues } from "./spectrum.js";

const MOST_AMPLITUDES = 2 ** 22;
const STATES = 2;
const AMPLITUDES_BETWEEN_CHECKS = 2 ** 18;

/** The amplitude updates that a miter's whole unitary takes. */
export function unitaryCost({ lines, steps }: Miter): number {
  return 4 ** lines.length * steps.length;
}

function run(state: State, { steps }: Miter, allowance: Allowance): boolean {
  allowance.amplitudes -= (state.length / 2) * steps.length;
  const stride = Math.ceil(AMPLITUDES_BETWEEN_CHECKS / state.length);
  return steps.every((step, index) => {
    applyStep(state, step);
    return index % stride > 0 || allowance.budget.proceed();
  });
}

/** The bits of a basis state's index that are measured. */
function maskOf({ measured }: Miter): number {
  return measured.reduce((mask, isMeasured, qubit) => mask | (Number(isMeasured) << qubit), 0);
}

/** Computes a miter's matrix, if that is affordable, and bounds its distance from a phase. */
export function compareUnitary(miter: Miter, allowance: Allowance): Finding | undefined {
  const size = 2 ** miter.lines.length;
  if (size * size > MOST_AMPLITUDES || unitaryCost(miter) > allowance.amplitudes / 2)
    return undefined;
  const matrix = identityState(miter.lines.length);
  if (!run(matrix, miter, allowance)) return undefined;
  const { tolerance } = allowance;
  const [mask, error] = [maskOf(miter), roundoff(miter.steps.length)];
  const { moved, witness } = worstColumn(matrix, miter, tolerance + error);
  let least = visible(moved, miter) - error;
  if (least > tolerance) return found("unitary", { least, witness });

  removePhases(matrix, size, mask);
  let most = normBound(matrix, size);
  // The quick bounds can be far apart, so one that takes much of the tolerance is made exact.
  if (most > Math.max(tolerance / 1024, size * error) && size ** 3 <= allowance.amplitudes / 2) {
    allowance.amplitudes -= 2 * size ** 3;
    const exact = exactDistance(matrix, size, most);
    most = exact ?? most;
    if (mask === 0) least = Math.max(least, (exact ?? Math.SQRT1_2) - error);
  }
  return found("unitary", {
    least,
    most: most + error,
    witness: moved > error ? witness : undefined,
  });
}

/** The most that one column shows a matrix to move a state, or the first to show over `enough`. */
function worstColumn(
  matrix: State,
  miter: Miter,
  enough: number,
): { moved: number; witness: QubitState[] } {
  const [size, mask] = [2 ** miter.lines.length, maskOf(miter)];
  const turn = (a: number, b: number): number => {
    const [i, j] = [2 * a * (size + 1), 2 * b * (size + 1)];
    return Math.hypot(matrix[i] - matrix[j], matrix[i + 1] - matrix[j + 1]) / 2;
  };
  let moved = 0;
  let best = { column: 0, shown: -1, isPhase: false };
  for (let column = 0; column < size && visible(moved, miter) <= enough; column++) {
    const [start, diagonal] = [2 * column * size, 2 * column * (size + 1)];
    let squares = 0;
    for (let at = start; at < start + 2 * size; at += 2) {
      if (at !== diagonal) squares += matrix[at] ** 2 + matrix[at + 1] ** 2;
    }
    const leaked = Math.sqrt(squares);
    moved = Math.max(moved, leaked, turn(column, column & mask));
    // A phase shows only in a superposition, as with this column less its lowest bit.
    const turned = leaked > enough ? 0 : turn(column, column & (column - 1));
    const shown = Math.max(leaked, turned);
    if (shown > best.shown) best = { column, shown, isPhase: turned > leaked };
  }
  const witness = miter.lines.map((_, qubit): QubitState => ((best.column >> qubit) & 1 ? 1 : 0));
  if (best.isPhase) witness[witness.indexOf(1)] = [Math.PI / 2, 0];
  return { moved, witness };
}

/** Divides the columns that agree on the bits of `mask` by the phase of their diagonal's sum. */
function removePhases(matrix: State, size: number, mask: number): void {
  const sums = new Float64Array(2 * size);
  for (let column = 0; column < size; column++) {
    for (const part of [0, 1])
      sums[2 * (column & mask) + part] += matrix[2 * column * (size + 1) + part];
  }
  for (let column = 0; column < size; column++) {
    const angle = Math.atan2(sums[2 * (column & mask) + 1], sums[2 * (column & mask)]);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let at = 2 * column * size; at < 2 * (column + 1) * size; at += 2) {
      const re = matrix[at];
      matrix[at] = re * cos + matrix[at + 1] * sin;
      matrix[at + 1] = matrix[at + 1] * cos - re * sin;
    }
  }
}

/** Bounds the norm of a matrix less the identity, by Frobenius's norm and by Schur's test. */
function normBound(matrix: State, size: number): number {
  const [rows, columns] = [new Float64Array(size), new Float64Array(size)];
  let squares = 0;
  for (let column = 0, at = 0; column < size; column++) {
    for (let row = 0; row < size; row++, at += 2) {
      const square = (matrix[at] - Number(row === column)) ** 2 + matrix[at + 1] ** 2;
      squares += square;
      rows[row] += Math.sqrt(square);
      columns[column] += Math.sqrt(square);
    }
  }
  return Math.sqrt(Math.min(squares, Math.max(...rows) * Math.max(...columns)));
}

/**
 * The sine of half the arc that a unitary's eigenvalues span, or `undefined` if one of them is a
 * quarter turn or more from 1. None is further from 1 than `reach`.
 */
function exactDistance(matrix: State, size: number, reach: number): number | undefined {
  /** The Hermitian part of the matrix times `re + i im`. */
  const hermitian = (re: number, im: number): State => {
    const part = new Float64Array(matrix.length);
    for (let column = 0, at = 0; column < size; column++) {
      for (let row = 0; row < size; row++, at += 2) {
        const mirror = 2 * (row * size + column);
        part[at] =
          (re * (matrix[at] + matrix[mirror]) - im * (matrix[at + 1] + matrix[mirror + 1])) / 2;
        part[at + 1] =
          (re * (matrix[at + 1] - matrix[mirror + 1]) + im * (matrix[at] - matrix[mirror])) / 2;
      }
    }
    return part;
  };
  if (reach > 1 && extremeEigenvalues(hermitian(1, 0), size)[0] < 1e-6) return undefined;
  const [low, high] = extremeEigenvalues(hermitian(0, -1), size).map(Math.asin);
  return Math.sin((high - low) / 2);
}

/** Runs random states through a miter, if that is affordable. Each must come back. */
export function compareStates(miter: Miter, allowance: Allowance): Finding | undefined {
  const qubits = miter.lines.length;
  const affordable = Math.floor(allowance.amplitudes / (2 ** qubits * miter.steps.length));
  if (2 ** qubits > MOST_AMPLITUDES || affordable < 1) return undefined;
  // Sums over the amplitudes are rounded too.
  const error = roundoff(miter.steps.length + 2 ** (qubits / 2 + 2));
  let [seen, worst]: [number, QubitState[]] = [0, []];
  for (let trial = 0; trial < Math.min(STATES, affordable); trial++) {
    const witness = randomQubits(qubits, allowance.random);
    const before = productState(witness);
    const after = before.slice();
    if (!run(after, miter, allowance)) return undefined;
    const distance = traceDistance(before, after, maskOf(miter));
    if (distance > seen) [seen, worst] = [distance, witness];
    if (seen - error > allowance.tolerance) break;
  }
  return sampled("states", { seen, error, qubits }, worst);
}

/** The trace distance between two states once the bits of `mask` are measured. */
function traceDistance(a: State, b: State, mask: number): number {
  const [measured, rest] = [2 * mask, (a.length - 2) & ~(2 * mask)];
  let total = 0;
  // `(bits - set) & set` counts through the subsets of a set of bits, and ends at 0.
  let result = 0;
  do {
    let [ours, theirs, re, im, across, bits] = [0, 0, 0, 0, 0, 0];
    do {
      const at = result | bits;
      ours += a[at] ** 2 + a[at + 1] ** 2;
      theirs += b[at] ** 2 + b[at + 1] ** 2;
      re += a[at] * b[at] + a[at + 1] * b[at + 1];
      im += a[at] * b[at + 1] - a[at + 1] * b[at];
      bits = (bits - rest) & rest;
    } while (bits !== 0);
    // The part of b across a is summed directly, as taking it from the overlap would halve its digits.
    do {
      const at = result | bits;
      across += (b[at] - (re * a[at] - im * a[at + 1]) / ours) ** 2;
      across += (b[at + 1] - (re * a[at + 1] + im * a[at]) / ours) ** 2;
      bits = (bits - rest) & rest;
    } while (bits !== 0);
    total += Math.sqrt((ours - theirs) ** 2 / 4 + ours * across);
    result = (result - measured) & measured;
  } while (result !== 0);
  return total;
}
