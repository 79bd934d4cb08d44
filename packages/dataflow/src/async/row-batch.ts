import { PortloomError } from "portloom/core";
import type { Program } from "portloom/program";
import { type Batch, compileBatch } from "../compile/batch.js";
import { columnOf, valueAt } from "../compile/columns.js";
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
  const inputs = batch.inputs.map((input, at) => [input.name, columnOf(input, rows, at)]);
  const named = batch.run(Object.fromEntries(inputs), rows.length);
  const columns = batch.outputs.map(({ name }) => named[name]);
  return rows.map((_, row) => columns.map((column) => valueAt(column, row)));
}
