import { checkCopy, markCopy } from "portloom/core";
import type { Kernels } from "portloom/dataflow";
import { type Analysis, type Op, type Program, ProgramError, type Type } from "portloom/program";
import type { Cost, Report, Rule } from "portloom/rewrite";
import type { Comparison } from "./compare/compare.js";
import type { Flag, FlagValues } from "./flags.js";
import type { FileFormat } from "./formats.js";
import type {
  CompareRequest,
  OptimizeRequest,
  RunRequest,
  RunResult,
  TableRunner,
} from "./requests.js";
import type { Symbols } from "./symbols.js";

/** What `defineDomain` takes. For all but `ops`, the commands have a default that suits any program. */
export interface DomainDefinition<Flags = Readonly<Record<string, Flag>>> {
  readonly name?: string;
  /** What messages call its programs, as in "logic circuits". */
  readonly noun?: string;

  /** `ops`, `types` and `resolveOp` are passed to `readProgram`. */
  readonly ops: readonly Op[];
  readonly types?: readonly Type[];
  readonly resolveOp?: (name: string) => Op | undefined;
  /** Whether a program is one of its own. By default, any that uses one of its ops is. */
  owns?(program: Program): boolean;
  /** A program that one of these refuses is bad input, and a rewrite that would make one declines. */
  readonly analyses?: readonly Analysis[];

  readonly formats?: readonly FileFormat[];
  /** What a program's file left open and its reader chose, each as a sentence. */
  warnings?(program: Program): readonly string[];
  /** Its own flags, by their names in camel case: `keepDepth` is typed as `--keep-depth`. */
  readonly flags?: Flags;
  /** Figures for `stats` and `optimize`. One named `depth` replaces the usual one. */
  measure?(program: Program, flags: FlagValues<Flags>): Readonly<Record<string, number>>;

  /** `optimize` applies these until none applies, inside bodies too. */
  readonly rules?: readonly Rule[];
  /** With a cost, `optimize` never raises it, and also searches with the rules for a lower one. */
  readonly cost?: Cost;
  /** Rewrites a program in place, after any `rules`. */
  optimize?(
    program: Program,
    request: OptimizeRequest<FlagValues<Flags>>,
  ): Report | Promise<Report>;

  /** What the user should know of a result of `optimize`, such as a figure that got worse. Each is a sentence. */
  remarks?(before: Program, after: Program, flags: FlagValues<Flags>): readonly string[];

  /** Speeds up tables and comparisons, as in `compileBatch`. */
  readonly kernels?: Kernels;
  /** Runs a program once, in place of evaluating its ops. */
  run?(program: Program, request: RunRequest<FlagValues<Flags>>): RunResult | Promise<RunResult>;
  /** Prepares for `run --inputs` and `run --steps`. Without it, `run` is called for each row. */
  runTable?(program: Program, flags: FlagValues<Flags>): TableRunner | Promise<TableRunner>;
  /** Serves `verify` and the check after `optimize`, in place of `comparePrograms`. */
  compare?(
    a: Program,
    b: Program,
    request: CompareRequest<FlagValues<Flags>>,
  ): Comparison | Promise<Comparison>;

  readonly symbols?: Symbols;
  /**
   * A program to draw in place of one, such as one without its constants. The note of each of its nodes
   * labels that node's wires: a text, or a list with one for each output.
   */
  picture?(program: Program): Program;
  /** How its pictures are laid out unless `--layout` is given. The default is "layered". */
  readonly layout?: "layered" | "schematic" | "lines" | "force" | "random";
}

/** All that the commands and the viewer know of one kind of program. */
export interface Domain extends DomainDefinition {
  /** Tells it from a module's other exports. */
  readonly kind: "domain";
  readonly name: string;
}

/**
 * Describes a domain. Export it from a module, and every command takes it from `--ops`.
 *
 * @example
 * export const domain = defineDomain({ name: "lists", ops: [concat, take], rules: [flatten] });
 * // portloom optimize query.loom.json --ops lists.ts -o better.loom.json
 */
export function defineDomain<const Flags extends Readonly<Record<string, Flag>>>(
  definition: DomainDefinition<Flags>,
): Domain {
  const given = { ...definition, name: definition?.name ?? "custom", kind: "domain" } as Domain;
  const fault = faultOf(given);
  if (fault === undefined) return Object.freeze(markCopy(given));
  const message = `Cannot define the domain ${JSON.stringify(given.name)}: ${fault}.`;
  throw new ProgramError("invalid-definition", message);
}

const LISTS = ["ops", "types", "analyses", "formats", "rules"] as const;
const FUNCTIONS = [
  ...["resolveOp", "owns", "warnings", "measure"],
  ...["optimize", "run", "runTable", "compare", "picture", "remarks"],
];
const OTHERS = ["kind", "name", "noun", "flags", "cost", "kernels", "symbols", "layout"];
const LAYOUTS = ["layered", "schematic", "lines", "force", "random"];
const COMMANDS = ["stats", "optimize", "run", "table", "verify"];

/** What is wrong with a definition. The command line loads TypeScript without type-checking it. */
function faultOf(domain: Domain): string | undefined {
  const { ops, formats = [], flags = {}, cost, symbols, layout = "layered" } = domain;
  for (const [key, value] of Object.entries(domain)) {
    if (value === undefined || OTHERS.includes(key)) continue;
    if (FUNCTIONS.includes(key)) {
      if (typeof value !== "function") return `${key} must be a function`;
    } else if (!LISTS.some((list) => list === key)) return `a domain has no ${JSON.stringify(key)}`;
    else if (!Array.isArray(value) || !value.every(Boolean))
      return `${key} must be a list of ${key}`;
  }
  if (!ops?.every((op) => Array.isArray(op.inputs))) return "ops must be a list of ops";
  for (const op of ops) checkCopy(op);
  if (cost && typeof cost.total !== "function") return "cost must be a cost, as from nodeCost";
  if (symbols && typeof symbols.get !== "function") return "symbols must be a Map by op name";
  if (!LAYOUTS.includes(layout)) return `layout must be one of ${LAYOUTS.join(", ")}`;
  for (const { name, extensions, read } of formats) {
    const isNamed = typeof name === "string" && Array.isArray(extensions) && extensions.length > 0;
    if (!isNamed || !extensions.every((ending) => /^\../.test(ending)) || !read)
      return 'a format needs a name, extensions such as [".txt"], and a read function';
  }
  for (const [name, flag] of Object.entries(flags)) {
    if (!/^[a-z][a-zA-Z\d]*$/.test(name)) return `name the flag ${name} in camel case`;
    const commands = Array.isArray(flag?.commands) ? flag.commands : [];
    if (commands.length === 0 || !commands.every((command) => COMMANDS.includes(command)))
      return `the flag ${name} needs commands, from among ${COMMANDS.join(", ")}`;
  }
  return undefined;
}
