import type { NodeIndex, PortIndex } from "portloom/core";
import type { Symbols } from "portloom/domain";
import { defineOp, many, type Op, Program, showValue, types } from "portloom/program";
import { initialValue, onnx, opaqueValue } from "./ops/builders.js";
import { type Attributes, tensor } from "./ops/data.js";
import { infoOf, shapes } from "./shapes/analysis.js";
import { showInfo } from "./shapes/info.js";
import { isTensor, type Tensor } from "./tensors/tensor.js";

/** A box shows no more lines than this below its op. */
const MOST_LINES = 8;

/** For each name, an op with any ports whose data is the text to show. */
const boxes = new Map<string, Op<string>>();

function boxFor(name: string): Op<string> {
  if (!boxes.has(name))
    boxes.set(
      name,
      defineOp({ name, data: types.string, inputs: [many(tensor)], outputs: [many(tensor)] }),
    );
  return boxes.get(name) as Op<string>;
}

/** A few elements as they are, and more by their type and shape. */
function showTensor(value: Tensor): string {
  const { items, shape } = infoOf(value);
  if (items === undefined || items.length > 4 || value.shape.length > 1) return showInfo(value);
  const texts = items.map((item) =>
    String(Number.isSafeInteger(item) ? item : Number(Number(item).toPrecision(4))),
  );
  return shape?.length === 0 ? texts[0] : `[${texts.join(", ")}]`;
}

/** The lines of a node's box: its constant inputs, its attributes and the sizes of its subgraphs. */
function linesOf(model: Program, node: NodeIndex): string[] {
  const op = model.op(node);
  const data = model.data(node);
  if (isTensor(data)) return [showTensor(data)];
  const weights = op.inputs.flatMap((_, at) => {
    const value = model.data(model.graph.inputNeighbour(node, at) as NodeIndex, onnx.Constant);
    return value ? `${op.inputNames[at] ?? `input ${at}`} = ${showTensor(value)}` : [];
  });
  const attributes = Object.entries((data ?? {}) as Attributes).flatMap(([name, value]) =>
    name === "$outputs"
      ? []
      : `${name} = ${isTensor(value) ? showTensor(value) : showValue(value)}`,
  );
  const lines = [
    ...weights,
    ...attributes,
    ...op.bodies.map(({ size }, at) => `subgraph ${at}: ${size} nodes`),
  ];
  return lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), "..."] : lines;
}

/**
 * A model as a program that is only for drawing. Weights are lines in the nodes that read them, and the note
 * of each node has the types and shapes of its outputs.
 *
 * @example
 * diagramOf(modelPicture(model), { symbols: onnxSymbols, edgeLabel: "{note}" });
 */
export function modelPicture(model: Program): Program {
  const { graph } = model;
  const picture = new Program();
  const shown = new Map<PortIndex | undefined, PortIndex>();
  const isOutput = (node: NodeIndex): boolean =>
    graph.outputNeighbours(node).some((reader) => model.op(reader).terminal);
  picture.transact((tx) => {
    const show = (node: NodeIndex, copy: NodeIndex): void => {
      for (const [at, port] of graph.outputs(node).entries())
        shown.set(port, picture.graph.output(copy, at) as PortIndex);
      tx.note(
        copy,
        graph.outputs(node).map((port) => showInfo(model.fact(shapes, port))),
      );
    };
    for (const { name, node } of model.inputs)
      show(node, picture.graph.portNode(tx.addInput(name, tensor)) as NodeIndex);
    for (const node of model.order(graph.nodes())) {
      const op = model.op(node);
      if (
        op.terminal ||
        op === onnx.None ||
        op === initialValue ||
        op === opaqueValue ||
        (op === onnx.Constant && !isOutput(node))
      )
        continue;
      const sources = graph.inputLinks(node).flatMap((port) => shown.get(port) ?? []);
      const box = boxFor(op.name).member({
        inputs: sources.map(() => tensor),
        outputs: op.outputs,
      });
      show(node, tx.add(box, sources, linesOf(model, node).join("\n")));
    }
    for (const { name, node } of model.outputs)
      tx.addOutput(name, shown.get(model.source(node, 0)) as PortIndex);
  });
  return picture;
}

/** Labels for the nodes of `modelPicture`, and short ones for those of a model itself, as in a trace. */
export const onnxSymbols: Symbols = {
  get(_op, data) {
    if (isTensor(data)) return { label: showTensor(data) };
    return { label: typeof data === "string" && data !== "" ? "{op}\n{data}" : "{op}" };
  },
};
