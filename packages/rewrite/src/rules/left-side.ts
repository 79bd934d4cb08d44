import type { PortIndex } from "portloom/core";
import { type Program, sameValue } from "portloom/program";
import type { HubIndex } from "../matching/hubs.js";
import type { Bound, Match, Site } from "../matching/match.js";
import { type Route, routeOf } from "../matching/route.js";
import { Conditions, type Refusal, type Sharing } from "./conditions.js";
import type { Pattern } from "./pattern.js";

/** A rule's `when`. */
export type Guard = (...variablesAndMatch: never[]) => boolean;

/** How a wire and a body are handed to a rule's own code. */
export interface Notation {
  wire(port: PortIndex): unknown;
  body(body: Program, captured: readonly PortIndex[]): unknown;
}

const PLAIN: Notation = { wire: (port) => port, body: (body) => body };

/** The left side of a rule: a shape to match, and the conditions on a match of that shape. */
export class LeftSide {
  readonly route: Route;
  /** Cached for the ops of the last match, since the ops that a form admits may differ between matches. */
  private conditions: Conditions;

  constructor(
    rule: string,
    readonly pattern: Pattern,
    readonly sharing: Sharing,
    readonly guard: Guard | undefined,
  ) {
    this.route = routeOf(rule, pattern);
    this.conditions = new Conditions(
      pattern,
      pattern.nodes.map(({ op }) => op),
      sharing,
    );
  }

  /** The first condition that a match of the shape fails, cheapest first. */
  refusal(match: Match, hubs?: HubIndex): Refusal | undefined {
    const oversharing = this.oversharing(match.program, match);
    if (oversharing !== undefined) return oversharing;
    if (!this.allows(match)) return { condition: "guard", node: match.anchor, port: undefined };
    return this.nonConvexity(match.program, match, hubs);
  }

  /** Whether another searcher differs at most in its guard. */
  hasShapeOf(other: LeftSide): boolean {
    return this.sharing === other.sharing && sameValue(this.pattern, other.pattern);
  }

  oversharing(program: Program, site: Site): Refusal | undefined {
    return this.conditionsAt(program, site).oversharing(program, site);
  }

  nonConvexity(program: Program, site: Site, hubs?: HubIndex): Refusal | undefined {
    return this.conditionsAt(program, site).nonConvexity(program, site, hubs);
  }

  allows(match: Match): boolean {
    return this.guard === undefined || this.guard(...(this.values(match, PLAIN, match) as never[]));
  }

  /** The value of each variable in order, and then `last`. */
  values(match: Match, notation: Notation, last?: unknown): unknown[] {
    const { bound, inputs } = match;
    const captured = match.data as unknown[];
    const values: unknown[] = [];
    let wire = 0;
    for (const { kind } of this.pattern.variables) {
      if (bound !== undefined) values.push(boundValue(kind, bound[values.length], notation));
      else
        values.push(
          kind === "wire" ? notation.wire(inputs[wire++]) : captured[values.length - wire],
        );
    }
    if (last !== undefined) values.push(last);
    return values;
  }

  private conditionsAt(program: Program, site: Site): Conditions {
    return this.route.isPlain ? this.conditions : this.conditionsFor(program, site);
  }

  private conditionsFor(program: Program, { nodes }: Site): Conditions {
    const ops = nodes.map((node) => program.op(node));
    if (ops.some((op, at) => op !== this.conditions.ops[at]))
      this.conditions = new Conditions(this.pattern, ops, this.sharing);
    return this.conditions;
  }
}

function boundValue(kind: string, { ports, value }: Bound, notation: Notation): unknown {
  if (kind === "data") return value;
  if (kind === "body") return notation.body(value as Program, ports as PortIndex[]);
  const wires = ports.map((port) => (port === undefined ? port : notation.wire(port)));
  return kind === "wire" ? wires[0] : wires;
}
