import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compareModels, onnxDomain, optimizeModel, readOnnx, writeOnnx } from "portloom/onnx";
import { readProgram, writeProgram } from "portloom/program";
import { describe, expect, test } from "vitest";
import { sorted } from "../packages/onnx/test/messages.js";
import { corpus, corpusFile, onnxPython, scratchFolder } from "./support/environment.js";

/** The operators that are left of each model. */
const LEFT = {
  dort_forward: 87,
  light_resnet50: 203,
  light_shufflenet: 219,
  magika: 84,
  noopt_llama: 124,
  ppocr_cls: 143,
  silero_vad: 138,
};

const bytesOf = (name) => readFileSync(corpusFile("onnx", `${name}.onnx`));

function optimized(name) {
  const model = readOnnx(bytesOf(name));
  optimizeModel(model);
  expect(onnxDomain.measure(model).operators).toBe(LEFT[name]);
  return writeOnnx(model);
}

describe.skipIf(!corpus).each(Object.keys(LEFT))("%s", (name) => {
  test("comes out as it went in, through a saved program too", () => {
    const bytes = bytesOf(name);
    const model = readOnnx(bytes);
    expect(bytes.equals(writeOnnx(model))).toBe(true);
    // A saved program has an order of its own for nodes that could stand in any.
    const again = writeOnnx(readProgram(writeProgram(model), onnxDomain));
    expect(sorted(again).equals(sorted(bytes))).toBe(true);
  });

  test("gets smaller and gives the same outputs", async () => {
    const [before, after] = [bytesOf(name), optimized(name)];
    expect(onnxDomain.measure(readOnnx(after)).operators).toBe(LEFT[name]);
    expect(after.length).toBeLessThan(before.length);
    const { verdict, reason } = await compareModels(readOnnx(before), readOnnx(after), {
      brief: true,
    });
    // It has ops of a vendor's own, which the runtime lacks.
    expect(verdict, reason).toBe(name === "dort_forward" ? "undecided" : "tested");
  });
});

const CHECKER = `
import sys, onnx
for path in sys.argv[1:]:
    model = onnx.load(path)
    if max(entry.version for entry in model.opset_import) <= onnx.defs.onnx_opset_version():
        model.ir_version = min(model.ir_version, onnx.IR_VERSION)
        onnx.checker.check_model(model, full_check=True)
        print(path)
`;

test.skipIf(!corpus || !onnxPython)(
  "ONNX's checker accepts the results in the opsets that it knows",
  () => {
    const folder = scratchFolder();
    const files = Object.keys(LEFT).map((name) => {
      writeFileSync(join(folder, name), optimized(name));
      return name;
    });
    const accepted = execFileSync(onnxPython, ["-c", CHECKER, ...files], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(accepted.trim().split("\n")).toEqual(
      expect.arrayContaining([
        "light_resnet50",
        "light_shufflenet",
        "magika",
        "ppocr_cls",
        "silero_vad",
      ]),
    );
  },
);
