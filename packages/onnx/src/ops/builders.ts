import { type CallableOp, defineOp, many, type Op, type Type, types } from "portloom/program";
import type { Tensor } from "../tensors/tensor.js";
import { type Attributes, attributesData, tensor, tensorData } from "./data.js";

type T = Type<Tensor>;
type Optional = ReturnType<typeof types.optional<T>>;
type Many = ReturnType<typeof many<T>>;
type Ints = readonly number[];

/** A builder with one output. If it has attributes, they come first. */
type Builder<Inputs extends readonly Type[], Data = never> = CallableOp<Inputs, readonly [T], Data>;

const optional = types.optional(tensor);

/** `ports` names the inputs: "B?" is optional, and "inputs..." is any number. */
function define<Inputs extends readonly Type[], Data = never>(
  name: string,
  ports: string,
  traits: { data?: Type; commutative?: boolean } = {},
): Builder<Inputs, Data> {
  const names = ports.split(" ").filter(Boolean);
  const inputs = names.map((port) =>
    port.endsWith("?") ? optional : port.endsWith("...") ? many(tensor) : tensor,
  );
  const inputNames = names.map((port) => port.replace(/[?.]+$/, ""));
  return defineOp({ name, inputs, inputNames, outputs: [tensor], ...traits }) as Op as Builder<
    Inputs,
    Data
  >;
}

const unary = (name: string): Builder<[T]> => define(name, "X");
const binary = (name: string): Builder<[T, T]> => define(name, "A B");
const symmetric = (name: string): Builder<[T, T]> => define(name, "A B", { commutative: true });
const variadic = (name: string): Builder<[Many]> => define(name, "inputs...");

function attributed<Inputs extends readonly Type[], Data>(
  name: string,
  ports: string,
): Builder<Inputs, Readonly<Data>> {
  return define(name, ports, { data: attributesData });
}

type Window = {
  auto_pad?: string;
  dilations?: Ints;
  kernel_shape?: Ints;
  pads?: Ints;
  strides?: Ints;
};
type Convolution = Window & { group?: number };
type Pooling = Window & { ceil_mode?: number };
type Reduction = { axes?: Ints; keepdims?: number; noop_with_empty_axes?: number };
type Bounds = readonly (number | bigint)[];

/** The part of a definition that lets each node say how many outputs it has. */
export const withOutputs = {
  data: attributesData,
  outputs: [many(tensor)],
  outputCount: (attributes: Attributes) => Number(attributes.$outputs ?? 1),
} as const;

/**
 * The common ops, under their names in the standard. Where an opset has moved an attribute to an input, as
 * with the bounds of `Clip`, the builder has both, and you use the one of your model's opset.
 */
export const onnx = {
  /** A constant node or an initializer. */
  Constant: define<[], Tensor>("Constant", "", { data: tensorData }),

  Abs: unary("Abs"),
  Ceil: unary("Ceil"),
  Cos: unary("Cos"),
  Erf: unary("Erf"),
  Exp: unary("Exp"),
  Floor: unary("Floor"),
  GlobalAveragePool: unary("GlobalAveragePool"),
  GlobalMaxPool: unary("GlobalMaxPool"),
  HardSwish: unary("HardSwish"),
  Identity: unary("Identity"),
  Log: unary("Log"),
  Neg: unary("Neg"),
  Not: unary("Not"),
  Reciprocal: unary("Reciprocal"),
  Relu: unary("Relu"),
  Sigmoid: unary("Sigmoid"),
  Sin: unary("Sin"),
  Size: unary("Size"),
  Softplus: unary("Softplus"),
  Sqrt: unary("Sqrt"),
  Tanh: unary("Tanh"),

  Add: symmetric("Add"),
  And: symmetric("And"),
  Equal: symmetric("Equal"),
  Mul: symmetric("Mul"),
  Or: symmetric("Or"),
  Div: binary("Div"),
  Greater: binary("Greater"),
  Less: binary("Less"),
  MatMul: binary("MatMul"),
  Pow: binary("Pow"),
  Sub: binary("Sub"),
  Max: variadic("Max"),
  Min: variadic("Min"),
  Sum: variadic("Sum"),
  Expand: define<[T, T]>("Expand", "input shape"),
  Range: define<[T, T, T]>("Range", "start limit delta"),
  Tile: define<[T, T]>("Tile", "input repeats"),
  Where: define<[T, T, T]>("Where", "condition X Y"),

  AveragePool: attributed<[T], Pooling & { count_include_pad?: number }>("AveragePool", "X"),
  BatchNormalization: attributed<
    [T, T, T, T, T],
    { epsilon?: number; momentum?: number; training_mode?: number }
  >("BatchNormalization", "X scale B mean var"),
  Cast: attributed<[T], { to: number }>("Cast", "input"),
  Clip: attributed<[T, Optional, Optional], { min?: number; max?: number }>(
    "Clip",
    "input min? max?",
  ),
  Concat: attributed<[Many], { axis: number }>("Concat", "inputs..."),
  ConstantOfShape: attributed<[T], { value?: Tensor }>("ConstantOfShape", "shape"),
  Conv: attributed<[T, T, Optional], Convolution>("Conv", "X W B?"),
  ConvTranspose: attributed<
    [T, T, Optional],
    Convolution & { output_padding?: Ints; output_shape?: Ints }
  >("ConvTranspose", "X W B?"),
  Flatten: attributed<[T], { axis?: number }>("Flatten", "input"),
  Gather: attributed<[T, T], { axis?: number }>("Gather", "data indices"),
  Gelu: attributed<[T], { approximate?: string }>("Gelu", "X"),
  Gemm: attributed<
    [T, T, Optional],
    { alpha?: number; beta?: number; transA?: number; transB?: number }
  >("Gemm", "A B C?"),
  HardSigmoid: attributed<[T], { alpha?: number; beta?: number }>("HardSigmoid", "X"),
  LayerNormalization: attributed<
    [T, T, Optional],
    { axis?: number; epsilon?: number; stash_type?: number }
  >("LayerNormalization", "X Scale B?"),
  LeakyRelu: attributed<[T], { alpha?: number }>("LeakyRelu", "X"),
  MaxPool: attributed<[T], Pooling>("MaxPool", "X"),
  Pad: attributed<
    [T, Optional, Optional, Optional],
    { mode?: string; pads?: Ints; value?: number }
  >("Pad", "data pads? constant_value? axes?"),
  ReduceMax: attributed<[T, Optional], Reduction>("ReduceMax", "data axes?"),
  ReduceMean: attributed<[T, Optional], Reduction>("ReduceMean", "data axes?"),
  ReduceSum: attributed<[T, Optional], Reduction>("ReduceSum", "data axes?"),
  Reshape: attributed<[T, T], { allowzero?: number }>("Reshape", "data shape"),
  Shape: attributed<[T], { start?: number; end?: number }>("Shape", "data"),
  Slice: attributed<
    [T, Optional, Optional, Optional, Optional],
    { starts?: Bounds; ends?: Bounds; axes?: Ints }
  >("Slice", "data starts? ends? axes? steps?"),
  Softmax: attributed<[T], { axis?: number }>("Softmax", "input"),
  Squeeze: attributed<[T, Optional], { axes?: Ints }>("Squeeze", "data axes?"),
  Transpose: attributed<[T], { perm?: Ints }>("Transpose", "data"),
  Unsqueeze: attributed<[T, Optional], { axes?: Ints }>("Unsqueeze", "data axes?"),

  /** `If(condition, () => ..., () => ...)`. */
  If: defineOp({
    name: "If",
    inputs: [tensor],
    outputs: [many()],
    bodies: [
      { inputs: [], outputs: [many()] },
      { inputs: [], outputs: [many()] },
    ],
  }),
  Loop: defineOp({
    name: "Loop",
    ...withOutputs,
    inputs: [optional, optional, many(tensor)],
    bodies: [{ inputs: [tensor, tensor, many(tensor)], outputs: [many(tensor)] }],
  }),
  Scan: defineOp({
    name: "Scan",
    ...withOutputs,
    inputs: [many(tensor)],
    bodies: [{ inputs: [many(tensor)], outputs: [many(tensor)] }],
  }),

  /** Stands for an input that is left out, in a call of an op from `onnxOp`. */
  None: define<[]>("None", ""),
} as const;

/** Gives an input of a model the value that it has unless the caller gives another. */
export const initialValue: Op<Tensor> = defineOp({
  name: "InitialValue",
  data: tensorData,
  inputs: [tensor],
  outputs: [],
  impure: true,
});

/** An initializer that is sparse, or of an unknown type. Its attribute `sparse` or `dense` holds its message. */
export const opaqueInitializer: Op<Attributes> = define<[], Attributes>("Initializer", "", {
  data: attributesData,
});

/** `initialValue` for an initializer that is sparse, or of an unknown type. */
export const opaqueValue: Op<Attributes> = defineOp({
  name: "InitialValue*",
  data: attributesData,
  inputs: [tensor],
  outputs: [],
  impure: true,
});
