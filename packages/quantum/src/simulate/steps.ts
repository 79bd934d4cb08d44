import type { Op } from "portloom/program";
import { type GateName, parametersOf } from "../gates.js";

/** A 2 by 2 matrix by rows, each entry as its real and then its imaginary part. */
export type Matrix = readonly number[];

/** A matrix on one qubit, applied where all the controls are 1. Every gate is a few of these. */
export interface Step {
  readonly matrix: Matrix;
  readonly target: number;
  readonly controls: readonly number[];
}

const { cos, sin, PI, SQRT1_2: R } = Math;

export const X: Matrix = [0, 0, 1, 0, 1, 0, 0, 0];
export const H: Matrix = [R, 0, R, 0, R, 0, -R, 0];
const Y: Matrix = [0, 0, 0, -1, 0, 1, 0, 0];
export const Z: Matrix = [1, 0, 0, 0, 0, 0, -1, 0];
const S: Matrix = [1, 0, 0, 0, 0, 0, 0, 1];
const T: Matrix = [1, 0, 0, 0, 0, 0, R, R];
const SX: Matrix = [0.5, 0.5, 0.5, -0.5, 0.5, -0.5, 0.5, 0.5];
const TDG = adjoint(T);

function adjoint(m: Matrix): Matrix {
  return m === X || m === H ? m : [m[0], -m[1], m[4], -m[5], m[2], -m[3], m[6], -m[7]];
}

function polar(length: number, angle: number): number[] {
  return [length * cos(angle), length * sin(angle)];
}

/** The general gate on one qubit, with the phase `gamma`. */
export function u(theta: number, phi: number, lambda: number, gamma = 0): Matrix {
  const [c, s] = [cos(theta / 2), sin(theta / 2)];
  return [
    ...polar(c, gamma),
    ...polar(-s, gamma + lambda),
    ...polar(s, gamma + phi),
    ...polar(c, gamma + phi + lambda),
  ];
}

export const phase = (a: number): Matrix => [1, 0, 0, 0, 0, 0, cos(a), sin(a)];
const rz = (a: number): Matrix => [cos(a / 2), -sin(a / 2), 0, 0, 0, 0, cos(a / 2), sin(a / 2)];
const rx = (a: number): Matrix => [cos(a / 2), 0, 0, -sin(a / 2), 0, -sin(a / 2), cos(a / 2), 0];
const ry = (a: number): Matrix => u(a, 0, 0);

/** The step of a matrix on the last of some qubits, controlled by the others. */
export function on(matrix: Matrix, ...qubits: number[]): Step {
  return { matrix, target: qubits[qubits.length - 1], controls: qubits.slice(0, -1) };
}

type Lowering = (qubits: readonly number[], parameters: readonly number[]) => Step[];

function controlled(matrix: Matrix | ((...parameters: number[]) => Matrix)): Lowering {
  return (qubits, parameters) => [
    on(typeof matrix === "function" ? matrix(...parameters) : matrix, ...qubits),
  ];
}

/** The steps that exchange two qubits. */
export function swap(a: number, b: number): Step[] {
  return [on(X, a, b), on(X, b, a), on(X, a, b)];
}

const rzz: Lowering = ([a, b], [angle]) => [on(X, a, b), on(rz(angle), b), on(X, a, b)];

const rzx: Lowering = ([a, b], angle) => [on(H, b), ...rzz([a, b], angle), on(H, b)];

const lowerings: Readonly<Record<GateName, Lowering>> = {
  id: () => [],
  u0: () => [],
  x: controlled(X),
  cx: controlled(X),
  ccx: controlled(X),
  c3x: controlled(X),
  c4x: controlled(X),
  y: controlled(Y),
  cy: controlled(Y),
  z: controlled(Z),
  cz: controlled(Z),
  ccz: controlled(Z),
  h: controlled(H),
  ch: controlled(H),
  s: controlled(S),
  sdg: controlled(adjoint(S)),
  t: controlled(T),
  tdg: controlled(TDG),
  sx: controlled(SX),
  csx: controlled(SX),
  c3sqrtx: controlled(SX),
  sxdg: controlled(adjoint(SX)),
  rx: controlled(rx),
  crx: controlled(rx),
  ry: controlled(ry),
  cry: controlled(ry),
  rz: controlled(rz),
  crz: controlled(rz),
  p: controlled(phase),
  cp: controlled(phase),
  u1: controlled(phase),
  cu1: controlled(phase),
  u2: controlled((phi, lambda) => u(PI / 2, phi, lambda)),
  u3: controlled(u),
  cu3: controlled(u),
  u: controlled(u),
  cu: controlled(u),
  swap: ([a, b]) => swap(a, b),
  cswap: ([control, a, b]) => [on(X, b, a), on(X, control, a, b), on(X, b, a)],
  rzz,
  rxx: ([a, b], angle) => [on(H, a), on(H, b), ...rzz([a, b], angle), on(H, a), on(H, b)],
  r: controlled((theta, phi) => u(theta, phi - PI / 2, PI / 2 - phi)),
  rzx,
  ryy: ([a, b], angle) => {
    const turn = [on(SX, a), on(SX, b)];
    return [...turn, ...rzz([a, b], angle), ...inverse(turn)];
  },
  ecr: ([a, b]) => [...rzx([a, b], [PI / 2]), on(X, a)],
  iswap: ([a, b]) => [on(S, a), on(S, b), on(Z, a, b), ...swap(a, b)],
  rccx: ([a, b, c]) => {
    const half = [on(T, c), on(X, b, c), on(TDG, c)];
    return [on(H, c), ...half, on(X, a, c), ...half, on(H, c)];
  },
  rc3x: ([a, b, c, d]) => {
    const outer = [on(H, d), on(T, d), on(X, c, d), on(TDG, d), on(H, d)];
    const inner = [on(X, a, d), on(T, d), on(X, b, d), on(TDG, d)];
    return [...outer, ...inner, ...inner, ...outer];
  },
};

/** A standard gate as steps. Their product is Qiskit's matrix, global phase included. */
export function stepsOf(gate: Op, data: unknown, qubits: readonly number[]): Step[] {
  return lowerings[gate.name as GateName](qubits, parametersOf(data));
}

/** The steps that undo some steps. */
export function inverse(steps: readonly Step[]): Step[] {
  return steps
    .map(({ matrix, target, controls }) => ({ matrix: adjoint(matrix), target, controls }))
    .reverse();
}

/** The swaps that bring the qubit `sources[i]` to position i. */
export function uncrossing(sources: readonly number[]): Step[] {
  const [held, position] = [[...sources.keys()], [...sources.keys()]];
  return sources.flatMap((source, to) => {
    const from = position[source];
    if (from === to) return [];
    held[from] = held[to];
    position[held[from]] = from;
    return swap(from, to);
  });
}
