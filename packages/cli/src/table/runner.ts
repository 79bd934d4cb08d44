import { PassThrough } from "node:stream";
import { compileBatch, RowError, stream } from "portloom/dataflow";
import { isCircuit } from "portloom/logic";
import { mathKernels } from "portloom/math";
import { type Program, types, type Values } from "portloom/program";
import type { Field } from "../fields.js";
import { hasOp } from "../traits.js";
import { type ClockOptions, circuitRunner } from "./circuit-runner.js";

/** A program ready for rows of named values. */
export interface Runner {
  readonly fields: readonly Field[];
  readonly outputs: readonly string[];
  /** Appends a result for each row, in order. If it throws, the first row without one failed. */
  run(rows: readonly Values[], results: Values[]): void | Promise<void>;
  readonly warnings?: readonly string[];
  /** The text of the waveform since it was last taken. */
  takeWaveform?(isLast: boolean): string;
}

/** The fastest way to run a program that keeps its meaning. */
export function runnerFor(program: Program, options: ClockOptions): Runner {
  if (isCircuit(program)) return circuitRunner(program, options);
  const outputs = program.outputs.map(({ name }) => name);
  return { fields: program.inputs, outputs, run: simdRun(program) ?? streamRun(program) };
}

/** One stream takes every batch, so that state carries from each row to the next. */
function streamRun(program: Program): Runner["run"] {
  const source = new PassThrough({ objectMode: true });
  const outcomes = stream(program, source);
  return async (rows, results) => {
    for (const row of rows) source.write(row);
    try {
      for (const _ of rows) results.push((await outcomes.next()).value as Values);
    } catch (error) {
      // A stream counts its own rows, which are not those of the table.
      throw error instanceof RowError ? error.cause : error;
    }
  };
}

function simdRun(program: Program): Runner["run"] | undefined {
  const fitsColumns = [...program.inputs, ...program.outputs].every(
    ({ type }) => type === types.number || type === types.boolean,
  );
  if (!fitsColumns || hasOp(program, (op) => op.impure || op.async || op.state !== undefined))
    return undefined;
  const batch = compileBatch(program, { kernels: mathKernels });
  if (batch.engine !== "simd") return undefined;
  const template: Values = Object.fromEntries(batch.outputs.map(({ name }) => [name, null]));
  return (rows, results) => {
    const columns = batch.inputs.map(({ name, type }) => {
      const column = new (type === types.number ? Float64Array : Uint8Array)(rows.length);
      for (let at = 0; at < rows.length; at++) column[at] = Number(rows[at][name]);
      return [name, column];
    });
    const computed = batch.run(Object.fromEntries(columns), rows.length);
    for (let at = 0; at < rows.length; at++) {
      const result: Record<string, unknown> = { ...template };
      for (const { name, type } of batch.outputs) {
        const value = computed[name][at];
        result[name] = type === types.number ? value : value !== 0;
      }
      results.push(result);
    }
  };
}
