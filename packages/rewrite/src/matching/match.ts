import type { NodeIndex, PortIndex } from "portloom/core";
import type { Analysis, Program, Wire } from "portloom/program";
import type { Rule } from "../rules/rule.js";

/** A place where a rule applies, as a searcher finds it. */
export interface Site<Data = unknown> {
  /** The nodes that the rule is about. Those left unread after it is applied are removed. */
  readonly nodes: readonly NodeIndex[];
  /** The outputs that enter the site. For a pattern, those of its variables, in order. */
  readonly inputs: readonly PortIndex[];
  /** The outputs that the right side replaces. */
  readonly outputs: readonly PortIndex[];
  /** What the searcher tells the applier. For a pattern, the captured values, in order. */
  readonly data: Data;
  /**
   * What each variable stands for, where one may stand for any number of wires.
   * @internal
   */
  readonly bound?: readonly Bound[];
}

/** The wires of a variable, with gaps for optional inputs that are left out, and its data or body. */
export interface Bound {
  readonly ports: readonly (PortIndex | undefined)[];
  readonly value: unknown;
}

/** A site, with what is needed to check later that it has not gone stale. */
export interface Match<Data = unknown> extends Site<Data> {
  readonly rule: Rule;
  readonly program: Program;
  /** The node at which the rule was tried. For a pattern, the node of its first output or sink. */
  readonly anchor: NodeIndex;
  /** The generation of each of `nodes`. */
  readonly generations: readonly number[];
  /** What an analysis knows of a wire of the program, such as a variable's. */
  fact<Fact>(analysis: Analysis<Fact>, wire: PortIndex | Wire): Fact;
}

/** Why a rule does not apply at a node. */
export interface Mismatch {
  /** The condition that failed. */
  readonly condition:
    | "op"
    | "link"
    | "same-wire"
    | "data"
    | "distinct"
    | "shared"
    | "guard"
    | "convex"
    | "search";
  /** Where it failed; for "convex", the outside node that leads back into the match. */
  readonly node: NodeIndex;
  readonly port: PortIndex | undefined;
  readonly message: string;
}

/** The generation of each node, by which a stale match is known later. */
export function generationsOf({ graph }: Program, nodes: readonly NodeIndex[]): number[] {
  const generations = new Array<number>(nodes.length);
  for (let i = 0; i < nodes.length; i++) generations[i] = graph.generation(nodes[i]) as number;
  return generations;
}

/** Makes a match of a site that has just been found. */
export function matchAt(
  rule: Rule,
  program: Program,
  anchor: NodeIndex,
  site: Site,
  generations = generationsOf(program, site.nodes),
): Match {
  const { nodes, inputs, outputs, data, bound } = site;
  return { rule, program, anchor, nodes, inputs, outputs, data, generations, bound, fact };
}

function fact<Fact>(this: Match, analysis: Analysis<Fact>, wire: PortIndex | Wire): Fact {
  return this.program.fact(analysis, wire);
}
