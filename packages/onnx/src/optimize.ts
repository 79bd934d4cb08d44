import type { Limits } from "portloom/core";
import { type Program, ProgramError } from "portloom/program";
import { type Progress, type Report, type Rule, rewrite, shareCommon } from "portloom/rewrite";
import { opsetOf } from "./model.js";
import { activations } from "./rules/activations.js";
import { chains } from "./rules/chains.js";
import { constants } from "./rules/constants.js";
import { identities } from "./rules/identities.js";
import { linear } from "./rules/linear.js";
import { shapes } from "./shapes/analysis.js";
import { showInfo } from "./shapes/info.js";

/** Before this opset many ops had other meanings, and no rule applies. */
export const FIRST_OPSET = 9;

/** Sizes for some of a model's inputs, by name. */
export type InputShapes = Readonly<Record<string, readonly number[]>>;

/** What `optimizeModel` takes. */
export interface OptimizeModelOptions extends Limits<Progress> {
  /** Fixes the shapes of some inputs, so that whatever follows from them is folded. */
  readonly inputShapes?: InputShapes;
}

const known = new Map<number, readonly Rule[]>();

/** The rules that hold in an opset, and make only ops that it has. */
export function onnxRules(opset: number): readonly Rule[] {
  if (opset < FIRST_OPSET) return [];
  if (!known.has(opset))
    known.set(opset, [
      ...identities,
      ...constants,
      shareCommon,
      ...chains(opset),
      ...linear,
      ...activations(opset),
    ]);
  return known.get(opset) as readonly Rule[];
}

/** Simplifies a model in place, subgraphs included, in one transaction. */
export function optimizeModel(
  model: Program,
  { inputShapes = {}, ...limits }: OptimizeModelOptions = {},
): Report {
  const rules = onnxRules(opsetOf(model));
  return model.transact(() => {
    fixShapes(model, inputShapes);
    return rewrite(model, rules, { ...limits, deep: { facts: [shapes] } });
  });
}

/** Gives inputs their sizes. A name that gets a size has it in every input. */
export function fixShapes(model: Program, given: InputShapes): void {
  const sizes = new Map<string, number>();
  for (const [name, shape] of Object.entries(given)) {
    const info = model.fact(shapes, model.input(name).port);
    const former = info.shape ?? shape;
    const fits =
      former.length === shape.length &&
      former.every((size, axis) => {
        if (typeof size === "string" && !sizes.has(size)) sizes.set(size, shape[axis]);
        return (
          Number.isSafeInteger(shape[axis]) &&
          shape[axis] > 0 &&
          shape[axis] === (typeof size === "string" ? sizes.get(size) : size)
        );
      });
    if (!fits)
      throw new ProgramError(
        "wrong-arguments",
        `The input ${JSON.stringify(name)} is ${showInfo(info)}, so it cannot have the shape [${shape.join(", ")}].`,
      );
  }
  if (Object.keys(given).length === 0) return;
  model.transact((tx) => {
    for (const { name, port } of model.inputs) {
      const { type, shape } = model.fact(shapes, port);
      const fixed = Object.hasOwn(given, name)
        ? [...given[name]]
        : shape?.map((size) => sizes.get(size as string) ?? size);
      tx.assume(port, shapes, { type, shape: fixed });
    }
  });
}
