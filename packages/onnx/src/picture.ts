import type { NodeIndex, PortIndex } from "portloom/core";
import type { Symbols } from "portloom/domain";
import { defineOp, many, type Op, Program, showValue, subprogram, types } from "portloom/program";
import { initialValue, onnx, opaqueValue } from "./ops/builders.js";
import { type Attributes, tensor } from "./ops/data.js";
import { infoOf, shapes } from "./shapes/analysis.js";
import { showInfo } from "./shapes/info.js";
import { isTensor, type Tensor } from "./tensors/tensor.js";

/** A box shows no more lines than this below its op. */
const MOST_LINES = 8;

/** Exporters give dimensions long names, whose ends tell them apart. */
const LONG_NAME = /(?<![^\s,[\]])[^\s,[\]]{9,}([^\s,[\]]{6})(?=[,\]])/g;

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

/** The lines of a node's box: its constant inputs and its attributes. */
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
  const lines = [...weights, ...attributes];
  return lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), "..."] : lines;
}

/**
 * A model as a program that is only for drawing. Weights are lines in the nodes that read them, and the note
 * of each node has the types and shapes of its outputs. A subgraph is a subprogram that feeds its node.
 *
 * @example
 * diagramOf(modelPicture(model), { symbols: onnxSymbols, edgeLabel: "{note}" });
 */
export function modelPicture(model: Program): Program {
  return pictureOf(model, () => true);
}

/** An input that is not `isPassed` has no wire from outside, and becomes a box with its name. */
function pictureOf(model: Program, isPassed: (input: number) => boolean): Program {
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
        graph
          .outputs(node)
          .map((port) => showInfo(model.fact(shapes, port)).replace(LONG_NAME, "…$1")),
      );
    };
    for (const [at, { name, node }] of model.inputs.entries()) {
      const box = boxFor("value").member({ inputs: [], outputs: [tensor] });
      show(
        node,
        isPassed(at)
          ? (picture.graph.portNode(tx.addInput(name, tensor)) as NodeIndex)
          : tx.add(box, [], name),
      );
    }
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
      const links = graph.inputLinks(node).map((port) => shown.get(port));
      const captured = links.splice(
        links.length - op.captures.reduce((sum, count) => sum + count, 0),
      );
      const sources = links.filter((port) => port !== undefined);
      for (const [at, body] of op.bodies.entries()) {
        const outer = captured.splice(0, op.captures[at]);
        const inside = pictureOf(
          body,
          (input) => outer[input - body.inputs.length + outer.length] !== undefined,
        );
        const holder = tx.add(
          subprogram(op.name === "If" ? ["then", "else"][at] : "body", inside),
          outer.filter((port) => port !== undefined),
        );
        sources.push(...picture.graph.outputs(holder));
      }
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
