import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  bytesOf,
  decode,
  everything,
  file,
  node,
  sorted,
  value,
  weights,
} from "../packages/onnx/test/messages.js";
import { portloom, portloomJson } from "./support/cli.js";
import { root, scratchFolder } from "./support/environment.js";

const folder = scratchFolder();
const at = (name) => join(folder, name);

function saved(name, content) {
  fs.writeFileSync(at(name), content);
  return at(name);
}

const numbers = Array.from({ length: 5000 }, (_, index) => index / 7);
const graph = (w) => ({
  input: [value("x", ["batch", 1])],
  initializer: [w],
  node: [node("Identity", "x", "a"), node("Mul", "a w", "b"), node("HardSwish", "b", "y")],
  output: [value("y", ["batch", 5000])],
});
const model = saved("model.onnx", file(graph(weights("w", numbers))));
const rich = saved("rich.onnx", everything);
const out = at("out.onnx");
const typesIn = (path) => decode(fs.readFileSync(path)).graph.node.map(({ opType }) => opType);

test("stats counts operators and weights", async () => {
  expect(await portloomJson("stats", model)).toMatchObject({
    format: "onnx",
    opset: 17,
    operators: 3,
    weightBytes: 20_000,
  });
});

test("convert keeps a model whole, through a saved program too", async () => {
  await portloomJson("convert", rich, out);
  expect(fs.readFileSync(out).equals(everything)).toBe(true);
  await portloomJson("convert", rich, at("rich.loom.json"));
  await portloomJson("convert", at("rich.loom.json"), out);
  expect(sorted(fs.readFileSync(out))).toEqual(sorted(everything));
});

test("optimize checks its result, or says why it could not", async () => {
  expect((await portloom("optimize", model, "-o", out)).stdout).toMatch(/tested/i);
  expect(typesIn(out)).toEqual(["Mul", "HardSwish"]);
  expect((await portloom("verify", model, out)).stdout).toMatch(/tested[\s\S]*0\.0001/i);
  const { status, stdout, stderr } = await portloom("optimize", rich, "-o", out);
  expect([status, stdout + stderr]).toEqual([0, expect.stringContaining("was not run")]);
});

test("verify never says proved, and finds a difference", async () => {
  expect(
    JSON.parse((await portloom("verify", model, model, "--prove", "--json")).stdout).verdict,
  ).not.toBe("proved");
  const other = saved("other.onnx", file(graph(weights("w", numbers.with(4000, 0)))));
  expect(await portloom("verify", model, other)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("4000 of y"),
  });
});

test("optimize fixes an input's shape", async () => {
  await portloomJson("optimize", model, "-o", out, "--input-shape", "x=4,1");
  expect(decode(fs.readFileSync(out)).graph.input[0]).toMatchObject(value("x", [4, 1]));
  expect((await portloom("optimize", model, "-o", out, "--input-shape", "x=4,2")).stderr).toMatch(
    /cannot have the shape \[4, 2\]/,
  );
});

test("a user's rule has the last word, and a wrong one writes nothing", async () => {
  const rules = (gate) =>
    saved(
      `${gate.length}.mjs`,
      `import { rule } from ${JSON.stringify(join(root, "packages/rewrite/src/index.ts"))};
       import { onnx } from ${JSON.stringify(join(root, "packages/onnx/src/index.ts"))};
       export const rules = [rule("spell out", { from: (x) => onnx.HardSwish(x), to: (x) => onnx.Mul(x, onnx.${gate}) })];`,
    );
  await portloomJson(
    "optimize",
    model,
    "-o",
    out,
    "--ops",
    rules("HardSigmoid({ alpha: 1 / 6 }, x)"),
  );
  expect(typesIn(out)).toEqual(["Mul", "HardSigmoid", "Mul"]);
  const { status } = await portloom(
    "optimize",
    model,
    "-o",
    at("wrong.onnx"),
    "--ops",
    rules("Tanh(x)"),
  );
  expect([status === 0, fs.existsSync(at("wrong.onnx"))]).toEqual([false, false]);
});

test("external data is read from beside the model and written beside the result", async () => {
  const placed = (location) =>
    file(
      graph(
        weights("w", numbers, {
          dataLocation: 1,
          externalData: [{ key: "location", value: location }],
        }),
      ),
    );
  fs.mkdirSync(at("inner"));
  saved("inner/w.bin", bytesOf(numbers));
  await portloomJson(
    "optimize",
    saved("inner/split.onnx", placed("w.bin")),
    "-o",
    at("split.onnx"),
  );
  expect(fs.statSync(at("split.onnx.data")).size).toBe(20_000);
  expect(await portloomJson("verify", model, at("split.onnx"))).toMatchObject({
    verdict: "tested",
  });

  fs.symlinkSync(at("split.onnx.data"), at("inner/link.bin"));
  expect((await portloom("stats", saved("inner/linked.onnx", placed("link.bin")))).stderr).toMatch(
    /link\.bin.*folder/,
  );
  expect((await portloom("stats", saved("inner/lost.onnx", placed("lost.bin")))).stderr).toMatch(
    /lost\.bin/,
  );
});

test("run takes lists", async () => {
  const small = saved("small.onnx", file({ node: [node("Neg", "x", "y")] }));
  expect(await portloomJson("run", small, "--set", "x=[1,2]")).toMatchObject({
    outputs: { y: [-1, -2] },
  });
});

test("a picture has shapes on its wires and weights in its nodes", async () => {
  await portloomJson("draw", model, "-o", at("model.svg"));
  const picture = fs.readFileSync(at("model.svg"), "utf8");
  expect(picture).toContain("float32[batch, 5000]");
  expect(picture).toContain("B = float32[5000]");
  expect(picture).not.toContain("Constant");
});

test("pages and traces hold no weights", async () => {
  await portloomJson("optimize", model, "-o", out, "--trace", at("model.trace.json"));
  expect(fs.statSync(at("model.trace.json")).size).toBeLessThan(4000);
  const sizeOf = async (...args) => {
    await portloomJson("draw", ...args, "-o", at("page.html"));
    return fs.statSync(at("page.html")).size;
  };
  const bare = await sizeOf(saved("bare.onnx", file(graph(weights("w", [1])))));
  expect(await sizeOf(model)).toBeLessThan(bare + 1000);
  expect(await sizeOf(model, "--trace", at("model.trace.json"))).toBeLessThan(bare + 8000);
});

test("a cut file gets its place", async () => {
  const { status, stderr } = await portloom(
    "stats",
    saved("cut.onnx", everything.subarray(0, 300)),
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/cut\.onnx.*byte \d+.*cut short/s)]);
});
