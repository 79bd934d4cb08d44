import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { EXIT } from "../packages/cli/src/exit.js";
import { cliSource, portloom, portloomJson } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

const COMMANDS = ["stats", "convert", "optimize", "run", "verify", "draw", "view", "worker"];
/** Two ANDs, of which one is needless. */
const WASTEFUL = "aag 4 2 0 1 2\n2\n4\n8\n6 2 4\n8 6 2\n";

function workspace() {
  const folder = scratchFolder();
  const at = (name) => join(folder, name);
  fs.writeFileSync(at("in.aag"), WASTEFUL);
  return { folder, at, input: at("in.aag") };
}

function start(...args) {
  const child = spawn(process.execPath, ["--import", "tsx", cliSource, ...args], { cwd: root });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, ended: Promise.all([once(child, "exit"), text(child.stderr)]) };
}

describe.skipIf(process.platform === "win32")("optimize in place", () => {
  /** Runs it so that `mishap` strikes when half of the result has been written. */
  async function strike(mishap) {
    const { folder, at, input } = workspace();
    fs.writeFileSync(
      at("mishap.mjs"),
      `import fs from "node:fs";
       import { syncBuiltinESMExports } from "node:module";
       const write = fs.writeFileSync;
       fs.writeFileSync = (path, content, options) => {
         if (!String(content.slice(0, 3)).match(/^(aag|97,97,103)$/)) return write(path, content, options);
         write(path, content.slice(0, content.length / 2), options);
         ${mishap};
       };
       syncBuiltinESMExports();
       export const resolveOp = () => undefined;`,
    );
    const flags = ["--effort", "fast", "--ops", at("mishap.mjs")];
    const [exit, stderr] = await start("optimize", input, "-o", input, ...flags).ended;
    return { exit, stderr, files: fs.readdirSync(folder), left: fs.readFileSync(input, "utf8") };
  }

  test("leaves the old file whole if it is killed while writing", async () => {
    expect(await strike('process.kill(process.pid, "SIGKILL"); for (;;)')).toMatchObject({
      exit: [null, "SIGKILL"],
      left: WASTEFUL,
    });
  });

  test("leaves the old file whole, and no draft, if the disk fills up", async () => {
    expect(await strike('throw Object.assign(new Error(), { code: "ENOSPC" })')).toEqual({
      exit: [2, null],
      stderr: expect.stringMatching(/^portloom: Cannot write .*in\.aag: the disk is full\.\n$/),
      files: ["in.aag", "mishap.mjs"],
      left: WASTEFUL,
    });
  });

  test("finishes its work when nobody reads the report", async () => {
    const { input } = workspace();
    const { child, ended } = start("optimize", input, "-o", input, "--effort", "fast");
    child.stdout.destroy();
    expect(await ended).toEqual([[0, null], ""]);
    expect((await portloomJson("stats", input)).ands).toBe(1);
  });
});

test("there are eight commands and five exit codes", async () => {
  const { stdout } = await portloom("--help");
  expect(stdout.match(/(?<=^ {2})\w+(?= \[options\])/gm)).toEqual(COMMANDS);
  expect(EXIT).toEqual({ done: 0, failed: 1, badInput: 2, unproved: 3, crashed: 4 });
});

test.each([
  ["stats", "in"],
  ["convert", "in", "out"],
  ["optimize", "in", "-o", "out"],
  ["run", "in"],
  ["verify", "a", "b"],
  ["draw", "in", "-o", "out"],
  ["view", "in"],
  ["worker", "--redis", "url", "--ops", "module"],
])("%s suggests the flag that was meant", async (...args) => {
  expect(await portloom(...args, "--opps")).toEqual({
    status: 2,
    stdout: "",
    stderr: "portloom: unknown option '--opps'\n(Did you mean --ops?)\nAdd --help for usage.\n",
  });
});

test("every command that writes names a missing folder, and writes nothing", async () => {
  const { folder, at, input } = workspace();
  for (const args of [
    ["convert", input, at("no/out.aag")],
    ["optimize", input, "-o", at("no/out.aag")],
    ["optimize", input, "-o", at("out.aag"), "--trace", at("no/trace.json")],
    ["draw", input, "-o", at("no/out.svg")],
    ["run", input, "--set", "i0=1", "--set", "i1=1", "--steps", "1", "--vcd", at("no/out.vcd")],
  ]) {
    expect(await portloom(...args)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(
        /^portloom: Cannot write .*: the folder .* does not exist\.\n$/,
      ),
    });
  }
  expect(fs.readdirSync(folder)).toEqual(["in.aag"]);
});
