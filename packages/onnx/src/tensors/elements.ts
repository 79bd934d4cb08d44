/** The element types in the order of their numbers in a file, from 1 on, each with its size in bits. */
const BITS = {
  ...{
    float32: 32,
    uint8: 8,
    int8: 8,
    uint16: 16,
    int16: 16,
    int32: 32,
    int64: 64,
    string: 0,
    bool: 8,
  },
  ...{
    float16: 16,
    float64: 64,
    uint32: 32,
    uint64: 64,
    complex64: 64,
    complex128: 128,
    bfloat16: 16,
  },
  ...{ float8e4m3fn: 8, float8e4m3fnuz: 8, float8e5m2: 8, float8e5m2fnuz: 8, uint4: 4, int4: 4 },
  ...{ float4e2m1: 4, float8e8m0: 8, uint2: 2, int2: 2 },
};

/** The type of a tensor's elements. */
export type ElementType = keyof typeof BITS;

const NAMES = Object.keys(BITS) as ElementType[];

/** The type that has a number in a file, as in the `to` of a Cast, if it is one that is known. */
export function elementType(code: unknown): ElementType | undefined {
  return typeof code === "number" ? NAMES[code - 1] : undefined;
}

/** The number that a type has in a file, as in the `to` of a Cast. */
export function elementCode(type: ElementType): number {
  return NAMES.indexOf(type) + 1;
}

export function bitsOf(type: ElementType): number {
  return BITS[type];
}

/** Whether a type is one of the three floating-point types that every op takes. */
export function isFloat(type: ElementType | undefined): boolean {
  return type === "float32" || type === "float16" || type === "float64";
}

/** The least and the greatest value of an integer type, or of `bool`. */
export function rangeOf(type: ElementType | undefined): [bigint, bigint] | undefined {
  if (type === "bool") return [0n, 1n];
  if (type === undefined || !/^u?int(8|16|32|64)$/.test(type)) return undefined;
  const count = 1n << BigInt(BITS[type]);
  return type.startsWith("u") ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

export function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** The bits of the nearest 16-bit float. A tie goes to the even one. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.min(Math.abs(value), 65536);
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  const steps = size * 2 ** (10 - exponent);
  const nearest = Math.round(steps);
  const rounded = nearest - steps === 0.5 ? nearest - (nearest % 2) : nearest;
  return sign | ((exponent + 14) * 1024 + rounded);
}
