import type { Operation } from "../circuit.js";
import { ROUNDING, reduced } from "../optimize/angles.js";
import { type Matrix, stepsOf } from "../simulate/steps.js";
import { singleMatrix } from "./matrix.js";

/** The parameters of the `u3` that equals a matrix on one qubit, up to phase. */
export function eulerAngles(m: Matrix): [theta: number, phi: number, lambda: number] {
  const [cos, sin] = [0, 4].map((at) => Math.hypot(m[at], m[at + 1]));
  const arg = (at: number): number => Math.atan2(m[at + 1], m[at]);
  if (sin < ROUNDING) return [0, 0, reduced(arg(6) - arg(0))];
  const phi = cos < ROUNDING ? 0 : arg(4) - arg(0);
  // The phases of the larger entries are the accurate ones.
  const lambda = cos > sin ? arg(6) - arg(4) : arg(2) + Math.PI - arg(4) + phi;
  return [reduced(2 * Math.atan2(sin, cos)), reduced(phi), reduced(lambda)];
}

/** The `eulerAngles` of some gates that follow one another on one qubit. */
export function anglesOfRun(
  run: readonly Pick<Operation, "op" | "data">[],
): ReturnType<typeof eulerAngles> {
  return eulerAngles(singleMatrix(run.flatMap(({ op, data }) => stepsOf(op, data, [0]))));
}
