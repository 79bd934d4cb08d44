import { type CallableOp, defineOp, defineType, type Op, type Type } from "portloom/program";
import { QuantumError } from "./errors.js";
import { gates, parameterCount } from "./gates.js";
import { angle, angles, type Clbit, clbit, type Qubit, qubit } from "./types.js";

/** What an op of a quantum circuit is. On every one, output i continues the line of input i. */
export type Instruction =
  | { readonly kind: "gate"; readonly parameters: number }
  | { readonly kind: "opaque"; readonly name: string; readonly parameters: number }
  | { readonly kind: "measure" | "reset" | "barrier" }
  | {
      /** Its inputs are a register's bits, lowest first, and then the other lines of `inner`. */
      readonly kind: "conditional";
      readonly inner: Op;
      readonly width: number;
      /** For a measurement into the register that it tests, the bit that it writes. */
      readonly target: number | undefined;
    };

/** The data of a conditional op: the register's value that enables it, and the inner op's data. */
export interface Condition {
  readonly equals: bigint;
  readonly data?: unknown;
}

/** A register's value as a key for a `Map`, which would hash a bigint by its lowest 64 bits alone. */
export function valueKey(value: bigint): string {
  return value.toString(16);
}

/** The `width` bits of a value that fits them, lowest first. A shift for each would copy the value. */
export function bitsOf(value: bigint, width: number): number[] {
  const digits = value.toString(2);
  return Array.from({ length: width }, (_, bit) => Number(digits.at(-1 - bit) === "1"));
}

/** A node has at most 65,535 ports, and each line takes two. */
export const MOST_LINES_ON_A_NODE = 32_767;

type Q = Type<Qubit>;
type Lines = readonly Type[];

const instructions = new WeakMap<Op, Instruction>();

/** A family's member is made once, so that its name always means the same op. */
const members = new Map<string, Op>();

function instruction<const Ports extends Lines, Data = never>(
  name: string,
  lines: Ports,
  meaning: Instruction,
  data?: Type<Data>,
): CallableOp<Ports, Ports, Data> {
  const op = defineOp({ name, inputs: lines, outputs: lines, data, groups: [meaning.kind] });
  instructions.set(op, meaning);
  return op;
}

function member<Member extends Op>(name: string, make: () => Member): Member {
  if (!members.has(name)) members.set(name, make());
  return members.get(name) as Member;
}

function linesOf<Line>(type: Type<Line>, count: number): Type<Line>[] {
  if (Number.isInteger(count) && count >= 1 && count <= MOST_LINES_ON_A_NODE) {
    return new Array(count).fill(type);
  }
  const message = `An operation has from 1 to ${MOST_LINES_ON_A_NODE} lines, not ${count}.`;
  throw new QuantumError("too-large", message);
}

type Measured = readonly [Q, Type<Clbit>];

/** Measures a qubit in the computational basis into a classical bit. */
export const measure: CallableOp<Measured, Measured> = instruction("measure", [qubit, clbit], {
  kind: "measure",
});

/** Returns a qubit to zero. */
export const reset: CallableOp<readonly [Q], readonly [Q]> = instruction("reset", [qubit], {
  kind: "reset",
});

const duration: Type<string> = defineType({
  name: "duration",
  is: (value) => typeof value === "string" && /^\d+(\.\d+)?(e[+-]\d+)?(dt|[mun]?s)$/.test(value),
});

/** OpenQASM's `delay`: a qubit waits for a time such as "160dt" or "20ns". No gate crosses it. */
export const idle: CallableOp<readonly [Q], readonly [Q], string> = instruction(
  "idle",
  [qubit],
  { kind: "barrier" },
  duration,
);

/** The op that does nothing to some qubits, and that no gate on them crosses. */
export function barrier(qubits: number): CallableOp<Q[], Q[]> {
  const name = `barrier/${qubits}`;
  return member(name, () => instruction(name, linesOf(qubit, qubits), { kind: "barrier" }));
}

/** The op of a gate whose action is unknown. */
export function opaque(name: string, qubits: number, parameters = 0): Op {
  const id = `opaque/${qubits}/${parameters}/${name}`;
  const data: Type | undefined =
    parameters === 0 ? undefined : parameters === 1 ? angle : angles(parameters);
  return member(id, () =>
    instruction(id, linesOf(qubit, qubits), { kind: "opaque", name, parameters }, data),
  );
}

/**
 * The op that does `inner` only when a register of `width` bits has the value in its data. `target`
 * is for a measurement that writes a bit of that same register.
 */
export function conditional(inner: Op, width: number, target?: number): Op<Condition> {
  const kind = instructionOf(inner)?.kind;
  if (kind === undefined || kind === "barrier" || kind === "conditional") {
    throw new QuantumError("unsupported", `${inner.name} cannot be conditional.`);
  }
  if (target !== undefined && !(inner === measure && target >>> 0 === target && target < width)) {
    throw new QuantumError("unsupported", `${inner.name} cannot write bit ${target} of ${width}.`);
  }
  const name = `if/${width}${target === undefined ? "" : `:${target}`}/${inner.name}`;
  return member(name, () => {
    const lines = [...linesOf(clbit, width), ...(target === undefined ? inner.inputs : [qubit])];
    const data = defineType<Condition>({
      name: "condition",
      is(value) {
        const { equals, data } = Object(value) as Condition;
        const fits = inner.data === undefined ? data === undefined : inner.data.is(data);
        return typeof equals === "bigint" && equals >= 0n && fits;
      },
    });
    return instruction(name, lines, { kind: "conditional", inner, width, target }, data);
  });
}

/** What an op does in a quantum circuit; `undefined` if it has no place in one. */
export function instructionOf(op: Op): Instruction | undefined {
  const parameters = parameterCount(op);
  return parameters === undefined ? instructions.get(op) : { kind: "gate", parameters };
}

/** The op that a conditional one applies. Any other op is returned as it is. */
export function withoutCondition(op: Op): Op {
  const instruction = instructionOf(op);
  return instruction?.kind === "conditional" ? instruction.inner : op;
}

/** The standard gates, `measure` and `reset`: the list of ops for reading a saved circuit. */
export const quantumOps: readonly Op[] = [...Object.values(gates), measure, reset];

const fixedOps = new Map<string, Op>([...quantumOps, idle].map((op) => [op.name, op]));

/** The quantum op with a name: the `resolveOp` that reads barriers and idle, opaque and conditional gates. */
export function resolveQuantumOp(name: string): Op | undefined {
  const [, width, target, innerName = name] =
    /^if\/(\d{1,5})(?::(\d{1,5}))?\/(.+)$/s.exec(name) ?? [];
  try {
    const inner = resolveUnconditional(innerName);
    if (width === undefined || inner === undefined) return inner;
    return conditional(inner, Number(width), target === undefined ? undefined : Number(target));
  } catch (error) {
    if (error instanceof QuantumError) return undefined;
    throw error;
  }
}

function resolveUnconditional(name: string): Op | undefined {
  const fence = /^barrier\/(\d{1,5})$/.exec(name);
  if (fence !== null) return barrier(Number(fence[1]));
  const unknown = /^opaque\/(\d{1,5})\/(\d{1,5})\/(.+)$/s.exec(name);
  if (unknown !== null) return opaque(unknown[3], Number(unknown[1]), Number(unknown[2]));
  return fixedOps.get(name);
}
