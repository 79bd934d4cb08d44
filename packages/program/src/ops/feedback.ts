import { ProgramError } from "../errors.js";
import type { Transaction } from "../transactions/transaction.js";
import { createOp, type Op } from "./op.js";
import type { CallableOp, DataParameter, Packed, WiresOf } from "./signature.js";
import { OpenEnd } from "./terms.js";
import { isType, type Type } from "./type.js";
import { call, Wire } from "./wire.js";

/** What the name of a delay has before the name of its type. */
export const DELAY_PREFIX = "delay:";

/** The op that `delay` gives. */
export type Delay<Value> = CallableOp<readonly [Type<Value>], readonly [Type<Value>], Value>;

const DELAY_RULES = {
  initial: (first: unknown): unknown => first,
  read: (_first: unknown, held: unknown): unknown => held,
  next: (_first: unknown, _held: unknown, input: unknown): unknown => input,
};

const delays = new WeakMap<Type, Op>();

/**
 * The op whose output is its input of the step before, and its data in the first step:
 * `delay(types.number)(0, x)`. There is one for each type.
 */
export function delay<Value>(type: Type<Value>): Delay<Value> {
  if (!isType(type) || type.singleUse || type.form?.open) {
    const message = "A delay needs a type whose values may be copied, as in delay(types.number).";
    throw new ProgramError("invalid-definition", message);
  }
  const op = delays.get(type) ?? defineDelay(type);
  delays.set(type, op);
  return op as Delay<Value>;
}

function defineDelay(type: Type): Op {
  return createOp(
    {
      name: DELAY_PREFIX + type.name,
      inputs: [type],
      outputs: [type],
      data: type,
      groups: ["delay"],
      state: DELAY_RULES as unknown as Op["state"],
    },
    call,
  );
}

/** Whether an op is the built-in delay of some type. */
export function isDelay(op: Op): boolean {
  return op.data !== undefined && delays.get(op.data) === op;
}

/**
 * Gives a wire before its source exists, and the function that closes the loop by giving that source.
 * It works in a program and on both sides of a rule.
 *
 * @example
 * const [result, close] = feedback(term);
 * const [identity, variable] = lambda(result);
 * close(variable);
 */
export function feedback<Value>(
  type: Type<Value>,
): [wire: Wire<Value>, close: (source: Wire<Value>) => void];
/**
 * Adds a stateful node before its inputs exist, so that they can be made from its outputs. Returns
 * those outputs, and the function that closes the loop by giving the inputs.
 */
export function feedback<Inputs extends readonly Type[], Outputs extends readonly Type[], Data>(
  tx: Transaction,
  op: CallableOp<Inputs, Outputs, Data>,
  ...data: DataParameter<NoInfer<Data>>
): [outputs: Packed<WiresOf<Outputs>, undefined>, close: (...inputs: WiresOf<Inputs>) => void];
export function feedback(
  first: Type | Transaction,
  op?: Op,
  ...[data]: unknown[]
): [unknown, unknown] {
  if (op !== undefined) return stateLoop(first as Transaction, op, data);
  if (!isType(first) || first.form?.open) {
    throw new ProgramError(
      "wrong-arguments",
      "feedback takes a type, or a transaction and a stateful op.",
    );
  }
  const end = new OpenEnd(first);
  return [new Wire(end, 0, 0), (source: Wire) => end.close(source)];
}

function stateLoop(tx: Transaction, op: Op, data: unknown): [unknown, (...wires: Wire[]) => void] {
  if (op.state === undefined) {
    const message = `A loop cannot start at ${op.name}, which has no state. Use a delay.`;
    throw new ProgramError("wrong-arguments", message);
  }
  if (op.generic) {
    const message = `A loop starts before its inputs exist, so pick a member: ${op.name}.member({ inputs }).`;
    throw new ProgramError("wrong-arguments", message);
  }
  const { graph } = tx.program;
  const node = tx.add(op, [], data);
  const wires = graph.outputs(node).map((port) => tx.wire(port));
  const ref = graph.ref(node);
  const close = (...inputs: readonly Wire[]): void => {
    const ports = graph.inputs(graph.deref(ref));
    if (inputs.length !== ports.length) {
      const message = `${op.name} takes ${ports.length} wire(s), but got ${inputs.length}.`;
      throw new ProgramError("wrong-arguments", message, node);
    }
    for (const [index, port] of ports.entries()) tx.link(tx.port(inputs[index]), port);
  };
  return [wires.length > 1 ? wires : wires[0], close];
}
