import type { PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import { logWire } from "../show/parts.js";
import { INSPECT } from "../show/text.js";
import type { Transaction } from "../transactions/transaction.js";
import { showValue } from "../values/data.js";
import type { Op } from "./op.js";
import type { Type } from "./type.js";

declare const carried: unique symbol;

/** A call of an op that belongs to no program yet. It becomes a node where it is first used. */
export interface Term {
  readonly op: Op;
  readonly data: unknown;
  readonly inputs: readonly Wire[];
}

/**
 * A value in a program under construction. It is an output of a node or else of a term. Calling an op on a
 * wire of a program adds a node to that program, so there is no current graph to set. The exception is while
 * a body's function runs: every call then adds to that body, whatever wires it reads.
 */
export class Wire<Value = unknown> {
  declare readonly [carried]?: Value;

  constructor(
    readonly origin: Transaction | Term,
    /** The port in the transaction's program, or the number of the term's output. */
    readonly output: number,
    /** The generation of the port's node, which tells when the wire has gone stale. */
    readonly generation: number,
    /** Which of its node's outputs it is. This detects a port that a compaction gave to another output. */
    readonly position: number = output,
  ) {}

  /** The term that the wire comes from, if it is in no program. */
  get term(): Term | undefined {
    return "op" in this.origin ? this.origin : undefined;
  }

  /** @internal */
  [INSPECT](): string {
    return logWire(this);
  }
}

/** Any number of wires. In a rule, annotate a variable with it and spread it into a call. */
export type Wires<Value = unknown> = readonly Wire<Value>[];

/** A body that is being built. Every op call adds to it, and `port` makes outside wires into its inputs. */
export interface Scope {
  readonly tx: Transaction;
  port(wire: Wire): PortIndex;
}

let scope: Scope | undefined;

/** The body that is being built, if one is. */
export function currentScope(): Scope | undefined {
  return scope;
}

/** Runs a synchronous function while a body, or none, is being built. */
export function inScope<Result>(inner: Scope | undefined, build: () => Result): Result {
  const outer = scope;
  scope = inner;
  try {
    return build();
  } finally {
    scope = outer;
  }
}

let keeper: ((term: Term) => void) | undefined;

/** Runs a function, during which `keep` gets the terms that no wire leads out of, such as sinks. */
export function withLooseTerms<Result>(keep: (term: Term) => void, build: () => Result): Result {
  const outer = keeper;
  keeper = keep;
  try {
    return build();
  } finally {
    keeper = outer;
  }
}

/** Passes a term to the `keep` of the enclosing `withLooseTerms`. False if there is none. */
export function keepLoose(term: Term): boolean {
  keeper?.(term);
  return keeper !== undefined;
}

/** The type of the output that a wire stands for. */
export function typeOfWire(wire: Wire): Type {
  const { origin } = wire;
  return "op" in origin
    ? origin.op.outputs[wire.output]
    : (origin.program.portType(origin.port(wire)) as Type);
}

/** The port of a wire that is already in a program. */
export function portOfWire(program: Transaction["program"], wire: Wire): PortIndex {
  const { origin } = wire;
  if (!("op" in origin) && origin.program === program) return origin.port(wire);
  throw new ProgramError(
    "foreign-wire",
    "The wire is not in this program. Place it with tx.port(wire).",
  );
}

/** The wires of a call that is in no program. */
export function termOf(op: Op, data: unknown, inputs: readonly Wire[]): Wire | Wire[] | undefined {
  const term = { op, data, inputs };
  if (op.outputs.length === 0 && !keepLoose(term)) throw unplaced(op);
  return wiresOf(op, term, 0, 0);
}

/** What calling an op does. */
export function call(op: Op, operands: unknown[]): Wire | Wire[] | undefined {
  const expected = op.inputs.length + (op.data === undefined ? 0 : 1);
  if (operands.length !== expected) throw wrongCount(op, operands.length);
  const data = op.data === undefined ? undefined : operands.shift();
  let tx: Transaction | undefined;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (!(operand instanceof Wire)) throw notAWire(`Input ${index} of ${op.name}`, operand);
    if (!("op" in operand.origin)) tx = operand.origin;
  }
  const inputs = operands as Wire[];
  tx = scope?.tx ?? tx;
  if (tx === undefined) return termOf(op, data, inputs);
  const sources = new Array<PortIndex>(inputs.length);
  for (let index = 0; index < inputs.length; index++)
    sources[index] = (scope ?? tx).port(inputs[index]);
  const node = tx.add(op, sources, data);
  const { storage } = tx.program.store;
  return wiresOf(op, tx, storage.firstOutput(node), storage.generation(node));
}

function wiresOf(
  op: Op,
  origin: Wire["origin"],
  first: number,
  generation: number,
): Wire | Wire[] | undefined {
  if (op.outputs.length === 0) return undefined;
  if (op.outputs.length === 1) return new Wire(origin, first, generation, 0);
  return op.outputs.map((_, index) => new Wire(origin, first + index, generation, index));
}

/** The error for another value where a wire belongs. */
export function notAWire(subject: string, value: unknown): ProgramError {
  const advice = Array.isArray(value)
    ? "An op with several outputs returns a list: pick one of them."
    : "A plain value needs an op that makes it a constant.";
  const message = `${subject} must be a wire, not ${showValue(value)}. ${advice}`;
  return new ProgramError("wrong-arguments", message);
}

function wrongCount(op: Op, given: number): ProgramError {
  const wanted = `${op.data === undefined ? "" : "its data and "}${op.inputs.length} wire(s)`;
  return new ProgramError(
    "wrong-arguments",
    `${op.name} takes ${wanted}, but got ${given} value(s).`,
  );
}

function unplaced(op: Op): ProgramError {
  return new ProgramError(
    "wrong-arguments",
    `${op.name} has no outputs and reads no wire of a program, so it would be lost. ` +
      "Place one of its wires first, with tx.wire(tx.port(wire)), or use tx.add.",
  );
}
