import {
  type Capture,
  defineOp,
  defineType,
  many,
  type Op,
  types,
  type Wire,
} from "portloom/program";
import { invalidRule } from "../errors.js";

/** The op and the data of a node that `anyOf` has matched. */
export interface MatchedOp {
  readonly op: Op;
  readonly data: unknown;
}

/** A named group of ops, or some ops and families. */
export type OpSet = string | readonly Op[];

const matchedOp = defineType<MatchedOp>({ name: "matched op" });
const sets = new WeakMap<Op, OpSet>();

/**
 * Stands for any op of a group or a list, on both sides of a rule. Its first operand is a variable
 * that captures the op and its data. It has one output, or as many as `outputs` says.
 *
 * @example
 * const elementwise = anyOf("elementwise");
 * rule("hoist", {
 *   from: (f: Capture<MatchedOp>, x: Wire<Matrix>) => transpose(elementwise(f, x)),
 *   to: (f, x) => elementwise(f, transpose(x)),
 * });
 */
export function anyOf<Outputs extends number = 1>(
  set: OpSet,
  outputs?: Outputs,
): (
  op: MatchedOp | Capture<MatchedOp>,
  ...inputs: Wire[]
) => Outputs extends 1 ? Wire<never> : Wire<never>[] {
  const count: number = outputs ?? 1;
  const isSet = typeof set === "string" || (Array.isArray(set) && set.every((op) => op?.family));
  if (!isSet || !Number.isInteger(count) || count < 1) {
    throw invalidRule(
      "anyOf",
      "give it the name of a group or a list of ops, and 1 or more outputs",
    );
  }
  const standIn: Op = defineOp({
    name: `anyOf(${typeof set === "string" ? set : set.map(({ name }) => name).join(", ")})`,
    data: matchedOp,
    inputs: [many()],
    outputs: new Array(count).fill(types.T),
  });
  sets.set(standIn, typeof set === "string" ? set : [...set]);
  return (chosen, ...inputs) => {
    const wires = [callWith(standIn, chosen, inputs)].flat();
    return (count === 1 ? wires[0] : wires) as never;
  };
}

function callWith(standIn: Op, chosen: MatchedOp | Capture<MatchedOp>, inputs: Wire[]): unknown {
  const call = (op: Op, ...operands: unknown[]): unknown =>
    Reflect.apply(op as never, undefined, operands);
  if (!("op" in chosen)) return call(standIn, chosen, ...inputs);
  const { op, data } = chosen;
  if (op.body !== undefined) {
    const named = call(op, Object.fromEntries(op.inputNames.map((name, at) => [name, inputs[at]])));
    return op.outputNames.map((name) => Reflect.get(named as object, name as string));
  }
  // Calling the family lets a rule change the number of inputs, or their types.
  const isFixed = op.absent.length + op.bodies.length > 0 || op.outputs.length > 1;
  return call(isFixed ? op : op.family, ...(op.data === undefined ? [] : [data]), ...inputs);
}

/** The ops that an op in a pattern stands for, if `anyOf` made it. */
export function setOf(op: Op): OpSet | undefined {
  return sets.get(op.family);
}
