import assert from "node:assert/strict";
import type { Program, Wire } from "portloom";
import {
  modelPicture,
  onnx,
  onnxModel,
  onnxOp,
  optimizeModel,
  readOnnx,
  type Tensor,
  tensorOf,
  writeOnnx,
} from "portloom/onnx";
import { after, building, type Case, over, type Shapes, times } from "../case.js";

type T = Wire<Tensor>;
const input = { type: "float32", shape: ["batch", 2, 4, 4] } as const;

function weights(seed: number, ...shape: number[]): T {
  const count = shape.reduce((a, b) => a * b);
  return onnx.Constant(
    tensorOf(
      "float32",
      times(count, (at) => seed + at),
      shape,
    ),
  );
}

/** A layer with something for most kinds of rule to do. */
function layer(x: T, index: number): T {
  const shifted = onnx.Add(
    onnx.Conv({}, onnx.Identity(x), weights(index, 2, 2, 1, 1)),
    weights(index, 2, 1, 1),
  );
  return onnx.Relu(onnx.Reshape({}, shifted, onnx.Shape({}, x)));
}

const branching = (x: T, index: number): T =>
  onnx.If(
    onnx.Constant(tensorOf("bool", index % 2)),
    () => onnx.Relu(x),
    () => onnx.Neg(x),
  );

function modelOf(body: (x: T) => T[]): Program {
  return onnxModel(18, { x: input }, ({ x }) =>
    Object.fromEntries(body(x).map((wire, at) => [`y${at}`, wire])),
  );
}

const chainOf = (step: (x: T, index: number) => T) => (n: number) =>
  modelOf((x) => [times(n, (at) => at).reduce<T>((value, at) => step(value, at), x)]);

const models: Shapes<Program> = {
  hub: (n) => modelOf((x) => times(n, (at) => layer(x, at))),
  ports: (n) => modelOf((x) => [onnx.Concat({ axis: 1 }, ...times(n, (at) => layer(x, at)))]),
  chain: chainOf(layer),
  branches: chainOf(branching),
};
const files = after(models, (model) => writeOnnx(model));

const Adam = onnxOp("Adam", { several: true });

/** Nodes of n outputs, whose shapes are asked for one by one. */
const spreading: Shapes<Program> = {
  If: (n) =>
    modelOf((x) => {
      const branch = (): T[] => times(n, () => onnx.Neg(x));
      return onnx.If(onnx.Less(x, x), branch, branch) as T[];
    }),
  "Split and an unknown op": (n) =>
    modelOf((x) => {
      const attributes = { split: times(4 * n, () => 1), $outputs: 4 * n };
      const parts = onnxOp("Split", { several: true })(attributes, x);
      return Adam({ $outputs: parts.length }, ...parts).slice(0, 1);
    }),
};

const cases: Case[] = [
  ...over(spreading, { "modelPicture: n outputs": modelPicture }),
  ...over(
    {
      name: (n) => onnxModel(18, { x: { shape: [`${"n".repeat(10 * n)} m`] } }, ({ x }) => ({ x })),
    },
    { "modelPicture: a long name": modelPicture },
  ),
  ...over(
    {
      ports: (n) =>
        modelOf(() => {
          const parts = times(n, (at) => weights(at, 64));
          return [onnx.Concat({ axis: 0 }, ...parts), ...parts.map((part) => onnx.Neg(part))];
        }),
    },
    { "optimizeModel: n shared constants in one node": (model) => optimizeModel(model) },
  ),
  ...over(
    { branches: chainOf((x, index) => branching(onnx.Neg(onnx.Relu(x)), index)) },
    { "writeOnnx: new names inside and outside": (model) => writeOnnx(model) },
    { size: 100 },
  ),
  ...building("onnxModel", models),
  ...over(files, { readOnnx: (bytes) => readOnnx(bytes) }),
  ...over(
    after(files, (bytes) => readOnnx(bytes)),
    {
      writeOnnx: (model) => writeOnnx(model),
      optimizeModel: (model) => assert.equal(optimizeModel(model).stop, "saturated"),
      modelPicture,
    },
  ),
];

export const onnxCases: Case[] = cases.map((subject) => ({ size: 200, ...subject }));
