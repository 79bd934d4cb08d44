import { type AnalysedNode, type Analysis, defineAnalysis } from "portloom/program";
import { onnx } from "../ops/builders.js";
import { type Attributes, FEW_ELEMENTS } from "../ops/data.js";
import { kindOf } from "../ops/kinds.js";
import { type ElementType, elementType } from "../tensors/elements.js";
import { countOf, elementsOf, isNumeric, isTensor, type Tensor } from "../tensors/tensor.js";
import { ARRANGING, sizesAt } from "./arranging.js";
import { Call, ifKnown } from "./call.js";
import { COMPUTING } from "./computing.js";
import { areNumbers, common, type TensorInfo } from "./info.js";
import { ITEMS } from "./items.js";

const SHAPES = new Map(
  Object.entries<(call: Call) => TensorInfo["shape"]>({
    ...ARRANGING,
    ...COMPUTING,
    Shape: (call) => [ifKnown(() => ITEMS.Shape(call, "int64"))?.length],
    Size: () => [],
    ConstantOfShape: (call) => sizesAt(call, 0),
  }),
);

const BOOLEAN = /^(And|Equal|Greater|GreaterOrEqual|IsInf|IsNaN|Less|LessOrEqual|Not|Or|Xor)$/;
const INDEX = /^(ArgMax|ArgMin|NonZero|Shape|Size)$/;

/** The type of an op's output, which for most is that of the first input. */
function typeOf(name: string, { inputs, attributes, output }: Call): ElementType | undefined {
  if (BOOLEAN.test(name)) return "bool";
  if (INDEX.test(name) || (output === 1 && (name === "TopK" || name === "MaxPool"))) return "int64";
  if (name === "Cast") return elementType(attributes.to);
  if (name === "Where" || name === "CastLike") return inputs[1]?.type ?? inputs[2]?.type;
  if (name === "ConstantOfShape")
    return attributes.value === undefined
      ? "float32"
      : isTensor(attributes.value)
        ? attributes.value.type
        : undefined;
  if (name === "DequantizeLinear") return attributes.output_dtype ? undefined : inputs[1]?.type;
  if (name === "QuantizeLinear") return inputs[2]?.type;
  if (name === "RMSNormalization") return undefined;
  return output > 0 && /^Dropout$|Normalization$/.test(name) ? undefined : inputs[0]?.type;
}

/** What is known of a constant. */
export function infoOf(value: Tensor): TensorInfo {
  const { type, shape, bytes } = value;
  const isSmall = bytes !== undefined && isNumeric(type) && countOf(shape) <= FEW_ELEMENTS;
  return isSmall ? { type, shape, items: Array.from(elementsOf(value), Number) } : { type, shape };
}

/** What is known of an output of an op of the standard. */
export function infer(name: string, call: Call): TensorInfo {
  const shapeOf = SHAPES.get(name);
  if (shapeOf === undefined) return {};
  const type = typeOf(name, call);
  const shape = ifKnown(() => shapeOf(call))?.map((size) =>
    typeof size === "number" && !(Number.isSafeInteger(size) && size >= 0) ? undefined : size,
  );
  const isSmall = areNumbers(shape) && countOf(shape) <= FEW_ELEMENTS && Object.hasOwn(ITEMS, name);
  const items = isSmall ? ifKnown(() => ITEMS[name](call, type)) : undefined;
  return items?.some((item) => item !== undefined) || items?.length === 0
    ? { type, shape, items }
    : { type, shape };
}

/** The fact of `onnx.None`, which stands for no input at all. */
const LEFT_OUT: TensorInfo = { shape: [-1] };

/** The call of a node, from the facts of its operands. */
export function callOf(
  data: unknown,
  inputs: readonly (TensorInfo | undefined)[],
  output = 0,
): Call {
  const present = inputs.map((input) => (input?.shape?.[0] === -1 ? undefined : input));
  return new Call((data ?? {}) as Attributes, present, output);
}

function inferAt(node: AnalysedNode<TensorInfo>, inputs: TensorInfo[]): TensorInfo {
  const { op, data, output } = node;
  if (op === onnx.Constant) return infoOf(data as Tensor);
  if (op === onnx.None) return LEFT_OUT;
  if (op.family === onnx.If) {
    const condition = inputs[0].items?.[0];
    const branch = (body: number): TensorInfo => node.through(body, [])[output] ?? {};
    return typeof condition === "number" ? branch(condition ? 0 : 1) : common(branch(0), branch(1));
  }
  const kind = kindOf(op);
  return kind?.domain === "" && SHAPES.has(kind.type)
    ? infer(kind.type, callOf(data, inputs, output))
    : {};
}

/**
 * The element type and the shape of each value of a model, as far as they follow from those of its inputs.
 *
 * @example
 * const { type, shape } = match.fact(shapes, x);
 */
export const shapes: Analysis<TensorInfo> = defineAnalysis("shapes", inferAt);
