import { readFileSync } from "node:fs";
import { simplify } from "onnxsim";
import { onnxDomain, optimizeModel, readOnnx, writeOnnx } from "portloom/onnx";
import { corpusPath, readCorpus } from "../corpus.js";
import { median } from "../measure.js";
import { duration, printTable, verdict } from "../table.js";

const RUNS = 5;
const TARGET = 0.73;

type Optimiser = (bytes: Uint8Array) => Promise<Uint8Array>;

const ours: Optimiser = async (bytes) => {
  const model = readOnnx(bytes);
  optimizeModel(model);
  return writeOnnx(model);
};
const theirs: Optimiser = async (bytes) => (await simplify(bytes)).model;

function operatorsIn(bytes: Uint8Array): number {
  return Number(onnxDomain.measure?.(readOnnx(bytes), {}).operators);
}

const lines = readFileSync(corpusPath("onnx", "reference.tsv"), "utf8").trim().split("\n").slice(1);
const rows: string[][] = [];
const scores = [1, 1, 1];
const totals = [0, 0];
// onnxsim prints each stage of its work.
const { log, error } = console;
console.log = console.error = () => undefined;
for (const [name, , , byRuntime] of lines.map((line) => line.split("\t"))) {
  const bytes = readCorpus("onnx", `${name}.onnx`);
  const results: Uint8Array[] = [];
  const times: number[][] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    for (const [at, optimise] of [ours, theirs].entries()) {
      const start = performance.now();
      results[at] = await optimise(bytes);
      times[at].push(performance.now() - start);
    }
  }
  const before = operatorsIn(bytes);
  const left = [...results.map(operatorsIn), Number(byRuntime)];
  for (const [at, count] of left.entries()) scores[at] *= (count / before) ** (1 / lines.length);
  for (const [at, each] of times.entries()) totals[at] += median(each);
  const growth = results[0].length / bytes.length;
  rows.push([
    name,
    `${before}`,
    ...left.map(String),
    ...times.map((each) => duration(median(each))),
    growth.toFixed(2),
  ]);
}
Object.assign(console, { log, error });
printTable(
  [
    "Model",
    "Operators",
    "portloom",
    "onnxsim",
    "onnxruntime",
    "portloom's time",
    "onnxsim's time",
    "File size",
  ],
  [
    ...rows,
    [
      "Score, and total",
      "",
      ...scores.map((score) => score.toFixed(3)),
      ...totals.map(duration),
      "",
    ],
    [
      "Target",
      "",
      verdict(scores[0], { atMost: TARGET }),
      "",
      "",
      verdict(totals[0] / totals[1], { atMost: 1 }),
      "",
      "",
    ],
  ],
);
