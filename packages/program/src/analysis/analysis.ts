import type { NodeIndex, PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Op } from "../ops/op.js";
import type { Transaction } from "../transactions/transaction.js";
import { sameValue } from "../values/data.js";

/** What an analysis sees of the node whose output it is asked about. */
export interface AnalysedNode<Fact> {
  readonly op: Op;
  readonly data: unknown;
  /** Which of the node's outputs the fact is about. */
  readonly output: number;
  /** For a program's input that was given no fact, its name. */
  readonly name: string | undefined;
  /** Whether the node has an op, or a member of a family. Its data then has that op's type. */
  is<Data>(op: Op<Data>): this is { readonly data: Data };
  /** What another analysis knows of one of the node's operands. */
  fact<Other>(analysis: Analysis<Other>, operand: number): Other;
  /** The facts of the outputs of one of the node's bodies, given those of the values passed to it. */
  through(body: number, facts: readonly Fact[]): readonly Fact[];
  /** Says that the node makes no sense, as for shapes that do not fit. */
  refuse(reason: string): never;
}

/** How a fact about each output follows from its node and the facts of that node's inputs. */
export interface Analysis<Fact = unknown> {
  readonly name: string;
  infer(node: AnalysedNode<Fact>, inputs: Fact[]): Fact;
  same(a: Fact, b: Fact): boolean;
  join?(a: Fact, b: Fact): Fact;
  /**
   * In place of `infer`, gives one fact for a whole node. The facts of its inputs are not worked out first.
   * @internal
   */
  readonly ofNode?: (node: NodeIndex) => Fact;
}

/** The options of `defineAnalysis`. */
export interface AnalysisOptions<Fact> {
  /** Whether two facts say the same, so that a change goes no further. The default is `sameValue`. */
  readonly same?: (a: Fact, b: Fact) => boolean;
  /**
   * For an e-graph: what is known of a value of which two facts are both true, such as the overlap of
   * two ranges. Without it the first fact stays, unless that is `undefined`.
   */
  join?(a: Fact, b: Fact): Fact;
}

/**
 * Makes an analysis. `infer` must depend on nothing but its arguments. It gets a fact for each
 * operand, `undefined` for one that is left out, and none for a stateful node, whose outputs come
 * from earlier steps. Facts pass through subprograms by themselves.
 *
 * @example
 * const length = defineAnalysis("length", (node, lengths: number[]) =>
 *   node.is(take) ? Math.min(node.data, lengths[0]) : Infinity,
 * );
 * program.fact(length, port);
 */
export function defineAnalysis<Fact>(
  name: string,
  infer: (node: AnalysedNode<NoInfer<Fact>>, inputs: Fact[]) => Fact,
  { same = sameValue, join }: AnalysisOptions<NoInfer<Fact>> = {},
): Analysis<Fact> {
  if (typeof name !== "string" || name === "" || typeof infer !== "function") {
    throw new ProgramError("invalid-definition", "An analysis needs a name and a function.");
  }
  return Object.freeze({ name, infer, same, ...(join && { join }) });
}

/** Assumes several facts of an input. `facts` maps analysis names to facts, as an input node's data does. */
export function assumeAll(tx: Transaction, input: PortIndex, facts: unknown): void {
  for (const [name, fact] of Object.entries(facts ?? {})) {
    tx.assume(
      input,
      defineAnalysis(name, () => fact),
      fact,
    );
  }
}
