// Works out the ops that exporters leave on constants. It is no runtime: what it does not know, it leaves.
import { type Call, ifKnown, need } from "../shapes/call.js";
import { type ElementType, isFloat, rangeOf } from "../tensors/elements.js";
import { countOf, elementsOf, isNumeric, type Tensor, tensorOf } from "../tensors/tensor.js";
import { broadcastPlaces, MOVERS } from "./moving.js";

type Value = number | bigint;

/** The operands are all numbers or all bigints, and JavaScript has the same operators for both. */
type Operation = (...operands: number[]) => Value | boolean;

const ON_ANY: Record<string, Operation> = {
  Abs: (a) => (a < 0 || Object.is(a, -0) ? -a : a),
  Add: (a, b) => a + b,
  And: (a, b) => Boolean(a && b),
  Div: (a, b) => need(typeof b === "number" || b !== 0n) && a / b,
  Equal: (a, b) => a === b,
  Greater: (a, b) => a > b,
  Less: (a, b) => a < b,
  Max: (...all) => all.reduce((a, b) => (a >= b ? a : need(b > a && b))),
  Min: (...all) => all.reduce((a, b) => (a <= b ? a : need(b < a && b))),
  Mul: (a, b) => a * b,
  Neg: (a) => -a,
  Not: (a) => !a,
  Or: (a, b) => Boolean(a || b),
  Sub: (a, b) => a - b,
  Where: (condition, a, b) => (condition ? a : b),
};

const ON_FLOATS: Record<string, Operation> = {
  Ceil: Math.ceil,
  Floor: Math.floor,
  Pow: (a, b) => a ** Number(b),
  Reciprocal: (a) => 1 / a,
  Sqrt: Math.sqrt,
};

/** Whether `evaluate` knows an op. */
export function canEvaluate(name: string): boolean {
  return (
    name === "Cast" ||
    name === "Range" ||
    [MOVERS, ON_ANY, ON_FLOATS].some((table) => Object.hasOwn(table, name))
  );
}

/** The output of an op on constants, whose type and shape are known. Nothing, where the standard leaves it open. */
export function evaluate(
  name: string,
  call: Call,
  inputs: readonly Tensor[],
  type: ElementType,
  shape: readonly number[],
): Tensor | undefined {
  return ifKnown(() => {
    if (Object.hasOwn(MOVERS, name))
      return { type, shape, bytes: MOVERS[name](call, inputs, shape) };
    const operands = inputs.map((input) => valuesOf(input));
    const operation = operationOf(name, type);
    const places = inputs.map((input) => broadcastPlaces(input.shape, shape));
    const [least, most] = rangeOf(type) ?? [];
    // Types other than a condition's or an exponent's must agree.
    need(
      new Set(
        inputs
          .slice(name === "Where" ? 1 : 0, name === "Pow" ? 1 : undefined)
          .map((input) => input.type),
      ).size === 1,
    );
    const results = Array.from({ length: countOf(shape) }, (_, at) => {
      const given = operands.map((values, input) => values[places[input][at]]) as number[];
      const result =
        name === "Range" ? BigInt(given[0]) + BigInt(at) * BigInt(given[2]) : operation(...given);
      // What an integer that overflows becomes is up to the runtime.
      need(least === undefined || (Number(result) >= least && BigInt(result) <= (most as bigint)));
      return result;
    });
    return tensorOf(need(isNumeric(type) && type), results, shape);
  });
}

/** Integers are bigints, so that none is rounded. */
function valuesOf(tensor: Tensor): ArrayLike<Value> {
  const elements = elementsOf(need(isNumeric(tensor.type) && tensor.bytes && tensor));
  return isFloat(tensor.type) ? elements : Array.from(elements, BigInt);
}

function operationOf(name: string, type: ElementType): Operation {
  if (name === "Range") return Number;
  if (name !== "Cast") return ON_ANY[name] ?? need(isFloat(type) && ON_FLOATS[name]);
  if (type === "bool") return (a) => Number(a) !== 0;
  return isFloat(type)
    ? Number
    : (a) => (typeof a === "bigint" ? a : Math.trunc(need(Number.isFinite(a) && a)));
}
