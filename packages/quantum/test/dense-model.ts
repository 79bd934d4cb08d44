// A naive model of circuits: a dense matrix for each gate, and a branch for each measurement result.
import fc from "fast-check";
import { circuitOf, clbit, conditional, gates, measure, qubit, reset } from "portloom/quantum";
import { dataOf, parameterCount, parametersOf } from "../src/gates.js";
import { instructionOf } from "../src/instructions.js";

const { cos, sin, PI, SQRT1_2: R } = Math;
const complex = (z) => (typeof z === "number" ? [z, 0] : z);
const matrix = (...rows) => rows.map((row) => row.map(complex));
const cis = (angle, length = 1) => [length * cos(angle), length * sin(angle)];
export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const plus = ([a, b], [c, d]) => [a + c, b + d];
export const conjugate = ([a, b]) => [a, -b];
const square = (size, entry) =>
  Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) => complex(entry(row, column))),
  );
const diagonal = (...entries) => square(entries.length, (r, c) => (r === c ? entries[r] : 0));

/** A block for each value of the controls, which are the low bits; the identity by default. */
const blocks = (controls, chosen) => {
  const count = 2 ** controls;
  return square(count * Object.values(chosen)[0].length, (r, c) =>
    r % count === c % count
      ? (chosen[r % count]?.[r >> controls][c >> controls] ?? Number(r === c))
      : 0,
  );
};
const control = (inner, controls = 1) => blocks(controls, { [2 ** controls - 1]: inner });

const X = matrix([0, 1], [1, 0]);
const Y = matrix([0, [0, -1]], [[0, 1], 0]);
const Z = diagonal(1, -1);
const H = matrix([R, R], [R, -R]);
const SX = square(2, (r, c) => [0.5, r === c ? 0.5 : -0.5]);
const SWAP = square(4, (r, c) => Number(c === [0, 2, 1, 3][r]));
const p = (a) => diagonal(1, cis(a));
const rotation = (pauli) => (a) =>
  square(pauli.length, (r, c) =>
    plus([r === c ? cos(a / 2) : 0, 0], times([0, -sin(a / 2)], pauli[r][c])),
  );
const u = (t, f, l, g = 0) =>
  matrix(
    [cis(g, cos(t / 2)), cis(g + l, -sin(t / 2))],
    [cis(g + f, sin(t / 2)), cis(g + f + l, cos(t / 2))],
  );

const matrices = new Map(
  Object.entries({
    id: p(0),
    u0: p(0),
    x: X,
    y: Y,
    z: Z,
    h: H,
    sx: SX,
    swap: SWAP,
    p,
    u1: p,
    u,
    u3: u,
    s: p(PI / 2),
    sdg: p(-PI / 2),
    t: p(PI / 4),
    tdg: p(-PI / 4),
    sxdg: SX.map((row) => row.map(conjugate)),
    rx: rotation(X),
    ry: rotation(Y),
    rz: rotation(Z),
    u2: (f, l) => u(PI / 2, f, l),
    rxx: rotation(square(4, (r, c) => Number(r + c === 3))),
    rzz: rotation(diagonal(1, -1, -1, 1)),
    ryy: rotation(square(4, (r, c) => (r + c === 3 ? [-1, 1, 1, -1][r] : 0))),
    rzx: rotation(square(4, (r, c) => ((r ^ c) === 2 ? 1 - 2 * (r & 1) : 0))),
    r: (t, f) => rotation(matrix([0, cis(-f)], [cis(f), 0]))(t),
    iswap: matrix([1, 0, 0, 0], [0, 0, [0, 1], 0], [0, [0, 1], 0, 0], [0, 0, 0, 1]),
    ecr: matrix([0, R, 0, [0, R]], [R, 0, [0, -R], 0], [0, [0, R], 0, R], [[0, -R], 0, R, 0]),
    c3x: control(X, 3),
    c4x: control(X, 4),
    c3sqrtx: control(SX, 3),
    rccx: blocks(2, { 1: Z, 3: Y }),
    rc3x: blocks(3, { 3: diagonal([0, 1], [0, -1]), 7: matrix([0, 1], [-1, 0]) }),
  }),
);

export function matrixOf(name, parameters) {
  const known = matrices.get(name);
  if (known === undefined) return control(matrixOf(name.slice(1), parameters));
  return typeof known === "function" ? known(...parameters) : known;
}

function multiply(state, gate, lines) {
  return state.map((_, index) => {
    const row = lines.reduce((sum, line, bit) => sum | (((index >> line) & 1) << bit), 0);
    const source = (column) =>
      lines.reduce((at, line, bit) => (at & ~(1 << line)) | (((column >> bit) & 1) << line), index);
    return gate[row].reduce((sum, z, column) => plus(sum, times(z, state[source(column)])), [0, 0]);
  });
}

function step({ state, bits }, { op, data, lines }) {
  const instruction = instructionOf(op);
  if (instruction?.kind === "conditional") {
    const value = lines.slice(0, instruction.width).reduce((sum, c, i) => sum + (bits[c] << i), 0);
    if (BigInt(value) !== data.equals) return [{ state, bits }];
    const own = lines.slice(instruction.width);
    if (instruction.target !== undefined) own.push(lines[instruction.target]);
    return step({ state, bits }, { op: instruction.inner, data: data.data, lines: own });
  }
  if (op !== measure && op !== reset) {
    return [{ state: multiply(state, matrixOf(op.name, parametersOf(data)), lines), bits }];
  }
  return [0, 1].map((value) => {
    const kraus = square(2, (r, c) => Number(c === value && r === (op === reset ? 0 : value)));
    const written = op === reset ? bits : bits.with(lines[1], value);
    return { state: multiply(state, kraus, [lines[0]]), bits: written };
  });
}

/** The branches at the end. `inputs` has 0, 1 or two angles for each line, the qubits first. */
export function model(qubits, operations, inputs = []) {
  let state = Array.from({ length: 2 ** qubits }, (_, index) => [Number(index === 0), 0]);
  for (const [line, input] of inputs.slice(0, qubits).entries()) {
    const [theta, phi] = typeof input === "number" ? [input * PI, 0] : input;
    state = multiply(state, u(theta, phi, 0), [line]);
  }
  const bits = Array.from({ length: qubits + 2 }, (_, line) => inputs[line] ?? 0);
  return operations.reduce(
    (branches, operation) => branches.flatMap((branch) => step(branch, operation)),
    [{ state, bits }],
  );
}

export function build(qubits, operations, clbits = 0) {
  const lines = (name, type, length) =>
    Array.from({ length }, (_, index) => ({ name: `${name}[${index}]`, type }));
  return circuitOf([...lines("q", qubit, qubits), ...lines("c", clbit, clbits)], operations);
}

export const at = (op, lines, data?) => ({ op, lines, data });

const angle = fc.integer({ min: -8, max: 8 }).chain((k) => fc.constantFrom((k * PI) / 4, k * 0.37));

export function anyGate(qubits, names = Object.keys(gates)) {
  const ops = names.map((name) => gates[name]).filter((op) => op.inputs.length <= qubits);
  return fc.constantFrom(...ops).chain((op) => {
    const sized = (length) => ({ minLength: length, maxLength: length });
    return fc
      .tuple(
        fc.shuffledSubarray([...Array(qubits).keys()], sized(op.inputs.length)),
        fc.array(angle, sized(parameterCount(op))),
      )
      .map(([lines, parameters]) => at(op, lines, dataOf(parameters)));
  });
}

/** Gates, measurements, resets and conditions on some qubits and two classical bits. */
export function anyOperation(qubits) {
  const register = [qubits, qubits + 1];
  const [line, bit] = [fc.nat(qubits - 1), fc.nat(1)];
  const equals = fc.bigInt(0n, 3n);
  const plain = fc.oneof(
    anyGate(qubits),
    anyGate(qubits, ["h"]),
    line.map((q) => at(reset, [q])),
  );
  return fc.oneof(
    plain,
    anyGate(qubits),
    fc.tuple(line, bit).map(([q, c]) => at(measure, [q, register[c]])),
    fc
      .tuple(plain, equals)
      .map(([{ op, lines, data }, equals]) =>
        at(conditional(op, 2), [...register, ...lines], { equals, data }),
      ),
    fc
      .tuple(line, bit, equals)
      .map(([q, c, equals]) => at(conditional(measure, 2, c), [...register, q], { equals })),
  );
}

export const range = (length) => [...Array(length).keys()];

/** Whether the model's density matrices differ on an input. */
export function differOn(qubits, a, b, inputs, by = 1e-9) {
  const entries = new Map();
  for (const [side, operations] of [a, b].entries()) {
    for (const { state, bits } of model(qubits, operations, inputs)) {
      for (const [row, left] of state.entries()) {
        for (const [column, right] of state.entries()) {
          const key = `${bits.slice(qubits)} ${row} ${column}`;
          const term = times([1 - 2 * side, 0], times(left, conjugate(right)));
          entries.set(key, plus(entries.get(key) ?? [0, 0], term));
        }
      }
    }
  }
  return [...entries.values()].some((entry) => Math.hypot(...entry) > by);
}

/** Equal circuits whose path sum stays open, because of rotations by odd angles about two axes. */
export function tangled(qubits) {
  const chain = range(qubits - 1).map((q) => at(gates.cx, [q, q + 1]));
  const a = range(qubits).flatMap((q) => [
    at(gates.ry, [q], 0.3),
    at(gates.rx, [q], 0.5),
    at(gates.ry, [q], 0.2),
  ]);
  const b = range(qubits).flatMap((q) => {
    const [[re0, im0], [re1, im1]] = model(1, a.slice(0, 3))[0].state;
    const [first, second] = [Math.atan2(im0, re0), Math.atan2(im1, re1)];
    const theta = 2 * Math.atan2(Math.hypot(re1, im1), Math.hypot(re0, im0));
    return [at(gates.u3, [q], [theta, second - first, -second - first])];
  });
  // These commute, which no comparison of blocks on two qubits can see.
  const fan = [1, 2].map((target) => at(gates.cx, [0, target]));
  return [a, b].map((layer, side) => [
    ...chain,
    ...layer,
    ...chain,
    ...(side ? fan : fan.toReversed()),
    ...layer,
  ]);
}
