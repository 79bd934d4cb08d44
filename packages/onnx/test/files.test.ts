import {
  onnx,
  onnxDomain,
  onnxModel,
  onnxOp,
  optimizeModel,
  readOnnx,
  runModel,
  shapes,
  tensorOf,
  writeOnnx,
} from "portloom/onnx";
import {
  ParseError,
  Program,
  readProgram,
  readTrace,
  replay,
  Trace,
  writeProgram,
  writeTrace,
} from "portloom/program";
import { describe, expect, test } from "vitest";
import { failure } from "../../../test/support/failure.js";
import {
  BOOL,
  bytesOf,
  decode,
  everything,
  file,
  INT64,
  node,
  sorted,
  subgraph,
  value,
  weights,
} from "./messages.js";

const typesIn = (graph) => graph.node.map(({ opType }) => opType);

function optimized(bytes, options) {
  const model = readOnnx(bytes);
  optimizeModel(model, options);
  return decode(writeOnnx(model)).graph;
}

describe("a model with a little of everything", () => {
  test("comes out byte for byte, from a copy too", () => {
    expect(writeOnnx(readOnnx(everything))).toEqual(everything);
    expect(sorted(writeOnnx(new Program(readOnnx(everything))))).toEqual(sorted(everything));
  });

  test("survives a saved program", () => {
    const saved = writeProgram(readOnnx(everything));
    expect(sorted(writeOnnx(readProgram(saved, onnxDomain)))).toEqual(sorted(everything));
  });

  test("loses nothing to the rules, none of which applies", () => {
    const model = readOnnx(everything);
    optimizeModel(model);
    expect(sorted(writeOnnx(model))).toEqual(sorted(everything));
  });

  test("keeps fields of a later version of the format", () => {
    const later = Uint8Array.of(...everything, 0xf8, 0x07, 5);
    expect(writeOnnx(readOnnx(later))).toEqual(later);
  });

  test("is refused wherever it is cut before its opsets", () => {
    const whole = file({ node: [node("Relu", "x", "y")] });
    for (let length = 0; length < whole.length; length++) {
      const error = failure(() => readOnnx(whole.subarray(0, length)));
      expect(error).toBeInstanceOf(ParseError);
      expect(error.message).toMatch(/cut short/);
      expect(error.place.byte).toBeLessThanOrEqual(length);
    }
  });
});

describe("a wrong file", () => {
  const nested = (depth) =>
    depth === 0
      ? { node: [node("Neg", "x", "y")], output: [value("y")] }
      : { node: [node("Deep", "", "y", [subgraph("g", nested(depth - 1))])], output: [value("y")] };

  test.each([
    [
      { node: [node("Relu", "x", "a"), node("Relu", "nobody", "y")] },
      /Nothing gives the value "nobody"/,
      "nobody",
    ],
    [{ node: [node("Relu", "x", "y"), node("Tanh", "x", "y")] }, /"y" is defined twice/, "Tanh"],
    [{ node: [node("Relu", "y", "a"), node("Tanh", "a", "y")] }, /depends on itself/, "Tanh"],
    [
      { initializer: [weights("y", [1, 2], { rawData: new Uint8Array(7) })] },
      /has 7 bytes, and float32\[2\] takes 8/,
      "y",
    ],
    [{ initializer: [{ name: "y", dataType: 1, dims: [2n ** 60n] }] }, /has 0 bytes/, "y"],
    [{ node: [node("Many", "x", "y", [{ name: "gs", graphs: [{}] }])] }, /list of graphs/, "Many"],
  ])("is refused at the part that is wrong: %#", (graph, message, near) => {
    const bytes = file(graph);
    const error = failure(() => readOnnx(bytes));
    expect(error.message).toMatch(message);
    expect(
      Buffer.from(bytes).toString("latin1", error.place.byte, error.place.byte + 20),
    ).toContain(near);
  });

  test("of another kind says what it may be", () => {
    const read = (text) => failure(() => readOnnx(Buffer.from(text))).message;
    expect(read("version https://git-lfs.github.com/spec/v1\n")).toMatch(/git lfs pull/);
    expect(read("<!doctype html><html>")).toMatch(/not an ONNX model/);
  });

  test("nests no deeper than the limit", () => {
    // Each level gives a value the name that the one around it will use later, which is allowed.
    expect(writeOnnx(readOnnx(file(nested(30))))).toEqual(file(nested(30)));
    expect(failure(() => readOnnx(file(nested(40))))).toMatchObject({ code: "too-large" });
  });
});

test("nodes that are out of order are put in order", () => {
  const bytes = file({ node: [node("Tanh", "a", "y"), node("Relu", "x", "a")] });
  expect(typesIn(decode(writeOnnx(readOnnx(bytes))).graph)).toEqual(["Relu", "Tanh"]);
});

describe("external data", () => {
  const numbers = Array.from({ length: 300 }, (_, at) => at);
  const placed = (entries) =>
    file({
      input: [value("x", [300])],
      output: [value("y", [300])],
      initializer: [
        weights("w", numbers, {
          dataLocation: 1,
          externalData: Object.entries(entries).map(([key, value]) => ({ key, value })),
        }),
      ],
      node: [node("Add", "x w", "y")],
    });
  const content = Uint8Array.of(9, 9, ...bytesOf(numbers));

  test("is read, at any offset, and written beside the model again", async () => {
    const model = readOnnx(placed({ location: "sub/w.bin", offset: "2" }), {
      readBeside: (name) => (name === "sub/w.bin" ? content : undefined),
    });
    const files = new Map();
    const bytes = writeOnnx(model, {
      external: { location: "out.data", write: (name, data) => files.set(name, data) },
    });
    expect(bytes.length).toBeLessThan(300);
    const again = readOnnx(bytes, { readBeside: (name) => files.get(name) });
    const { y } = await runModel(again, { x: tensorOf("float32", numbers) });
    expect(y).toEqual(
      tensorOf(
        "float32",
        numbers.map((n) => 2 * n),
      ),
    );
  });

  test.each(["../w", "a/../../w", "/w", "C:\\w", "a\\..\\..\\w", "\\\\host\\w", ""])(
    "may not be in %j",
    (location) => {
      const error = failure(() =>
        readOnnx(placed({ location }), { readBeside: () => expect.unreachable() }),
      );
      expect(error.message).toMatch(/not a path inside the model's folder/);
    },
  );

  test("must be there, and long enough", () => {
    expect(() => readOnnx(placed({ location: "w" }))).toThrow(/give `readBeside`/);
    expect(() =>
      readOnnx(placed({ location: "w", offset: "8", length: "1200" }), {
        readBeside: () => content,
      }),
    ).toThrow(/has 1202 bytes, and so not 1200 from 8 on/);
  });
});

describe("an initializer that is also an input", () => {
  const graph = {
    input: [value("x"), value("w")],
    initializer: [weights("w", [1, 2])],
    node: [node("Neg", "w", "n"), node("Add", "x n", "y")],
  };

  test("can be overridden, so nothing is folded", () => {
    const result = optimized(file(graph));
    expect([typesIn(result), result.input.length, result.initializer.length]).toEqual([
      ["Neg", "Add"],
      2,
      1,
    ]);
  });

  test("is a constant where the format required it, and new constants are nodes", () => {
    const result = optimized(file(graph, { irVersion: 3n, opsetImport: [{ version: 9n }] }));
    expect([typesIn(result), result.input.length, result.initializer]).toEqual([
      ["Constant", "Add"],
      1,
      [],
    ]);
  });
});

describe("names", () => {
  test("of inputs and outputs stay when the nodes between them go", () => {
    const result = optimized(
      file({
        node: [node("Identity", "x", "y"), node("Relu", "x", "a"), node("Relu", "x", "b")],
        output: ["y", "a", "b"].map((name) => value(name)),
      }),
    );
    expect(result.output.map(({ name }) => name)).toEqual(["y", "a", "b"]);
    expect(
      result.node.map(({ opType, input, output }) => `${output} = ${opType} ${input}`),
    ).toEqual(["a = Relu x", "y = Identity x", "b = Identity a"]);
  });

  test("from a branch give way to those around it", async () => {
    const branch = (name) =>
      subgraph(name, {
        node: [node("Neg", "x", "t", [], { name: "n" }), node("Exp", "t", "r")],
        output: [value("r")],
      });
    const bytes = file({
      initializer: [{ name: "on", dataType: BOOL, int32Data: [1] }],
      node: [
        node("If", "on", "i", [branch("then_branch"), branch("else_branch")]),
        node("Abs", "i", "t", [], { name: "n" }),
        node("Neg", "t", "y"),
      ],
    });
    const model = readOnnx(bytes);
    optimizeModel(model);
    expect(model.count(onnx.If)).toBe(0);
    expect(await runModel(model, { x: tensorOf("float32", [0, 0]) })).toEqual({
      y: tensorOf("float32", [-1, -1]),
    });
  });
});

test("a loop's body is rewritten with what is known outside, and what it carries stays unknown", async () => {
  const body = subgraph("body", {
    input: [value("turn", [], INT64), value("go", [], BOOL), value("sofar", ["n"])],
    node: [
      node("Mul", "x one", "same"),
      node("Concat", "sofar same", "next", [{ name: "axis", type: 2, i: 0n }]),
      node("Identity", "go", "on"),
    ],
    output: [value("on", [], BOOL), value("next", ["m"])],
  });
  const model = readOnnx(
    file({
      initializer: [weights("one", [1]), { name: "turns", dataType: INT64, int64Data: [2n] }],
      node: [node("Loop", "turns - x", "y", [body])],
      output: [value("y", ["k"])],
    }),
  );
  expect([...optimizeModel(model).byRule.keys()]).toContain("x * 1");
  expect(model.fact(shapes, model.source(model.output("y").node, 0)).shape).toBeUndefined();
  expect(await runModel(model, { x: tensorOf("float32", [1, 2]) })).toEqual({
    y: tensorOf("float32", [1, 2, 1, 2, 1, 2]),
  });
});

test("nodes that may differ from call to call are not shared", () => {
  const twins = (type, more) =>
    optimized(
      file({
        node: [
          node(type, "x", "a", [], more),
          node(type, "x", "b", [], more),
          node("Sub", "a b", "y"),
        ],
      }),
    ).node.length;
  expect([
    twins("Sign"),
    twins("RandomUniformLike"),
    twins("Sign", { domain: "com.example" }),
    twins("NotYetInvented"),
  ]).toEqual([2, 3, 3, 3]);
});

test("folding does not inflate the file", () => {
  const filled = (size) =>
    typesIn(
      optimized(
        file({
          initializer: [{ name: "shape", dataType: INT64, dims: [1n], int64Data: [size] }],
          node: [node("ConstantOfShape", "shape", "y")],
        }),
      ),
    );
  expect([filled(2n), filled(1000n), filled(2n ** 40n)]).toEqual([
    [],
    ["ConstantOfShape"],
    ["ConstantOfShape"],
  ]);
});

test("fixing an input's shape fixes its names everywhere, and folds what follows", () => {
  const bytes = file({
    input: [value("x", ["n", 2]), value("z", ["n"])],
    node: [node("Size", "z", "y")],
    output: [value("y", [], INT64)],
  });
  expect(typesIn(optimized(bytes))).toEqual(["Size"]);
  const result = optimized(bytes, { inputShapes: { x: [5, 2] } });
  expect([typesIn(result), result.input[1]]).toMatchObject([[], value("z", [5])]);
  expect(() => optimized(bytes, { inputShapes: { x: [5, 3] } })).toThrow(
    '"x" is float32[n, 2], so it cannot have the shape [5, 3]',
  );
});

test("weights are views of the file, and stay out of a trace", () => {
  const numbers = new Array(10_000).fill(1);
  const bytes = file({
    initializer: [weights("w", numbers)],
    node: [node("Identity", "w", "a"), node("Add", "x a", "y")],
  });
  const model = readOnnx(bytes);
  const trace = new Trace(model);
  optimizeModel(model);
  expect(model.data(model.nodesOf(onnx.Constant)[0]).bytes.buffer).toBe(bytes.buffer);
  const saved = writeTrace(trace);
  expect(saved.length).toBeLessThan(3000);
  expect(() => writeOnnx(replay(readTrace(saved, onnxDomain)))).toThrow(
    /lacks its elements, as the large ones in a saved trace do/,
  );
});

test("a model from code declares its ports and the domains that it uses", () => {
  const model = onnxModel(18, { x: { type: "float32", shape: ["n", 2] } }, ({ x }) => ({
    y: onnx.LeakyRelu({ alpha: 1 }, x),
    z: onnxOp("Scale", { domain: "com.example" })({ by: { float: 2 }, times: 2 }, x),
  }));
  const { graph, opsetImport, irVersion } = decode(writeOnnx(model));
  expect([irVersion, opsetImport.map(({ domain }) => domain)]).toEqual([8n, ["", "com.example"]]);
  expect(graph.output[0]).toMatchObject(value("y", ["n", 2]));
  expect(graph.node.flatMap(({ attribute }) => attribute.map(({ f, i }) => f || i))).toEqual([
    1,
    2,
    2n,
  ]);
});
