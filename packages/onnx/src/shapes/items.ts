// The elements of small integer tensors, which is how models compute shapes. A size that has a name keeps it.
import { type ElementType, rangeOf } from "../tensors/elements.js";
import { cutsOf, ENDLESS, extentOf } from "./arranging.js";
import { axisIn, type Call, need } from "./call.js";
import { areNumbers, type Dimension, product } from "./info.js";

type Items = readonly Dimension[];
type Rule = (call: Call, type: ElementType | undefined) => Items | undefined;

/** The items of an input of at most one axis. Its length may be known when they are not. */
function listAt(call: Call, input: number): Items {
  const [length = 1, ...more] = call.shape(input).map((size) => size ?? "?");
  need(more.length === 0 && typeof length === "number" && length <= 64);
  return call.inputs[input]?.items ?? new Array(length as number).fill(undefined);
}

/** The item if the type holds it exactly, and otherwise `undefined`. A named size is taken to fit 32 bits. */
function fitted(item: Dimension, type: ElementType | undefined): Dimension {
  const [least, most] = need(rangeOf(type));
  if (typeof item === "string") return most >= ENDLESS ? item : undefined;
  return Number.isSafeInteger(item) && (item as number) >= least && (item as number) <= most
    ? (item as number) + 0
    : undefined;
}

function elementwise(combine: (...items: Dimension[]) => Dimension | boolean): Rule {
  return (call, type) => {
    const lists = call.inputs.map((_, input) => listAt(call, input));
    need(
      call.inputs.every((input) => rangeOf(input?.type)) && call.attributes.broadcast === undefined,
    );
    const length = lists.find((list) => list.length !== 1)?.length ?? 1;
    return Array.from({ length }, (_, at) => {
      const operands = lists.map((list) => list[list.length === 1 ? 0 : at]);
      const result = combine(
        ...operands.map((item) =>
          typeof item === "number" && !Number.isSafeInteger(item) ? undefined : item,
        ),
      );
      return fitted(typeof result === "boolean" ? Number(result) : result, type);
    });
  };
}

function ofNumbers(
  combine: (a: number, b: number) => number | boolean,
): (...items: Dimension[]) => Dimension | boolean {
  return (...items) => (areNumbers(items) ? combine(items[0], items[1]) : undefined);
}

const unchanged: Rule = (call) => call.items(0);

/** For each op, the items of its output. */
export const ITEMS: Record<string, Rule> = {
  Identity: unchanged,
  Reshape: unchanged,
  Squeeze: unchanged,
  Unsqueeze: unchanged,
  Shape: (call) =>
    call.shape().slice(call.number("start", 0), call.number("end", Number.POSITIVE_INFINITY)),
  Size: (call) => [product(call.shape())],
  Cast(call, type) {
    need(rangeOf(call.inputs[0]?.type));
    const toBool = (item: Dimension): Dimension =>
      typeof item === "number" ? Number(item !== 0) : undefined;
    return call.items(0).map((item) => (type === "bool" ? toBool(item) : fitted(item, type)));
  },
  Concat: (call) => call.inputs.flatMap((_, input) => listAt(call, input)),
  Gather(call) {
    const items = listAt(call, 0);
    return call
      .items(1)
      .map((index) => (typeof index === "number" ? items[axisIn(items.length, index)] : undefined));
  },
  Slice(call) {
    const items = listAt(call, 0);
    const cut = need(cutsOf(call).at(0));
    const [first, length] = need(extentOf(cut, items.length));
    return Array.from({ length }, (_, at) => items[first + at * cut.step]);
  },
  Add: elementwise((a, b) => (a === 0 ? b : b === 0 ? a : ofNumbers((x, y) => x + y)(a, b))),
  Sub: elementwise((a, b) => (b === 0 ? a : ofNumbers((x, y) => x - y)(a, b))),
  Mul: elementwise((a, b) => product([a, b])),
  Div: elementwise((a, b) => (b === 1 ? a : ofNumbers((x, y) => Math.trunc(x / y))(a, b))),
  Less: elementwise(ofNumbers((a, b) => a < b)),
  Greater: elementwise(ofNumbers((a, b) => a > b)),
  Not: elementwise(ofNumbers((a) => a === 0)),
  Equal: elementwise((a, b) => {
    if (a === undefined || b === undefined) return undefined;
    // A size is never negative.
    const isDecided =
      a === b || areNumbers([a, b]) || [a, b].some((item) => typeof item === "number" && item < 0);
    return isDecided ? a === b : undefined;
  }),
  Where: elementwise((condition, a, b) =>
    typeof condition === "number" ? (condition ? a : b) : undefined,
  ),
};
