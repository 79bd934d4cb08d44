/** Below this length a column is taken for zero, as its square would lose digits. */
const NEGLIGIBLE = 1e-100;
const BISECTIONS = 64;

/**
 * The least and the greatest eigenvalue of a Hermitian matrix, if they lie between -2 and 2. The
 * matrix is given by columns, with real and imaginary parts in turn, and is overwritten. O(size³).
 */
export function extremeEigenvalues(matrix: Float64Array, size: number): [number, number] {
  const beside = Array.from({ length: size - 1 }, (_, column) => reflect(matrix, size, column));
  /** Sturm's count of the eigenvalues below a value: the negative pivots of the shifted matrix. */
  const countBelow = (value: number): number => {
    let [count, pivot] = [0, 1];
    for (let at = 0; at < size; at++) {
      const coupling = at === 0 ? 0 : beside[at - 1] ** 2 / pivot;
      pivot = matrix[2 * at * (size + 1)] - value - coupling || NEGLIGIBLE;
      if (pivot < 0) count++;
    }
    return count;
  };
  const eigenvalue = (rank: number): number => {
    let [low, high] = [-2, 2];
    for (let round = 0; round < BISECTIONS; round++) {
      const middle = (low + high) / 2;
      if (countBelow(middle) > rank) high = middle;
      else low = middle;
    }
    return low;
  };
  return [eigenvalue(0), eigenvalue(size - 1)];
}

/**
 * One Householder step towards a tridiagonal matrix: it turns the rows and columns after `column`
 * so that one entry is left below its diagonal, and returns that entry's length.
 */
function reflect(matrix: Float64Array, size: number, column: number): number {
  const startOf = (index: number): number => 2 * (index * size + column + 1);
  const axis = matrix.slice(startOf(column), 2 * (column + 1) * size);
  const length = Math.sqrt(dot(axis, axis));
  if (length < NEGLIGIBLE) return 0;
  const angle = Math.atan2(axis[1], axis[0]);
  axis[0] += length * Math.cos(angle);
  axis[1] += length * Math.sin(angle);
  const norm = Math.sqrt(dot(axis, axis));
  for (let at = 0; at < axis.length; at++) axis[at] /= norm;

  // For the axis v, the rest A becomes A - 2 (v w* + w v*), where w is A v less its part along v.
  const rest = (at: number): Float64Array => {
    const start = startOf(column + 1 + at / 2);
    return matrix.subarray(start, start + axis.length);
  };
  const image = new Float64Array(axis.length);
  for (let at = 0; at < axis.length; at += 2) addMultiple(image, rest(at), axis[at], axis[at + 1]);
  addMultiple(image, axis, -dot(axis, image), 0);
  for (let at = 0; at < axis.length; at += 2) {
    addMultiple(rest(at), axis, -2 * image[at], 2 * image[at + 1]);
    addMultiple(rest(at), image, -2 * axis[at], 2 * axis[at + 1]);
  }
  return length;
}

/** The real part of the inner product. */
function dot(a: Float64Array, b: Float64Array): number {
  return a.reduce((sum, part, at) => sum + part * b[at], 0);
}

function addMultiple(sum: Float64Array, vector: Float64Array, re: number, im: number): void {
  for (let at = 0; at < sum.length; at += 2) {
    sum[at] += re * vector[at] - im * vector[at + 1];
    sum[at + 1] += re * vector[at + 1] + im * vector[at];
  }
}
