import { checkCopy, type NodeIndex, type PortIndex } from "portloom/core";
import {
  callableBody,
  INSPECT,
  type Op,
  type Program,
  type Script,
  type Transaction,
  type Wire,
} from "portloom/program";
import { invalidRule } from "../errors.js";
import type { Match, Site } from "../matching/match.js";
import { compileStep } from "../steps/compile.js";
import { instantiate, portsBuiltBy, replaceByPorts } from "../steps/replace.js";
import type { Edit } from "../steps/step.js";
import type { Sharing } from "./conditions.js";
import type { RuleDefinition, SearchRuleDefinition, SideResult } from "./definition.js";
import { type Guard, LeftSide, type Notation } from "./left-side.js";
import { isBackward, isBare, type Pattern } from "./pattern.js";
import { recordLeft, recordRight, type Side } from "./recorder.js";
import { listRule } from "./show-rule.js";

/** A searcher and an applier under a name. Make one with `rule`. */
export interface Rule {
  readonly name: string;
  /** Its left side, unless its searcher is code. */
  readonly pattern: Pattern | undefined;
}

type Applier = Edit<[match: Match]>;

/** Adds a right side to the program, and gives the ports that equal the match's outputs, or declines. */
type Builder = (tx: Transaction, match: Match) => readonly PortIndex[] | undefined;

function applierOf(build: Builder): Applier {
  return (tx, match) => {
    const ports = build(tx, match);
    return ports !== undefined && replaceByPorts(tx, match, ports);
  };
}

/** A searcher in code, with its defaults filled in. */
export class CodeSearcher {
  constructor(
    private readonly search: SearchRuleDefinition<unknown>["search"],
    private readonly ops: readonly Op[] | undefined,
    readonly reach: number,
  ) {}

  appliesTo(op: Op): boolean {
    return this.ops?.some((one) => one === op || one === op.family) ?? op.terminal === undefined;
  }

  /** A site is by default the node alone, with all its outputs. */
  siteAt(
    program: Program,
    node: NodeIndex,
    scratch = new Map<unknown, unknown>(),
  ): Site | undefined {
    const found = this.search(program, node, scratch);
    if (found === undefined) return undefined;
    const { nodes = [node], inputs = [], outputs = program.graph.outputs(node), data } = found;
    return { nodes, inputs, outputs, data };
  }
}

/** The implementation of `Rule`. */
export class CompiledRule implements Rule {
  readonly pattern: Pattern | undefined;
  /**
   * Applies a match without a transaction, if `compileStep` could show that to be safe.
   * @internal
   */
  script: Script | undefined = undefined;
  /** Builds the right side without replacing the match. Only a rule with `from` and `to` has it. */
  build: Builder | undefined = undefined;

  constructor(
    readonly name: string,
    readonly searcher: LeftSide | CodeSearcher,
    readonly applier: Applier,
    /**
     * The sides as written, if it has `from` and a `to` that takes no match. `right` is `to` recorded, if
     * fixed.
     */
    readonly sides?: { readonly from: Side; readonly to: Side; readonly right?: Pattern },
  ) {
    this.pattern = searcher instanceof LeftSide ? searcher.pattern : undefined;
  }

  /** @internal */
  [INSPECT](): string {
    return listRule(this);
  }
}

/** A rule as a `CompiledRule`. Anything that `rule` did not make is refused. */
export function compiled(rule: Rule): CompiledRule {
  if (rule instanceof CompiledRule) return rule;
  throw invalidRule(String(rule?.name), "it is not a rule; make one with rule(name, definition)");
}

/** As `compiled`, but refuses a left side that is a bare variable, which would match a program for ever. */
export function anchored(rule: Rule): CompiledRule {
  const inside = compiled(rule);
  if (inside.pattern === undefined || !isBare(inside.pattern)) return inside;
  throw invalidRule(
    rule.name,
    "`from` returns a bare variable, which would match everywhere. Only an e-graph takes such a rule",
  );
}

/**
 * A rule as text, one line a node, as `showProgram` lists a program. Its variables are `a`, `b`, ...
 * in order. A part that is code, such as a guard, is only mentioned.
 */
export function showRule(rule: Rule): string {
  return listRule(compiled(rule));
}

/**
 * The default for `Variables`, used until TypeScript has inferred them or has been given a searcher's data.
 */
type AnyVariables = Wire<never>[];

/**
 * Defines a rule. A side that could never be right is refused here, with a `RewriteError`.
 *
 * @example
 * const cancel = rule("cancel", { from: (a) => neg(neg(a)), to: (a) => a });
 */
export function rule<
  Variables = AnyVariables,
  const Result extends SideResult = SideResult,
  Data = [Variables, AnyVariables] extends [AnyVariables, Variables] ? undefined : Variables,
  From = unknown,
  Search = unknown,
>(name: string, definition: RuleDefinition<Variables, Result, Data, From, Search>): Rule {
  const given = definition as unknown as Partial<LooseDefinition & SearchRuleDefinition<unknown>>;
  if ((given.to === undefined) === (given.apply === undefined)) {
    throw invalidRule(name, "give it either `to` or `apply`");
  }
  if ((given.from === undefined) === (given.search === undefined)) {
    throw invalidRule(name, "give it either `from` or `search`");
  }
  return given.from !== undefined
    ? patternRule(name, given as LooseDefinition)
    : searchRule(name, given as SearchRuleDefinition<unknown>);
}

/** A `PatternRuleDefinition` without its inferred types. */
export interface LooseDefinition {
  readonly from: Side;
  readonly to?: Side;
  readonly when?: Guard;
  readonly apply?: Edit<[match: Match<unknown[]>]>;
  readonly variables?: number;
  readonly sharing?: Sharing;
}

/** Records and checks the sides of a rule whose searcher is a pattern. */
export function patternRule(name: string, definition: LooseDefinition): Rule {
  const { from, to, when, apply, variables = from.length, sharing = "convex" } = definition;
  if (!["never", "convex", "always"].includes(sharing)) {
    throw invalidRule(name, '`sharing` is "never", "convex" or "always"');
  }
  const left = recordLeft(name, from, variables);
  const isEmptyCall = left.nodes.some(({ op, inputs }) => op.family.generic && inputs.length === 0);
  const countsNone = definition.variables === undefined && variables === 0;
  if (countsNone && isEmptyCall && /^[^(]*\(\s*\.\.\./.test(String(from)))
    throw invalidRule(
      name,
      "a rest parameter stands for no wires. For any number of them, take one parameter of the type `Wires` and spread it",
    );
  const searcher = new LeftSide(name, left, sharing, when);
  if (to === undefined) return new CompiledRule(name, searcher, apply as Applier);
  if (to.length > variables + 1) {
    throw invalidRule(
      name,
      `variable ${variables} is not bound by \`from\`; \`to\` may take only the match besides`,
    );
  }
  const seesMatch = to.length > variables;
  const isFixed =
    left.variables.every(({ kind }) => kind === "wire") &&
    left.nodes.every(({ op }) => op.outputs.at(-1)?.form?.kind !== "many");
  const recorded = isFixed && !seesMatch ? recordRight(name, to, left) : undefined;
  // A family picks its member from the input types, which a node that closes a loop does not have when it is
  // added.
  const isOpen = recorded?.nodes.some(
    ({ op, inputs }, at) => op.generic && inputs.some((source) => isBackward(source, at)),
  );
  const right = isOpen ? undefined : recorded;
  const build: Builder =
    right === undefined
      ? (tx, match) => {
          const values = searcher.values(match, wiresIn(tx), seesMatch ? match : undefined);
          return portsBuiltBy(tx, match, () => to(...(values as never[])));
        }
      : (tx, match) => instantiate(tx, right, match.inputs);
  const sides = seesMatch ? undefined : { from, to, right: recorded };
  const made = new CompiledRule(name, searcher, applierOf(build), sides);
  made.build = build;
  made.script = right && !isBare(left) ? compileStep(left, right) : undefined;
  return made;
}

function wiresIn(tx: Transaction): Notation {
  return {
    wire: (port) => tx.wire(port),
    body: (program, ports) =>
      callableBody({ program, captured: ports.map((port) => tx.wire(port)) }, tx),
  };
}

function searchRule(name: string, definition: SearchRuleDefinition<unknown>): Rule {
  const { search, ops, reach = 1, to, apply } = definition;
  ops?.forEach(checkCopy);
  if (reach >>> 0 !== reach) throw invalidRule(name, "`reach` is a whole number of links");
  const applier: Applier =
    apply ??
    applierOf((tx, match) => {
      const wires = match.inputs.map((port) => tx.wire(port));
      return portsBuiltBy(tx, match, () => to?.(wires, match.data, match));
    });
  return new CompiledRule(name, new CodeSearcher(search, ops, reach), applier);
}
