import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ClusterError } from "../errors.js";
import { withThisCopy } from "./this-copy.js";
import { enableTypeScript, isTypeScript } from "./typescript.js";

/** What a module exports, by name. */
export type Exports = Readonly<Record<string, unknown>>;

/**
 * Imports a user's module, which may be an ES module, CommonJS or TypeScript. What it imports from
 * portloom comes from this copy.
 */
export async function importModule(module: string | URL): Promise<Exports> {
  const path = pathOf(module);
  const file = statSync(path, { throwIfNoEntry: false });
  if (!file?.isFile()) throw new Error(file ? "it is not a file" : "no such file or folder");
  if (isTypeScript(path)) await enableTypeScript();
  const exports = await withThisCopy(path, () => load(path));
  // Node names only those exports of CommonJS that it can spot in the text. The default has all.
  const whole = exports.default as Exports | undefined;
  if (whole?.constructor !== Object) return exports;
  return { ...whole, ...exports, default: whole.__esModule ? whole.default : whole };
}

async function load(path: string): Promise<Exports> {
  // Imported through tsx on Node 20, such a file gets a `require` that cannot load ES modules.
  if (path.endsWith(".cts")) return { default: createRequire(path)(path) };
  return import(pathToFileURL(path).href);
}

/** The absolute path of a module given by path or by `file:` URL. */
export function pathOf(module: string | URL): string {
  if (String(module).startsWith("file:")) return fileURLToPath(module);
  if (typeof module === "string") return resolve(module);
  throw new ClusterError("invalid-option", "ops must be the path or the file: URL of a module.");
}
