// What can be worked out before the model runs.
import type { NodeIndex, PortIndex } from "portloom/core";
import type { Op, Program } from "portloom/program";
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

function isEvaluable(op: Op): boolean {
  const kind = kindOf(op);
  return kind?.domain === "" && op.name === kind.type && canEvaluate(kind.type);
}

/** The inputs of a node, if it has some and all are constants. */
function constantInputs(program: Program, node: NodeIndex): Tensor[] | undefined {
  const inputs = program.graph
    .inputLinks(node)
    .map((port) => constantAt(program, port as PortIndex));
  return inputs.length > 0 && inputs.every((input) => input !== undefined) ? inputs : undefined;
}

/** The bytes of the constant that a node would become. Infinite if its op or its shape rules that out. */
function foldedSize(program: Program, node: NodeIndex): number {
  if (!isEvaluable(program.op(node))) return Number.POSITIVE_INFINITY;
  const { type, shape } = program.fact(shapes, program.graph.outputs(node)[0]);
  return type && areNumbers(shape) ? sizeOf(type, shape) : Number.POSITIVE_INFINITY;
}

/**
 * Whether folding a node of constants frees about as many bytes as it makes. A constant goes only if all its
 * readers are folded, and each then frees a part of it, by its own size.
 */
function isWorthFolding(program: Program, node: NodeIndex): boolean {
  const { graph } = program;
  const own = foldedSize(program, node);
  if (own <= SLACK || !Number.isFinite(own)) return own <= SLACK;
  const sources = [...new Set(graph.inputLinks(node) as PortIndex[])]
    .filter((port) => graph.numLinks(port) <= MOST_READERS)
    .map((port) => {
      const { type, shape } = constantAt(program, port) as Tensor;
      const readers = [
        ...new Set(graph.portLinks(port).map((input) => graph.portNode(input) as NodeIndex)),
      ];
      const made = readers.reduce((sum, reader) => sum + foldedSize(program, reader), 0);
      return { readers, freed: (sizeOf(type, shape) * own) / made };
    });
  const areEnough = (going: typeof sources): boolean =>
    own <= going.reduce((sum, { freed }) => sum + freed, SLACK);
  // A reader may have thousands of inputs, so they are looked at last, and once.
  if (!areEnough(sources)) return false;
  const all = new Set(sources.flatMap(({ readers }) => readers));
  const foldable = new Set([...all].filter((reader) => constantInputs(program, reader)));
  return areEnough(
    sources.filter(({ readers }) => readers.every((reader) => foldable.has(reader))),
  );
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
      const inputs = isEvaluable(program.op(node)) ? constantInputs(program, node) : undefined;
      if (inputs === undefined || !isWorthFolding(program, node)) return undefined;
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
