import { defineFamily } from "../families/family.js";
import { checkDefinition, type Definition, fieldsOf, isOptional } from "./definition.js";
import { createOp } from "./op.js";
import type { BodySignature, CallableOp, OpDefinition } from "./signature.js";
import type { Type } from "./type.js";
import { call } from "./wire.js";

/**
 * Makes an op, or a family of ops. Nothing is registered: an op is known only where it is passed.
 *
 * @example
 * const neg = defineOp({ name: "neg", inputs: [t.number], outputs: [t.number], run: (a) => -a });
 * const first = defineOp({ name: "first", inputs: [t.T, many(t.T)], outputs: [t.T], run: (a) => a });
 */
export function defineOp<
  const Inputs extends readonly Type[],
  const Outputs extends readonly Type[],
  Data = never,
  State = unknown,
  const Bodies extends readonly BodySignature[] = [],
>(
  definition: OpDefinition<Inputs, Outputs, Data, State, Bodies>,
): CallableOp<Inputs, Outputs, Data, Bodies> {
  const given = definition as Definition;
  checkDefinition(given);
  const { inputs, outputs, data, bodies = [] } = given;
  const isOpen = [...inputs, ...outputs, data].some((type) => type?.form?.open);
  const isFamily = isOpen || inputs.some(isOptional) || bodies.length > 0;
  const op = isFamily ? defineFamily(given) : createOp(fieldsOf(given), call);
  return op as CallableOp<Inputs, Outputs, Data, Bodies>;
}
