import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { cliSource } from "./support/cli.js";
import { root } from "./support/environment.js";
import { runTool } from "./support/processes.js";

const start = join(root, "packages", "cli", "src", "start.ts");

test("npm start shrinks a multiplier that still multiplies", async () => {
  const { status, stdout } = await runTool("tsx", start);
  const [, before, after] = stdout.match(/AND gates +(\d+) -> (\d+)/);
  expect(status).toBe(0);
  expect(Number(after)).toBeLessThan(Number(before));
  expect(stdout).toContain(`123 * 234 = ${123 * 234}`);
});

test("npm start with arguments is the command line", async () => {
  const { status, stdout, stderr } = await runTool("tsx", start, "stats", "absent.aag");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toBe("portloom: Cannot read absent.aag: no such file or folder.\n");
});

test("a closed pipe is no failure", async () => {
  const child = spawn(process.execPath, ["--import", "tsx", cliSource, "--help"], { cwd: root });
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect([status, stderr]).toEqual([0, ""]);
});
