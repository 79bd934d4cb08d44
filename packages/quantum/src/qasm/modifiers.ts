// A gate with modifiers is taken apart into steps, whose phases are exact. The modifiers act on those, and each
// step is then written as standard gates.
import type { Op } from "portloom/program";
import type { Operation } from "../circuit.js";
import { dataOf, type GateName, gates } from "../gates.js";
import { ROUNDING, reduced } from "../optimize/angles.js";
import { controlledPhase, on as gateOn } from "../optimize/recipes.js";
import { inverse, type Matrix, on, phase, type Step, stepsOf, u, X } from "../simulate/steps.js";
import { eulerAngles } from "../unitary/euler.js";
import {
  adjoint,
  chained,
  gap,
  IDENTITY,
  phaseBetween,
  singleMatrix,
  special,
  turned,
} from "../unitary/matrix.js";
import { cancel } from "../verify/miter.js";

/** Some steps, and a global phase. */
export interface Exact {
  readonly steps: readonly Step[];
  readonly phase: number;
}

/** The gates tried first for a matrix. */
const NAMED: readonly GateName[] = ["x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg"];
const CONTROLLED = new Map<string, Op>([
  ...Object.entries(gates),
  ["cccx", gates.c3x],
  ["ccccx", gates.c4x],
  ["cccsx", gates.c3sqrtx],
]);

/** A gate that acts only where some qubits are all 1, or all 0. */
export function controlledBy(gate: Exact, controls: readonly number[], isOne: boolean): Exact {
  const flips = isOne ? [] : controls.map((control) => on(X, control));
  const steps: Step[] = gate.steps.map((step) => ({
    ...step,
    controls: [...controls, ...step.controls],
  }));
  if (reduced(gate.phase) !== 0) steps.push(on(phase(gate.phase), ...controls));
  return { steps: [...flips, ...steps, ...flips], phase: 0 };
}

/** Whether the principal power of a gate can be found without repeating it. */
export function hasRoots({ steps, phase }: Exact): boolean {
  const half = steps.length >> 1;
  if (isSingle(steps)) return true;
  return (
    reduced(phase) === 0 && steps.length % 2 === 1 && cancel(steps.toSpliced(half, 1)).length === 0
  );
}

/** A power of a gate. Unless it `hasRoots`, the exponent must be whole. */
export function raised(gate: Exact, exponent: number): Exact {
  const { steps } = gate;
  if (exponent === -1) return { steps: inverse(steps), phase: -gate.phase };
  if (steps.length === 0) return { steps, phase: reduced(gate.phase) * exponent };
  if (isSingle(steps)) {
    const matrix = power(turned(singleMatrix(steps), gate.phase), exponent);
    return { steps: [{ ...steps[0], matrix }], phase: 0 };
  }
  if (hasRoots(gate)) {
    // The outer steps only change the basis.
    const half = steps.length >> 1;
    return {
      steps: steps.with(half, { ...steps[half], matrix: power(steps[half].matrix, exponent) }),
      phase: 0,
    };
  }
  const once = exponent < 0 ? inverse(steps) : steps;
  return { steps: new Array(Math.abs(exponent)).fill(once).flat(), phase: gate.phase * exponent };
}

/** A step as standard gates, up to global phase. Past those with a name, each control doubles their number. */
export function gatesFor({ matrix, target, controls }: Step): Operation[] {
  const lines = [...controls, target];
  const shift = (model: Matrix): number =>
    controls.length === 0 ? phaseBetween(matrix, model) : 0;
  const fits = (model: Matrix): boolean => gap(matrix, turned(model, shift(model))) < ROUNDING;
  if (fits(IDENTITY)) return [];
  const plain = controls.length === 0 ? special(matrix) : matrix;
  const arg = (at: number): number => Math.atan2(plain[at + 1], plain[at]);
  const turn = (sine: number): number => reduced(Math.atan2(sine, plain[0])) * 2;
  const guesses: [GateName, ...number[]][] = [
    ...NAMED.map((name): [GateName] => [name]),
    ["p", reduced(arg(6) - arg(0))],
    ["rz", turn(plain[7])],
    ["rx", turn(-plain[3])],
    ["ry", turn(plain[4])],
  ];
  for (const [name, ...values] of guesses) {
    const op = CONTROLLED.get("c".repeat(controls.length) + name);
    const data = dataOf(values);
    if (op !== undefined && fits(stepsOf(gates[name], data, [0])[0].matrix))
      return [{ op, lines, data }];
  }
  const angles = eulerAngles(matrix);
  if (controls.length === 0) return [gateOn("u3", lines, ...angles)];
  if (controls.length === 1)
    return [gateOn("cu", lines, ...angles, reduced(phaseBetween(matrix, u(...angles))))];
  const {
    theta,
    phi,
    phases: [first, second],
  } = eigenOf(matrix);
  const diagonal = [
    ...(first === 0 ? [] : controlledPhase(controls, first)),
    ...(first === second ? [] : controlledPhase(lines, second - first)),
  ];
  if (theta === 0) return diagonal;
  return [gateOn("u3", target, -theta, 0, -phi), ...diagonal, gateOn("u3", target, theta, phi, 0)];
}

function isSingle(steps: readonly Step[]): boolean {
  return steps.every(({ target, controls }) => target === steps[0].target && controls.length === 0);
}

/**
 * The columns of `u3(theta, phi, 0)` are a matrix's eigenvectors, and `phases` the angles of their
 * eigenvalues.
 */
function eigenOf(matrix: Matrix): { theta: number; phi: number; phases: number[] } {
  const [, z, , , y, x] = special(matrix);
  const side = z > 0 ? -1 : 1;
  const across = Math.hypot(x, y);
  const theta = across < ROUNDING ? 0 : reduced(Math.atan2(across, Math.abs(z)));
  const phi = theta === 0 ? 0 : reduced(Math.atan2(side * y, -side * x));
  const basis = u(theta, phi, 0);
  const diagonal = chained(chained(basis, matrix), adjoint(basis));
  return {
    theta,
    phi,
    phases: [0, 6].map((at) => reduced(Math.atan2(diagonal[at + 1], diagonal[at]))),
  };
}

function power(matrix: Matrix, exponent: number): Matrix {
  const {
    theta,
    phi,
    phases: [first, second],
  } = eigenOf(matrix);
  const basis = u(theta, phi, 0);
  const diagonal = turned(phase((second - first) * exponent), first * exponent);
  return chained(chained(adjoint(basis), diagonal), basis);
}
