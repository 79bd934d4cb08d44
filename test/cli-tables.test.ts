import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { not } from "portloom/logic";
import { add } from "portloom/math";
import { delay, program, types, writeProgram } from "portloom/program";
import { expect, test } from "vitest";
import { runCli } from "../packages/cli/src/cli.js";
import { slowRoot, total } from "../packages/cli/test/user-ops.js";
import { cliSource, portloom, portloomJson } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
const ops = ["--ops", join(root, "packages/cli/test/user-ops.ts")];
const { number, string, boolean } = types;
let files = 0;

function file(content) {
  const path = join(folder, String(files++));
  writeFileSync(path, content);
  return path;
}
const saved = (inputs, body) => file(writeProgram(program(inputs, body)));
const run = (path, table, ...flags) => portloom("run", path, "--inputs", file(table), ...flags);

const sum = saved({ x: number, y: number }, ({ x, y }) => ({ sum: add(x, y) }));
const echo = saved({ name: string, x: number }, ({ name, x }) => ({ name, x }));
const CLEAN = "name,x\nZoë €,1234.5\nb,-2\n";

test.each([
  ["a clean file", CLEAN],
  ["semicolons and decimal commas", "name;x\r\nZoë €;1.234,5\r\nb;-2"],
  ["tabs and thousands", "name\tx\rZoë €\t1,234.5\rb\t-2\r"],
  ["a sep= line", "sep=:\nname:x\nZoë €:1 234,5\nb:−2\n"],
  ["a byte-order mark", `\uFEFF${CLEAN}`],
  ["UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
  ["UTF-16 without a mark", Buffer.from(CLEAN, "utf16le").swap16()],
  ["a title and blank rows", "Sales; May\n\nname,x\n,\nZoë €,1234.5\n\nb,-2\n\n"],
  ["padding", ' name , x \n "Zoë €" , 1234.5\nb ,-2 \n'],
  ["other columns, order and case", 'X,note,NAME\n1234.5,"a\nb",Zoë €\n-2,,b\n'],
])("reads %s", async (_, table) => {
  expect(await run(echo, table)).toEqual({ status: 0, stdout: CLEAN, stderr: "" });
});

test.each([
  ["x;y\n1.234;1\n", /Row 2, column 1 \("x"\).*ambiguous.*--decimal/],
  ['x,y\n1,"1,234"\n', /Row 2, column 2 .*ambiguous/],
  ["x;y\n1,5;2.5\n", /column 2 .*decimal comma.*"1,5" in row 2/],
  ["x,y\n1,5,2\n", /Row 2: it has 3 cells/],
  ["x,y,z\n1,5\n", /Row 2: it has only 2/],
  ["Title\n\nx,y\n1,2\n3,abc\n", /Row 5, column 2 \("y"\).*"abc"/],
  ["x,y\n1,\n", /Row 2, column 2 .*empty/],
  ['x,y\n1,"2\n', /Row 2: a quote is never closed/],
  ['x,y\n"1"2,"3"\n', /Row 2: text follows a closing quote/],
  ["x,z\n1,2\n", /no column "y"/],
  ["x,y,X\n1,2,3\n", /2 columns are named "x"/],
  ["", /empty/],
])("refuses %j", async (table, message) => {
  const { status, stderr } = await run(sum, table);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("a row has a limit", async () => {
  const { stderr } = await run(sum, `x,y\n1,"${"2".repeat(2 ** 21)}`);
  expect(stderr).toMatch(/Row 2: it is over the limit/);
});

test("a flag or another number settles what is ambiguous", async () => {
  expect((await run(sum, "x;y\n1.234;1", "--decimal", "comma")).stdout).toBe("sum\n1235\n");
  expect((await run(sum, "x;y\n1.234;1\n0,5;1")).stdout).toBe("sum\n1235\n1.5\n");
  const legacy = Buffer.from("name,x\nZo\xeb \x80,1234.5\nb,-2\n", "latin1");
  expect((await run(echo, legacy)).stderr).toMatch(/Row 2, column 1.*--encoding/);
  expect((await run(echo, legacy, "--encoding", "windows-1252")).stdout).toBe(CLEAN);
});

test("--set is a constant column, and --json one object", async () => {
  const { stdout } = await run(sum, "x\n1,5\n2\n", "--set", "y=10", "--json");
  expect(JSON.parse(stdout)).toEqual({ rows: [{ sum: 11.5 }, { sum: 12 }] });
  expect((await run(sum, "x,y\n1,2", "--set", "y=1")).stderr).toMatch(/both a column/);
});

test("text cannot become a formula", async () => {
  const path = saved({ a: string, x: number }, ({ a, x }) => ({ "=a": a, x }));
  const { stdout } = await run(path, "a,x\n=1+1,-1\n@b,-2\n-c,3\n");
  expect(stdout).toBe(`"'=a",x\n"'=1+1",-1\n"'@b",-2\n"'-c",3\n`);
});

test("a bus is an integer of any width, or its bits", async () => {
  const inverter = (width) => {
    const names = Array.from({ length: width }, (_, bit) => `a[${bit}]`);
    return saved(Object.fromEntries(names.map((name) => [name, boolean])), (bits) =>
      Object.fromEntries(names.map((name, bit) => [`f[${bit}]`, not(bits[name])])),
    );
  };
  const values = fc.sample(fc.bigInt(0n, 2n ** 70n - 1n), { numRuns: 1100 });
  const { stdout } = await run(inverter(70), `a\n${values.join("\n")}`);
  expect(stdout).toBe(`f\n${values.map((value) => 2n ** 70n - 1n - value).join("\n")}\n`);
  expect((await run(inverter(2), "a[1],a[0]\nTRUE,0\n")).stdout).toBe("f\n1\n");
  expect((await run(inverter(2), "a\n3\n4\n")).stderr).toMatch(/Row 3, column 1.*does not fit/);
});

test("any text survives, wherever the pipe cuts it", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a,;"\n é😀'), minLength: 9 });
  const names = Array(20)
    .fill(fc.sample(cell, { numRuns: 300 }))
    .flat();
  const rows = names.map((name, x) => `"${name.replaceAll('"', '""')}",${x}\r\n`);
  const bytes = Buffer.from(`name,x\r\n${rows.join("")}`);
  async function* stdin() {
    for (let at = 0; at < bytes.length; at += 331) yield bytes.subarray(at, at + 331);
  }
  let printed = "";
  const stdout = { write: (piece) => (printed += piece) };
  const args = ["run", echo, "--inputs", "-", "--json", "--no-trim"];
  await runCli(args, { stdin: stdin(), stdout, stderr: stdout });
  expect(JSON.parse(printed).rows).toEqual(names.map((name, x) => ({ name, x })));
});

test("state carries over rows and steps", async () => {
  const path = saved({ x: number }, ({ x }) => ({ before: total(x) }));
  expect((await run(path, "x\n1\n2\n3\n", ...ops)).stdout).toBe("before\n0\n1\n3\n");
  const { rows } = await portloomJson("run", path, "--set", "x=2", "--steps", "3000", ...ops);
  expect([rows.length, rows.at(-1)]).toEqual([3000, { before: 5998 }]);
  expect((await portloom("run", path, "--set", "x=2", ...ops)).stderr).toMatch(/--steps/);
});

test("a delay needs no module of ops", async () => {
  const path = saved({ x: number }, ({ x }) => ({ last: delay(number)(7, x) }));
  expect((await run(path, "x\n1\n2\n")).stdout).toBe("last\n7\n1\n");
});

test("ops may return promises, and a failure names its row", async () => {
  const path = saved({ x: number }, ({ x }) => ({ root: slowRoot(x) }));
  expect((await portloom("run", path, "--set", "x=9", ...ops)).stdout).toBe("root = 3\n");
  const { status, stdout, stderr } = await run(path, "x\n4\n\n-1\n9\n", ...ops);
  expect([status, stdout]).toEqual([1, "root\n2\n"]);
  expect(stderr).toMatch(/^portloom: Row 4: .*no root/m);
});

test("reading waits for the reader of the output", async () => {
  let pieces = 0;
  async function* stdin() {
    yield Buffer.from("x,y\n");
    for (; pieces < 100; pieces++) yield Buffer.from("1,2\n".repeat(4096));
  }
  const stuck = { done: undefined };
  const stdout = new Writable({
    write: (_piece, _encoding, done) => {
      stuck.done = done;
    },
  }).on("error", () => {});
  const status = runCli(["run", sum, "--inputs", "-"], { stdin: stdin(), stdout, stderr: stdout });
  await expect.poll(() => stuck.done).toBeDefined();
  await setTimeout(50);
  stuck.done(new Error("closed"));
  expect(await status).toBe(0);
  expect(pieces).toBeLessThan(10);
});

test("a pipe closed mid-table ends an endless run", async () => {
  const args = ["--import", "tsx", cliSource, "run", sum, "--inputs", "-"];
  const child = spawn(process.execPath, args, { cwd: root });
  function* endless() {
    yield "x,y\n";
    for (;;) yield "1,2\n".repeat(4096);
  }
  Readable.from(endless()).pipe(child.stdin.on("error", () => {}));
  child.stdout.once("data", () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect([status, stderr]).toEqual([0, ""]);
});

test("an unexpected error is a crash, not a difference or bad input", async () => {
  const stdout = { write: () => JSON.parse("{") };
  expect(await runCli(["stats", sum], { stdout, stderr: { write() {} } })).toBe(4);
});
