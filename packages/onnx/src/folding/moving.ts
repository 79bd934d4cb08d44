// Folds the ops that move elements about. They work on bytes, so any type of whole bytes will do.
import { cutsOf, extentOf, permutationOf } from "../shapes/arranging.js";
import { axisIn, type Call, need } from "../shapes/call.js";
import { bitsOf } from "../tensors/elements.js";
import { countOf, elementsOf, isTensor, type Tensor } from "../tensors/tensor.js";

/** Gives the bytes of an output whose shape is known. It throws as `need` does if it cannot. */
export type Mover = (call: Call, inputs: readonly Tensor[], shape: readonly number[]) => Uint8Array;

function bytesOf({ bytes }: Tensor): Uint8Array {
  return need(bytes);
}

function widthOf({ type }: Tensor): number {
  return need(bitsOf(type) >= 8 && bitsOf(type) / 8);
}

/** For each axis, how far apart its elements lie. */
function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => countOf(shape.slice(axis + 1)));
}

/** For each element of a shape in turn, its place in a tensor that is read by some strides. */
function placesOf(shape: readonly number[], strides: readonly number[], first = 0): Int32Array {
  const places = new Int32Array(countOf(shape));
  if (places.length === 0) return places;
  places[0] = first;
  for (let axis = shape.length - 1, filled = 1; axis >= 0; filled *= shape[axis--]) {
    for (let at = filled; at < filled * shape[axis]; at++)
      places[at] = places[at - filled] + strides[axis];
  }
  return places;
}

/** For each element of a shape, its place in a tensor that is broadcast to that shape. */
export function broadcastPlaces(from: readonly number[], to: readonly number[]): Int32Array {
  const strides = stridesOf(from).map((stride, axis) => (from[axis] === 1 ? 0 : stride));
  need(
    from.length <= to.length &&
      from.every((size, axis) => size === 1 || size === to.at(axis - from.length)),
  );
  return placesOf(to, [...new Array(to.length - from.length).fill(0), ...strides]);
}

/** Copies the blocks at `places` out of a tensor. A block is `block` elements, and places count blocks. */
function picked(tensor: Tensor, places: ArrayLike<number>, block = 1): Uint8Array {
  const [source, width] = [bytesOf(tensor), widthOf(tensor) * block];
  const bytes = new Uint8Array(places.length * width);
  for (let at = 0; at < places.length; at++) {
    for (let byte = 0; byte < width; byte++)
      bytes[at * width + byte] = source[places[at] * width + byte];
  }
  return bytes;
}

const unmoved: Mover = (_, [input], shape) =>
  need(countOf(shape) === countOf(input.shape) && bytesOf(input));

export const MOVERS: Record<string, Mover> = {
  Flatten: unmoved,
  Identity: unmoved,
  Reshape: unmoved,
  Squeeze: unmoved,
  Unsqueeze: unmoved,
  Expand: (_, [input], shape) => picked(input, broadcastPlaces(input.shape, shape)),
  ConstantOfShape({ attributes: { value } }, _, shape) {
    if (value === undefined) return new Uint8Array(4 * countOf(shape));
    return picked(
      need(isTensor(value) && countOf(value.shape) === 1 && value),
      new Int32Array(countOf(shape)),
    );
  },
  Transpose(call, [input], shape) {
    const strides = stridesOf(input.shape);
    const order = permutationOf(call);
    need(order.length === strides.length);
    return picked(
      input,
      placesOf(
        shape,
        order.map((axis) => strides[axis]),
      ),
    );
  },
  Slice(call, [input], shape) {
    const strides = stridesOf(input.shape);
    let first = 0;
    for (const cut of cutsOf(call)) {
      const axis = axisIn(shape.length, cut.axis);
      first += need(extentOf(cut, input.shape[axis]))[0] * strides[axis];
      strides[axis] *= cut.step;
    }
    return picked(input, placesOf(shape, strides, first));
  },
  Gather(call, [input, indices]) {
    const axis = axisIn(input.shape.length, call.number("axis", 0));
    const size = input.shape[axis];
    need(indices.bytes && /^int(32|64)$/.test(indices.type));
    const chosen = Array.from(elementsOf(indices), (index) => axisIn(size, Number(index)));
    const rows = Array.from({ length: countOf(input.shape.slice(0, axis)) }, (_, row) => row);
    return picked(
      input,
      rows.flatMap((row) => chosen.map((index) => row * size + index)),
      stridesOf(input.shape)[axis],
    );
  },
  Concat(call, inputs, shape) {
    const along = axisIn(shape.length, call.number("axis"));
    const fits = (input: Tensor): boolean =>
      input.shape.length === shape.length &&
      input.shape.every((size, axis) => axis === along || size === shape[axis]);
    need(inputs.every((input) => input.type === inputs[0].type && fits(input)));
    const rows = countOf(shape.slice(0, along));
    const bytes = new Uint8Array(countOf(shape) * widthOf(inputs[0]));
    for (let row = 0, end = 0; row < rows && bytes.length > 0; row++) {
      for (const source of inputs.map(bytesOf)) {
        const width = source.length / rows;
        bytes.set(source.subarray(row * width, (row + 1) * width), end);
        end += width;
      }
    }
    return bytes;
  },
};
