import { checkCopy, type NodeIndex, type PortIndex } from "portloom/core";
import type { Capture, Op, Program, Wire } from "portloom/program";
import { invalidRule } from "../errors.js";
import type { Match, Site } from "../matching/match.js";
import { instantiate, replaceByPorts, replaceByWires } from "../steps/replace.js";
import type { Edit } from "../steps/step.js";
import { type Guard, LeftSide, type Sharing } from "./left-side.js";
import { type Pattern, recordLeft, recordRight, type Side } from "./pattern.js";

/** A searcher and an applier under a name. Make one with `rule`. */
export interface Rule {
  readonly name: string;
  /** Its left side, unless its searcher is code. */
  readonly pattern: Pattern | undefined;
}

type Wires = Wire | readonly Wire[];
type Like<Result> = Result extends readonly (infer Item)[]
  ? readonly Like<Item>[]
  : Result extends Wire<infer Value>
    ? Wire<Value>
    : never;

/**
 * The variables of a pattern once matched: captured data, and a `Port` for each wire. The outer
 * condition is always true; it makes TypeScript infer the variables from `from` alone.
 */
type Matched<Variables extends readonly unknown[], Port> = Variables extends infer Same extends
  readonly unknown[]
  ? { [K in keyof Same]: Same[K] extends Capture<infer Data> ? Data : Port }
  : never;

/** A rule whose searcher is a pattern. Give it `to` or `apply`. */
export interface PatternRuleDefinition<Variables extends readonly unknown[], Result extends Wires> {
  /** The left side. A variable that is passed as an op's data captures that data. */
  readonly from: (...variables: Variables) => Result;
  /** How many variables `from` takes, if it has a rest parameter. */
  readonly variables?: number;
  /** The default is "convex". */
  readonly sharing?: Sharing;
  /** A further condition. It must not edit the program. */
  readonly when?: (...values: [...Matched<Variables, PortIndex>, Match<unknown[]>]) => boolean;
  /**
   * The right side. With captured data it is called for each match and may decline by returning
   * `undefined`; without, it is called once, when the rule is defined.
   */
  readonly to?: (...variables: Matched<Variables, Wire<never>>) => Like<Result> | undefined;
  /** In place of `to`, any edit. */
  readonly apply?: Edit<[match: Match<unknown[]>]>;
}

/** A rule whose searcher is code. Give it `to` or `apply`. */
export interface SearchRuleDefinition<Data> {
  /**
   * Looks for a site at a node. It must not edit the program. `scratch` lasts for one run of the
   * rules, to keep an index in.
   */
  readonly search: (
    program: Program,
    node: NodeIndex,
    scratch: Map<unknown, unknown>,
  ) => Partial<Site<Data>> | undefined;
  /** The ops at whose nodes to search; by default all but terminals. */
  readonly ops?: readonly Op[];
  /** How many links upstream of the node `search` looks, so when to ask again. The default is 1. */
  readonly reach?: number;
  /** The wires that replace the site's outputs, or `undefined` to decline. */
  readonly to?: (inputs: Wire<never>[], data: Data) => Wires | undefined;
  /** In place of `to`, any edit. */
  readonly apply?: Edit<[match: Match<Data>]>;
}

type Applier = Edit<[match: Match]>;

/** A searcher in code, with its defaults filled in. */
export class CodeSearcher {
  constructor(
    private readonly search: SearchRuleDefinition<unknown>["search"],
    private readonly ops: readonly Op[] | undefined,
    readonly reach: number,
  ) {}

  appliesTo(op: Op): boolean {
    return this.ops?.includes(op) ?? op.terminal === undefined;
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

/** What a `Rule` is inside. */
export class CompiledRule implements Rule {
  readonly pattern: Pattern | undefined;

  constructor(
    readonly name: string,
    readonly searcher: LeftSide | CodeSearcher,
    readonly applier: Applier,
    /** Both sides as they were written, if both are patterns. */
    readonly sides?: { readonly from: Side; readonly to: Side },
  ) {
    this.pattern = searcher instanceof LeftSide ? searcher.pattern : undefined;
  }
}

/** The inside of a rule. Anything that `rule` did not make is refused. */
export function compiled(rule: Rule): CompiledRule {
  if (rule instanceof CompiledRule) return rule;
  throw invalidRule(String(rule?.name), "it is not a rule; make one with rule(name, definition)");
}

/** Defines a rule. A side that could never be right is refused here, with a `RewriteError`. */
export function rule<Data = undefined>(name: string, definition: SearchRuleDefinition<Data>): Rule;
export function rule<
  Variables extends readonly unknown[] = Wire<never>[],
  const Result extends Wires = Wires,
>(name: string, definition: PatternRuleDefinition<Variables, Result>): Rule;
export function rule(name: string, definition: object): Rule {
  const given = definition as LooseDefinition | SearchRuleDefinition<unknown>;
  if ((given.to === undefined) === (given.apply === undefined)) {
    throw invalidRule(name, "give it either `to` or `apply`");
  }
  if ("from" in given === "search" in given) {
    throw invalidRule(name, "give it either `from` or `search`");
  }
  return "from" in given ? patternRule(name, given) : searchRule(name, given);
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
  const searcher = new LeftSide(name, left, sharing, when);
  if (to === undefined) return new CompiledRule(name, searcher, apply as Applier);
  if (to.length > variables)
    throw invalidRule(name, `variable ${variables} is not bound by \`from\``);

  let applier: Applier;
  if (left.variables.some(({ kind }) => kind === "data")) {
    applier = (tx, match) => {
      const values = searcher.values(
        match,
        match.inputs.map((port) => tx.wire(port)),
      );
      return replaceByWires(tx, match, to(...(values as never[])));
    };
  } else {
    const right = recordRight(name, to, left);
    applier = (tx, match) => replaceByPorts(tx, match, instantiate(tx, right, match.inputs));
  }
  return new CompiledRule(name, searcher, applier, { from, to });
}

function searchRule(name: string, definition: SearchRuleDefinition<unknown>): Rule {
  const { search, ops, reach = 1, to, apply } = definition;
  ops?.forEach(checkCopy);
  if (reach >>> 0 !== reach) throw invalidRule(name, "`reach` is a whole number of links");
  const applier: Applier =
    apply ??
    ((tx, match) => {
      const wires = match.inputs.map((port) => tx.wire(port));
      return replaceByWires(tx, match, to?.(wires, match.data));
    });
  return new CompiledRule(name, new CodeSearcher(search, ops, reach), applier);
}
