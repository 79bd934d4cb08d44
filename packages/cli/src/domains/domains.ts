import type { Kernels } from "portloom/dataflow";
import type { Domain } from "portloom/domain";
import type { Op, Program, ReadProgramOptions } from "portloom/program";
import { opsIn } from "../traits.js";
import { BUILT_IN, SLOW_TO_LOAD } from "./built-in.js";

type Module = ReadProgramOptions & Pick<Domain, "rules"> & { readonly domains: readonly Domain[] };

/** The domains that one command can draw on: those of its `--ops` module, then the built-in ones. */
export class Domains {
  /** The domains of `SLOW_TO_LOAD` that have been loaded. No program read so far can belong to the others. */
  private readonly slow = new Set<Domain>();

  private constructor(readonly module: Module) {}

  static async load(path: string | undefined): Promise<Domains> {
    if (path === undefined) return new Domains({ ops: [], domains: [] });
    return new Domains(await (await import("portloom/cluster")).loadOps(path));
  }

  /** Every domain, each loaded when it is reached, so leaving the loop early spares loading the rest. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Domain> {
    yield* this.usual();
    yield* await this.loadSlow();
  }

  private async *usual(): AsyncGenerator<Domain> {
    yield* this.module.domains;
    for (const load of BUILT_IN) yield await load();
    yield* this.slow;
  }

  /** Loads the domains of `SLOW_TO_LOAD`, and returns those that were not loaded before. */
  async loadSlow(): Promise<Domain[]> {
    const all = await Promise.all(SLOW_TO_LOAD.map((load) => load()));
    const added = all.filter((domain) => !this.slow.has(domain));
    for (const domain of added) this.slow.add(domain);
    return added;
  }

  async all(): Promise<Domain[]> {
    const builtIn = await Promise.all(BUILT_IN.map((load) => load()));
    return [...new Set([...this.module.domains, ...builtIn, ...this.slow])];
  }

  /** The first domain that the programs belong to. */
  async of(...programs: Program[]): Promise<Domain> {
    const own = this.module.domains;
    for await (const domain of this.usual()) {
      const isOwner = domain.owns
        ? programs.every((program) => domain.owns?.(program))
        : own.includes(domain) && programs.some((program) => uses(program, domain));
      if (isOwner) return domain;
    }
    return own.find(({ owns }) => !owns) ?? BUILT_IN[BUILT_IN.length - 1]();
  }

  /** What the names in a saved program stand for. A user's op or type hides a built-in one. */
  async vocabulary(): Promise<ReadProgramOptions> {
    const { module } = this;
    const builtIn = (await this.all()).filter((domain) => !module.domains.includes(domain));
    const ops = builtIn.flatMap(({ ops }) => ops);
    const types = builtIn.flatMap(({ types = [] }) => types);
    const resolvers = [module, ...builtIn].flatMap(({ resolveOp }) => resolveOp ?? []);
    // The module's `resolveOp` comes before the ops of a domain that resolves its own.
    const listed = ops.filter(
      (op) => !builtIn.some(({ resolveOp }) => resolveOp?.(op.name) === op),
    );
    return {
      ops: over(module.ops, listed),
      types: over(module.types ?? [], types),
      resolveOp: (name) =>
        resolvers.reduce<Op | undefined>((found, resolve) => found ?? resolve(name), undefined),
    };
  }

  async kernels(): Promise<Kernels> {
    return new Map((await this.all()).flatMap(({ kernels = [] }) => [...kernels]));
  }
}

/** Whether an op is one of a domain's, or a member of one of its families. */
export function hasOp({ ops, resolveOp }: ReadProgramOptions, op: Op): boolean {
  return ops.includes(op.family) || resolveOp?.(op.name) === op.family;
}

/** Whether a program has any of a domain's ops, at any depth. */
export function uses(program: Program, domain: Domain): boolean {
  return opsIn(program).some((op) => hasOp(domain, op));
}

/** What messages call a domain's programs. */
export function nounOf({ noun, name }: Domain): string {
  return noun ?? `programs of the domain ${JSON.stringify(name)}`;
}

/** The first items, and those of the second whose names are still free. */
function over<Item extends { readonly name: string }>(
  first: readonly Item[],
  second: readonly Item[],
): Item[] {
  const taken = new Set(first.map(({ name }) => name));
  return [...first, ...second.filter(({ name }) => !taken.has(name))];
}
