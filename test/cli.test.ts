import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { and, logicOps, or } from "portloom/logic";
import { add, constant, equal, mul, neg, select, sub } from "portloom/math";
import { program, readTrace, replay, types, writeProgram } from "portloom/program";
import { describe, expect, onTestFinished, test } from "vitest";
import { minus, now, repeat } from "../packages/cli/test/user-ops.js";
import { portloom, portloomJson } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);
const ops = ["--ops", join(root, "packages/cli/test/user-ops.ts")];

function file(name, content) {
  fs.writeFileSync(at(name), content);
  return at(name);
}

const saved = (name, inputs, body) =>
  file(`${name}.loom.json`, writeProgram(program(inputs, body)));
const numeric = (name, body) =>
  saved(name, { x: types.number, y: types.number }, (wires) => ({ out: body(wires) }));

/** f[0] is a[0] and a[1], with a needless gate; f[1] is not a[0]. */
const WASTEFUL = "aag 4 2 0 2 2\n2\n4\n8\n3\n6 2 4\n8 6 2\ni0 a[0]\ni1 a[1]\no0 f[0]\no1 f[1]\n";
const circuit = file("wasteful.aag", WASTEFUL);
const plain = numeric("plain", ({ x }) => x);
const repeater = saved("repeat", { text: types.string, n: types.number }, ({ text, n }) => ({
  out: repeat(text, n),
}));

/** Runs the two commands that `verify` suggests. */
async function reproduce(stdout) {
  const commands = stdout.split("\n").filter((line) => line.startsWith("  portloom "));
  const outcomes = await Promise.all(
    commands.map((line) => portloom(...line.trim().replaceAll("'", "").split(" ").slice(1))),
  );
  expect(outcomes.map(({ status }) => status)).toEqual([0, 0]);
  return outcomes.map(({ stdout }) => stdout);
}

test("optimize --trace records any domain's rewrites", async () => {
  const [out, path] = [at("traced.loom.json"), at("trace.json")];
  await portloomJson("optimize", circuit, "-o", out, "--trace", path);
  const trace = readTrace(fs.readFileSync(path), { ops: logicOps });
  expect(trace.steps).not.toHaveLength(0);
  expect(writeProgram(replay(trace))).toBe(fs.readFileSync(out, "utf8"));
});

test("verify --prove takes a proof, and not samples", async () => {
  expect((await portloom("verify", circuit, circuit, "--prove")).status).toBe(0);
  expect((await portloom("verify", plain, plain, "--prove")).status).toBe(3);
});

test("a worker whose Redis hangs up has failed, and was not misused", async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const url = `redis://127.0.0.1:${server.address().port}`;
  expect(await portloom("worker", "--redis", url, ...ops)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Redis"),
  });
});

describe("stats", () => {
  test("describes a circuit and a numeric program", async () => {
    expect(await portloomJson("stats", circuit)).toEqual({
      format: "aiger",
      inputs: 2,
      outputs: 2,
      nodes: 3,
      ands: 2,
      depth: 2,
      ops: { and: 2, not: 1 },
    });
    const { stdout } = await portloom(
      "stats",
      numeric("sum", ({ x, y }) => neg(add(x, y))),
    );
    expect(stdout).toBe(
      "format   loom\ninputs   2\noutputs  1\nnodes    2\ndepth    2\nops      add 1, neg 1\n",
    );
  });

  test("trusts content over name, in any encoding", async () => {
    const wide = Buffer.from(`\uFEFF${WASTEFUL.replaceAll("\n", "\r\n")}`, "utf16le");
    expect(await portloomJson("stats", file("misnamed.loom.json", wide))).toEqual(
      await portloomJson("stats", circuit),
    );
  });
});

test("convert goes through every format and back", async () => {
  const chain = [circuit, at("c.AIG"), at("c.loom.json"), at("c.aag")];
  for (let i = 1; i < chain.length; i++) {
    expect(await portloom("convert", chain[i - 1], chain[i])).toEqual({
      status: 0,
      stdout: "",
      stderr: "",
    });
  }
  expect(fs.readFileSync(chain[1], "latin1")).toMatch(/^aig 4 2 0 2 2\n/);
  expect(await portloomJson("verify", circuit, chain[3])).toMatchObject({
    verdict: "proved",
    pairing: { inputs: "name", outputs: "name" },
  });
});

describe("run", () => {
  test("sets and shows buses as integers", async () => {
    expect(await portloomJson("run", circuit, "--set", "a=0b11")).toEqual({ outputs: { f: "1" } });
    expect((await portloom("run", circuit, "--set", "a[0]=false", "--set", "a[1]=1")).stdout).toBe(
      "f = 2\n",
    );
  });

  test.each([
    ["1.5", 1.5],
    ["-0", "-0"],
    ["NaN", "NaN"],
    ["-Infinity", "-Infinity"],
  ])("keeps the number %s", async (text, out) => {
    expect(await portloomJson("run", plain, "--set", `x=${text}`, "--set", "y=0")).toEqual({
      outputs: { out },
    });
  });

  test("uses a user's ops, and exits with 1 if one throws", async () => {
    const args = ["run", repeater, ...ops, "--set", "text=a=b", "--set"];
    expect((await portloom(...args, "n=2")).stdout).toBe("out = a=ba=b\n");
    expect(await portloom(...args, "n=-1")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/repeat.*failed/),
    });
  });
});

describe("optimize", () => {
  test("replaces its input through a link, keeping the permissions", async () => {
    const target = file("own.aag", WASTEFUL);
    fs.chmodSync(target, 0o640);
    fs.symlinkSync(target, at("link.aag"));
    expect(
      await portloomJson("optimize", target, "-o", at("link.aag"), "--effort", "fast"),
    ).toMatchObject({
      before: { ands: 2 },
      after: { ands: 1 },
      stop: "done",
      check: { verdict: "proved" },
    });
    expect((await portloomJson("stats", target)).ands).toBe(1);
    expect(fs.statSync(target).mode & 0o777).toBe(0o640);
    expect(fs.readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  test("applies only exact rules to numbers", async () => {
    const path = numeric("exact", ({ x }) => add(mul(x, constant(1)), constant(0)));
    expect(await portloomJson("optimize", path, "-o", path)).toMatchObject({
      byRule: { "x * 1": 1 },
      check: { verdict: "tested" },
    });
    expect((await portloomJson("stats", path)).ops).toEqual({ add: 1, constant: 1 });
  });

  test("writes nothing when the check fails", async () => {
    const path = numeric("wrong", ({ x, y }) => mul(minus(x, y), minus(y, x)));
    const before = fs.readFileSync(path, "utf8");
    expect(await portloom("optimize", path, "-o", path, ...ops)).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("Nothing was written"),
    });
    expect(fs.readFileSync(path, "utf8")).toBe(before);
  });
});

describe("verify", () => {
  test("never calls sampling a proof", async () => {
    const bits = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`x${i}`, types.boolean]));
    const wide = saved("wide", bits, (wires) => ({
      out: Object.values(wires).reduce((a, b) => or(a, b)),
    }));
    for (const path of [wide, plain]) {
      expect(await portloomJson("verify", path, path)).toMatchObject({
        verdict: "tested",
        method: "sampled",
      });
    }
  });

  test("gives a counterexample that run reproduces, even under other names", async () => {
    const left = saved("left", { p: types.boolean, q: types.boolean }, ({ p, q }) => ({
      out: and(p, q),
    }));
    const right = saved("right", { "r[0]": types.boolean, "r[1]": types.boolean }, (r) => ({
      out: r["r[0]"],
    }));
    const { status, stdout } = await portloom("verify", left, right);
    expect(status).toBe(1);
    expect(await reproduce(stdout)).toEqual(["out = false\n", "out = true\n"]);
  });

  test.each([
    ["-0", ({ x }) => add(x, constant(0))],
    ["Infinity or NaN", ({ x, y }) => sub(x, sub(y, y))],
    ["a constant of the program", ({ x, y }) => select(equal(x, constant(1234.5)), y, x)],
  ])("finds a difference that shows only at %s", async (_, body) => {
    const { status, stdout } = await portloom("verify", plain, numeric("other", body));
    expect(status).toBe(1);
    expect(new Set(await reproduce(stdout)).size).toBe(2);
  });

  test("tries every row of a program with only finite inputs", async () => {
    const choice = (name, value) =>
      saved(name, { c: types.boolean }, ({ c }) => ({
        out: select(c, constant(value), constant(0)),
      }));
    const [one, two] = [choice("one", 1), choice("two", 2)];
    expect(await portloomJson("verify", one, one)).toMatchObject({ verdict: "proved", vectors: 2 });
    expect((await portloomJson("verify", one, two)).counterexample).toEqual({
      inputs: { c: true },
      output: "out",
      values: [1, 2],
    });
  });
});

describe("bad usage and input", () => {
  const huge = file("huge.aig", "aig ");
  fs.truncateSync(huge, 2 ** 28 + 1);
  const impure = numeric("impure", ({ x }) => add(x, now()));
  const out = at("never.aag");

  test.each([
    [[], /Usage: portloom/],
    [["stat", circuit], /Did you mean stats/],
    [["stats", circuit, "--jsno"], /Did you mean --json/],
    [["stats", at("absent.aag")], /absent\.aag: no such file/],
    [["stats", folder], /it is a folder/],
    [["stats", huge], /limit of 256 MiB/],
    [["stats", file("empty.aag", "")], /it is empty/],
    [["stats", file("notes.txt", "hello")], /known format/],
    [["stats", file("bad.aag", "aag 1 1 0 1 0\n2\nx\n")], /bad\.aag:3:1: /],
    [
      ["stats", file("cut.aig", Buffer.from("aig 3 2 0 1 1\n6\n\x02\x80", "latin1"))],
      /cut\.aig: byte \d+: /,
    ],
    [["stats", repeater], /repeat\.loom\.json:\d+:\d+: .*"repeat".*--ops/],
    [["stats", repeater, "--ops", at("absent.js")], /Cannot load ops/],
    [["convert", plain, out], /not a logic circuit/],
    [["convert", circuit, at("out.txt")], /must end in one of/],
    [["optimize", circuit], /--output/],
    [["optimize", circuit, "-o", at("no/out.aag")], /folder .* does not exist/],
    [["optimize", circuit, "-o", out, "--time", "soon"], /seconds above zero/],
    [["optimize", circuit, "-o", out, "--seed", "1.5"], /whole number/],
    [["run", circuit], /No value for the input "a"/],
    [["run", circuit, "--set", "a"], /NAME=VALUE/],
    [["run", circuit, "--set", "a=4"], /cannot be 4/],
    [["run", circuit, "--set", "a=1", "--set", "a=2"], /set twice/],
    [["run", plain, "--set", "x=1,5"], /takes a number, not "1,5"/],
    [["run", plain, "--set", "x="], /takes a number/],
    [["run", plain, "--set", "w=1"], /no input named "w"/],
    [["verify", circuit, plain], /cannot be compared/],
    [["verify", impure, impure, ...ops], /impure/],
  ])("case %# exits with 2 and says $1", async (args, message) => {
    expect(await portloom(...args)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
    expect(fs.existsSync(out)).toBe(false);
  });
});
