import { accessSync, constants, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The top folder of the repository. */
export const root = resolve(fileURLToPath(new URL("../..", import.meta.url)));

/** The folder of real circuits, from `PORTLOOM_CORPUS`. Guard a suite with `skipIf(!corpus)`. */
export const corpus = process.env.PORTLOOM_CORPUS
  ? resolve(process.env.PORTLOOM_CORPUS)
  : undefined;

/** A path in the corpus. Call it inside a test, as the body of a skipped suite still runs. */
export function corpusFile(...parts: string[]): string {
  if (corpus === undefined) throw new Error("Set PORTLOOM_CORPUS to the folder of circuits.");
  return join(corpus, ...parts);
}

type Tool = "berkeley-abc" | "yosys" | "dot" | "redis-server" | "openssl" | "chromium";

/** Where a tool is on the `PATH`, if it is installed. */
export function findTool(name: Tool): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const scratchFolders: string[] = [];

/** Removes the folders that `scratchFolder` has made. */
export function removeScratchFolders(): void {
  for (const folder of scratchFolders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** A new empty folder, which is removed when the test file ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "portloom-"));
  scratchFolders.push(folder);
  return folder;
}

/** Settings for `fc.assert` that repeat from run to run. `PORTLOOM_SEED` explores other cases. */
export const seeded = { seed: Number(process.env.PORTLOOM_SEED ?? 1), numRuns: 200 } as const;

const ONNX_TEST_DATA = "/usr/share/libonnx-testdata/data";

/** The folder of the standard's own test models, if Debian's libonnx-testdata is installed. */
export const onnxTestData = existsSync(ONNX_TEST_DATA) ? ONNX_TEST_DATA : undefined;

/** The Python that has ONNX's checker, if Debian's python3-onnx is installed. */
export const onnxPython = existsSync("/usr/lib/python3/dist-packages/onnx")
  ? "/usr/bin/python3"
  : undefined;
