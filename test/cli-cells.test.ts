import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { program, types, writeProgram } from "portloom/program";
import { expect, test } from "vitest";
import { portloom } from "./support/cli.js";
import { scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
let files = 0;

function file(content) {
  const path = join(folder, String(files++));
  writeFileSync(path, content);
  return path;
}

function echo(names, type, declaration) {
  const copy = program(Object.fromEntries(names.map((name) => [name, type])), (inputs) => inputs);
  if (declaration !== undefined) copy.metadata.set("bus:x", declaration);
  return file(writeProgram(copy));
}

const bits = (width) => Array.from({ length: width }, (_, bit) => `x[${bit}]`);
const PROGRAMS = {
  number: echo(["x"], types.number),
  bigint: echo(["x"], types.bigint),
  boolean: echo(["x"], types.boolean),
  anything: echo(["x"], types.unknown),
  bus: echo(bits(12), types.boolean),
  "signed bus": echo(bits(4), types.boolean, "signed [3:0]"),
};
const run = (kind, table) => portloom("run", PROGRAMS[kind], "--inputs", file(table));

test.each([
  ["bus", "3E+00", "3"],
  ["bus", "1.234E+3", "1234"],
  ["bus", "12.0", "12"],
  ["bus", "007", "7"],
  ["bus", "0b0011", "3"],
  ["signed bus", "-8", "-8"],
  ["signed bus", "0xf", "-1"],
  ["bigint", "1.2345678901234567891e19", "12345678901234567891"],
  ["bigint", "0011", "11"],
  ["number", "0011", "11"],
  ["number", "9007199254740992", "9007199254740992"],
  ["number", "1e23", "1e+23"],
  ["number", "0.0e5", "0"],
  ["number", "-inf", "-Infinity"],
  ["number", "nan", "NaN"],
  ["boolean", "Yes", "true"],
  ["boolean", "n", "false"],
  ["boolean", "OFF", "false"],
  ["boolean", "1.0", "true"],
  ["anything", "no", "no"],
  ["bus", "0011", "11", /write 0b0011/],
  ["bus", "0012", "12", /write 0x0012/],
  ["bus", "1E3", "1000", /write 0x1E3/],
  ["signed bus", "15", "-1", /15 is read as -1, as the bus is signed/],
  ["bigint", "1.23457E+11", "123457000000", /drops the last digits/],
  ["number", "9007199254740993", "9007199254740992", /16 digits/],
  ["number", "1e999", "Infinity", /too large/],
  ["number", "1e-999", "0", /too small/],
  ["anything", "00501", "501", /leading zeros/],
])("a %s reads %s as %s, in a table and in --set", async (kind, text, value, warning) => {
  const said = (place) =>
    warning ? expect.stringMatching(new RegExp(`^portloom: ${place}.*${warning.source}.*\n$`)) : "";
  expect(await run(kind, `x\n${text}\n${text}\n`)).toEqual({
    status: 0,
    stdout: `x\n${value}\n${value}\n`,
    stderr: said("Row 2, column 1"),
  });
  expect(await portloom("run", PROGRAMS[kind], "--set", `x=${text}`)).toEqual({
    status: 0,
    stdout: `x = ${value}\n`,
    stderr: said("--set x"),
  });
});

test.each([
  ["bus", "2.5E+00", /takes an integer/],
  ["bus", "1e999999999", /takes an integer/],
  ["bus", "101010", /does not fit.*write 0b101010/],
  ["bus", "-1", /unsigned/],
  ["signed bus", "-9", /4 signed bit/],
  ["boolean", "2", /takes a boolean/],
])("a %s refuses %s", async (kind, text, message) => {
  expect(await run(kind, `x\n${text}\n`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("an empty row of a one-column table is named, unless it ends the table", async () => {
  const { stdout, stderr } = await run("number", 'x\n1\n\n3\n""\n \n6\n\n');
  expect(stdout).toBe("x\n1\n3\n6\n");
  expect(stderr).toMatch(/^portloom: Row 3: it is empty.*\nportloom: Row 5: .* up to row 6.*\n$/);
  const spaced = await run("number", `x\n${"\n1\n".repeat(5000)}`);
  expect(spaced.stderr.trimEnd().split("\n")).toHaveLength(10);
  expect(spaced.stderr).toMatch(/Further empty rows are not named\.\n$/);
});
