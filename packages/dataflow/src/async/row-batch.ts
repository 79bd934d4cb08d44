import { PortloomError } from "portloom/core";
import type { Program } from "portloom/program";
import { type Batch, compileBatch } from "../compile/batch.js";
import { emptyColumn } from "../compile/columns.js";
import type { Kernels } from "../compile/kernel.js";
import { Plan } from "../plan.js";
import type { Pacer } from "./pacer.js";

/** Turns rows of inputs into rows of outputs, both by position. It may stop short for a pause. */
export type RowBatch = (rows: unknown[][], pacer: Pacer) => unknown[][];

/** Runs rows as columns if SIMD can. Otherwise they go through a plan, as columns alone gain nothing. */
export function rowBatch(program: Program, outputs: string[], kernels?: Kernels): RowBatch {
  try {
    const batch = kernels && compileBatch(program, { outputs, kernels });
    if (batch?.engine === "simd") return (rows) => runColumns(batch, rows);
  } catch (error) {
    // A program that has no columns still has a plan.
    if (!(error instanceof PortloomError)) throw error;
  }
  const plan = new Plan(program, { outputs });
  return (rows, pacer) => {
    const results: unknown[][] = [];
    for (const row of rows) {
      results.push(plan.run(row));
      if (pacer.pause()) break;
    }
    return results;
  };
}

function runColumns(batch: Batch, rows: unknown[][]): unknown[][] {
  const inputs = batch.inputs.map((input, index) => {
    const column = emptyColumn(input, rows.length);
    for (let row = 0; row < rows.length; row++) {
      if (column instanceof Float64Array) column[row] = rows[row][index] as number;
      else if (rows[row][index]) column[row >>> 5] |= 1 << row;
    }
    return [input.name, column];
  });
  const named = batch.run(Object.fromEntries(inputs), rows.length);
  const columns = batch.outputs.map(({ name }) => named[name]);
  return rows.map((_, row) =>
    columns.map((column) =>
      column instanceof Float64Array ? column[row] : ((column[row >>> 5] >>> row) & 1) === 1,
    ),
  );
}
