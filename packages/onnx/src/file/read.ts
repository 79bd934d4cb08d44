import { toBinary } from "@bufbuild/protobuf";
import { type ModelProto, ModelProtoSchema } from "onnx-buf";
import type { ReadRequest } from "portloom/domain";
import type { Program } from "portloom/program";
import { MODEL, type ModelNote } from "../model.js";
import { referencesIn } from "./external.js";
import { decodeModel, type Fault } from "./protobuf.js";
import { GraphReader } from "./read-graph.js";

/** What `readOnnx` takes. */
export interface ReadOnnxOptions {
  /** The content of a file of external data, by its path from the model's folder, which it never leaves. */
  readonly readBeside?: (location: string) => Uint8Array;
}

/** Reads a model. Its weights are views of `bytes`, which must not change afterwards. Throws a `ParseError`. */
export function readOnnx(bytes: Uint8Array, { readBeside }: ReadOnnxOptions = {}): Program {
  const { model, fault } = decodeModel(bytes);
  const references = referencesIn(model, fault);
  const files = new Map<string, Uint8Array | undefined>();
  for (const { location, resolve } of references) {
    if (!files.has(location)) files.set(location, readBeside?.(location));
    resolve(files.get(location));
  }
  return programOf(model, fault, references.length > 0);
}

/** `readOnnx` for the command line, where `readBeside` is asynchronous. */
export async function readOnnxFile(
  bytes: Uint8Array,
  { readBeside }: ReadRequest,
): Promise<Program> {
  const { model, fault } = decodeModel(bytes);
  const references = referencesIn(model, fault);
  const files = new Map<string, Uint8Array>();
  for (const { location, resolve } of references) {
    if (!files.has(location)) files.set(location, await readBeside(location));
    resolve(files.get(location));
  }
  return programOf(model, fault, references.length > 0);
}

function programOf(model: ModelProto, fault: Fault, external: boolean): Program {
  const { graph, irVersion, opsetImport } = model;
  if (graph === undefined)
    throw fault([], "This is not an ONNX model, or it is cut short: it has no graph.");
  if (opsetImport.length === 0 && irVersion >= 3)
    throw fault([["graph", 0]], "The model names no opset. It may be cut short after its graph.");
  const standard = opsetImport.find(({ domain }) => domain === "" || domain === "ai.onnx");
  const { program } = new GraphReader(
    { fault, irVersion: Number(irVersion), graphs: 0 },
    graph,
    [["graph", 0]],
    true,
  );
  model.graph = undefined;
  const note: ModelNote = {
    opset: Number(standard?.version ?? 0),
    proto: toBinary(ModelProtoSchema, model),
    external,
  };
  program.metadata.set(MODEL, note);
  return program;
}
