import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

let script: Promise<string> | undefined;

/** `entry.ts` and all that it imports, as one script. */
export function pageScript(): Promise<string> {
  script ??= import.meta.url.endsWith(".ts")
    ? bundleInMemory()
    : readFile(new URL("../../page/viewer.js", import.meta.url), "utf8");
  return script;
}

/** The script of the worker in which the page lays out. */
export function layoutWorker(): Promise<Uint8Array> {
  return readFile(createRequire(import.meta.url).resolve("elkjs/lib/elk-worker.min.js"));
}

/** When the command runs from source there may be no build, or a stale one. */
async function bundleInMemory(): Promise<string> {
  const { build } = await import("vite");
  const root = fileURLToPath(new URL("../..", import.meta.url));
  const built = await build({ root, build: { write: false } });
  const [{ output }] = built as { output: { code: string }[] }[];
  return output[0].code;
}
