import { type Domain, defineDomain } from "portloom/domain";
import { type Program, showValue, types } from "portloom/program";
import { OnnxError } from "./errors.js";
import { readOnnxFile } from "./file/read.js";
import { writeOnnx } from "./file/write.js";
import { renamedOutputs } from "./file/write-graph.js";
import { isModel, modelNoteOf, opsetOf } from "./model.js";
import { onnx } from "./ops/builders.js";
import { tensor } from "./ops/data.js";
import { fixedOps, kindOf, resolveOnnxOp } from "./ops/kinds.js";
import { FIRST_OPSET, type InputShapes, optimizeModel } from "./optimize.js";
import { modelPicture, onnxSymbols } from "./picture.js";
import { compareModels } from "./running/compare.js";
import { runModel } from "./running/session.js";
import { shapes } from "./shapes/analysis.js";
import { showInfo } from "./shapes/info.js";
import {
  elementsOf,
  isNumeric,
  isTensor,
  sizeOf,
  type Tensor,
  tensorOf,
} from "./tensors/tensor.js";

/** The nodes other than constants, and the bytes of the constants, as a file would have them. */
function sizeOfGraph(graph: Program, isBody: boolean): { operators: number; weightBytes: number } {
  let [operators, weightBytes] = [renamedOutputs(graph, isBody), 0];
  for (const node of graph.graph.nodes()) {
    const [op, data] = [graph.op(node), graph.data(node)];
    if (isTensor(data)) weightBytes += sizeOf(data.type, data.shape);
    else if (op !== onnx.None && kindOf(op) !== undefined) operators++;
    for (const inner of op.bodies.map((body) => sizeOfGraph(body, true))) {
      operators += inner.operators;
      weightBytes += inner.weightBytes;
    }
  }
  return { operators, weightBytes };
}

function inputShapesOf(given: Readonly<Record<string, unknown>> = {}): InputShapes {
  return Object.fromEntries(
    Object.entries(given).map(([name, text]) => {
      const sizes = String(text)
        .replace(/^\s*\[|\]\s*$/g, "")
        .split(/[,x]/i)
        .map(Number);
      if (sizes.every((size) => Number.isSafeInteger(size) && size > 0)) return [name, sizes];
      throw new OnnxError(
        "invalid-tensor",
        `The shape of ${JSON.stringify(name)} must be sizes such as 1,3,224,224, not ${showValue(text)}.`,
      );
    }),
  );
}

/** The tensor for an input, from a number or nested lists. */
function tensorFor(model: Program, name: string, value: unknown): Tensor {
  const { type } = model.fact(shapes, model.input(name).port);
  const shape: number[] = [];
  let layer = [value];
  while (
    Array.isArray(layer[0]) &&
    layer.every((list) => Array.isArray(list) && list.length === (layer[0] as unknown[]).length)
  ) {
    shape.push(layer[0].length);
    layer = layer.flat();
  }
  if (isNumeric(type) && layer.every((item) => /^(number|bigint|boolean)$/.test(typeof item)))
    return tensorOf(type, layer as number[], shape);
  throw new OnnxError(
    "invalid-tensor",
    `The input ${JSON.stringify(name)} takes a number or even lists of numbers, such as [[1, 2], [3, 4]], not ${showValue(value)}.`,
  );
}

function listsOf(value: Tensor): unknown {
  const number = (item: number | bigint): unknown =>
    value.type === "bool" ? item !== 0 : Number.isSafeInteger(Number(item)) ? Number(item) : item;
  if (!isNumeric(value.type) && value.strings === undefined) return showInfo(value);
  let layer: unknown[] =
    value.strings?.map((text) => new TextDecoder().decode(text)) ??
    Array.from(elementsOf(value), number);
  for (const size of value.shape.slice(1).reverse()) {
    const items = layer;
    layer = Array.from({ length: items.length / (size || 1) }, (_, at) =>
      items.slice(at * size, (at + 1) * size),
    );
  }
  return value.shape.length === 0 ? layer[0] : layer;
}

/** ONNX models on the command line. */
export const onnxDomain: Domain = defineDomain({
  name: "onnx",
  noun: "ONNX models",
  ops: fixedOps,
  types: [tensor],
  resolveOp: resolveOnnxOp,
  owns: isModel,
  analyses: [shapes],
  formats: [
    {
      name: "onnx",
      title: "ONNX",
      extensions: [".onnx"],
      largest: 2 ** 31 - 1,
      read: readOnnxFile,
      write(model, { path, writeBeside }) {
        const location = `${path.split(/[\\/]/).at(-1)}.data`;
        return writeOnnx(
          model,
          modelNoteOf(model).external ? { external: { location, write: writeBeside } } : {},
        );
      },
    },
  ],
  flags: {
    inputShape: {
      commands: ["optimize", "verify"],
      help: "fix the shape of an input, as in x=1,3,224,224",
      sets: {
        noun: "input",
        among: ({ inputs }) => inputs.map(({ name }) => ({ name, type: types.string })),
      },
    },
    tolerance: {
      commands: ["optimize", "verify"],
      help: "how far elements may differ, as a share of the largest in their output",
      value: "share",
      parse(text) {
        if (text.trim() !== "" && Number(text) >= 0) return Number(text);
        throw new Error("Give a number from 0 up, such as 1e-3.");
      },
    },
    unchecked: {
      commands: ["optimize"],
      help: "do not run the result beside the input, which takes long for a large model",
    },
  },
  warnings: (model) =>
    opsetOf(model) < FIRST_OPSET
      ? [
          `The model has opset ${opsetOf(model)}, and the built-in rules need ${FIRST_OPSET} or later.`,
        ]
      : [],
  measure: (model) => ({ opset: opsetOf(model), ...sizeOfGraph(model, false) }),
  optimize: (model, { flags, seconds, signal, onProgress }) =>
    optimizeModel(model, {
      inputShapes: inputShapesOf(flags.inputShape),
      seconds,
      signal,
      onProgress,
    }),
  async compare(a, b, { flags, seed, brief, onProgress }) {
    if (flags.unchecked)
      return { verdict: "undecided", method: "none", reason: "--unchecked was given." };
    return compareModels(a, b, {
      seed,
      brief,
      onProgress,
      tolerance: flags.tolerance,
      inputShapes: inputShapesOf(flags.inputShape),
    });
  },
  async run(model, { inputs }) {
    const feeds = Object.entries(inputs).map(([name, value]) => [
      name,
      tensorFor(model, name, value),
    ]);
    const outputs = Object.entries(await runModel(model, Object.fromEntries(feeds)));
    return { outputs: Object.fromEntries(outputs.map(([name, value]) => [name, listsOf(value)])) };
  },
  symbols: onnxSymbols,
  picture: modelPicture,
});
