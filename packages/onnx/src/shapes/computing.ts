// The shapes of the ops that compute new elements.
import { axisIn, type Call, need } from "./call.js";
import { areNumbers, broadcast, type Dimension } from "./info.js";

type Shape = readonly Dimension[];
type Rule = (call: Call) => Shape | undefined;

function forEach(names: string, rule: Rule): Record<string, Rule> {
  return Object.fromEntries(
    names
      .trim()
      .split(/\s+/)
      .map((name) => [name, rule]),
  );
}

/** The sizes after the batch and the channels, once a window of some size has slid over them. */
function slid(call: Call, kernel: Shape, isTransposed = false): Dimension[] {
  const sizes = call.inputs[0]?.shape?.slice(2) ?? kernel.map(() => undefined);
  const [strides, dilations, pads] = ["strides", "dilations", "pads"].map((name) =>
    call.numbers(name),
  );
  const padding = call.text("auto_pad", "NOTSET");
  return sizes.map((size, axis) => {
    const [width, stride] = [kernel[axis], strides?.[axis] ?? 1];
    if (typeof width !== "number") return undefined;
    const reach = (width - 1) * (dilations?.[axis] ?? 1) + 1;
    const added =
      padding === "NOTSET" ? (pads?.[axis] ?? 0) + (pads?.[axis + sizes.length] ?? 0) : 0;
    const isSame = padding.startsWith("SAME");
    if (isTransposed) {
      const extra = call.numbers("output_padding")?.[axis] ?? 0;
      return typeof size === "number" && !isSame
        ? stride * (size - 1) + extra + reach - added
        : undefined;
    }
    if (stride === 1 && (isSame || added === reach - 1)) return size;
    if (typeof size !== "number") return undefined;
    if (isSame) return Math.ceil(size / stride);
    const steps = (size + added - reach) / stride;
    if (steps < 0 || call.number("ceil_mode", 0) === 0 || Number.isInteger(steps))
      return steps < 0 ? undefined : Math.floor(steps) + 1;
    // Opsets differ on a last window that starts in the padding.
    return Math.ceil(steps) * stride < size + (pads?.[axis] ?? 0) && padding === "NOTSET"
      ? Math.ceil(steps) + 1
      : undefined;
  });
}

const pooled: Rule = (call) => [
  ...call.shape().slice(0, 2),
  ...slid(call, need(call.numbers("kernel_shape"))),
];

/** The axes that a reduction removes, from the front. */
export function reducedAxes(call: Call): number[] {
  const { length } = call.shape();
  const axes = call.numbers("axes", 1) ?? [];
  if (axes.length > 0 || call.number("noop_with_empty_axes", 0) !== 0)
    return axes.map((axis) => axisIn(length, axis));
  return [...call.shape().keys()];
}

function reduced(call: Call, axes: readonly number[]): Shape {
  const keeps = call.number("keepdims", 1) !== 0;
  return call.shape().flatMap((size, axis) => (axes.includes(axis) ? (keeps ? 1 : []) : [size]));
}

/** A recurrent layer gives all its steps, and then its last states. */
const recurrent: Rule = (call) => {
  need(call.number("layout", 0) === 0);
  const [steps, batch] = call.inputs[0]?.shape ?? [];
  const state = [
    call.text("direction", "forward") === "bidirectional" ? 2 : 1,
    batch,
    call.number("hidden_size"),
  ];
  return call.output === 0 ? [steps, ...state] : state;
};

/** For each op, the shape of its output. */
export const COMPUTING: Record<string, Rule> = {
  ...forEach(
    `Abs Acos Acosh Asin Asinh Atan Atanh BitwiseNot Cast CastLike Ceil Celu Clip Cos Cosh CumSum DequantizeLinear Dropout
    Elu Erf Exp Floor Gelu GroupNormalization HardSigmoid HardSwish Hardmax Identity InstanceNormalization IsInf IsNaN LRN
    LeakyRelu Log LogSoftmax LpNormalization Mish Neg Not PRelu QuantizeLinear RMSNormalization Reciprocal Relu Round
    ScatterElements ScatterND Selu Shrink Sigmoid Sign Sin Sinh Softmax Softplus Softsign Sqrt Swish Tan Tanh ThresholdedRelu Trilu`,
    (call) => call.shape(),
  ),
  ...forEach("BatchNormalization LayerNormalization", (call) =>
    call.output === 0 ? call.shape() : undefined,
  ),
  ...forEach(
    `Add And BitShift BitwiseAnd BitwiseOr BitwiseXor Div Equal Greater GreaterOrEqual Less LessOrEqual Max Mean Min Mod Mul
    Or Pow Sub Sum Where Xor`,
    // Before opset 7 an attribute said how to line up the operands.
    (call) =>
      call.attributes.broadcast === undefined
        ? broadcast(call.inputs.map((input) => input?.shape))
        : call.shape(),
  ),
  ...forEach(
    "ReduceL1 ReduceL2 ReduceLogSum ReduceLogSumExp ReduceMax ReduceMean ReduceMin ReduceProd ReduceSum ReduceSumSquare",
    (call) => reduced(call, reducedAxes(call)),
  ),
  ...forEach("ArgMax ArgMin", (call) =>
    reduced(call, [axisIn(call.shape().length, call.number("axis", 0))]),
  ),
  ...forEach("AveragePool LpPool MaxPool", pooled),
  ...forEach("GlobalAveragePool GlobalLpPool GlobalMaxPool", (call) =>
    call.shape().map((size, axis) => (axis < 2 ? size : 1)),
  ),
  ...forEach("GRU LSTM RNN", recurrent),
  Conv: (call) => [
    call.inputs[0]?.shape?.[0],
    call.shape(1)[0],
    ...slid(call, call.shape(1).slice(2)),
  ],
  ConvTranspose(call) {
    const [, channels, ...kernel] = call.shape(1);
    const sizes =
      call.attributes.output_shape === undefined
        ? slid(call, kernel, true)
        : kernel.map(() => undefined);
    return [
      call.inputs[0]?.shape?.[0],
      typeof channels === "number" ? channels * call.number("group", 1) : undefined,
      ...sizes,
    ];
  },
  Gemm: (call) => [
    call.inputs[0]?.shape?.[call.number("transA", 0) === 0 ? 0 : 1],
    call.inputs[1]?.shape?.[call.number("transB", 0) === 0 ? 1 : 0],
  ],
  MatMul(call) {
    const [a, b] = [call.shape(), call.shape(1)];
    const batch = need(broadcast([a.slice(0, -2), b.slice(0, -2)]));
    return [...batch, ...a.slice(-2, -1), ...(b.length > 1 ? b.slice(-1) : [])];
  },
  TopK(call) {
    const shape = call.shape();
    const count = call.inputs[1] === undefined ? call.number("k") : call.inputs[1].items?.[0];
    return shape.with(axisIn(shape.length, call.number("axis", -1)), count);
  },
  Range(call) {
    const [start, limit, delta] = [0, 1, 2].map((input) => call.inputs[input]?.items?.[0]);
    const bounds = [start, limit, delta];
    // With fractions, the count depends on how a runtime rounds.
    if (!areNumbers(bounds) || !bounds.every(Number.isSafeInteger) || delta === 0)
      return [start === 0 && delta === 1 && typeof limit === "string" ? limit : undefined];
    return [Math.max(0, Math.ceil((bounds[1] - bounds[0]) / bounds[2]))];
  },
  NonZero: (call) => [call.shape().length || undefined, undefined],
};
