import { execFile } from "node:child_process";
import { join } from "node:path";
import { expect } from "vitest";
import { root } from "./environment.js";

/** How a process ended, and what it printed. */
export interface Outcome {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program without a shell. Rejects only if it could not start or was killed. */
export function runProcess(command: string, args: readonly string[], cwd = root): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
      const status = error === null ? 0 : error.code;
      if (typeof status === "number") resolve({ status, stdout, stderr });
      else reject(error);
    });
  });
}

/** Runs one of the repository's development tools, such as tsx or tsc. */
export function runTool(name: string, ...args: string[]): Promise<Outcome> {
  return runProcess(join(root, "node_modules", ".bin", name), args);
}

/** What a program prints when run in a folder. The test fails, with all output, unless it exits 0. */
export async function succeed(folder: string, command: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await runProcess(command, args, folder);
  expect(status, `${command} ${args.join(" ")}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}
