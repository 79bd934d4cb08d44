import { type CallableOp, defineOp, type Op, type Type } from "portloom/program";
import { angle, angles, type Qubit, qubit } from "./types.js";

type Q = Type<Qubit>;
type Gate<Qubits extends readonly Q[], Data = never> = CallableOp<Qubits, Qubits, Data>;
type Angles = readonly number[];

const one = [qubit] as const;
const two = [qubit, qubit] as const;
const three = [qubit, qubit, qubit] as const;
const four = [...three, qubit] as const;
const five = [...four, qubit] as const;
type One = typeof one;
type Two = typeof two;
type Three = typeof three;

const parameterCounts = new Map<Op, number>();

function gate<Qubits extends readonly Q[], Data = never>(
  name: string,
  qubits: Qubits,
  parameters: 0 | 1 | 2 | 3 | 4 = 0,
): Gate<Qubits, Data> {
  const data = parameters === 0 ? undefined : parameters === 1 ? angle : angles(parameters);
  const ports = { inputs: qubits, outputs: qubits };
  const op = defineOp({ name, ...ports, data: data as Type<Data> | undefined, groups: ["gate"] });
  parameterCounts.set(op, parameters);
  return op;
}

/**
 * The gates of Qiskit's qelib1.inc, `ccz`, and the native gates of hardware. Output i of a gate is the qubit
 * of its input i, and controls come first. One parameter is a number, and several are a list: `u3([a, b, c],
 * q)`.
 */
export const gates = Object.freeze({
  id: gate("id", one),
  x: gate("x", one),
  y: gate("y", one),
  z: gate("z", one),
  h: gate("h", one),
  s: gate("s", one),
  sdg: gate("sdg", one),
  t: gate("t", one),
  tdg: gate("tdg", one),
  sx: gate("sx", one),
  sxdg: gate("sxdg", one),
  rx: gate<One, number>("rx", one, 1),
  ry: gate<One, number>("ry", one, 1),
  rz: gate<One, number>("rz", one, 1),
  p: gate<One, number>("p", one, 1),
  u0: gate<One, number>("u0", one, 1),
  u1: gate<One, number>("u1", one, 1),
  u2: gate<One, Angles>("u2", one, 2),
  u3: gate<One, Angles>("u3", one, 3),
  u: gate<One, Angles>("u", one, 3),
  cx: gate("cx", two),
  cy: gate("cy", two),
  cz: gate("cz", two),
  ch: gate("ch", two),
  csx: gate("csx", two),
  swap: gate("swap", two),
  crx: gate<Two, number>("crx", two, 1),
  cry: gate<Two, number>("cry", two, 1),
  crz: gate<Two, number>("crz", two, 1),
  cp: gate<Two, number>("cp", two, 1),
  cu1: gate<Two, number>("cu1", two, 1),
  cu3: gate<Two, Angles>("cu3", two, 3),
  cu: gate<Two, Angles>("cu", two, 4),
  rxx: gate<Two, number>("rxx", two, 1),
  rzz: gate<Two, number>("rzz", two, 1),
  ccx: gate<Three>("ccx", three),
  ccz: gate<Three>("ccz", three),
  cswap: gate<Three>("cswap", three),
  rccx: gate<Three>("rccx", three),
  rc3x: gate("rc3x", four),
  c3x: gate("c3x", four),
  c3sqrtx: gate("c3sqrtx", four),
  c4x: gate("c4x", five),
  r: gate<One, Angles>("r", one, 2),
  ecr: gate("ecr", two),
  iswap: gate("iswap", two),
  ryy: gate<Two, number>("ryy", two, 1),
  rzx: gate<Two, number>("rzx", two, 1),
});

/** The name of a standard gate. */
export type GateName = keyof typeof gates;

/** How many parameters a standard gate takes; `undefined` for any other op. */
export function parameterCount(op: Op): number | undefined {
  return parameterCounts.get(op);
}

/** A gate's parameters as a list, from its node's data. */
export function parametersOf(data: unknown): readonly number[] {
  return data === undefined ? [] : typeof data === "number" ? [data] : (data as Angles);
}

/** A gate's node data, from its parameters. */
export function dataOf(parameters: readonly number[]): number | Angles | undefined {
  return parameters.length > 1 ? parameters : parameters[0];
}
