import fc from "fast-check";
import {
  compareModels,
  elementsOf,
  onnx,
  onnxModel,
  onnxOp,
  onnxTrials,
  runModel,
  shapes,
  tensorOf,
} from "portloom/onnx";
import { rule } from "portloom/rewrite";
import { checkRule } from "portloom/testing";
import { describe, expect, test } from "vitest";

const { Add, Constant, Conv, MatMul, Mul, Neg, Relu, Sigmoid, Sub } = onnx;
const number = (value) => Constant(tensorOf("float32", value));
const modelOf = (body, shape = ["n", 3]) =>
  onnxModel(18, { x: { type: "float32", shape } }, ({ x }) => ({ y: body(x) }));

describe("compareModels", () => {
  test("says what it tried and allowed", async () => {
    expect(
      await compareModels(
        modelOf((x) => Add(x, x)),
        modelOf((x) => Mul(x, number(2))),
      ),
    ).toEqual({
      verdict: "tested",
      method: "onnxruntime",
      vectors: 2,
      assumptions: [
        "Elements could differ by 0.0001 of the largest in their output.",
        "Sizes that may vary were tried only as x [1, 3] and as x [2, 3].",
      ],
    });
  });

  test("names an element that differs by more than the tolerance", async () => {
    const pair = [modelOf(Relu), modelOf((x) => Relu(Mul(x, number(1.001))))];
    expect((await compareModels(...pair)).reason).toMatch(
      /^element \d of y is .* \(seed 0; x \[\d, 3\]\)$/,
    );
    expect((await compareModels(...pair, { tolerance: 0.01 })).verdict).toBe("tested");
  });

  test("finds what shows only at the second size", async () => {
    const summed = modelOf((x) => onnx.ReduceSum({}, x, Constant(tensorOf("int64", [0]))));
    expect((await compareModels(modelOf(onnx.Identity), summed)).reason).toMatch(
      /y is float32\[2, 3\] in the first and float32\[1, 3\]/,
    );
  });

  test("does not take NaN for agreement, nor chance for a difference", async () => {
    const nothing = modelOf((x) => Mul(x, number(Number.NaN)));
    expect(await compareModels(nothing, nothing)).toMatchObject({
      verdict: "undecided",
      reason: expect.stringContaining("all NaN"),
    });
    const noise = (seed) =>
      modelOf((x) => onnxOp("RandomUniformLike")({ seed: { float: seed } }, x));
    expect(await compareModels(noise(1), noise(2))).toMatchObject({
      verdict: "undecided",
      reason: expect.stringContaining("random numbers"),
    });
  });

  test("tells a model that cannot be run from one that broke", async () => {
    const strange = modelOf((x) => onnxOp("Strange", { domain: "com.example" })({}, x));
    expect((await compareModels(strange, modelOf(Relu))).verdict).toBe("undecided");
    expect(await compareModels(modelOf(Relu), strange)).toMatchObject({
      verdict: "different",
      reason: expect.stringContaining("the second model fails"),
    });
  });

  test("refuses models with other ports", async () => {
    const other = onnxModel(18, { x: { type: "float32", shape: [1] } }, ({ x }) => ({
      z: Relu(x),
    }));
    await expect(compareModels(modelOf(Relu), other)).rejects.toThrow('only one has an output "y"');
  });
});

describe("checkRule with onnxTrials", () => {
  const check = (mine) => checkRule(mine, { ...onnxTrials(mine), runs: 25 });

  test.each([
    rule("mish", {
      from: (attributes, x) => onnxOp("Mish")(attributes, x),
      to: (_, x) => Mul(x, onnx.Tanh(onnx.Softplus(x))),
    }),
    rule("sub", { from: (a, b) => Sub(a, b), to: (a, b) => Add(a, Neg(b)) }),
    rule("sign", {
      from: (attributes, x, w) => Conv(attributes, Neg(x), w),
      to: (attributes, x, w) => Conv(attributes, x, Neg(w)),
    }),
  ])("passes $name", async (mine) => {
    const { verdict, message } = await check(mine);
    expect(verdict, message).toBe("tested");
  });

  test.each([
    rule("a wrong value", { from: (x) => onnx.HardSwish(x), to: (x) => Mul(x, Sigmoid(x)) }),
    rule("wrong only when broadcast", { from: (a, b) => Sub(Add(b, a), a), to: (_a, b) => b }),
    rule("a wrong order", { from: (a, b) => MatMul(a, b), to: (a, b) => MatMul(b, a) }),
  ])("refutes $name", async (mine) => {
    const { verdict, message } = await check(mine);
    expect(verdict, message).toBe("different");
  });
});

test("16-bit floats are rounded and read as the runtime does", async () => {
  const values = [
    ...fc.sample(fc.float({ min: -70_000, max: 70_000, noNaN: true }), 500),
    2 ** -25,
    3 * 2 ** -25,
    2049,
    2051,
    65_519,
    65_520,
    -0,
  ];
  const { y } = await runModel(
    modelOf((x) => onnx.Cast({ to: 10 }, x), ["n"]),
    { x: tensorOf("float32", values) },
  );
  expect(tensorOf("float16", values)).toEqual(y);
  const back = onnxModel(18, { x: { type: "float16", shape: ["n"] } }, ({ x }) => ({
    y: onnx.Cast({ to: 1 }, x),
  }));
  expect([...elementsOf(y)]).toEqual([...elementsOf((await runModel(back, { x: y })).y)]);
});

test("names follow a shape through a computation, and sizes without names are not equal", () => {
  const factOf = (body, shape) => {
    const model = modelOf(body, shape);
    return model.fact(shapes, model.source(model.output("y").node, 0));
  };
  const ints = (...values) => Constant(tensorOf("int64", values));
  const flat = (x) =>
    onnx.Reshape(
      {},
      x,
      onnx.Concat({ axis: 0 }, onnx.Gather({}, onnx.Shape({}, x), ints(0)), ints(-1)),
    );
  expect(factOf(flat, ["n", 3, 4])).toEqual({ type: "float32", shape: ["n", 12] });
  expect(factOf((x) => Add(x, onnx.Transpose({}, x)), ["?", "?"]).shape).toEqual([
    undefined,
    undefined,
  ]);
  expect(factOf((x) => onnxOp("Relu", { domain: "com.example" })({}, x))).toEqual({});
});

test("tensorOf and onnxOp refuse what would be wrong in silence", () => {
  expect(() => tensorOf("int8", 128)).toThrow("128 is not of type int8");
  expect(() => tensorOf("int64", 0.5)).toThrow("0.5 is not of type int64");
  expect(() => tensorOf("float32", [1, 2], [3])).toThrow("2 value(s) do not make the shape [3]");
  expect(() => onnxOp("Relu")).toThrow("Use onnx.Relu");
  expect(() => onnxOp("Split")).toThrow("several: true");
});
