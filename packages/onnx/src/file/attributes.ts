import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import {
  type AttributeProto,
  AttributeProtoSchema,
  AttributeProto_AttributeType as Kind,
} from "onnx-buf";
import { showValue } from "portloom/program";
import { OnnxError } from "../errors.js";
import type { Attribute } from "../ops/data.js";
import { isTensor } from "../tensors/tensor.js";
import { decodeTensor, encodeTensor } from "./tensors.js";

/** The attributes that are floats wherever the standard has them as numbers. */
const FLOATS = new Set(
  `activation_alpha activation_beta alpha beta bias clip cubic_coeff_a epsilon extrapolation_value gamma high lambd
  low max mean min momentum ratio scale scales softcap spatial_scale value value_float value_floats weights`.split(
    /\s+/,
  ),
);

/** An attribute as node data. `isStandard` says whether the node's op is one of the standard's. */
export function decodeAttribute(
  proto: AttributeProto,
  isStandard: boolean,
  fail: (reason: string) => Error,
): Attribute {
  return (
    plainValue(proto, isStandard && FLOATS.has(proto.name), fail) ?? {
      raw: toBinary(AttributeProtoSchema, proto),
    }
  );
}

function plainValue(
  proto: AttributeProto,
  isFloat: boolean,
  fail: (reason: string) => Error,
): Attribute | undefined {
  const integer = (value: bigint): number | bigint =>
    Number.isSafeInteger(Number(value)) ? Number(value) : value;
  const floats = (value: number | number[]): Attribute =>
    isFloat || ![value].flat().every(Number.isInteger) ? value : { float: value };
  if (proto.refAttrName !== "") return undefined;
  if (proto.type === Kind.FLOAT) return floats(shortest(proto.f));
  if (proto.type === Kind.FLOATS) return floats(proto.floats.map(shortest));
  if (proto.type === Kind.INT) return integer(proto.i);
  if (proto.type === Kind.INTS) return proto.ints.map(integer);
  if (proto.type === Kind.TENSOR) return proto.t && decodeTensor(proto.t, fail);
  try {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    if (proto.type === Kind.STRING) return decoder.decode(proto.s);
    return proto.type === Kind.STRINGS
      ? proto.strings.map((text) => decoder.decode(text))
      : undefined;
  } catch {
    return undefined;
  }
}

/** The number with the fewest digits that is the same as a 32-bit float, so that 0.2 reads as 0.2. */
function shortest(value: number): number {
  for (let digits = 1; digits < 9 && value !== 0; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

/** The message for an attribute. */
export function encodeAttribute(
  name: string,
  value: Attribute,
  isStandard: boolean,
): AttributeProto {
  const made = (fields: Partial<AttributeProto>): AttributeProto =>
    create(AttributeProtoSchema, { name, ...fields } as AttributeProto);
  const text = (item: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(item);
  if (isTensor(value)) return made({ type: Kind.TENSOR, t: encodeTensor(value) });
  const { raw, float } = Object(value) as { raw?: Uint8Array; float?: number | number[] };
  if (raw !== undefined && raw.length > 0)
    return Object.assign(fromBinary(AttributeProtoSchema, raw), { name });
  const isList = Array.isArray(float ?? value);
  const items: unknown[] = [float ?? value].flat();
  if (items.length > 0 && items.every((item) => typeof item === "string"))
    return made(
      isList
        ? { type: Kind.STRINGS, strings: items.map(text) }
        : { type: Kind.STRING, s: text(items[0]) },
    );
  if (!items.every((item) => typeof item === "number" || typeof item === "bigint"))
    throw new OnnxError(
      "unwritable",
      `The attribute ${JSON.stringify(name)} cannot be ${showValue(value)}.`,
    );
  if (
    float !== undefined ||
    (isStandard && FLOATS.has(name)) ||
    !items.every((item) => Number.isInteger(Number(item)))
  )
    return made(
      isList
        ? { type: Kind.FLOATS, floats: items.map(Number) }
        : { type: Kind.FLOAT, f: Number(items[0]) },
    );
  return made(
    isList ? { type: Kind.INTS, ints: items.map(BigInt) } : { type: Kind.INT, i: BigInt(items[0]) },
  );
}
