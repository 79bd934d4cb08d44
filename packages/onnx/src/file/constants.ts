import { AttributeProto_AttributeType as Kind, type NodeProto } from "onnx-buf";
import { type Tensor, tensorOf } from "../tensors/tensor.js";
import { decodeTensor, plain } from "./tensors.js";

/** The value of a `Constant` node, in whichever attribute it has it, unless it is sparse or no such node. */
export function constantIn(node: NodeProto, fail: (reason: string) => Error): Tensor | undefined {
  const { opType, domain, input, output, attribute } = node;
  if (
    opType !== "Constant" ||
    domain !== "" ||
    input.length > 0 ||
    output.length !== 1 ||
    attribute.length !== 1
  )
    return undefined;
  const [{ type, t, f, floats, i, ints, s, strings, refAttrName }] = attribute;
  if (refAttrName !== "") return undefined;
  if (type === Kind.FLOAT || type === Kind.FLOATS)
    return tensorOf("float32", type === Kind.FLOAT ? f : floats);
  if (type === Kind.INT || type === Kind.INTS)
    return tensorOf("int64", type === Kind.INT ? i : ints);
  if (type === Kind.STRING) return { type: "string", shape: [], strings: [plain(s)] };
  if (type === Kind.STRINGS)
    return { type: "string", shape: [strings.length], strings: strings.map(plain) };
  return t && decodeTensor(t, fail);
}
