// `portloom run --inputs`, each run a process of its own: rows a second, and peak memory.

import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "portloom/core";
import { xor } from "portloom/logic";
import { add, mul } from "portloom/math";
import { type Program, program, types, writeProgram } from "portloom/program";
import { PORTLOOM } from "../command.js";
import { figure, printTable, verdict } from "../table.js";

const BLOCK = 10_000;
const ROWS = 200_000;
const REPORT_PEAK =
  "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";

const { number, string, boolean } = types;
const bus = (name: string): string[] => Array.from({ length: 16 }, (_, bit) => `${name}[${bit}]`);
const cases: [string, Program][] = [
  ["arithmetic", program({ x: number, y: number }, ({ x, y }) => ({ z: add(mul(x, y), x) }))],
  ["text and a number", program({ x: string, y: number }, ({ x, y }) => ({ x, z: mul(y, y) }))],
  [
    "16-bit xor circuit",
    program(Object.fromEntries([...bus("x"), ...bus("y")].map((name) => [name, boolean])), (bits) =>
      Object.fromEntries(
        bus("z").map((name, bit) => [name, xor(bits[`x[${bit}]`], bits[`y[${bit}]`])]),
      ),
    ),
  ],
];

function writeTable(path: string, rows: number): string {
  const random = new Random(1);
  const row = (): string => `${random.below(2 ** 16)},${random.below(2 ** 16)}\n`;
  writeFileSync(path, "x,y\n");
  for (let done = 0; done < rows; done += BLOCK)
    appendFileSync(path, Array.from({ length: BLOCK }, row).join(""));
  return path;
}

function measure(file: string, table: string): { seconds: number; mebibytes: number } {
  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", REPORT_PEAK, PORTLOOM, "run", file, "--inputs", table],
    { encoding: "utf8", stdio: ["ignore", "ignore", "pipe"] },
  );
  if (status !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - start) / 1000, mebibytes: Number(stderr) / 1024 };
}

const folder = mkdtempSync(join(tmpdir(), "portloom-tables-"));
try {
  const tables = [ROWS, 10 * ROWS].map((rows) => writeTable(join(folder, `${rows}.csv`), rows));
  const file = join(folder, "program.loom.json");
  const rows = cases.map(([name, saved]) => {
    writeFileSync(file, writeProgram(saved));
    const [small, large] = tables.map((table) => measure(file, table));
    const growth = large.mebibytes / small.mebibytes;
    const peaks = [small, large].map(({ mebibytes }) => `${figure(mebibytes)} MiB`);
    const speed = figure((10 * ROWS) / large.seconds);
    return [name, speed, ...peaks, figure(growth), verdict(growth, { atMost: 1.1 })];
  });
  const peaks = [ROWS, 10 * ROWS].map((count) => `Peak, ${figure(count)} rows`);
  printTable(["Program", "Rows a second", ...peaks, "Growth", "Target"], rows);
} finally {
  rmSync(folder, { recursive: true });
}
