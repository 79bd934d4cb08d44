// What a program keeps of its file beside its nodes. The parts that rules have no use for stay as the bytes
// of their messages, less whatever is large, and the writer fills those in again.
import { checkOption, type NodeIndex } from "portloom/core";
import { type Program, program, type Wire } from "portloom/program";
import { OnnxError } from "./errors.js";
import { tensor } from "./ops/data.js";
import { shapes } from "./shapes/analysis.js";
import { declared, type TensorInfo } from "./shapes/info.js";
import type { Tensor } from "./tensors/tensor.js";

export const MODEL = "onnx model";
export const GRAPH = "onnx graph";

/** Under `MODEL` in a model's metadata. */
export interface ModelNote {
  /** The version of the standard's ops, or 0 if it uses none. */
  readonly opset: number;
  /** The model without its graph. One that was built in code has none. */
  readonly proto?: Uint8Array;
  /** Whether it had tensors in other files. */
  readonly external?: boolean;
}

/** Under `GRAPH` in the metadata of a model and of each body. */
export interface GraphNote {
  /** The graph without its nodes and initializers. */
  readonly proto: Uint8Array;
  /** Tells the graphs of one model apart. */
  readonly serial: number;
  /** The names in its `value_info` that are not values of the graph. The writer keeps those entries. */
  readonly strays: readonly string[];
}

/** The note of a node that came from a file. */
export interface NodeNote {
  readonly kind: "node" | "initializer";
  readonly proto: Uint8Array;
  /** The `serial` of the graph that it was in. */
  readonly graph: number;
  /** Whether its tensor had its elements in a list. */
  readonly asList?: boolean;
}

export function noteOf(subject: Program, node: NodeIndex): NodeNote | undefined {
  const note = subject.note(node) as NodeNote | undefined;
  return note?.proto instanceof Uint8Array ? note : undefined;
}

/** Whether a program is an ONNX model. */
export function isModel(subject: Program): boolean {
  return subject.metadata.has(MODEL);
}

export function modelNoteOf(subject: Program): ModelNote {
  if (isModel(subject)) return subject.metadata.get(MODEL) as ModelNote;
  throw new OnnxError(
    "unwritable",
    "This program is not an ONNX model. Make one with readOnnx or onnxModel.",
  );
}

/** The version of the standard's ops that a model uses. No rule changes it. */
export function opsetOf(model: Program): number {
  return modelNoteOf(model).opset;
}

/**
 * Builds a model, as `program` builds any other. A dimension is a number, or a name if it may vary.
 *
 * @example
 * onnxModel(18, { x: { type: "float32", shape: ["batch", 3] } }, ({ x }) => ({ y: onnx.Relu(x) }));
 */
export function onnxModel<Name extends string>(
  opset: number,
  inputs: Readonly<Record<Name, Pick<TensorInfo, "type" | "shape">>>,
  body: (inputs: Record<Name, Wire<Tensor>>) => Record<string, Wire>,
): Program {
  checkOption("opset", opset, { least: 1, whole: true });
  const names = Object.keys(inputs) as Name[];
  const model = program(Object.fromEntries(names.map((name) => [name, tensor])), (wires, tx) => {
    for (const name of names) tx.assume(wires[name], shapes, declared(name, inputs[name]));
    return body(wires as Record<Name, Wire<Tensor>>);
  });
  model.metadata.set(MODEL, { opset } satisfies ModelNote);
  return model as Program;
}
