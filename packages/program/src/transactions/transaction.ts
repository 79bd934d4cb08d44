import type { Draft } from "immer";
import type { NodeIndex, PortIndex } from "portloom/core";
import type { Analysis } from "../analysis/analysis.js";
import type { Op } from "../ops/op.js";
import type { Type } from "../ops/type.js";
import type { Wire } from "../ops/wire.js";
import type { Program } from "../program.js";
import type { Change } from "./change.js";

/** What a transaction is called in a trace, and the nodes that it is about. */
export interface StepLabel {
  readonly name: string;
  readonly nodes: readonly NodeIndex[];
  /**
   * Whether it replaces those nodes, as a rule does. The effects that it adds then take the places
   * of those it removes, and it is refused if the order of effects cannot be kept.
   */
  readonly replaces?: boolean;
}

/**
 * The only way to edit a program; see `Program.transact`. Edits show at once. Types are checked
 * as links are made, and the other rules when the transaction commits.
 */
export interface Transaction {
  readonly program: Program;
  /** Adds a node whose first inputs read `sources`. Of a family, it adds the member that fits them. */
  add<Data>(op: Op<Data>, sources?: readonly PortIndex[], data?: NoInfer<Data>): NodeIndex;
  /** Adds a named input after the others, and returns the port that gives its value. */
  addInput(name: string, type: Type): PortIndex;
  /** Adds a named output after the others. Its type is the source's unless one is given. */
  addOutput(name: string, source: PortIndex, type?: Type): NodeIndex;
  /** Removes a node and its links. Its readers must be linked anew or removed before the commit. */
  remove(node: NodeIndex): void;
  /**
   * Removes a node if it is dead, and then whatever that leaves dead; returns how many went.
   * A node is dead when nothing reads it, unless it is a terminal, is impure or uses up a
   * single-use value.
   */
  prune(node: NodeIndex): number;
  /** Makes an input read an output, in place of whatever it read. */
  link(output: PortIndex, input: PortIndex): void;
  /**
   * Makes the readers of `from` read `to`. The node that gives `to` keeps reading `from`, so that it can be
   * spliced in, unless it is a stateful node whose own loop is being shortened.
   */
  redirect(from: PortIndex, to: PortIndex): void;
  /** Makes a node's next data with immer: change the draft, or return a new value. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a recipe that only mutates returns void
  update<Data>(node: NodeIndex, recipe: (draft: Draft<Data>) => Data | void): void;
  /**
   * Attaches to a node what is no part of its meaning, such as its name in a file. A note is copied and
   * saved with its node, and rules, hashes and traces take no notice of it.
   */
  note(node: NodeIndex, note: unknown): void;
  /** Gives one of the program's inputs a fact. It is copied and saved under the analysis's name. */
  assume<Fact>(input: PortIndex | Wire, analysis: Analysis<Fact>, fact: NoInfer<Fact>): void;
  /**
   * Copies the inner nodes of another program. `sources` has the port that stands for each of its
   * inputs, and the result has the port of each of its outputs, in order.
   */
  insert(other: Program, sources: readonly PortIndex[]): PortIndex[];
  /** An output as a wire, so that calling ops on it adds nodes. */
  wire<Value = never>(output: PortIndex): Wire<Value>;
  /** The output that a wire stands for. A wire that is in no program yet is added to this one. */
  port(wire: Wire): PortIndex;
  /** The net effect of the edits so far, in time proportional to their number. */
  change(): Change;
  /** Undoes the edits so far and goes on, as after trying something out. */
  revert(): void;
  /** Undoes the edits and ends the transaction by throwing a `ProgramError`. */
  abort(reason?: string): never;
}
