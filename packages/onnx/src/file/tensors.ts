// Tensors as a file has them: as raw bytes, or as a list in the field for their type.
import { clearField, create, isFieldSet } from "@bufbuild/protobuf";
import { type TensorProto, TensorProtoSchema } from "onnx-buf";
import { OnnxError } from "../errors.js";
import { bitsOf, type ElementType, elementCode, elementType } from "../tensors/elements.js";
import { countOf, type NumericType, sizeOf, type Tensor, viewOf } from "../tensors/tensor.js";

const LISTS = ["floatData", "doubleData", "int32Data", "int64Data", "uint64Data"] as const;

/** The field that lists the elements of a type, and the type of the list's items as they lie in memory. */
function listFor(type: ElementType): [field: (typeof LISTS)[number], item: NumericType] {
  if (type === "float32" || type === "complex64") return ["floatData", "float32"];
  if (type === "float64" || type === "complex128") return ["doubleData", "float64"];
  if (type === "uint32" || type === "uint64") return ["uint64Data", type];
  if (type === "int64") return ["int64Data", type];
  if (type === "int8" || type === "int16" || type === "int32") return ["int32Data", type];
  return ["int32Data", bitsOf(type) === 16 ? "uint16" : "uint8"];
}

/** Whether a message has its elements as bytes. */
export function isRaw(proto: TensorProto): boolean {
  return isFieldSet(proto, TensorProtoSchema.field.rawData);
}

/** The tensor of a message, or nothing if its type is unknown. `fail` gives the error for a wrong size. */
export function decodeTensor(
  proto: TensorProto,
  fail: (reason: string) => Error,
): Tensor | undefined {
  const type = elementType(proto.dataType);
  if (type === undefined || proto.segment !== undefined) return undefined;
  const shape = proto.dims.map(Number);
  const misfit = (found: string, wanted: number): Error =>
    fail(
      `The tensor ${JSON.stringify(proto.name)} has ${found}, and ${type}[${shape}] takes ${wanted}.`,
    );
  if (shape.some((size) => size < 0))
    throw fail(`The tensor ${JSON.stringify(proto.name)} has the shape [${shape}].`);
  if (type === "string") {
    if (proto.stringData.length !== countOf(shape))
      throw misfit(`${proto.stringData.length} strings`, countOf(shape));
    return { type, shape, strings: proto.stringData.map(plain) };
  }
  const bytes = isRaw(proto) ? plain(proto.rawData) : bytesOfList(proto, type);
  if (bytes.length !== sizeOf(type, shape))
    throw misfit(`${bytes.length} bytes`, sizeOf(type, shape));
  return { type, shape, bytes };
}

/** A view that is no subclass, such as Node's `Buffer`, so that equal bytes are equal data. */
export function plain(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Uint8Array(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length);
}

function bytesOfList(proto: TensorProto, type: ElementType): Uint8Array {
  const [field, item] = listFor(type);
  const bytes = new Uint8Array(sizeOf(item, [proto[field].length]));
  const items = type === "uint32" ? proto.uint64Data.map(Number) : proto[field];
  viewOf({ type: item, shape: [], bytes }).set(items as never);
  return bytes;
}

/** Takes the elements out of a message, so that what is left is small. */
export function dropElements(proto: TensorProto): void {
  for (const field of [...LISTS, "stringData", "rawData"] as const)
    clearField(proto, TensorProtoSchema.field[field]);
}

/** Puts a tensor into a message that has no elements. */
export function encodeTensor(
  tensor: Tensor,
  proto = create(TensorProtoSchema),
  asList = false,
): TensorProto {
  const { type, shape, bytes, strings } = tensor;
  proto.dataType = elementCode(type);
  proto.dims = shape.map(BigInt);
  if (type === "string" && strings?.length === countOf(shape))
    proto.stringData = strings.map(plain);
  else if (type === "string" || bytes?.length !== sizeOf(type, shape)) {
    const message = `A tensor of ${type}[${shape}] lacks its elements, as the large ones in a saved trace do.`;
    throw new OnnxError("unwritable", message);
  } else if (asList) {
    const [field, item] = listFor(type);
    const items = [...viewOf({ type: item, shape, bytes })];
    proto[field] = (type === "uint32" ? items.map(BigInt) : items) as never;
  } else proto.rawData = plain(bytes);
  return proto;
}
