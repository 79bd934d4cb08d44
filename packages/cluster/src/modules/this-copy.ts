// A command that is installed globally is not the copy of portloom that a project's modules find,
// and the ops of one copy are no use to another. So such a module is lent this copy as it loads.
import Module, { createRequire, register } from "node:module";
import { fileURLToPath } from "node:url";
import { isPortloom } from "./this-copy-hooks.js";

/** How many modules are loading with this copy. The hooks read it from their own thread. */
let borrowers: Int32Array | undefined;

/** Runs `load`, during which "portloom" means this copy, if from `path` it would not. */
export async function withThisCopy<Result>(
  path: string,
  load: () => Promise<Result>,
): Promise<Result> {
  const own = manifestFrom(import.meta.url);
  if (own === undefined || own === manifestFrom(path)) return load();
  borrowers ??= installHooks();
  Atomics.add(borrowers, 0, 1);
  try {
    return await load();
  } finally {
    Atomics.sub(borrowers, 0, 1);
  }
}

function manifestFrom(file: string): string | undefined {
  try {
    return createRequire(file).resolve("portloom/package.json");
  } catch {
    return undefined;
  }
}

function installHooks(): Int32Array {
  const count = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  register("./this-copy-hooks.js", import.meta.url, { data: count });
  // Node 20 has no public hook for `require`. This one is what tsx and its like use.
  const loader = Module as unknown as { _resolveFilename(...args: unknown[]): string };
  const resolve = loader._resolveFilename.bind(loader);
  const here = Object.assign(new Module("portloom"), { filename: fileURLToPath(import.meta.url) });
  loader._resolveFilename = (request, parent, ...rest) =>
    resolve(request, count[0] > 0 && isPortloom(String(request)) ? here : parent, ...rest);
  return count;
}
