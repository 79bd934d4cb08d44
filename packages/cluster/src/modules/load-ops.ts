import { checkCopy } from "portloom/core";
import type { Op, ReadProgramOptions, Type } from "portloom/program";
import { ClusterError, reasonOf } from "../errors.js";
import { type Exports, importModule } from "./import-module.js";

/**
 * Imports a module for the ops and types it exports, alone or in arrays, and its `resolveOp`. It
 * may be an ES module, CommonJS or TypeScript.
 */
export async function loadOps(module: string | URL): Promise<ReadProgramOptions> {
  try {
    return vocabularyOf(await importModule(module));
  } catch (cause) {
    const message = `Cannot load ops from ${module}: ${reasonOf(cause).replace(/\.$/, "")}.`;
    throw new ClusterError("invalid-module", message, { cause });
  }
}

function vocabularyOf(exports: Exports): ReadProgramOptions {
  const exported = [...new Set(Object.values(exports).flat())];
  const { resolveOp } = exports as Pick<ReadProgramOptions, "resolveOp">;
  const ops = exported.filter(isOp);
  const types = exported.filter(isType);
  for (const item of [...ops, ...types]) checkCopy(item);
  if (ops.length + types.length === 0 && !resolveOp) throw new Error("it exports no ops");
  return { ops, types, resolveOp };
}

function isOp(value: unknown): value is Op {
  return typeof value === "function" && "inputs" in value && "outputs" in value;
}

function isType(value: unknown): value is Type {
  return typeof value === "object" && value !== null && "is" in value && "singleUse" in value;
}
