// Fuses the ops next to a convolution or a matrix product into it.
import type { NodeIndex, PortIndex } from "portloom/core";
import { type Match, type Rule, rule } from "portloom/rewrite";
import { onnx } from "../ops/builders.js";
import { padsOf, permutationOf } from "../shapes/arranging.js";
import { ifKnown, need } from "../shapes/call.js";
import { fitsInto } from "../shapes/info.js";
import { isFloat } from "../tensors/elements.js";
import { countOf, elementsOf, type Tensor, tensorOf } from "../tensors/tensor.js";
import { type AttributesOf, constantAt, info, matched, type T, type Ts } from "./support.js";

const { Add, BatchNormalization, Constant, Conv, Gemm, MatMul, Mul, Pad, Transpose } = onnx;
type ConvAttributes = AttributesOf<typeof Conv>;

/** Weights of at most this many bytes may be copied, if another node reads them too. */
const FEW_BYTES = 128;

/** An input of a matched node. It must be a float32 or float64 constant, as float16 would round too much. */
function floatsAt({ program, nodes }: Match, index: number, input: number): Tensor {
  const value = need(
    constantAt(program, program.source(nodes.at(index) as NodeIndex, input) as PortIndex),
  );
  return need(
    value.bytes !== undefined && (value.type === "float32" || value.type === "float64") && value,
  );
}

/** The elements of a tensor that has one for each channel of a convolution's output, or one for all. */
function byChannel(tensor: Tensor, weights: Tensor): number[] {
  const [channels, , ...kernel] = weights.shape;
  need(fitsInto(tensor.shape, [1, channels, ...kernel.map(() => 1)]));
  const elements = elementsOf(tensor);
  return Array.from({ length: channels }, (_, channel) =>
    Number(elements[channel % elements.length]),
  );
}

/**
 * The first node of a match, a convolution, with each channel scaled and then shifted. `affine` gets its
 * weights and gives the factors and the terms. Nothing, if a value that this needs is not constant.
 */
function absorbed(
  match: Match,
  attributes: object,
  x: T,
  w: T,
  affine: (weights: Tensor) => { factors?: number[]; terms?: number[] },
): T | undefined {
  return ifKnown(() => {
    const { program, nodes } = match;
    const weights = floatsAt(match, 0, 1);
    const type = weights.type as "float32" | "float64";
    const [channels] = need(weights.shape.length > 2 && weights.shape);
    const { factors, terms } = affine(weights);
    const before =
      program.op(nodes[0]).inputs.length > 2 ? elementsOf(floatsAt(match, 0, 2)) : undefined;
    need(before === undefined || before.length === channels);
    const biases = Array.from(
      { length: channels },
      (_, at) => Number(before?.[at] ?? 0) * (factors?.[at] ?? 1) + (terms?.[at] ?? 0),
    );
    need([...biases, ...(factors ?? [])].every(Number.isFinite));
    const bias = (before ?? terms) && Constant(tensorOf(type, biases));
    if (factors === undefined) return Conv(attributes, x, w, bias);

    const isOwn = program.graph.numLinks(program.source(nodes[0], 1) as PortIndex) === 1;
    need(isOwn || need(weights.bytes).length <= FEW_BYTES);
    const each = countOf(weights.shape.slice(1));
    const scaled = (elementsOf(weights) as Float32Array).map(
      (weight, at) => weight * factors[Math.floor(at / each)],
    );
    return Conv(
      attributes,
      x,
      Constant({ type, shape: weights.shape, bytes: new Uint8Array(scaled.buffer) }),
      bias,
    );
  });
}

/** The operand of the last node of a match that is not the convolution. */
function otherOperand(match: Match): Tensor {
  const { program, nodes } = match;
  return floatsAt(match, -1, program.graph.inputNeighbour(nodes[1], 0) === nodes[0] ? 1 : 0);
}

const convolutions: readonly Rule[] = [
  rule("batch norm into conv", {
    from: (
      norm: AttributesOf<typeof BatchNormalization>,
      conv: ConvAttributes,
      x: T,
      w: T,
      bias: Ts,
      scale: T,
      shift: T,
      mean: T,
      variance: T,
    ) => BatchNormalization(norm, Conv(conv, x, w, ...(bias as [])), scale, shift, mean, variance),
    sharing: "never",
    to: (_norm, conv, x, w, _bias, _scale, _shift, _mean, _variance, match) =>
      absorbed(match, conv, x, w, ({ shape: [channels] }) => {
        const call = matched(match);
        need(call.number("training_mode", 0) === 0);
        const [scale, shift, mean, variance] = [1, 2, 3, 4].map((input) =>
          Array.from(elementsOf(floatsAt(match, -1, input)), Number),
        );
        need([scale, shift, mean, variance].every(({ length }) => length === channels));
        const factors = scale.map(
          (value, at) => value / Math.sqrt(variance[at] + call.number("epsilon", 1e-5)),
        );
        return { factors, terms: shift.map((value, at) => value - mean[at] * factors[at]) };
      }),
  }),
  rule("scale into conv", {
    from: (conv: ConvAttributes, x: T, w: T, bias: Ts, scale: T) =>
      Mul(Conv(conv, x, w, ...(bias as [])), scale),
    sharing: "never",
    to: (conv, x, w, _bias, _scale, match) =>
      absorbed(match, conv, x, w, (weights) => ({
        factors: byChannel(otherOperand(match), weights),
      })),
  }),
  rule("bias into conv", {
    from: (conv: ConvAttributes, x: T, w: T, bias: Ts, shift: T) =>
      Add(Conv(conv, x, w, ...(bias as [])), shift),
    sharing: "never",
    to: (conv, x, w, _bias, _shift, match) =>
      absorbed(match, conv, x, w, (weights) => ({
        terms: byChannel(otherOperand(match), weights),
      })),
  }),
  rule("padding into conv", {
    from: (conv: ConvAttributes, pad: AttributesOf<typeof Pad>, x: T, sizes: Ts, w: T, bias: Ts) =>
      Conv(conv, Pad(pad, x, ...(sizes as [])), w, ...(bias as [])),
    to: (conv, _pad, x, _sizes, w, bias, match) =>
      ifKnown(() => {
        const [padding, call] = [matched(match, 0), matched(match)];
        const filling =
          padding.inputs[2] === undefined ? padding.number("value", 0) : padding.items(2)[0];
        need(
          padding.text("mode", "constant") === "constant" &&
            filling === 0 &&
            call.text("auto_pad", "NOTSET") === "NOTSET",
        );
        const pads = padsOf(padding);
        need(
          pads.length > 2 &&
            pads.every((pair, axis) => pair.every((size) => (axis < 2 ? size === 0 : size >= 0))),
        );
        const added = [0, 1].flatMap((side) => pads.slice(2).map((pair) => pair[side]));
        const own = call.numbers("pads");
        return Conv(
          { ...conv, pads: added.map((size, at) => size + (own?.[at] ?? 0)) },
          x,
          w,
          ...(bias as []),
        );
      }),
  }),
];

/** A rule that takes the transpose of one operand of a `Gemm` into its attributes. */
function transposeInto(flag: "transA" | "transB"): Rule {
  const inOrder = (turned: T, other: T): [T, T] =>
    flag === "transA" ? [turned, other] : [other, turned];
  return rule(`${flag} into gemm`, {
    from: (
      gemm: AttributesOf<typeof Gemm>,
      turn: AttributesOf<typeof Transpose>,
      x: T,
      other: T,
      rest: Ts,
    ) => Gemm(gemm, ...inOrder(Transpose(turn, x), other), ...(rest as [])),
    when: (_gemm, _turn, _x, _other, _rest, match) =>
      ifKnown(() => String(permutationOf(matched(match, 0)))) === "1,0",
    to: (gemm, _turn, x, other, rest) =>
      Gemm({ ...gemm, [flag]: gemm[flag] ? 0 : 1 }, ...inOrder(x, other), ...(rest as [])),
  });
}

export const linear: readonly Rule[] = [
  ...convolutions,
  rule("matmul and add to gemm", {
    from: (a: T, b: T, c: T) => Add(MatMul(a, b), c),
    sharing: "never",
    when(a, b, c, match) {
      const [left, right] = [info(match, a), info(match, b)];
      if (
        left.shape?.length !== 2 ||
        right.shape?.length !== 2 ||
        !isFloat(left.type ?? right.type)
      )
        return false;
      return fitsInto(info(match, c).shape, [left.shape[0], right.shape[1]]);
    },
    to: (a, b, c) => Gemm({}, a, b, c),
  }),
  transposeInto("transA"),
  transposeInto("transB"),
];
