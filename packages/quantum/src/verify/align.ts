import type { Program, Terminal } from "portloom/program";
import { listingOf, type Operation } from "../circuit.js";
import { QuantumError } from "../errors.js";
import { instructionOf, measure } from "../instructions.js";
import { qubit } from "../types.js";

/** A circuit on lines that it shares with another: the qubits, and then the classical bits. */
export interface Aligned {
  readonly qubits: number;
  /** All but the barriers and the readouts. */
  readonly operations: readonly Operation[];
  /** The final measurements into the bits that both circuits end by measuring into. */
  readonly readouts: readonly Operation[];
  /** The line that each output ends, qubits first. */
  readonly ends: readonly number[];
}

/** Two circuits on shared lines. */
export type Sides = readonly [Aligned, Aligned];

/** What each circuit calls its inputs and its outputs, in the shared order. */
export type Names = Readonly<Record<"inputs" | "outputs", readonly (readonly string[])[]>>;

function qubitsFirst(terminals: readonly Terminal[]): Terminal[] {
  return terminals.toSorted((a, b) => Number(b.type === qubit) - Number(a.type === qubit));
}

/** Pairs the inputs of two circuits, and their outputs. */
export function align(a: Program, b: Program): { names: Names; sides: Sides } {
  const listings = [listingOf(a), listingOf(b)];
  const [qubits, theirQubits] = [a, b].map(
    ({ inputs }) => inputs.filter(({ type }) => type === qubit).length,
  );
  if (qubits !== theirQubits || a.inputs.length !== b.inputs.length) {
    const first = `${qubits} qubits and ${a.inputs.length - qubits} classical bits`;
    const second = `${theirQubits} and ${b.inputs.length - theirQubits}`;
    const message = `The circuits cannot be compared: the first has ${first}, the second ${second}.`;
    throw new QuantumError("interface-mismatch", message);
  }
  const names = { inputs: [[], []] as string[][], outputs: [[], []] as string[][] };
  const whole = [a, b].map((circuit, side): Aligned => {
    const lineOf = positionsIn(a.inputs, circuit.inputs);
    for (const [input, line] of lineOf.entries())
      names.inputs[side][line] = circuit.inputs[input].name;
    const ends: number[] = [];
    for (const [output, position] of positionsIn(a.outputs, circuit.outputs).entries()) {
      ends[position] = lineOf[listings[side].outputLines[output]];
      names.outputs[side][position] = circuit.outputs[output].name;
    }
    const operations = listings[side].operations
      .filter(({ op }) => instructionOf(op)?.kind !== "barrier")
      .map(({ op, data, lines }) => ({ op, data, lines: lines.map((line) => lineOf[line]) }));
    return { qubits, operations, readouts: [], ends };
  });
  return { names, sides: withReadouts(whole) };
}

/** A register that both lists have whole pairs by name. The other lines pair in their order. */
function positionsIn(reference: readonly Terminal[], terminals: readonly Terminal[]): number[] {
  const key = ({ name, type }: Terminal): string => `${type.name} ${name}`;
  const register = (terminal: Terminal): string => key(terminal).replace(/\[\d+\]$/, "");
  const [ours, theirs] = [qubitsFirst(reference), qubitsFirst(terminals)];
  const byName = new Map(ours.map((terminal, position) => [key(terminal), position]));
  const theirKeys = new Set(theirs.map(key));
  const unshared = [...ours, ...theirs].filter(
    (terminal) => !byName.has(key(terminal)) || !theirKeys.has(key(terminal)),
  );
  const unequal = new Set(unshared.map(register));
  const isLeft = (terminal: Terminal): boolean => unequal.has(register(terminal));
  const free = [...ours.keys()].filter((position) => isLeft(ours[position]));
  const byPosition = new Map(theirs.filter(isLeft).map((each, at) => [key(each), free[at]]));
  return terminals.map((each) => (isLeft(each) ? byPosition : byName).get(key(each)) as number);
}

/** Sets apart the measurements that are last on both their lines, where both circuits have one. */
function withReadouts(sides: readonly Aligned[]): Sides {
  const finals = sides.map(({ qubits, operations, ends }) => {
    const last: Operation[] = [];
    for (const operation of operations) for (const line of operation.lines) last[line] = operation;
    return ends.slice(qubits).map((bit): Operation | undefined => {
      const operation = last[bit];
      return operation?.op === measure && last[operation.lines[0]] === operation
        ? operation
        : undefined;
    });
  });
  const shared = [...finals[0].keys()].filter((bit) => finals[0][bit] && finals[1][bit]);
  const [a, b] = sides.map((side, at): Aligned => {
    const readouts = shared.map((bit) => finals[at][bit] as Operation);
    const isReadout = new Set(readouts);
    return {
      ...side,
      readouts,
      operations: side.operations.filter((each) => !isReadout.has(each)),
    };
  });
  return [a, b];
}
