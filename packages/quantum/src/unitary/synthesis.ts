// Writes a matrix on two qubits with the fewest two-qubit gates of a set. A template is a circuit with the
// matrix's coordinates, and fitting it finds the single-qubit gates around it.
import type { Op } from "portloom/program";
import type { Operation } from "../circuit.js";
import { gates } from "../gates.js";
import { reduced } from "../optimize/angles.js";
import { on } from "../optimize/recipes.js";
import type { Matrix } from "../simulate/steps.js";
import { anglesOfRun, eulerAngles } from "./euler.js";
import { coordinatesOf, entryFor, spectrumOf } from "./kak.js";
import { adjoint, chained, distance, factorsOf, matrixOf, tensor } from "./matrix.js";

const { PI } = Math;
const [AHEAD, BACK] = [
  [0, 1],
  [1, 0],
];
const EXACT = 1e-14;

/** Each is a CNOT between gates on single qubits. */
const LIKE_CX: readonly Op[] = [gates.ecr, gates.cz, gates.cx, gates.cy, gates.ch];

/** Each is an `rzz` between gates on single qubits. The number is its angle divided by that of the `rzz`. */
const LIKE_RZZ = new Map<Op, number>([
  ...[gates.rzz, gates.rxx, gates.ryy, gates.rzx].map((op): [Op, number] => [op, 1]),
  ...[gates.cp, gates.cu1, gates.crz, gates.crx, gates.cry].map((op): [Op, number] => [op, 2]),
]);

/** A way to write a matrix. */
export interface Synthesis {
  /** How many two-qubit gates it takes. */
  readonly count: number;
  /** Those gates on the lines 0 and 1, with a `u3` wherever one is needed. */
  parts(): Operation[];
}

/**
 * The ways with fewest two-qubit gates from `natives`. A coordinate within `slack` of a cheaper value is
 * taken for it.
 */
export function synthesesOf(matrix: Matrix, natives: ReadonlySet<Op>, slack: number): Synthesis[] {
  const coordinates = coordinatesOf(spectrumOf(matrix));
  const [a, b, c] = coordinates;
  const rank = coordinates.filter((value) => Math.abs(value) > slack).length;
  const full = coordinates.filter((value) => PI / 4 - Math.abs(value) <= slack).length;
  const ways: Synthesis[] = [];
  const offer = (template: Operation[], native?: (part: Operation) => Operation[]): void => {
    const spell = (part: Operation): Operation[] =>
      native && part.lines.length === 2 ? native(part) : [part];
    ways.push({
      count: template.filter(({ lines }) => lines.length === 2).length,
      parts: () => merged(fit(matrix, template.flatMap(spell))),
    });
  };
  const asOne =
    (op: Op, data?: number) =>
    (part: Operation): Operation[] =>
      part.op === op && !data && part.lines[0] === 0
        ? [part]
        : fit(matrixOf([part]), [{ op, data, lines: AHEAD }]);

  if (rank === 0) offer([]);
  if (full === 3 && natives.has(gates.swap)) offer([on("swap", AHEAD)]);
  const fixed = LIKE_CX.find((op) => natives.has(op));
  if (fixed !== undefined)
    offer(
      rank === 1 && full === 1 ? [on("cx", AHEAD)] : rank < 3 ? twoCx(a, b) : threeCx(a, b, c),
      asOne(fixed),
    );
  const rotation = [...LIKE_RZZ].find(([op]) => natives.has(op));
  if (rotation !== undefined) {
    const [op, scale] = rotation;
    const template = (["rzz", "rxx", "ryy"] as const)
      .slice(0, rank)
      .map((name, at) => on(name, AHEAD, reduced(-2 * coordinates[at])));
    offer(template, (part) => asOne(op, scale * (part.data as number))(part));
  }
  if (natives.has(gates.iswap)) {
    if (rank === 2 && full === 2) offer([on("iswap", AHEAD)]);
    // An iswap is a CNOT and a swap. Three leave one swap over, which adds pi/4 to each coordinate.
    else
      offer(
        crossing(rank < 3 ? twoCx(a, b) : threeCx(a + PI / 4, b + PI / 4, c + PI / 4)),
        (part) => fit(matrixOf([part, on("swap", AHEAD)]), [on("iswap", AHEAD)]),
      );
  }
  const fewest = Math.min(...ways.map(({ count }) => count));
  return ways.filter(({ count }) => count === fewest);
}

function twoCx(a: number, b: number): Operation[] {
  return [on("cx", AHEAD), on("rz", 1, -2 * a), on("rx", 0, -2 * b), on("cx", AHEAD)];
}

/** Vatan and Williams's circuit. */
function threeCx(a: number, b: number, c: number): Operation[] {
  return [
    on("cx", BACK),
    on("rz", 0, PI / 2 - 2 * c),
    on("ry", 1, 2 * a - PI / 2),
    on("cx", AHEAD),
    on("ry", 1, PI / 2 - 2 * b),
    on("cx", BACK),
  ];
}

/** A template for when its lines change places after each two-qubit gate. */
function crossing(template: readonly Operation[]): Operation[] {
  let crossed = 0;
  return template.map((part) => {
    const lines = part.lines.map((line) => line ^ crossed);
    crossed ^= lines.length - 1;
    return { ...part, lines };
  });
}

/**
 * Puts single-qubit gates around a template so that it equals `matrix`. One side alone is tried first, as
 * that gives simpler angles.
 */
function fit(matrix: Matrix, template: readonly Operation[]): Operation[] {
  const model = matrixOf(template);
  const undone = adjoint(model);
  const isProduct = (rest: Matrix): boolean => distance(rest, tensor(...factorsOf(rest))) < EXACT;
  const [after, before] = [chained(undone, matrix), chained(matrix, undone)];
  if (isProduct(after)) return [...template, ...singles(after)];
  if (isProduct(before)) return [...singles(before), ...template];
  const entry = entryFor(spectrumOf(matrix), spectrumOf(model));
  return [
    ...singles(entry),
    ...template,
    ...singles(chained(adjoint(chained(entry, model)), matrix)),
  ];
}

function singles(product: Matrix): Operation[] {
  return factorsOf(product).map((factor, line) => on("u3", line, ...eulerAngles(factor)));
}

/** Makes one `u3` of each run of gates on a line, or nothing if they cancel. */
function merged(parts: readonly Operation[]): Operation[] {
  const result: Operation[] = [];
  const runs: Operation[][] = [[], []];
  const flush = (): void => {
    for (const [line, run] of runs.entries()) {
      const angles = anglesOfRun(run.splice(0));
      if (angles.some((angle) => angle !== 0)) result.push(on("u3", line, ...angles));
    }
  };
  for (const part of parts) {
    if (part.lines.length === 1) runs[part.lines[0]].push(part);
    else {
      flush();
      result.push(part);
    }
  }
  flush();
  return result;
}
