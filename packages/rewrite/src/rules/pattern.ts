import type { Op, Type } from "portloom/program";
import type { OpSet } from "./any-of.js";

/**
 * Where a value in a pattern comes from: an output of one of its nodes, or a variable. With `spread`
 * it stands for that output and all later ones, however many the matched node has.
 */
export type PatternSource =
  | {
      readonly node: number;
      readonly output: number;
      readonly spread?: true;
      readonly variable?: undefined;
    }
  | { readonly variable: number };

/** A node of a pattern. */
export interface PatternNode {
  /** If it is generic, any member of its family matches. */
  readonly op: Op;
  /** The operands, and then a variable for each body. */
  readonly inputs: readonly PatternSource[];
  /** The variable that captures the node's data; without one, the data must equal `data`. */
  readonly capture: number | undefined;
  readonly data: unknown;
  /** For a node of `anyOf`, the ops that match. Its variable captures the op too. */
  readonly among?: OpSet;
}

/** A variable of a pattern: a wire that enters it, any number of them, node data or a body. */
export interface PatternVariable {
  readonly kind: "wire" | "wires" | "data" | "body";
  readonly type: Type;
}

/** One side of a rule as plain data. Each node comes after those it reads, except on a loop. */
export interface Pattern {
  readonly variables: readonly PatternVariable[];
  readonly nodes: readonly PatternNode[];
  readonly outputs: readonly PatternSource[];
}

/** A key that is equal for two sources exactly when they are the same wire. */
export function keyOf(source: PatternSource): string {
  return source.variable === undefined ? `${source.node}.${source.output}` : `${source.variable}`;
}

/** How often each source is read or returned, by `keyOf`. */
export function countUses({ nodes, outputs }: Pattern): Map<string, number> {
  const uses = new Map<string, number>();
  for (const source of [...nodes.flatMap((node) => node.inputs), ...outputs]) {
    uses.set(keyOf(source), (uses.get(keyOf(source)) ?? 0) + 1);
  }
  return uses;
}

/** Whether a source stands for any number of wires. */
export function isSpread({ variables }: Pattern, source: PatternSource): boolean {
  return source.variable === undefined
    ? source.spread === true
    : variables[source.variable].kind === "wires";
}

/**
 * Whether a source is a node at or after index `reader` in the pattern, which means that it closes a loop.
 */
export function isBackward(source: PatternSource, reader: number): boolean {
  return source.variable === undefined && source.node >= reader;
}

/** Whether a pattern is one variable and nothing else. Only an e-graph can match that. */
export function isBare({ nodes, outputs }: Pattern): boolean {
  return nodes.length === 0 && outputs.length === 1;
}
