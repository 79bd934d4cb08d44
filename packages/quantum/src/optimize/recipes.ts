import type { Operation } from "../circuit.js";
import { dataOf, type GateName, gates } from "../gates.js";
import { reduced } from "./angles.js";

const { PI } = Math;
const [A, B, C, D, E] = [0, 1, 2, 3, 4];

/** A gate on some positions. */
export function on(name: GateName, lines: number | number[], ...parameters: number[]): Operation {
  return { op: gates[name], lines: [lines].flat(), data: dataOf(parameters) };
}

const h = (line: number): Operation => on("h", line);
const rz = (line: number, angle: number): Operation => on("rz", line, reduced(angle));
const cx = (control: number, target: number): Operation => on("cx", [control, target]);
const inH = (line: number, ...inner: Operation[]): Operation[] => [h(line), ...inner, h(line)];

/**
 * The phase `angle` where all the lines are 1, as a rotation on each of their parities. The last
 * line walks through the parities that hold it in Gray code order, at one CNOT each.
 */
export function controlledPhase(lines: readonly number[], angle: number): Operation[] {
  const share = angle / 2 ** (lines.length - 1);
  const parts: Operation[] = [];
  for (let last = lines.length - 1; last >= 0; last--) {
    for (let step = 1; step <= 2 ** last; step++) {
      parts.push(rz(lines[last], step % 2 === 1 ? share : -share));
      if (last > 0) parts.push(cx(lines[Math.min(Math.log2(step & -step), last - 1)], lines[last]));
    }
  }
  return parts;
}

function controlledU(theta: number, phi: number, lambda: number, gamma = 0): Operation[] {
  return [
    rz(A, gamma + (lambda + phi) / 2),
    rz(B, (lambda - phi) / 2),
    cx(A, B),
    on("u3", B, -theta / 2, 0, -(phi + lambda) / 2),
    cx(A, B),
    on("u3", B, theta / 2, phi, 0),
  ];
}

/** The ways to write a multiple of pi/4 with the named gates. */
function namedPhases(angle: number): Operation[][] {
  const eighths = (reduced(angle) / (PI / 4) + 8) % 8;
  if (!Number.isInteger(eighths)) return [];
  const times = (name: GateName, count: number): Operation[] => new Array(count).fill(on(name, A));
  const rest = 8 - eighths;
  return [
    [...times("z", eighths >> 2), ...times("s", (eighths >> 1) & 1), ...times("t", eighths & 1)],
    [...times("s", eighths >> 1), ...times("t", eighths & 1)],
    [...times("sdg", rest >> 1), ...times("tdg", rest & 1)],
    times("t", eighths),
    times("tdg", rest),
  ];
}

/** Exchanges the axes Y and Z of both qubits for one gate. */
function inQuarterTurns(inner: Operation): Operation[] {
  return [on("sx", A), on("sx", B), inner, on("sxdg", A), on("sxdg", B)];
}

const swapWithCz = [rz(A, -PI / 2), rz(B, -PI / 2), on("iswap", [A, B])];
const relativeHalf = [rz(C, PI / 4), cx(B, C), rz(C, -PI / 4)];
const rc3xEnd = inH(D, rz(D, PI / 4), cx(C, D), rz(D, -PI / 4));
const rc3xHalf = [cx(A, D), rz(D, PI / 4), cx(B, D), rz(D, -PI / 4)];

/** For each gate, the ways to write it with others, up to global phase. */
export const RECIPES: Readonly<Record<GateName, (...parameters: number[]) => Operation[][]>> = {
  h: () => [
    [on("u2", A, 0, PI)],
    [on("u3", A, PI / 2, 0, PI)],
    [rz(A, PI / 2), on("sx", A), rz(A, PI / 2)],
    [on("ry", A, PI / 2), on("x", A)],
  ],
  x: () => [[on("rx", A, PI)], [on("u3", A, PI, 0, PI)], [on("sx", A), on("sx", A)]],
  rz: (angle) => [
    [on("p", A, angle)],
    [on("u1", A, angle)],
    ...namedPhases(angle),
    [on("u3", A, 0, 0, angle)],
    inH(A, on("rx", A, angle)),
    [on("rx", A, -PI / 2), on("ry", A, angle), on("rx", A, PI / 2)],
  ],
  cx: () => [
    inH(B, on("cz", [A, B])),
    inH(B, on("cp", [A, B], PI)),
    inH(B, on("cu1", [A, B], PI)),
    inH(B, on("rzz", [A, B], -PI / 2), rz(A, PI / 2), rz(B, PI / 2)),
    [rz(B, PI / 2), on("cy", [A, B]), rz(B, -PI / 2)],
    [rz(A, -PI / 2), on("sxdg", B), on("ecr", [A, B]), on("x", A)],
    [rz(A, -PI / 2), on("sxdg", B), on("rzx", [A, B], PI / 2)],
  ],
  id: () => [[]],
  u0: () => [[]],
  y: () => [[rz(A, PI), on("x", A)]],
  z: () => [[rz(A, PI)]],
  s: () => [[rz(A, PI / 2)]],
  sdg: () => [[rz(A, -PI / 2)]],
  t: () => [[rz(A, PI / 4)]],
  tdg: () => [[rz(A, -PI / 4)]],
  p: (angle) => [[rz(A, angle)]],
  u1: (angle) => [[rz(A, angle)]],
  sx: () => [[on("rx", A, PI / 2)]],
  sxdg: () => [[on("rx", A, -PI / 2)]],
  rx: (angle) => [
    inH(A, rz(A, angle)),
    [on("u3", A, angle, -PI / 2, PI / 2)],
    [on("r", A, angle, 0)],
  ],
  ry: (angle) => [[on("u3", A, angle, 0, 0)], [on("r", A, angle, PI / 2)]],
  u2: (phi, lambda) => [[rz(A, lambda + PI), h(A), rz(A, phi)]],
  u: (...angles) => [[on("u3", A, ...angles)]],
  u3: (theta, phi, lambda) => [
    [on("u", A, theta, phi, lambda)],
    ...(reduced(theta) === 0 ? [[rz(A, phi + lambda)]] : []),
    ...(reduced(theta) === PI ? [[rz(A, lambda - phi + PI), on("x", A)]] : []),
    ...(reduced(theta) === PI / 2
      ? [[on("u2", A, phi, lambda)], [rz(A, lambda - PI / 2), on("sx", A), rz(A, phi + PI / 2)]]
      : []),
    [rz(A, phi + lambda), on("r", A, theta, reduced(phi + PI / 2))],
    [rz(A, lambda), on("ry", A, theta), rz(A, phi)],
    [rz(A, lambda - PI / 2), on("rx", A, theta), rz(A, phi + PI / 2)],
    [rz(A, lambda), on("sx", A), rz(A, theta + PI), on("sx", A), rz(A, phi + PI)],
  ],
  cy: () => [[rz(B, -PI / 2), cx(A, B), rz(B, PI / 2)]],
  cz: () => [inH(B, cx(A, B))],
  ch: () => [[on("ry", B, PI / 4), cx(A, B), on("ry", B, -PI / 4)]],
  csx: () => [inH(B, on("cp", [A, B], PI / 2))],
  swap: () => [[cx(A, B), cx(B, A), cx(A, B)]],
  crx: (angle) => [inH(B, on("crz", [A, B], angle))],
  cry: (angle) => [[on("ry", B, angle / 2), cx(A, B), on("ry", B, -angle / 2), cx(A, B)]],
  crz: (angle) => [[rz(B, angle / 2), cx(A, B), rz(B, -angle / 2), cx(A, B)]],
  cp: (angle) => [
    [on("cu1", [A, B], angle)],
    controlledPhase([A, B], angle),
    [rz(A, angle / 2), rz(B, angle / 2), on("rzz", [A, B], -angle / 2)],
  ],
  cu1: (angle) => [[on("cp", [A, B], angle)]],
  cu3: (theta, phi, lambda) => [controlledU(theta, phi, lambda)],
  cu: (theta, phi, lambda, gamma) => [controlledU(theta, phi, lambda, gamma)],
  rxx: (angle) => [
    [cx(A, B), on("rx", A, angle), cx(A, B)],
    inH(A, ...inH(B, on("rzz", [A, B], angle))),
  ],
  rzz: (angle) => [
    [cx(A, B), rz(B, angle), cx(A, B)],
    inH(A, ...inH(B, on("rxx", [A, B], angle))),
    inQuarterTurns(on("ryy", [A, B], angle)),
  ],
  ryy: (angle) => [inQuarterTurns(on("rzz", [A, B], angle))],
  rzx: (angle) => [
    inH(B, on("rzz", [A, B], angle)),
    [...swapWithCz, on("rx", A, angle), ...swapWithCz],
  ],
  ecr: () => [[rz(A, PI / 2), on("sx", B), cx(A, B), on("x", A)]],
  iswap: () => [[rz(A, PI / 2), rz(B, PI / 2), h(A), cx(A, B), cx(B, A), h(B)]],
  r: (theta, phi) => [[on("u3", A, theta, phi - PI / 2, PI / 2 - phi)]],
  ccx: () => [inH(C, on("ccz", [A, B, C]))],
  ccz: () => [inH(C, on("ccx", [A, B, C])), controlledPhase([A, B, C], PI)],
  cswap: () => [[cx(C, B), on("ccx", [A, B, C]), cx(C, B)]],
  rccx: () => [inH(C, ...relativeHalf, cx(A, C), ...relativeHalf)],
  rc3x: () => [[...rc3xEnd, ...rc3xHalf, ...rc3xHalf, ...rc3xEnd]],
  c3x: () => [inH(D, ...controlledPhase([A, B, C, D], PI))],
  c3sqrtx: () => [inH(D, ...controlledPhase([A, B, C, D], PI / 2))],
  c4x: () => [inH(E, ...controlledPhase([A, B, C, D, E], PI))],
};
