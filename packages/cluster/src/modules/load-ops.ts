import { checkCopy } from "portloom/core";
import type { Domain } from "portloom/domain";
import type { Op, ReadProgramOptions, Type } from "portloom/program";
import { ClusterError, reasonOf } from "../errors.js";
import { type Exports, importModule } from "./import-module.js";

/** The ops and types of a module, and what else the commands take from it. */
export interface OpsModule extends ReadProgramOptions, Pick<Domain, "rules"> {
  readonly domains: readonly Domain[];
}

/**
 * Imports a module for the ops, types and domains it exports, alone or in arrays, its `resolveOp`
 * and its `rules`. The ops and types of its domains count as its own. It may be an ES module,
 * CommonJS or TypeScript.
 */
export async function loadOps(module: string | URL): Promise<OpsModule> {
  try {
    return contentsOf(await importModule(module));
  } catch (cause) {
    const message = `Cannot load ops from ${module}: ${reasonOf(cause).replace(/\.$/, "")}.`;
    throw new ClusterError("invalid-module", message, { cause });
  }
}

function contentsOf(exports: Exports): OpsModule {
  const exported = [...new Set(Object.values(exports).flat())];
  const domains = exported.filter(isDomain);
  const all = [...exported, ...domains.flatMap(({ ops, types = [] }) => [...ops, ...types])];
  const ops = [...new Set(all.filter(isOp))];
  const types = [...new Set(all.filter(isType))];
  for (const item of [...domains, ...ops, ...types]) checkCopy(item);
  const resolvers = [exports as Partial<Domain>, ...domains].flatMap(
    (from) => from.resolveOp ?? [],
  );
  const resolveOp = (name: string): Op | undefined =>
    resolvers.reduce<Op | undefined>((found, resolve) => found ?? resolve(name), undefined);
  const { rules } = exports as Partial<Domain>;
  if (ops.length + types.length + domains.length + resolvers.length === 0 && !rules)
    throw new Error("it exports no ops");
  return { ops, types, resolveOp: resolvers.length > 0 ? resolveOp : undefined, domains, rules };
}

function isDomain(value: unknown): value is Domain {
  return (value as Partial<Domain> | undefined)?.kind === "domain" && "ops" in (value as object);
}

function isOp(value: unknown): value is Op {
  return typeof value === "function" && "inputs" in value && "outputs" in value;
}

function isType(value: unknown): value is Type {
  return typeof value === "object" && value !== null && "is" in value && "singleUse" in value;
}
