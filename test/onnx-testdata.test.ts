// The standard's own test models, each with inputs and the outputs that they must give.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { TensorProtoSchema } from "onnx-buf";
import { elementsOf, onnx, optimizeModel, readOnnx, shapes, writeOnnx } from "portloom/onnx";
import { describe, expect, test } from "vitest";
import { decodeTensor } from "../packages/onnx/src/file/tensors.js";
import { requiredInputs } from "../packages/onnx/src/running/samples.js";
import { onnxTestData } from "./support/environment.js";

function* models() {
  for (const group of readdirSync(onnxTestData)) {
    for (const name of readdirSync(join(onnxTestData, group))) {
      const folder = join(onnxTestData, group, name);
      if (existsSync(join(folder, "model.onnx")))
        yield { name, folder, bytes: readFileSync(join(folder, "model.onnx")) };
    }
  }
}

/** The tensors of a model's first data set, unless one is a sequence or an optional. */
function tensorsIn(folder, side, count) {
  try {
    return Array.from({ length: count }, (_, at) => {
      const bytes = readFileSync(join(folder, "test_data_set_0", `${side}_${at}.pb`));
      const value = decodeTensor(
        fromBinary(TensorProtoSchema, bytes),
        (reason) => new Error(reason),
      );
      // These were saved by a NumPy that had no bfloat16.
      return folder.includes("BFLOAT16") && value.type === "uint16"
        ? { ...value, type: "bfloat16" }
        : value;
    });
  } catch {
    return undefined;
  }
}

const sourcesOf = (model) => model.outputs.map(({ node }) => model.source(node, 0));

function contradicts({ type, shape, items }, expected) {
  if (type !== undefined && type !== expected.type) return true;
  if (shape === undefined) return false;
  const differs = (ours, theirs) =>
    ours.length !== theirs.length ||
    ours.some((size, at) => typeof size === "number" && !isClose(size, theirs[at]));
  return (
    differs(shape, expected.shape) || (items !== undefined && differs(items, elementsOf(expected)))
  );
}

const isClose = (a, b) =>
  Object.is(Number(a), Number(b)) || Math.abs(Number(a) - Number(b)) <= 1e-5 * Math.abs(Number(b));

describe.skipIf(!onnxTestData)("the standard's test models", () => {
  test("come out byte for byte as they went in", () => {
    const all = [...models()];
    const changed = all.filter(({ bytes }) => !bytes.equals(writeOnnx(readOnnx(bytes))));
    expect(changed.map(({ name }) => name)).toEqual([]);
    expect(all.length).toBeGreaterThan(1000);
  });

  test("contradict no inferred shape and no folded value", () => {
    const wrong = [];
    const seen = { shaped: 0, folded: 0 };
    for (const { name, folder, bytes } of models()) {
      const model = readOnnx(bytes);
      const names = [...requiredInputs(model).keys()];
      const inputs = tensorsIn(folder, "input", names.length);
      const expected = tensorsIn(folder, "output", model.outputs.length);
      if (!inputs?.every(Boolean) || !expected?.every(Boolean)) continue;
      const checkFacts = (stage) => {
        for (const [at, port] of sourcesOf(model).entries())
          if (contradicts(model.fact(shapes, port), expected[at]))
            wrong.push(`${name}, output ${at}, ${stage}`);
      };
      checkFacts("as declared");
      model.transact((tx) => {
        for (const [at, input] of names.entries())
          tx.redirect(
            model.input(input).port,
            model.graph.output(tx.add(onnx.Constant, [], inputs[at]), 0),
          );
      });
      checkFacts("on constants");
      if (sourcesOf(model).every((port) => model.fact(shapes, port).shape?.every(Number.isInteger)))
        seen.shaped++;
      optimizeModel(model);
      checkFacts("optimised");
      for (const [at, port] of sourcesOf(model).entries()) {
        const value = model.data(model.graph.portNode(port), onnx.Constant);
        if (value === undefined) continue;
        seen.folded++;
        const isSame = Buffer.from(value.bytes ?? []).equals(expected[at].bytes ?? Buffer.of());
        if (
          !isSame &&
          contradicts({ ...value, items: [...elementsOf(value)].map(Number) }, expected[at])
        )
          wrong.push(`${name}, output ${at}, folded`);
      }
    }
    expect(wrong).toEqual([]);
    expect(seen.shaped).toBeGreaterThan(700);
    expect(seen.folded).toBeGreaterThan(170);
  });
});
