import { Random } from "portloom/core";
import { onnxRules, optimizeModel, runModel, shapes, tensorOf } from "portloom/onnx";
import { Program, showProgram } from "portloom/program";
import { checkRule } from "portloom/testing";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../test/support/environment.js";
import { draftModel, judgeDrafts } from "./drafts.js";
import { gelus, steps } from "./steps.js";

const RUNS = Number(process.env.PORTLOOM_FUZZ_RUNS ?? 0);
const OPSETS = [9, 10, 11, 13, 14, 17, 18, 20, 21];
const rules = onnxRules(21);

/** For the names of rules, lists of steps in which they may apply. */
const PLACES = [
  [/^identity/, "identity"],
  [/cast$/, "casts casts"],
  [/^same shape/, "reshape", "flatten", "tile"],
  [/expand$/, "expand"],
  [/^needless transpose/, "transpose"],
  [/^whole slice/, "slice"],
  [/^no padding/, "pad"],
  [/^one operand/, "gathering"],
  [/^x /, "neutral neutral neutral"],
  [/^dropout/, "dropout"],
  [/^fold shape|^constant target/, "reshapeByShape", "slice reshapeByShape"],
  [/^fold constant/, "constant"],
  [/^constant branch/, "branch"],
  [/^share common/, "twins"],
  [/squeeze$/, "unsqueeze squeeze unsqueeze squeeze"],
  [/^reshape twice/, "reshape reshape", "flatten unsqueeze", "squeeze reshape"],
  [/^transpose twice/, "transpose transpose"],
  [/^slice twice/, "slice slice"],
  [/^batch norm/, "conv batchNorm"],
  [/^scale into conv/, "conv scale"],
  [/^bias into conv/, "conv shift"],
  [/^padding into/, "pad conv"],
  [/^matmul/, "matMul shift", "flatten matMul shift"],
  [/into gemm$/, "gemm"],
  [/^hard sigmoid/, "hardSigmoid"],
  [/^gated/, "gatedHardSigmoid"],
  [/^hard swish/, "hardSwish"],
  [/^layer norm/, "layerNorm layerNorm"],
  [/^bias into layer/, "wholeLayerNorm"],
];

function placesOf(name) {
  const gelu = rules
    .filter((rule) => rule.name.startsWith("gelu"))
    .findIndex((rule) => rule.name === name);
  if (gelu >= 0) return [[gelus[gelu]]];
  return PLACES.find(([pattern]) => pattern.test(name))
    .slice(1)
    .map((text) => text.split(" ").map((step) => steps[step]));
}

describe.each(rules.map(({ name }) => name))("%s", (name) => {
  const opsets = OPSETS.filter((opset) => onnxRules(opset).some((rule) => rule.name === name));

  test.each([...new Set([opsets[0], 21])])(
    "applies in opset %i, and onnxruntime agrees",
    async (opset) => {
      const places = placesOf(name);
      const { verdict, message } = await checkRule(
        onnxRules(opset).find((rule) => rule.name === name),
        {
          programs: (random) => draftModel(random, opset, places[random.below(places.length)]),
          judge: judgeDrafts,
          runs: RUNS || (name.startsWith("gelu") ? 4 : 12),
          seed: seeded.seed,
        },
      );
      expect(verdict, message).toBe("tested");
    },
  );
});

test.each(OPSETS)(
  "random models of opset %i have the inferred shape, and survive all the rules",
  async (opset) => {
    const random = new Random(seeded.seed + opset);
    const names = Object.keys(steps);
    for (let run = 0; run < (RUNS || 10); run++) {
      const chosen = Array.from({ length: 5 }, () => names[random.below(names.length)]);
      const model = draftModel(
        random,
        opset,
        chosen.map((step) => steps[step]),
      );
      const { sizes, made } = model.metadata.get("sizes");
      const context = `${chosen} on [${sizes}]\n${showProgram(model)}`;
      const x = tensorOf("float32", new Float32Array(sizes.reduce((a, b) => a * b)), sizes);
      expect((await runModel(model, { x })).y.shape, context).toEqual(made);
      const { shape = made } = model.fact(shapes, model.source(model.output("y").node, 0));
      const sizeOf = (size, axis) =>
        size === undefined ? made[axis] : typeof size === "string" ? sizes[size.at(-1)] : size;
      expect(shape.map(sizeOf), context).toEqual(made);

      const lean = new Program(model);
      expect(optimizeModel(lean).stop, context).toBe("saturated");
      const { verdict, reason } = await judgeDrafts(model, lean);
      expect(verdict, `${reason}\n${context}`).toBe("tested");
    }
  },
);
