// A model may keep the bytes of its tensors in other files. They are taken in when it is read, and put out
// again, all in one file, when it is written.
import { clearField, create } from "@bufbuild/protobuf";
import {
  type AttributeProto,
  type GraphProto,
  TensorProto_DataLocation as Location,
  type ModelProto,
  type NodeProto,
  StringStringEntryProtoSchema,
  type TensorProto,
  TensorProtoSchema,
} from "onnx-buf";
import type { Fault, Path } from "./protobuf.js";
import { plain } from "./tensors.js";

/** Smaller tensors stay in the model, where tools look for shapes and axes. */
const SMALLEST_EXTERNAL = 1024;
const ALIGNMENT = 64;

type Placed = [tensor: TensorProto, path: Path];

function* tensorsOfModel({ graph, functions, trainingInfo }: ModelProto): Generator<Placed> {
  yield* tensorsOfGraph(graph, [["graph", 0]]);
  for (const [at, { node, attributeProto }] of functions.entries()) {
    yield* tensorsOfNodes(node, [["functions", at]]);
    yield* tensorsOfAttributes(attributeProto, [["functions", at]]);
  }
  for (const [at, { initialization, algorithm }] of trainingInfo.entries())
    for (const part of [initialization, algorithm])
      yield* tensorsOfGraph(part, [["training_info", at]]);
}

function* tensorsOfGraph(graph: GraphProto | undefined, path: Path): Generator<Placed> {
  for (const [at, tensor] of graph?.initializer.entries() ?? [])
    yield [tensor, [...path, ["initializer", at]]];
  for (const { values, indices } of graph?.sparseInitializer ?? [])
    for (const tensor of [values, indices]) if (tensor) yield [tensor, path];
  yield* tensorsOfNodes(graph?.node ?? [], path);
}

function* tensorsOfNodes(nodes: readonly NodeProto[], path: Path): Generator<Placed> {
  for (const [at, { attribute }] of nodes.entries())
    if (attribute.length > 0) yield* tensorsOfAttributes(attribute, [...path, ["node", at]]);
}

function* tensorsOfAttributes(
  attributes: readonly AttributeProto[],
  path: Path,
): Generator<Placed> {
  for (const { t, tensors, sparseTensor, sparseTensors, g, graphs } of attributes) {
    const sparse = [sparseTensor, ...sparseTensors].flatMap((parts) => [
      parts?.values,
      parts?.indices,
    ]);
    for (const tensor of [t, ...tensors, ...sparse]) if (tensor) yield [tensor, path];
    for (const graph of [g, ...graphs]) if (graph) yield* tensorsOfGraph(graph, path);
  }
}

/** A tensor whose bytes are in another file. */
export interface Reference {
  readonly location: string;
  /** Gives the tensor its bytes, from the content of that file. */
  resolve(content: Uint8Array | undefined): void;
}

/** The tensors of a model that are in other files. A path that leaves the model's folder is refused. */
export function referencesIn(model: ModelProto, fault: Fault): Reference[] {
  return [...tensorsOfModel(model)].flatMap(([tensor, path]) => {
    if (tensor.dataLocation !== Location.EXTERNAL) return [];
    const entries = new Map(tensor.externalData.map(({ key, value }) => [key, value]));
    const location = entries.get("location") ?? "";
    const fail = (what: string): Error =>
      fault(
        path,
        `The tensor ${JSON.stringify(tensor.name)} is in ${JSON.stringify(location)}, ${what}.`,
      );
    if (/^([\\/]|[a-z]:|$)|(^|[\\/])\.\.([\\/]|$)|\0/i.test(location))
      throw fail("which is not a path inside the model's folder");
    const resolve = (content: Uint8Array | undefined): void => {
      if (content === undefined) throw fail("so give `readBeside` to read that file");
      const offset = Number(entries.get("offset") ?? 0);
      const length = Number(entries.get("length") ?? content.length - offset);
      if (
        ![offset, length].every((count) => Number.isInteger(count) && count >= 0) ||
        offset + length > content.length
      )
        throw fail(`which has ${content.length} bytes, and so not ${length} from ${offset} on`);
      tensor.rawData = plain(content.subarray(offset, offset + length));
      tensor.externalData = [];
      clearField(tensor, TensorProtoSchema.field.dataLocation);
    };
    return { location, resolve };
  });
}

/** Moves a model's larger tensors out to a file of some name, and gives that file's content. */
export function externalize(model: ModelProto, location: string): Uint8Array {
  const parts: [offset: number, bytes: Uint8Array][] = [];
  let size = 0;
  for (const [tensor] of tensorsOfModel(model)) {
    const { rawData } = tensor;
    if (rawData.length < SMALLEST_EXTERNAL) continue;
    const offset = Math.ceil(size / ALIGNMENT) * ALIGNMENT;
    parts.push([offset, rawData]);
    size = offset + rawData.length;
    const entries = Object.entries({ location, offset, length: rawData.length });
    tensor.externalData = entries.map(([key, value]) =>
      create(StringStringEntryProtoSchema, { key, value: String(value) }),
    );
    tensor.dataLocation = Location.EXTERNAL;
    clearField(tensor, TensorProtoSchema.field.rawData);
  }
  const content = new Uint8Array(size);
  for (const [offset, bytes] of parts) content.set(bytes, offset);
  return content;
}
