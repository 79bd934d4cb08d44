// The types that a graph declares for its inputs and outputs.
import { create } from "@bufbuild/protobuf";
import { type ValueInfoProto, ValueInfoProtoSchema } from "onnx-buf";
import { type Dimension, declared, isNamed, type TensorInfo } from "../shapes/info.js";
import { elementCode, elementType } from "../tensors/elements.js";

/** What a declaration says. Exporters write 0 or -1 for a size that is not known. */
export function decodeDeclaration({ name, type }: ValueInfoProto): TensorInfo {
  if (type?.value.case !== "tensorType") return {};
  const { elemType, shape } = type.value.value;
  const sizes = shape?.dim.map(({ value }): Dimension => {
    if (value.case === "dimValue") return value.value > 0 ? Number(value.value) : undefined;
    return value.value;
  });
  return declared(name, { type: elementType(elemType), shape: sizes });
}

/** The declaration of a value, as far as anything is known of it. */
export function encodeDeclaration(name: string, { type, shape }: TensorInfo): ValueInfoProto {
  if (type === undefined) return create(ValueInfoProtoSchema, { name });
  const dim = shape?.map((size) => {
    if (typeof size === "number")
      return { value: { case: "dimValue", value: BigInt(size) } as const };
    return isNamed(size) ? { value: { case: "dimParam", value: size } as const } : {};
  });
  const value = { elemType: elementCode(type), ...(dim && { shape: { dim } }) };
  return create(ValueInfoProtoSchema, { name, type: { value: { case: "tensorType", value } } });
}
