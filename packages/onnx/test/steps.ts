// The steps of random models. Each works out the shape that it gives by itself, and often just misses what a rule wants.
import { elementCode, onnx, onnxOp, tensorOf } from "portloom/onnx";
import { count, Draft, times } from "./drafts.js";

const { Add, Cast, Concat, Div, Gather, Mul, Pow, Reshape, Shape, Sub } = onnx;
const commuted = (d, op, a, b) => (d.below(2) ? op(a, b) : op(b, a));
const dividing = (d, x, by) =>
  d.below(2) ? Div(x, d.number(by)) : commuted(d, Mul, x, d.number(1 / by));

/** A step whose numbers may add an axis, which a reshape takes off again. */
const pointwise = (make) => (d) => d.set(Reshape({}, make(d, d.wire), Shape({}, d.wire)));

function relu6(d, x) {
  const [shifted, most] = [commuted(d, Add, x, d.number(3)), d.mostly(6, 5)];
  const bounds = [0, most].map((bound) => onnx.Constant(tensorOf("float32", bound)));
  return d.opset >= 11
    ? onnx.Clip({}, shifted, ...bounds)
    : onnx.Clip({ min: 0, max: most }, shifted);
}

const CUBES = [
  (d, x) => Mul(d.number(0.044715), Pow(x, d.number(3))),
  (d, x) => Mul(d.number(0.044715), Mul(x, Mul(x, x))),
  (d, x) => Mul(x, Mul(x, Mul(d.number(0.044715), x))),
];
const CURVES = [
  (d, x) => onnx.Erf(Div(x, d.number(Math.SQRT2))),
  (d, x) => onnx.Erf(Mul(x, d.number(Math.SQRT1_2))),
  ...CUBES.map(
    (cube) => (d, x) => onnx.Tanh(Mul(d.number(Math.sqrt(2 / Math.PI)), Add(x, cube(d, x)))),
  ),
];
const PRODUCTS = [
  (x, half, gate) => Mul(Mul(x, half), gate),
  (x, half, gate) => Mul(x, Mul(half, gate)),
  (x, half, gate) => Mul(Mul(x, gate), half),
];

/** Every way to spell GELU, in the order of the rules. */
export const gelus = CURVES.flatMap((curve) =>
  PRODUCTS.map((multiply) =>
    pointwise((d, x) => multiply(x, d.number(0.5), Add(curve(d, x), d.number(1)))),
  ),
);

function withConstant(op) {
  return (d) => {
    const shape = d.rank > 2 && d.below(3) ? [d.shape[1], ...d.shape.slice(2).fill(1)] : d.beside();
    d.widen(commuted(d, op, d.wire, d.floats(shape)), shape);
  };
}

function atLeastRank(d, rank) {
  while (d.rank < rank) steps.unsqueeze(d);
}

function asMatrix(d) {
  if (d.rank !== 2) d.set(onnx.Flatten({ axis: 1 }, d.wire), [d.shape[0], count(d.shape.slice(1))]);
}

export const steps = {
  identity: (d) => d.set(onnx.Identity(d.wire)),
  twins: (d) => d.set(Sub(onnx.Sin(d.wire), Mul(onnx.Sin(d.wire), onnx.Cos(d.wire)))),
  neutral: pointwise((d, x) => {
    const [op, value] = d.pick([Add, 0], [Sub, 0], [Mul, 1], [Div, 1], [Pow, 1]);
    return op === Pow || op === Div ? op(x, d.number(value)) : commuted(d, op, x, d.number(value));
  }),
  casts(d) {
    const types = [
      ...times(d.below(3), () => d.pick("float32", "float64", "int32", "int8", "bool")),
      "float32",
    ];
    d.set(types.reduce((x, type) => Cast({ to: elementCode(type) }, x), d.wire));
  },
  dropout: (d) =>
    d.set(onnxOp("Dropout", { several: true })({ $outputs: d.pick(1, 2) }, d.wire)[0]),
  gathering(d) {
    const operands = d.pick([d.wire], [d.wire, onnx.Neg(d.wire)]);
    const axis = d.below(d.rank);
    if (d.below(2)) d.set(d.pick(onnx.Max, onnx.Min, onnx.Sum)(...operands));
    else
      d.set(
        Concat({ axis: d.either(axis) }, ...operands),
        d.shape.with(axis, d.shape[axis] * operands.length),
      );
  },
  reshape(d) {
    const shape = d.pick(
      d.shape,
      d.shape.toReversed(),
      [count(d.shape)],
      [d.shape[0], count(d.shape.slice(1))],
    );
    const target = shape.map((size, axis) => (size === d.shape[axis] && d.below(2) ? 0 : size));
    if (d.below(2)) target[d.below(target.length)] = -1;
    d.set(Reshape({}, d.wire, d.ints(target)), shape);
  },
  /** As exporters do it: the sizes are picked out of the shape, and some are multiplied. */
  reshapeByShape(d) {
    const order = d.random.shuffle([...d.shape.keys()]);
    const sizes = order.map((axis) => Gather({}, Shape({}, d.wire), d.ints([d.either(axis)])));
    const shape = order.map((axis) => d.shape[axis]);
    if (d.rank > 1 && d.below(2)) {
      sizes.splice(0, 2, Mul(sizes[0], sizes[1]));
      shape.splice(0, 2, shape[0] * shape[1]);
    }
    d.set(Reshape({}, d.wire, Concat({ axis: 0 }, ...sizes)), shape);
  },
  flatten(d) {
    const axis = d.below(d.rank);
    d.set(onnx.Flatten({ axis: d.either(axis) }, d.wire), [
      count(d.shape.slice(0, axis)),
      count(d.shape.slice(axis)),
    ]);
  },
  unsqueeze(d) {
    const axis = d.below(2) * d.below(d.rank + 1);
    d.set(
      onnx.Unsqueeze(...d.moved("axes", [d.either(axis, d.rank + 1)], 13, d.wire)),
      d.shape.toSpliced(axis, 0, 1),
    );
  },
  squeeze(d) {
    if (!d.shape.includes(1) || d.rank === 1) steps.unsqueeze(d);
    const axis = d.mostly(d.shape.indexOf(1), d.shape.lastIndexOf(1));
    d.set(
      onnx.Squeeze(...d.moved("axes", [d.either(axis)], 13, d.wire)),
      d.shape.toSpliced(axis, 1),
    );
  },
  expand(d) {
    const shape = d.pick(d.beside(), [1, ...d.shape]);
    d.widen(onnx.Expand(d.wire, d.ints(shape)), shape);
  },
  tile(d) {
    const repeats = d.shape.map(() => d.mostly(1, 2));
    d.set(
      onnx.Tile(d.wire, d.ints(repeats)),
      d.shape.map((size, axis) => size * repeats[axis]),
    );
  },
  transpose(d) {
    const perm = d.random.shuffle([...d.shape.keys()]);
    if (d.below(4))
      d.set(
        onnx.Transpose({ perm }, d.wire),
        perm.map((axis) => d.shape[axis]),
      );
    else d.set(onnx.Transpose({}, d.wire), d.shape.toReversed());
  },
  slice(d) {
    const axis = d.below(d.rank);
    const size = d.shape[axis];
    const step = d.opset >= 10 ? d.mostly(1, 2, -1) : 1;
    const first = step > 0 ? d.below(2) * d.below(size) : d.below(size);
    const last = step > 0 ? d.pick(size, first + 1 + d.below(size - first)) : -1;
    const start = d.mostly(first, first - size);
    const end =
      last < 0 ? -1000 : last === size ? d.pick(size, 2n ** 63n - 1n) : d.mostly(last, last - size);
    const lists = [[start], [end], [d.either(axis)], [step]];
    const wire =
      d.opset >= 10
        ? onnx.Slice({}, d.wire, ...lists.map((list) => d.ints(list)))
        : onnx.Slice({ starts: lists[0], ends: lists[1], axes: lists[2] }, d.wire);
    d.set(wire, d.shape.with(axis, Math.ceil((last - first) / step)));
  },
  pad(d) {
    const most = d.pick(1, 2, 3);
    const pads = times(2 * d.rank, (at) =>
      at % d.rank < 2 ? d.mostly(0, 0, 0, most - 1) : d.below(most),
    );
    const [mode, value] = [d.mostly("constant", "edge"), d.mostly(0, 1)];
    const wire =
      d.opset >= 11
        ? onnx.Pad(
            { mode },
            d.wire,
            d.ints(pads),
            d.pick(undefined, onnx.Constant(tensorOf("float32", value))),
          )
        : onnx.Pad({ mode, pads, value }, d.wire);
    d.set(
      wire,
      d.shape.map((size, axis) => size + pads[axis] + pads[axis + d.rank]),
    );
  },
  conv(d) {
    atLeastRank(d, 3);
    const [batch, channels, ...sizes] = d.shape;
    const group = d.pick(1, channels);
    const [made, stride, isSame] = [group * (1 + d.below(3)), d.pick(1, 2), d.mostly(false, true)];
    const kernel = sizes.map((size) => 1 + d.below(Math.min(size, 3)));
    const pads = times(2 * sizes.length, () => d.below(2));
    const attributes = {
      group,
      strides: sizes.map(() => stride),
      ...(isSame ? { auto_pad: "SAME_UPPER" } : { pads }),
    };
    const slid = sizes.map((size, at) =>
      isSame
        ? Math.ceil(size / stride)
        : Math.floor((size + pads[at] + pads[at + sizes.length] - kernel[at]) / stride) + 1,
    );
    const weights = d.floats([made, channels / group, ...kernel]);
    d.set(onnx.Conv(attributes, d.wire, weights, d.below(2) ? d.floats([made]) : undefined), [
      batch,
      made,
      ...slid,
    ]);
  },
  batchNorm(d) {
    atLeastRank(d, 2);
    const operands = [-1, -1, -1, 0.01].map((least) => d.floats([d.shape[1]], least));
    d.set(onnx.BatchNormalization(d.pick({}, { epsilon: 0.5 }), d.wire, ...operands));
  },
  scale: withConstant(Mul),
  shift: withConstant(Add),
  matMul(d) {
    atLeastRank(d, 2);
    const made = 1 + d.below(3);
    d.set(onnx.MatMul(d.wire, d.floats([d.shape.at(-1), made])), d.shape.with(-1, made));
  },
  gemm(d) {
    asMatrix(d);
    const [made, transA, transB] = [1 + d.below(3), d.below(2), d.below(2)];
    const [rows, inner] = d.shape;
    const turned = (x) => onnx.Transpose(d.pick({}, { perm: [1, 0] }), x);
    const weights = transB ? turned(d.floats([inner, made])) : turned(d.floats([made, inner]));
    const a = transA ? turned(d.wire) : d.wire;
    d.set(onnx.Gemm({ transA, transB, alpha: 0.5 }, a, weights, d.floats([made])), [rows, made]);
  },
  hardSigmoid: pointwise((d, x) => dividing(d, relu6(d, x), 6)),
  gatedHardSigmoid: pointwise((d, x) =>
    dividing(d, commuted(d, Mul, relu6(d, x), d.pick(x, onnx.Neg(x))), 6),
  ),
  hardSwish: (d) =>
    d.set(
      commuted(
        d,
        Mul,
        d.wire,
        onnx.HardSigmoid(d.mostly({ alpha: 1 / 6 }, {}, { alpha: 1 / 6, beta: 0.4 }), d.wire),
      ),
    ),
  gelu: (d) => d.pick(...gelus)(d),
  layerNorm: pointwise((d, x) => {
    const axes = [...d.shape.keys()].slice(d.below(d.rank));
    const over = () => d.mostly(axes, [0]).map((axis) => d.either(axis));
    const mean = (of) => onnx.ReduceMean(...d.moved("axes", over(), 18, of));
    const deviation = Sub(x, mean(x));
    const square = d.below(2)
      ? Pow(deviation, onnx.Constant(tensorOf("float32", d.mostly(2, 4))))
      : Mul(deviation, deviation);
    const scaled = Mul(
      Div(deviation, onnx.Sqrt(Add(mean(square), d.number(0.01)))),
      d.floats(d.mostly(d.shape.slice(axes[0]), [1])),
    );
    return Add(scaled, d.floats(d.mostly(d.shape.slice(axes[0]), [1])));
  }),
  wholeLayerNorm(d) {
    if (d.opset < 17) return;
    const norm = onnx.LayerNormalization({}, d.wire, d.floats(d.shape.slice(-1)));
    const shape = d.pick(d.shape.slice(-1), d.beside());
    d.widen(Add(norm, d.floats(shape)), shape);
  },
  /** Some other steps on a constant, whose result is added to each element. */
  constant(d) {
    const shape = times(1 + d.below(3), () => 1 + d.below(3));
    const side = new Draft(d.random, d.opset, d.floats(shape), shape);
    for (const _ of [1, 2, 3])
      steps[
        d.pick(
          "casts",
          "gathering",
          "reshape",
          "flatten",
          "expand",
          "transpose",
          "slice",
          "scale",
          "shift",
        )
      ](side);
    const weighed = Mul(
      Reshape({}, side.wire, d.ints([-1])),
      onnx.Sin(d.floats([count(side.shape)])),
    );
    d.set(Add(d.wire, onnx.ReduceSum({ keepdims: 0 }, weighed)));
  },
  branch(d) {
    const x = d.wire;
    const size = Gather({}, Shape({}, x), d.ints([d.below(d.rank)], []));
    const condition = onnx.Greater(size, d.ints([2], []));
    const y = onnx.If(
      condition,
      () => onnx.Identity(onnx.Sin(x)),
      () => Add(x, onnx.Neg(d.floats([1]))),
    );
    d.set(y);
  },
};
