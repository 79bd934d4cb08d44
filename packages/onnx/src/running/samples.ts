// Makes up inputs for a model, which says little of what it can take: a network of convolutions needs
// large images, and a lookup small indices. So there are several recipes, to be tried in turn.
import type { Random } from "portloom/core";
import type { Program } from "portloom/program";
import { OnnxError } from "../errors.js";
import { initialValue, onnx, opaqueValue } from "../ops/builders.js";
import { shapes } from "../shapes/analysis.js";
import { showInfo, type TensorInfo } from "../shapes/info.js";
import { isFloat, rangeOf } from "../tensors/elements.js";
import { countOf, isNumeric, type NumericType, type Tensor, tensorOf } from "../tensors/tensor.js";
import type { Tensors } from "./session.js";

/** How to make up one set of inputs. */
export interface Recipe {
  /** The size of each input's first axis that may vary, which is mostly a batch, and of the others. */
  readonly first: number;
  readonly others: number;
  /** Whether floats are positive and integers 0 or 1, which fewer ops refuse. */
  readonly isTame: boolean;
}

/** The `first` and `others` of each recipe, in the order in which they are tried. */
export const SIZES: readonly (readonly [first: number, others: number])[] = [
  [1, 32],
  [2, 48],
  [1, 64],
  [3, 3],
  [1, 224],
  [2, 256],
  [1, 512],
  [2, 512],
  [1, 1],
  [2, 2],
];

const MOST_ELEMENTS = 2 ** 26;

/** The inputs that a caller must give, and what is known of each. */
export function requiredInputs(model: Program): Map<string, TensorInfo> {
  const given = new Set(
    [initialValue, opaqueValue].flatMap((op) =>
      model.nodesOf(op).map((node) => model.source(node, 0)),
    ),
  );
  return new Map(
    model.inputs
      .filter(({ port }) => !given.has(port))
      .map(({ name, port }) => [name, model.fact(shapes, port)]),
  );
}

/** The constants that a model compares an input with, as it may a sampling rate. */
function comparedWith(model: Program, name: string): number[] {
  const { graph } = model;
  return graph
    .outputNeighbours(model.input(name).node)
    .filter((reader) => model.op(reader) === onnx.Equal)
    .flatMap((reader) =>
      graph.inputs(reader).flatMap((port) => model.fact(shapes, port).items ?? []),
    )
    .filter((item) => typeof item === "number");
}

/**
 * Makes inputs by a recipe. `turn` counts the usable sets so far. It picks the value of a one-element input
 * that acts as a switch: a boolean, or an integer that the model compares with constants.
 */
export function inputsFor(model: Program, recipe: Recipe, turn: number, random: Random): Tensors {
  const sizes = new Map<unknown, number>();
  let room = MOST_ELEMENTS;
  const entries = [...requiredInputs(model)].map(([name, info]): [string, Tensor] => {
    const { type, shape } = info;
    const refusal = (why: string): OnnxError =>
      new OnnxError(
        "unrunnable",
        `No value can be made up for the input ${JSON.stringify(name)}: ${why}.`,
      );
    if (!isNumeric(type) || shape === undefined)
      throw refusal(
        `it is ${showInfo(info) || "not a tensor"}, and that needs a numeric type and a rank`,
      );
    const first = shape.find((size) => typeof size !== "number");
    const dims = shape.map((size) => {
      if (typeof size !== "number" && !sizes.has(size))
        sizes.set(size, size === first ? recipe.first : recipe.others);
      return typeof size === "number" ? size : (sizes.get(size) as number);
    });
    room -= countOf(dims);
    if (room < 0) throw refusal(`the inputs would have over ${MOST_ELEMENTS} elements`);
    const switches =
      countOf(dims) === 1 && rangeOf(type)
        ? type === "bool"
          ? [1, 0]
          : comparedWith(model, name)
        : [];
    const values = new Float64Array(countOf(dims)).map(
      () => switches[turn] ?? draw(type, recipe.isTame, random),
    );
    return [name, tensorOf(type, values, dims)];
  });
  return Object.fromEntries(entries);
}

function draw(type: NumericType, isTame: boolean, random: Random): number {
  if (isFloat(type))
    return isTame ? 0.1 + random.fraction() : 8 * (random.fraction() - 0.5) * random.fraction();
  return random.below(isTame || type === "bool" ? 2 : 100);
}
