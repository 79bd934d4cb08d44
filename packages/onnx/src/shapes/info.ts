import type { ElementType } from "../tensors/elements.js";

/** A size: a number, a name that stands for one number throughout a run, or `undefined` if nothing is known. */
export type Dimension = number | string | undefined;

/** What is known of a value before the model runs. Whatever is missing is not known. */
export interface TensorInfo {
  readonly type?: ElementType;
  readonly shape?: readonly Dimension[];
  /** The elements of a small tensor, such as a shape. An integer past 2^53 is rounded. */
  readonly items?: readonly Dimension[];
}

/** What exporters write where they have no name for a size. Two such sizes need not be equal. */
const NAMELESS = /^(\?*|\*|-1|none|unk|unknown|dynamic)$/i;

/** What an input's declaration says. Each size without a name gets one of its own, which starts with "?". */
export function declared(
  input: string,
  { type, shape }: Pick<TensorInfo, "type" | "shape">,
): TensorInfo {
  const sizes = shape?.map((size, axis) =>
    typeof size === "number" || !NAMELESS.test(size ?? "") ? size : `?${input}:${axis}`,
  );
  return { type, shape: sizes };
}

/** Whether a size has a name that its model gave it. */
export function isNamed(size: Dimension): size is string {
  return typeof size === "string" && !size.startsWith("?");
}

/** As in `float32[batch, 3, ?]`. */
export function showInfo({ type, shape }: TensorInfo): string {
  const sizes = shape?.map((size) => (typeof size === "number" || isNamed(size) ? size : "?"));
  return `${type ?? ""}${sizes ? `[${sizes.join(", ")}]` : ""}`;
}

/** Whether all of some sizes or items are numbers. */
export function areNumbers(sizes: readonly Dimension[] | undefined): sizes is readonly number[] {
  return sizes?.every((size) => typeof size === "number") ?? false;
}

/** Whether two shapes are known to be equal. */
export function isSameShape(a: TensorInfo["shape"], b: TensorInfo["shape"]): boolean {
  return (
    a !== undefined &&
    a.length === b?.length &&
    a.every((size, axis) => size !== undefined && size === b[axis])
  );
}

/** Whether a shape is known to broadcast to another and leave it as it is. */
export function fitsInto(small: TensorInfo["shape"], large: TensorInfo["shape"]): boolean {
  if (small === undefined || small.length > (large?.length ?? 0)) return false;
  return small.every(
    (size, axis) => size === 1 || (size !== undefined && size === large?.at(axis - small.length)),
  );
}

/** The shape that some shapes broadcast to. */
export function broadcast(shapes: readonly TensorInfo["shape"][]): Dimension[] | undefined {
  if (!shapes.every((shape) => shape !== undefined)) return undefined;
  const rank = shapes.reduce((most, { length }) => Math.max(most, length), 0);
  return Array.from({ length: rank }, (_, axis) => {
    const sizes = new Set(
      shapes.map((shape) => (rank - axis > shape.length ? 1 : shape.at(axis - rank))),
    );
    sizes.delete(1);
    // Any other size must be this number or 1, and a name might stand for either.
    return sizes.size === 0
      ? 1
      : ([...sizes].find((size) => typeof size === "number") ??
          (sizes.size === 1 ? [...sizes][0] : undefined));
  });
}

/** The product of some sizes, if it is a number or just one name. */
export function product(sizes: readonly Dimension[]): Dimension {
  const factors: readonly Dimension[] = sizes.filter((size) => size !== 1);
  if (areNumbers(factors)) return factors.reduce((a, b) => a * b, 1);
  return factors.length === 1 ? factors[0] : undefined;
}

/** What two facts agree on, for a value that is one of two. */
export function common(a: TensorInfo, b: TensorInfo): TensorInfo {
  const agreed = (
    ours: TensorInfo["shape"],
    theirs: TensorInfo["shape"],
  ): Dimension[] | undefined =>
    ours?.length === theirs?.length
      ? ours?.map((size, at) => (size === theirs?.[at] ? size : undefined))
      : undefined;
  return { type: a.type ?? b.type, shape: agreed(a.shape, b.shape) };
}
