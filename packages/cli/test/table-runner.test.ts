import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { less, neg, select } from "portloom/math";
import { program, types, writeProgram } from "portloom/program";
import { expect, test } from "vitest";
import { portloom } from "../../../test/support/cli.js";
import { scratchFolder } from "../../../test/support/environment.js";

const folder = scratchFolder();
const xs = Array.from({ length: 70 }, (_, at) => at + 1);

async function outputLines(job, lines) {
  const [file, table] = [join(folder, "job.loom.json"), join(folder, "rows.csv")];
  writeFileSync(file, writeProgram(job));
  writeFileSync(table, lines.join("\n"));
  const { stdout, stderr } = await portloom("run", file, "--inputs", table);
  expect(stderr).toBe("");
  return stdout.trim().split("\n").slice(1);
}

test("a table on SIMD has the right boolean output in every row", async () => {
  const job = program({ x: types.number, y: types.number }, ({ x, y }) => ({ z: less(x, y) }));
  const lines = await outputLines(job, ["x,y", ...xs.map((x) => `${x % 3},1`)]);
  expect(lines).toEqual(xs.map((x) => String(x % 3 < 1)));
});

test("a table on SIMD takes a boolean input", async () => {
  const job = program({ x: types.number, keep: types.boolean }, ({ x, keep }) => ({
    z: select(keep, x, neg(x)),
  }));
  const lines = await outputLines(job, ["x,keep", ...xs.map((x) => `${x},${x % 3 === 0}`)]);
  expect(lines).toEqual(xs.map((x) => String(x % 3 === 0 ? x : -x)));
});
