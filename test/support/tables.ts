import { Readable } from "node:stream";
import { types } from "portloom/program";
import { csvBatches, type InputRow } from "portloom/tables";

const FIELDS = [
  { name: "x", type: types.number },
  { name: "n", type: types.bigint },
  { name: "on", type: types.boolean },
  { name: "note", type: types.string },
];

/** The rows of a table with the columns of the `csv` sample. */
export async function readSampleTable(bytes: Uint8Array): Promise<InputRow[]> {
  const rows: InputRow[] = [];
  for await (const batch of csvBatches(Readable.from([bytes]), FIELDS, new Map(), {})) {
    rows.push(...batch);
  }
  return rows;
}
