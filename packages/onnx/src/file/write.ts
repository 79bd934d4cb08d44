import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { ModelProtoSchema, OperatorSetIdProtoSchema } from "onnx-buf";
import type { Program } from "portloom/program";
import { modelNoteOf } from "../model.js";
import { externalize } from "./external.js";
import { GraphWriter } from "./write-graph.js";

/** What `writeOnnx` takes. */
export interface WriteOnnxOptions {
  /** Puts the tensors of 1 KiB and more in another file, whose name and content `write` gets. */
  readonly external?: {
    readonly location: string;
    write(location: string, content: Uint8Array): void;
  };
}

/** The first opset of each version of the file format from 4 on, for a model that was built in code. */
const FIRST_OPSETS = [0, 10, 11, 12, 15, 19, 21, 23, 24, 25];

/** A model as the bytes of an `.onnx` file. One that was read and not changed comes out as it went in. */
export function writeOnnx(program: Program, { external }: WriteOnnxOptions = {}): Uint8Array {
  const { opset, proto } = modelNoteOf(program);
  const model = proto
    ? fromBinary(ModelProtoSchema, proto)
    : create(ModelProtoSchema, {
        irVersion: BigInt(4 + FIRST_OPSETS.findLastIndex((first) => first <= opset)),
        opsetImport: [{ domain: "", version: BigInt(opset) }],
        producerName: "portloom",
      });
  const domains = new Set<string>();
  model.graph = new GraphWriter({ irVersion: Number(model.irVersion), domains }, program).write();
  for (const { domain } of model.opsetImport) domains.delete(domain);
  for (const domain of domains)
    model.opsetImport.push(create(OperatorSetIdProtoSchema, { domain, version: 1n }));
  const content = external && externalize(model, external.location);
  if (content?.length) external?.write(external.location, content);
  return toBinary(ModelProtoSchema, model);
}
