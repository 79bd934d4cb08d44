// Nodes that do nothing.
import type { PortIndex } from "portloom/core";
import type { Capture } from "portloom/program";
import { anyOf, type MatchedOp, type Rule, rule } from "portloom/rewrite";
import { onnx } from "../ops/builders.js";
import { onnxOp } from "../ops/kinds.js";
import { cutsOf, isWhole, padsOf, permutationOf } from "../shapes/arranging.js";
import { ifKnown } from "../shapes/call.js";
import { fitsInto, isSameShape } from "../shapes/info.js";
import { bitsOf, type ElementType, elementType, isFloat, rangeOf } from "../tensors/elements.js";
import { isNumeric } from "../tensors/tensor.js";
import { type AttributesOf, callAt, info, isScalar, matched, type T, type Ts } from "./support.js";

const { Add, Cast, Concat, Div, Expand, Flatten, Identity, Max, Min, Mul, Pad, Pow } = onnx;
const { Reshape, Slice, Squeeze, Sub, Sum, Tile, Transpose } = onnx;

/** A rule that drops an operation with the number that changes nothing. */
function neutral(name: string, operate: (x: T, number: T) => T, value: number): Rule {
  return rule(name, {
    from: (x: T, number: T) => operate(x, number),
    when: (x, number, match) => isScalar(match, number, value, x),
    to: (x) => x,
  });
}

/** Whether a cast keeps every value, and leaves it a number of the same sort. */
function isWidening(from: ElementType | undefined, to: ElementType | undefined): boolean {
  if (isFloat(from)) return isFloat(to) && bitsOf(to as ElementType) >= bitsOf(from as ElementType);
  const [ours, theirs] = [rangeOf(from), rangeOf(to)];
  return from === "bool"
    ? isFloat(to) || theirs !== undefined
    : !!ours && !!theirs && theirs[0] <= ours[0] && theirs[1] >= ours[1];
}

const reshaping = anyOf([Reshape, Flatten, Squeeze, Tile]);
const gathering = anyOf([Concat, Max, Min, Sum]);

export const identities: readonly Rule[] = [
  rule("identity", { from: (x: T) => Identity(x), to: (x) => x }),
  rule("needless cast", {
    from: (attributes: AttributesOf<typeof Cast>, x: T) => Cast(attributes, x),
    when: ({ to }, x, match) =>
      elementType(to) !== undefined && info(match, x).type === elementType(to),
    to: (_, x) => x,
  }),
  rule("cast of a widening cast", {
    from: (outer: AttributesOf<typeof Cast>, inner: AttributesOf<typeof Cast>, x: T) =>
      Cast(outer, Cast(inner, x)),
    when: (outer, inner, x, match) =>
      isNumeric(elementType(outer.to)) && isWidening(info(match, x).type, elementType(inner.to)),
    to: (outer, _, x) => Cast(outer, x),
  }),
  rule("same shape", {
    from: (op: Capture<MatchedOp>, x: T, rest: Ts) => reshaping(op, x, ...rest),
    when: (_op, x, _rest, match) => isSameShape(info(match, x).shape, info(match).shape),
    to: (_op, x) => x,
  }),
  rule("needless expand", {
    from: (x: T, shape: T) => Expand(x, shape),
    when: (x, shape, match) => fitsInto(info(match, shape).items, info(match, x).shape),
    to: (x) => x,
  }),
  rule("needless transpose", {
    from: (attributes: AttributesOf<typeof Transpose>, x: T) => Transpose(attributes, x),
    when: (_, _x, match) =>
      ifKnown(() => permutationOf(matched(match)).every((axis, at) => axis === at)) ?? false,
    to: (_, x) => x,
  }),
  rule("whole slice", {
    from: (attributes: AttributesOf<typeof Slice>, x: T, rest: Ts) =>
      Slice(attributes, x, ...(rest as [])),
    when: (_, x, _rest, match) =>
      ifKnown(() =>
        cutsOf(matched(match)).every((cut) => isWhole(cut, info(match, x).shape?.at(cut.axis))),
      ) ?? false,
    to: (_, x) => x,
  }),
  rule("no padding", {
    from: (attributes: AttributesOf<typeof Pad>, x: T, rest: Ts) =>
      Pad(attributes, x, ...(rest as [])),
    when: (_, _x, _rest, match) =>
      ifKnown(() =>
        padsOf(matched(match))
          .flat()
          .every((size) => size === 0),
      ) ?? false,
    to: (_, x) => x,
  }),
  rule("one operand", {
    from: (op: Capture<MatchedOp>, x: T) => gathering(op, x),
    to: (_op, x) => x,
  }),
  neutral("x + 0", Add, 0),
  neutral("x - 0", Sub, 0),
  neutral("x * 1", Mul, 1),
  neutral("x / 1", Div, 1),
  neutral("x ** 1", Pow, 1),
  rule("dropout", {
    ops: [onnxOp("Dropout", { several: true })],
    search(program, node) {
      const [output, mask] = program.graph.outputs(node);
      const training = callAt(program, node).inputs[2];
      const isIdle =
        (training === undefined || training.items?.[0] === 0) &&
        (mask === undefined || program.graph.numLinks(mask) === 0);
      const input = program.source(node, 0) as PortIndex;
      return isIdle && input !== undefined && output !== undefined
        ? { inputs: [input], outputs: [output] }
        : undefined;
    },
    to: (inputs) => inputs,
  }),
];
