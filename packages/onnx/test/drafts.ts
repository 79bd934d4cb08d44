// Random models: one input that goes through a list of steps.
import { compareModels, onnx, onnxModel, tensorOf } from "portloom/onnx";

export const count = (shape) => shape.reduce((a, b) => a * b, 1);
export const times = (length, make) => Array.from({ length }, (_, at) => make(at));

export class Draft {
  constructor(random, opset, wire, shape) {
    Object.assign(this, { random, opset, wire, shape });
  }

  get rank() {
    return this.shape.length;
  }

  below = (bound) => this.random.below(bound);
  pick = (...items) => items[this.below(items.length)];
  /** Mostly the first. */
  mostly = (usual, ...others) => (this.below(6) > 0 ? usual : this.pick(...others));
  ints = (values, shape) => onnx.Constant(tensorOf("int64", values, shape));
  /** The same axis, from the front or, where the opset allows it, from the back. */
  either = (axis, rank = this.rank) => (this.opset >= 11 && this.below(2) ? axis - rank : axis);

  floats(shape, least = -1) {
    const values = times(count(shape), () => least + 2 * this.random.fraction());
    return onnx.Constant(tensorOf("float32", values, shape));
  }

  /** A shape that broadcasts with the value's, and now and then makes it larger. */
  beside() {
    const shape = this.shape.slice(this.below(this.rank + 1));
    return shape.map((size) => this.pick(1, size, size === 1 ? 2 : size));
  }

  /** Mostly the number itself. Otherwise another, or with more axes than the value has. */
  number(value) {
    const shape = times(this.below(16) ? this.below(2) : this.rank + 1, () => 1);
    return onnx.Constant(tensorOf("float32", [this.below(16) ? value : value + 0.25], shape));
  }

  /** The attributes and operands for a list that became an input in some opset. */
  moved(name, list, since, x, attributes = {}) {
    return this.opset >= since
      ? [attributes, x, this.ints(list)]
      : [{ ...attributes, [name]: list }, x];
  }

  set(wire, shape = this.shape) {
    Object.assign(this, { wire, shape });
  }

  /** Goes on with a value that has been broadcast with another shape. */
  widen(wire, other) {
    const rank = Math.max(this.rank, other.length);
    this.set(
      wire,
      times(rank, (at) => Math.max(this.shape.at(at - rank) ?? 1, other.at(at - rank) ?? 1)),
    );
  }
}

/** A model of some steps. Some sizes of its input have names, and its metadata has them all as numbers. */
export function draftModel(random, opset, chosen) {
  const sizes = times(1 + random.below(4), () => 1 + random.below(4));
  const shape = sizes.map((size, axis) =>
    random.below(4) ? size : [`n${axis}`, undefined][random.below(2)],
  );
  let made = sizes;
  const model = onnxModel(opset, { x: { type: "float32", shape } }, ({ x }) => {
    const draft = new Draft(random, opset, x, sizes);
    for (const step of chosen) step(draft);
    made = draft.shape;
    return { y: draft.wire };
  });
  const others = sizes.map((size, axis) => (size === shape[axis] ? size : 1 + ((size + axis) % 3)));
  model.metadata.set("sizes", { sizes, others, made });
  return model;
}

/** Compares two models at the sizes that the first was made for, and at others if it can take them. */
export async function judgeDrafts(before, after) {
  const { sizes, others } = before.metadata.get("sizes");
  const at = (x) => compareModels(before, after, { inputShapes: { x }, brief: true });
  const second = String(sizes) === String(others) ? undefined : await at(others);
  return second?.verdict === "different" ? second : at(sizes);
}
