import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { keepIf, program, types as t, unnest, writeProgram } from "portloom";
import { expect, test } from "vitest";
import { isOdd, logged, sorting, upTo } from "../packages/cli/test/user-pipeline.js";
import { cliSource, portloom } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);
const ops = ["--ops", join(root, "packages/cli/test/user-pipeline.ts")];

function file(name, text) {
  fs.writeFileSync(at(name), text);
  return at(name);
}

const ROWS = 300;
const xs = Array.from({ length: ROWS }, (_, x) => x);
const table = file("rows.csv", `x\n${xs.join("\n")}\n`);
const expected = `y\n${xs.map((x) => x * x).join("\n")}\n`;
const job = file(
  "job.loom.json",
  writeProgram(program({ x: t.number }, ({ x }) => ({ y: logged(x) }))),
);

/** Runs the job in a process of its own, which notes each call in `name.log`. */
async function started(name, more = {}) {
  const args = [
    "--import",
    "tsx",
    cliSource,
    "run",
    job,
    "--inputs",
    table,
    "--cache",
    at(name),
    ...ops,
  ];
  const child = spawn(process.execPath, args, {
    cwd: root,
    env: { ...process.env, CALL_LOG: at(`${name}.log`), ...more },
  });
  const printed = { stdout: "", stderr: "" };
  for (const side of ["stdout", "stderr"])
    child[side].on("data", (text) => (printed[side] += text));
  const [status, signal] = await once(child, "close");
  return { status, signal, ...printed };
}
const callsOf = (name) =>
  fs
    .readFileSync(at(`${name}.log`), "utf8")
    .trim()
    .split("\n");

test.concurrent("a run that is killed halfway goes on, and repeats only the calls that were in flight", async () => {
  expect((await started("killed", { DIE_AT: "150" })).signal).toBe("SIGKILL");
  const { stdout, stderr } = await started("killed");
  expect(stdout).toBe(expected);
  expect(callsOf("killed").length).toBeLessThanOrEqual(ROWS + 16);
  expect(stderr).toMatch(
    /^portloom: 1[345]\d result\(s\) came from the cache, and 1[56]\d were computed\.\n$/,
  );
});

test.concurrent("two processes share a folder", async () => {
  const both = await Promise.all([started("shared"), started("shared")]);
  expect(both.map(({ stdout }) => stdout)).toEqual([expected, expected]);
  const third = await portloom("run", job, "--inputs", table, "--cache", at("shared"), ...ops);
  expect(third).toMatchObject({
    stdout: expected,
    stderr: expect.stringContaining("and 0 were computed"),
  });
});

test("rows are dropped and multiplied, from JSON Lines too, and a failure names the table's row", async () => {
  const rows = program({ x: t.number }, ({ x }) => keepIf(isOdd(x)) ?? { x, y: unnest(upTo(x)) });
  const path = file("rows.loom.json", writeProgram(rows));
  const { status, stdout, stderr } = await portloom(
    "run",
    path,
    "--inputs",
    file("in.jsonl", '{"x":1}\n{"x":2}\n\n{"x":3}\n{"x":-1}\n'),
    ...ops,
  );
  expect([status, stdout]).toEqual([1, "x,y\n1,0\n3,0\n3,1\n3,2\n"]);
  expect(stderr).toMatch(/^portloom: Row 5: upTo/);
});

test("--check names a faulty op, and --cache says when it has nothing to do", async () => {
  const path = file(
    "sort.loom.json",
    writeProgram(program({ xs: t.list(t.number) }, (wires) => ({ ys: sorting(wires.xs) }))),
  );
  const run = (...flags) => portloom("run", path, "--set", "xs=[2,1]", ...ops, ...flags);
  expect(await run("--check")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/sorting .* changed its input 0 in place/),
  });
  expect(await run("--cache", at("unused"))).toMatchObject({
    stdout: "ys = [1,2]\n",
    stderr: expect.stringContaining("nothing is cached"),
  });
});
