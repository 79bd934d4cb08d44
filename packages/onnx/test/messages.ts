// Files made message by message, with none of portloom's help.
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { AttributeProto_AttributeType as Kind, ModelProtoSchema } from "onnx-buf";

export const [FLOAT, INT64, BOOL] = [1, 7, 9];

export function value(name, shape = [2], elemType = FLOAT) {
  const dim = shape.map((size) => ({
    value:
      typeof size === "string"
        ? { case: "dimParam", value: size }
        : { case: "dimValue", value: BigInt(size) },
  }));
  return { name, type: { value: { case: "tensorType", value: { elemType, shape: { dim } } } } };
}

export const bytesOf = (numbers) => new Uint8Array(Float32Array.from(numbers).buffer);

export function weights(name, numbers, more = { rawData: bytesOf(numbers) }) {
  return { name, dataType: FLOAT, dims: [BigInt(numbers.length)], ...more };
}

/** `node("Add", "a b", "c")`. A dash stands for a name that is left out. */
export function node(opType, inputs, outputs, attribute = [], more = {}) {
  const names = (text) =>
    text
      .split(" ")
      .filter(Boolean)
      .map((name) => (name === "-" ? "" : name));
  return { opType, input: names(inputs), output: names(outputs), attribute, ...more };
}

export const subgraph = (name, g) => ({ name, type: Kind.GRAPH, g: { name, ...g } });

/** A file whose graph has by default an input `x` and an output `y`. */
export function file(graph, more = {}) {
  const model = { irVersion: 8n, opsetImport: [{ domain: "", version: 17n }], ...more };
  return toBinary(
    ModelProtoSchema,
    create(ModelProtoSchema, {
      ...model,
      graph: { name: "g", input: [value("x")], output: [value("y")], ...graph },
    }),
  );
}

export const decode = (bytes) => fromBinary(ModelProtoSchema, bytes);

/** The same file with its nodes and initializers in the order of their names. */
export function sorted(bytes) {
  const model = decode(bytes);
  const graphs = [model.graph];
  for (const { node: nodes, initializer } of graphs) {
    nodes.sort((a, b) => (String(a.output) < String(b.output) ? -1 : 1));
    initializer.sort((a, b) => (a.name < b.name ? -1 : 1));
    graphs.push(...nodes.flatMap(({ attribute }) => attribute.flatMap(({ g }) => g ?? [])));
  }
  return Buffer.from(toBinary(ModelProtoSchema, model));
}

const text = (letters) => new TextEncoder().encode(letters);

/** A little of all that a file can hold, less external data. */
export const everything = file(
  {
    docString: "<b>a graph</b>",
    input: [value("x", ["batch", 2]), value("on", [], BOOL), value("given")],
    initializer: [
      weights("given", [1, 2]),
      weights("listed", [3, 4], { floatData: [3, 4], docString: "in a list" }),
      { name: "words", dataType: 8, dims: [1n], stringData: [text("ü")] },
      { name: "future", dataType: 99, dims: [1n], rawData: Uint8Array.of(1) },
    ],
    sparseInitializer: [
      {
        values: weights("sparse", [5]),
        indices: { dataType: INT64, dims: [1n], int64Data: [1n] },
        dims: [2n],
      },
    ],
    node: [
      node("Constant", "", "most", [{ name: "value_float", type: Kind.FLOAT, f: 6 }]),
      node("Clip", "x - most", "__proto__", [], { name: "clip", docString: "no minimum" }),
      node("Sum", "__proto__ given listed sparse", "sum", [], {
        metadataProps: [{ key: "line", value: "7" }],
      }),
      node(
        "Mystery",
        "sum - words future",
        "a - b",
        [
          { name: "whole", type: Kind.FLOAT, f: 2 },
          { name: "huge", type: Kind.INTS, ints: [2n ** 63n - 1n] },
          { name: "none", type: Kind.STRINGS },
          { name: "binary", type: Kind.STRING, s: Uint8Array.of(255) },
          { name: "tensors", type: Kind.TENSORS, tensors: [weights("", [1])] },
          subgraph("inner", {
            input: [value("i")],
            node: [node("Add", "i sum", "o")],
            output: [value("o")],
          }),
        ],
        { domain: "com.example" },
      ),
      node("Twice", "a", "twice", [], { domain: "local" }),
      node("If", "on", "y", [
        subgraph("else_branch", { node: [node("Identity", "b", "kept")], output: [value("kept")] }),
        subgraph("then_branch", {
          node: [
            node("If", "on", "deep", [
              subgraph("then_branch", { node: [node("Neg", "twice", "r")], output: [value("r")] }),
              subgraph("else_branch", { node: [node("Abs", "x", "r")], output: [value("r")] }),
            ]),
          ],
          output: [value("deep")],
        }),
      ]),
    ],
    valueInfo: [value("sum", ["batch", 2]), value("of nothing")],
  },
  {
    producerName: "a test",
    modelVersion: 3n,
    opsetImport: ["", "com.example", "local"].map((domain) => ({
      domain,
      version: domain ? 1n : 17n,
    })),
    metadataProps: [{ key: "author", value: "nobody" }],
    functions: [
      {
        name: "Twice",
        domain: "local",
        input: ["p"],
        output: ["q"],
        node: [node("Add", "p p", "q")],
      },
    ],
  },
);
