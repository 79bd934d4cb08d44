// The shapes of the ops that move elements about and do not change them.
import { axisIn, type Call, need } from "./call.js";
import { areNumbers, broadcast, type Dimension, product } from "./info.js";

type Shape = readonly Dimension[];

/** Every size is taken to be below this, so a slice that ends here reaches the end. */
export const ENDLESS = 2 ** 31 - 1;

/** What a `Slice` takes along one axis, which may count from the back. */
export interface Cut {
  readonly axis: number;
  readonly start: Dimension;
  readonly end: Dimension;
  readonly step: number;
}

export function cutsOf(call: Call): Cut[] {
  const [starts, ends] = [need(call.list("starts", 1)), need(call.list("ends", 2))];
  const axes = call.numbers("axes", 3) ?? [...starts.keys()];
  const steps = call.numbers("steps", 4) ?? starts.map(() => 1);
  need([ends, axes, steps].every(({ length }) => length === starts.length) && !steps.includes(0));
  return axes.map((axis, at) => ({ axis, start: starts[at], end: ends[at], step: steps[at] }));
}

/** The first index that a cut takes from an axis of some size, and how many it takes. */
export function extentOf(
  { start, end, step }: Cut,
  size: Dimension,
): [first: number, count: number] | undefined {
  if (typeof size !== "number" || typeof start !== "number" || typeof end !== "number")
    return undefined;
  const clamp = (index: number, least: number): number =>
    Math.min(Math.max(index < 0 ? index + size : index, least), step > 0 ? size : size - 1);
  // Runtimes differ on whether a backward cut to the largest integer is empty or reaches the front.
  if (step < 0 && end >= ENDLESS) return undefined;
  const first = clamp(start, 0);
  return [first, Math.max(0, Math.ceil((clamp(end, step > 0 ? 0 : -1) - first) / step))];
}

/** Whether a cut takes all of an axis, in its order. */
export function isWhole(cut: Cut, size: Dimension): boolean {
  const { start, end, step } = cut;
  if (step !== 1) return false;
  if (
    start === 0 &&
    end !== undefined &&
    (end === size || (typeof end === "number" && end >= ENDLESS))
  )
    return true;
  return typeof size === "number" && extentOf(cut, size)?.[1] === size;
}

/** The sizes that a `Pad` adds before and after each axis. */
export function padsOf(call: Call): [before: number, after: number][] {
  const pads = need(call.numbers("pads", 1));
  const axes = call.numbers("axes", 3);
  const half = need(pads.length % 2 === 0 && pads.length / 2);
  const pairs = pads
    .slice(0, half)
    .map((before, at): [number, number] => [before, pads[half + at]]);
  if (axes === undefined) return pairs;
  const places = axes.map((axis) => axisIn(call.shape().length, axis));
  return call.shape().map((_, axis) => pairs[places.indexOf(axis)] ?? [0, 0]);
}

export function permutationOf(call: Call): readonly number[] {
  const order = call.numbers("perm") ?? [...call.shape().keys()].reverse();
  need(order.toSorted((a, b) => a - b).every((axis, at) => axis === at));
  return order;
}

/** The product of `whole` divided by that of `parts`, as for a -1 in `Reshape`. Names on both sides cancel. */
function quotient(whole: Shape, parts: Shape): Dimension {
  const names = whole.filter((size) => typeof size !== "number");
  for (const part of parts.filter((size) => typeof size !== "number")) {
    const at = part === undefined ? -1 : names.indexOf(part);
    if (at < 0) return undefined;
    names.splice(at, 1);
  }
  const [above, below] = [whole, parts].map(
    (sizes) => product(sizes.filter((size) => typeof size === "number")) as number,
  );
  return Number.isInteger(above / below) ? product([above / below, ...names]) : undefined;
}

/** The items of an input that holds a shape. Its length may be known when they are not. */
export function sizesAt(call: Call, input: number): Shape {
  const [length] = call.shape(input);
  return (
    call.inputs[input]?.items ??
    new Array(need(typeof length === "number" && length <= 64 && length)).fill(undefined)
  );
}

/** For each op, the shape of its output, whose type is that of its first input. */
export const ARRANGING: Record<string, (call: Call) => Shape | undefined> = {
  Reshape(call) {
    const given = call.inputs[0]?.shape;
    const copies = call.number("allowzero", 0) === 0;
    const sizes = sizesAt(call, 1).map((size, axis) =>
      size === 0 && copies ? given?.[axis] : size,
    );
    const others = sizes.filter((size) => size !== -1);
    return sizes.map((size) => (size !== -1 ? size : given && quotient(given, others)));
  },
  Flatten(call) {
    const shape = call.inputs[0]?.shape;
    const axis = call.number("axis", 1);
    return [shape && product(shape.slice(0, axis)), shape && product(shape.slice(axis))];
  },
  Squeeze(call) {
    const shape = call.shape();
    const axes = call.numbers("axes", 1)?.map((axis) => axisIn(shape.length, axis));
    // Runtimes differ on an empty list of axes.
    need(axes?.length !== 0);
    return axes
      ? shape.filter((_, axis) => !axes.includes(axis))
      : need(areNumbers(shape) && shape).filter((size) => size !== 1);
  },
  Unsqueeze(call) {
    const shape = [...call.shape()];
    const axes = need(call.numbers("axes", 1));
    const places = axes.map((axis) => axisIn(shape.length + axes.length, axis));
    for (const axis of places.sort((a, b) => a - b)) shape.splice(axis, 0, 1);
    return shape;
  },
  Transpose: (call) => permutationOf(call).map((axis) => call.inputs[0]?.shape?.[axis]),
  Expand: (call) => broadcast([call.shape(), sizesAt(call, 1)]),
  Tile: (call) => call.shape().map((size, axis) => product([size, call.inputs[1]?.items?.[axis]])),
  Slice(call) {
    const shape = [...call.shape()];
    const isCutKnown = call.inputs.every(
      (input, at) => at === 0 || input === undefined || input.items !== undefined,
    );
    if (!isCutKnown) {
      const axes = call.numbers("axes", 3)?.map((axis) => axisIn(shape.length, axis));
      return shape.map((size, axis) => (axes?.includes(axis) === false ? size : undefined));
    }
    for (const cut of cutsOf(call)) {
      const axis = axisIn(shape.length, cut.axis);
      if (!isWhole(cut, shape[axis])) shape[axis] = extentOf(cut, shape[axis])?.[1];
    }
    return shape;
  },
  Concat(call) {
    const known = call.inputs.flatMap((input) => (input?.shape ? [input.shape] : []));
    const along = axisIn(need(known.at(0)).length, call.number("axis"));
    return known[0].map((_, axis) => {
      const sizes = known.map((shape) => shape[axis]);
      if (axis !== along)
        return (
          sizes.find((size) => typeof size === "number") ?? sizes.find((size) => size !== undefined)
        );
      if (known.length < call.inputs.length) return undefined;
      return areNumbers(sizes)
        ? sizes.reduce<number>((a, b) => a + Number(b), 0)
        : sizes.length === 1
          ? sizes[0]
          : undefined;
    });
  },
  Split(call) {
    const shape = call.shape();
    const axis = axisIn(shape.length, call.number("axis", 0));
    const [size, parts] = [shape[axis], call.number("$outputs", 1)];
    if (call.inputs[1] !== undefined) return shape.with(axis, call.inputs[1].items?.[call.output]);
    const each = typeof size === "number" ? Math.ceil(size / parts) : undefined;
    const even = each && Math.max(0, Math.min(each, (size as number) - each * call.output));
    const { split = [] } = call.attributes;
    const given: unknown = need(Array.isArray(split) && split)[call.output];
    return shape.with(axis, given === undefined ? even : Number(given));
  },
  Gather(call) {
    const shape = call.shape();
    return shape.toSpliced(axisIn(shape.length, call.number("axis", 0)), 1, ...call.shape(1));
  },
  GatherElements: (call) => call.shape(1),
  Pad(call) {
    const shape = call.shape();
    if (call.inputs[1] !== undefined && !areNumbers(call.inputs[1].items))
      return shape.map(() => undefined);
    const pads = padsOf(call);
    return shape.map((size, axis) => {
      const more = need(pads.at(axis))[0] + pads[axis][1];
      return more === 0 ? size : typeof size === "number" ? size + more : undefined;
    });
  },
  Resize(call) {
    const shape = call.shape();
    const isPlain =
      call.attributes.axes === undefined &&
      call.text("keep_aspect_ratio_policy", "stretch") === "stretch";
    const sizes = isPlain ? call.inputs[3]?.items : undefined;
    return sizes?.length === shape.length ? sizes : shape.map(() => undefined);
  },
};
