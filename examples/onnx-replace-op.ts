// Replaces an op that some runtimes lack, checks the result and saves it.
// Usage: npx tsx examples/onnx-replace-op.ts [IN.onnx OUT.onnx]
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { Program, rewrite, rule } from "portloom";
import { compareModels, onnx, onnxModel, readOnnx, writeOnnx } from "portloom/onnx";

const [input, output = `${tmpdir()}/no-hard-swish.onnx`] = process.argv.slice(2);
const x = { type: "float32", shape: ["batch", 8] } as const;
const original = input
  ? readOnnx(readFileSync(input))
  : onnxModel(14, { x }, (wires) => ({ y: onnx.HardSwish(wires.x) }));

const spellOut = rule("spell out hard swish", {
  from: (x) => onnx.HardSwish(x),
  to: (x) => onnx.Mul(x, onnx.HardSigmoid({ alpha: 1 / 6, beta: 0.5 }, x)),
});
const model = new Program(original);
const { applied } = rewrite(model, [spellOut], { deep: true });

const { verdict, reason } = await compareModels(original, model);
assert.equal(verdict, "tested", reason);
writeFileSync(output, writeOnnx(model));
console.log(`Replaced ${applied} node(s), and wrote ${output}`);
