import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { add, constant, mul } from "portloom/math";
import { program, types, writeProgram } from "portloom/program";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cliSource, portloomJson } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

/** Starts the command in a folder with `in.loom.json` and an old `out`. */
function start(args) {
  const folder = scratchFolder();
  const at = (name) => join(folder, name);
  const wasteful = program({ x: types.number }, ({ x }) => ({ y: add(mul(x, constant(1)), x) }));
  fs.writeFileSync(at("in.loom.json"), writeProgram(wasteful));
  fs.writeFileSync(at("out.loom.json"), "old");
  // It blocks its thread, as a long rewrite does, until the test lets it go on.
  fs.writeFileSync(
    at("gate.mjs"),
    `import { existsSync, writeFileSync } from "node:fs";
     writeFileSync(new URL("started", import.meta.url), "");
     while (!existsSync(new URL("go", import.meta.url)));
     export const resolveOp = () => undefined;`,
  );
  const env = { ...process.env, npm_command: undefined };
  const child = spawn(process.execPath, ["--import", "tsx", cliSource, ...args(at)], {
    cwd: root,
    env,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const drafts = () => fs.readdirSync(folder).filter((name) => name.endsWith(".tmp"));
  return { at, child, drafts, exit: once(child, "exit") };
}

async function interruptedOptimize() {
  const run = start((at) => [
    ...["optimize", at("in.loom.json"), "-o", at("out.loom.json")],
    ...["--ops", at("gate.mjs"), "--json"],
  ]);
  await vi.waitUntil(() => fs.existsSync(run.at("started")), { timeout: 60_000 });
  run.child.kill("SIGINT");
  expect(String(await once(run.child.stderr, "data"))).toMatch(/best result so far/);
  return run;
}

describe.skipIf(process.platform === "win32")("Ctrl-C", () => {
  test("reaches a busy optimize, which checks and writes what it has", async () => {
    const { at, child, exit } = await interruptedOptimize();
    fs.writeFileSync(at("go"), "");
    const report = JSON.parse(await text(child.stdout));
    expect(report).toMatchObject({ stop: "aborted", check: { verdict: "tested" } });
    expect(await exit).toEqual([0, null]);
    expect((await portloomJson("stats", at("out.loom.json"))).nodes).toBe(report.after.nodes);
  });

  test("a second time quits, and leaves the old file", async () => {
    const { at, child, drafts, exit } = await interruptedOptimize();
    child.kill("SIGINT");
    expect(await exit).toEqual([null, "SIGINT"]);
    expect([fs.readFileSync(at("out.loom.json"), "utf8"), drafts()]).toEqual(["old", []]);
  });

  test("leaves no part of a waveform", async () => {
    const { at, child, drafts, exit } = start((at) => {
      fs.writeFileSync(at("toggle.aag"), "aag 1 0 1 1 0\n2 3\n2\n");
      return ["run", at("toggle.aag"), "--steps", "1000000000", "--vcd", at("wave.vcd")];
    });
    await once(child.stdout.resume(), "data");
    expect(drafts()).toHaveLength(1);
    child.kill("SIGINT");
    expect(await exit).toEqual([null, "SIGINT"]);
    expect([fs.existsSync(at("wave.vcd")), drafts()]).toEqual([false, []]);
  });
});
