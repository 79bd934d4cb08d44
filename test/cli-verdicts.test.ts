import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { add, constant, select } from "portloom/math";
import { delay, program, types, writeProgram } from "portloom/program";
import { describe, expect, test } from "vitest";
import { slowRoot, strictRoot } from "../packages/cli/test/user-ops.js";
import { portloom, portloomJson } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);

function file(name, content) {
  writeFileSync(at(name), content);
  return at(name);
}

test("--top chooses a model for all files or for each, and is in the commands to run", async () => {
  const model = (name, row) => `.model ${name}\n.inputs a\n.outputs y\n.names a y\n${row}\n.end\n`;
  const both = file("both.blif", model("same", "1 1") + model("other", "0 1"));
  const wire = file("wire.aag", "aag 1 1 0 1 0\n2\n2\ni0 a\no0 y\n");
  expect((await portloom("stats", both)).stderr).toMatch(/"same" and "other".* with --top\.\n$/);
  expect((await portloom("verify", wire, both, "--top", "same")).stdout).toMatch(
    /^proved.*\nIn the second, only "same" was read/,
  );
  const { status, stdout } = await portloom(
    "verify",
    both,
    both,
    "--top",
    "same",
    "--top",
    "other",
  );
  expect([status, stdout.match(/--top \w+/g)]).toEqual([1, ["--top same", "--top other"]]);
  expect((await portloom("stats", wire, "--top", "same")).stderr).toMatch(/applies only to BLIF/);
});

describe("latches", () => {
  const flop = (name, rest) => file(name, `.inputs c d\n.outputs q\n.latch d q ${rest}\n`);

  test("verify takes a value for unknown starts", async () => {
    const pair = [flop("zero.blif", "0"), flop("open.blif", "2"), "--prove"];
    expect((await portloom("verify", ...pair)).status).toBe(3);
    expect((await portloom("verify", ...pair, "--unknown", "0")).status).toBe(0);
    expect((await portloom("verify", ...pair, "--unknown", "1")).stdout).toMatch(
      /^different.*open\.blif.* --unknown 1\n$/s,
    );
  });

  test("optimize prints what its check assumed, and warns of a lost edge", async () => {
    const args = (rest) => [
      "optimize",
      flop("in.blif", rest),
      "-o",
      at("out.aag"),
      "--effort",
      "fast",
    ];
    const { check } = await portloomJson(...args("re c 2"));
    expect(check.assumptions).toHaveLength(2);
    const { stdout } = await portloom(...args("re c 2"));
    for (const sentence of check.assumptions) expect(stdout).toContain(sentence);
    expect((await portloom(...args("fe c 0"))).stderr).toMatch(
      /could not be checked.*falling edge/,
    );
  });
});

describe("other programs", () => {
  const { boolean, number, unknown } = types;
  const saved = (name, inputs, body) =>
    file(`${name}.loom.json`, writeProgram(program(inputs, body)));

  test("with state are compared over many steps, and never proved", async () => {
    const late = (name, value) =>
      saved(name, { c: boolean }, ({ c }) => ({
        y: delay(number)(0, delay(number)(0, select(c, constant(value), constant(0)))),
      }));
    const [one, two] = [late("one", 1), late("two", 2)];
    expect(await portloomJson("verify", one, one)).toMatchObject({
      verdict: "tested",
      assumptions: [expect.stringMatching(/have state/)],
    });
    const { sequence, values } = (await portloomJson("verify", one, two)).counterexample;
    expect([sequence.at(-3), values]).toEqual([{ c: true }, [1, 2]]);
    const table = file("steps.csv", `c\n${sequence.map(({ c }) => c).join("\n")}`);
    expect((await portloom("run", two, "--inputs", table)).stdout).toMatch(/\n2\n$/);
  });

  test("say where both failed, and are not called different if neither ever runs", async () => {
    const ops = ["--ops", join(root, "packages/cli/test/user-ops.ts")];
    const rooted = (name, other) =>
      saved(name, { c: boolean }, ({ c }) => ({
        y: strictRoot(select(c, constant(-1), constant(other))),
      }));
    const [half, never] = [rooted("half", 1), rooted("never", -1)];
    expect((await portloom("verify", half, half, ...ops)).stdout).toMatch(
      /^proved.*\nBoth .* on 1 of/,
    );
    expect(await portloom("verify", never, never, ...ops)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/both fail on every input/),
    });
    const waiting = saved("waiting", { c: boolean }, () => ({ y: slowRoot(constant(1)) }));
    expect(await portloom("verify", half, waiting, ...ops)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/cannot be compared: .* is asynchronous\.\n$/),
    });
  });

  test("say that an input of any type got only numbers", async () => {
    const any = saved("any", { x: unknown, n: number }, ({ x, n }) => ({ x, y: add(n, n) }));
    expect((await portloomJson("verify", any, any)).assumptions).toEqual([
      expect.stringMatching(/"x", was given only numbers/),
    ]);
  });
});
