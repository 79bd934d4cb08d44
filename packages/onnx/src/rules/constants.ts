// What can be worked out before the model runs.
import type { NodeIndex, PortIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { type Rule, rule } from "portloom/rewrite";
import { canEvaluate, evaluate } from "../folding/evaluate.js";
import { onnx } from "../ops/builders.js";
import { kindOf } from "../ops/kinds.js";
import { shapes } from "../shapes/analysis.js";
import { areNumbers } from "../shapes/info.js";
import { rangeOf } from "../tensors/elements.js";
import { countOf, isNumeric, sizeOf, type Tensor, tensorOf } from "../tensors/tensor.js";
import { callAt, constantAt } from "./support.js";

/** A folded constant may be larger than what it frees by this many bytes, about those of the node that goes. */
const SLACK = 128;
/** A constant with more readers than this is not expected to go. */
const MOST_READERS = 64;

/** A node that `evaluate` knows and that reads only constants, with the size of its output. */
function foldable(
  program: Program,
  node: NodeIndex,
): { inputs: Tensor[]; size: number } | undefined {
  const op = program.op(node);
  const kind = kindOf(op);
  if (kind?.domain !== "" || op.name !== kind.type || !canEvaluate(kind.type)) return undefined;
  const inputs = program.graph
    .inputLinks(node)
    .map((port) => constantAt(program, port as PortIndex));
  if (inputs.length === 0 || !inputs.every((input) => input !== undefined)) return undefined;
  const { type, shape } = program.fact(shapes, program.graph.outputs(node)[0]);
  return type && areNumbers(shape) ? { inputs, size: sizeOf(type, shape) } : undefined;
}

/** The part of a constant's bytes that folding one reader frees. It goes only if all its readers are folded. */
function freedBy(program: Program, port: PortIndex, own: number): number {
  const { graph } = program;
  const { type, shape } = constantAt(program, port) as Tensor;
  if (graph.numLinks(port) > MOST_READERS) return 0;
  const readers = new Set(graph.portLinks(port).map((input) => graph.portNode(input) as NodeIndex));
  const sizes = [...readers].map(
    (reader) => foldable(program, reader)?.size ?? Number.POSITIVE_INFINITY,
  );
  return (sizeOf(type, shape) * own) / sizes.reduce((a, b) => a + b);
}

export const constants: readonly Rule[] = [
  rule("fold shape", {
    search(program, node) {
      const [output, other] = program.graph.outputs(node);
      if (output === undefined || other !== undefined || program.op(node) === onnx.Constant)
        return undefined;
      const { type, shape, items } = program.fact(shapes, output);
      const isWhole =
        isNumeric(type) &&
        rangeOf(type) &&
        areNumbers(shape) &&
        areNumbers(items) &&
        items.every(Number.isSafeInteger);
      return isWhole && items.length === countOf(shape)
        ? { data: tensorOf(type, items, shape) }
        : undefined;
    },
    to: (_, value) => onnx.Constant(value),
  }),
  rule("fold constant", {
    search(program, node) {
      const { inputs, size = 0 } = foldable(program, node) ?? {};
      if (inputs === undefined) return undefined;
      const sources = new Set(program.graph.inputLinks(node) as PortIndex[]);
      if (
        size > SLACK &&
        size > [...sources].reduce((sum, port) => sum + freedBy(program, port, size), SLACK)
      )
        return undefined;
      const { type, shape } = program.fact(shapes, program.graph.outputs(node)[0]) as Tensor;
      const data = evaluate(program.op(node).name, callAt(program, node), inputs, type, shape);
      return data && { data };
    },
    to: (_, value) => onnx.Constant(value),
  }),
  rule("constant branch", {
    ops: [onnx.If],
    search(program, node) {
      const condition = program.fact(shapes, program.source(node, 0) as PortIndex).items?.[0];
      return typeof condition === "number" ? { data: condition ? 0 : 1 } : undefined;
    },
    apply(tx, { program, anchor, outputs, data: branch }) {
      const { bodies, captures } = program.op(anchor);
      const first = 1 + branch * captures[0];
      const outer = program.graph.inputLinks(anchor).slice(first, first + captures[branch]);
      for (const [at, result] of tx.insert(bodies[branch], outer as PortIndex[]).entries())
        tx.redirect(outputs[at], result);
    },
  }),
];
