import { spawn } from "node:child_process";
import { setMaxListeners } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { gated } from "../../packages/cluster/test/ops.js";
import { root, scratchFolder } from "./environment.js";

/** The ops module of the tests of threads and cluster. */
export const ops = join(root, "packages", "cluster", "test", "ops.ts");

/** A signal that never aborts. */
export const { signal } = new AbortController();
setMaxListeners(0, signal);

export const call = (executor, which, operand, until = signal) =>
  executor.runOp(which, [operand], { signal: until, attempt: 0 });
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });
export const failureOf = (work) => work.then(expect.unreachable, (error) => error);

/** Closes or stops something when the test ends. */
export function owned(thing) {
  onTestFinished(() => (thing.close ?? thing.stop)());
  return thing;
}

/** Starts Node with tsx, until the test ends. */
export function node(...args) {
  const child = spawn(process.execPath, ["--import", "tsx", ...args], { cwd: root });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** Starts a job that ends with "through" once `finish` is called, and waits until it runs. */
export async function heldJob(executor, until = signal) {
  const path = join(scratchFolder(), "runs");
  const outcome = call(executor, gated, path, until).catch((error) => error);
  await eventually(() => expect(existsSync(path)).toBe(true));
  return {
    outcome,
    finish: () => writeFileSync(`${path}.open`, ""),
    runs: () => readFileSync(path).length,
  };
}
