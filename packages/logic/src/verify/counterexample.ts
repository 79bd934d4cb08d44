import { groupBits, type Program } from "portloom/program";
import { propertiesOf } from "../properties.js";
import type { Difference } from "../prove/finding.js";
import { readLane, type SignalValues } from "../signals.js";
import type { Both } from "./match.js";

/** Inputs on which two circuits differ, under the first one's names. */
export interface CircuitCounterexample {
  /** A row for `Simulator.run`. With latches, the last row of `sequence`. */
  readonly inputs: SignalValues;
  /** With latches: a row for each step from reset, up to the one that shows the difference. */
  readonly sequence?: readonly SignalValues[];
  /** The same for the second circuit, if its inputs have other names or stand for other numbers. */
  readonly secondInputs?: SignalValues;
  readonly secondSequence?: readonly SignalValues[];
  /** An output that differs, or a property such as `bad:overflow`, and its value in each circuit. */
  readonly output: string;
  readonly values: readonly [a: boolean, b: boolean];
}

/** The names of a circuit's outputs, and then those of its properties. */
export function endNames(circuit: Program): string[] {
  return circuit.outputs
    .map(({ name }) => name)
    .concat(propertiesOf(circuit).map(({ kind, name }) => `${kind}:${name}`));
}

/** Puts a difference in the terms of each circuit. */
export function describeDifference(
  [a, b]: Both<Program>,
  inputPartners: readonly number[],
  { inputs, output, value }: Difference,
  clocked: boolean,
): CircuitCounterexample {
  const ends = endNames(a);
  const width = a.inputs.length;
  const rows = Array.from({ length: 1 + Math.floor(output / ends.length) }, (_, step) =>
    inputs.slice(step * width, (step + 1) * width),
  );
  const [ourSignals, theirSignals] = [a, b].map(({ inputs, metadata }) =>
    groupBits(inputs, metadata),
  );
  const sequence = rows.map((row) => readLane(row, 0, ourSignals));
  const secondSequence = rows.map((row) => {
    const paired = new Uint8Array(width);
    for (const [at, partner] of inputPartners.entries()) paired[partner] = row[at];
    return readLane(paired, 0, theirSignals);
  });
  const isShared =
    sequence.every((row, step) =>
      ourSignals.every(({ name }) => row[name] === secondSequence[step][name]),
    ) && ourSignals.length === theirSignals.length;
  const last = rows.length - 1;
  return {
    inputs: sequence[last],
    ...(clocked && { sequence }),
    ...(!isShared && { secondInputs: secondSequence[last], ...(clocked && { secondSequence }) }),
    output: ends[output % ends.length],
    values: [value, !value],
  };
}
