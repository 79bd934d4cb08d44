import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** The released commit. */
export const RELEASE = "305f1e2";

/**
 * Builds the release with today's dependencies, in a folder that lasts as long as this process.
 * Gives the path of its root module, or nothing if the commit is not in this clone.
 */
export function buildRelease(): string | undefined {
  if (spawnSync("git", ["cat-file", "-e", `${RELEASE}^{commit}`]).status !== 0) return undefined;
  const folder = mkdtempSync(join(tmpdir(), "portloom-release-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  // Standard output is for the tables, so whatever the tools print goes to standard error.
  const run = (command: string, ...args: string[]): unknown =>
    execFileSync(command, args, { stdio: ["ignore", 2, 2] });
  const archive = join(folder, "source.tar");
  run("git", "archive", "--output", archive, RELEASE);
  run("tar", "-xf", archive, "-C", folder);
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
  // Its cluster package imports a library that is no longer installed, and is not measured.
  run(resolve("node_modules/.bin/tsc"), "--noCheck", "-p", join(folder, "tsconfig.build.json"));
  return join(folder, "dist/portloom/src/index.js");
}
