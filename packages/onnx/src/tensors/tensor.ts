import { showValue } from "portloom/program";
import { OnnxError } from "../errors.js";
import { bitsOf, type ElementType, fromHalf, rangeOf, toHalf } from "./elements.js";

/** A tensor as plain data. Its bytes are shared and never copied, so they must not be changed. */
export interface Tensor {
  readonly type: ElementType;
  readonly shape: readonly number[];
  /** The elements in row-major order, little-endian. A large tensor in a saved trace has none. */
  readonly bytes?: Uint8Array;
  /** In place of `bytes`, for the type "string". */
  readonly strings?: readonly Uint8Array[];
}

/** The elements of a tensor. Those of a 64-bit integer type are bigints, and booleans are 0 and 1. */
export type Elements = ArrayLike<number | bigint> & Iterable<number | bigint>;

const ARRAYS = {
  ...{ float32: Float32Array, float64: Float64Array, float16: Uint16Array, bool: Uint8Array },
  ...{ int8: Int8Array, int16: Int16Array, int32: Int32Array, int64: BigInt64Array },
  ...{ uint8: Uint8Array, uint16: Uint16Array, uint32: Uint32Array, uint64: BigUint64Array },
};

/** A type whose elements can be read and written as numbers. */
export type NumericType = keyof typeof ARRAYS;

export function isNumeric(type: ElementType | undefined): type is NumericType {
  return type !== undefined && Object.hasOwn(ARRAYS, type);
}

export function isTensor(value: unknown): value is Tensor {
  const { type, shape } = Object(value) as Partial<Tensor>;
  return typeof type === "string" && Array.isArray(shape) && bitsOf(type) !== undefined;
}

export function countOf(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1);
}

/** The bytes that a tensor of some type and shape takes. */
export function sizeOf(type: ElementType, shape: readonly number[]): number {
  return Math.ceil((countOf(shape) * bitsOf(type)) / 8);
}

/**
 * Makes a tensor. One number gives a scalar and a list gives a vector, unless there is a `shape`.
 *
 * @example
 * onnx.Mul(x, onnx.Constant(tensorOf("float32", 0.5)));
 */
export function tensorOf(
  type: NumericType,
  values: number | bigint | boolean | ArrayLike<number | bigint | boolean>,
  shape: readonly number[] = typeof values === "object" ? [values.length] : [],
): Tensor {
  const list = typeof values === "object" ? values : [values];
  if (!isNumeric(type)) throw invalid(`There are no numbers of type ${showValue(type)}`);
  if (!shape.every((size) => size >>> 0 === size) || countOf(shape) !== list.length)
    throw invalid(`${list.length} value(s) do not make the shape [${shape}]`);
  const array: { [index: number]: number | bigint; buffer: ArrayBufferLike } = new ARRAYS[type](
    list.length,
  );
  const range = rangeOf(type);
  for (let at = 0; at < list.length; at++) {
    const value = list[at];
    if (range === undefined) {
      array[at] = type === "float16" ? toHalf(Number(value)) : Number(value);
    } else if (
      Number.isInteger(Number(value)) &&
      Number(value) >= range[0] &&
      BigInt(value) <= range[1]
    ) {
      array[at] = bitsOf(type) === 64 ? BigInt(value) : Number(value);
    } else throw invalid(`${showValue(value)} is not of type ${type}`);
  }
  return { type, shape: [...shape], bytes: new Uint8Array(array.buffer) };
}

/** The typed array over a tensor's bytes. For "float16" it holds their bits. */
export function viewOf({ type, bytes }: Tensor): InstanceType<(typeof ARRAYS)[NumericType]> {
  if (!isNumeric(type) || bytes === undefined)
    throw invalid(`This tensor of type ${type} has no numbers to read`);
  const kind = ARRAYS[type];
  const aligned = bytes.byteOffset % kind.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new kind(
    aligned.buffer as ArrayBuffer,
    aligned.byteOffset,
    aligned.length / kind.BYTES_PER_ELEMENT,
  );
}

/** The elements of a tensor of a numeric type. They may share its bytes. */
export function elementsOf(tensor: Tensor): Elements {
  const view = viewOf(tensor);
  return tensor.type === "float16" ? Float32Array.from(view as Uint16Array, fromHalf) : view;
}

function invalid(reason: string): OnnxError {
  return new OnnxError("invalid-tensor", `${reason}.`);
}
