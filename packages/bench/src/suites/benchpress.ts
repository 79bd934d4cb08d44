import { readdirSync } from "node:fs";
import { Program } from "portloom/program";
import { measureQuantum, optimizeQuantum, readQasm, verifyQuantum } from "portloom/quantum";
import { corpusPath, readCorpus } from "../corpus.js";
import { duration, printTable, verdict } from "../table.js";

/** Two-qubit gates left by Qiskit and by tket, from unitaryfoundation/ucc-bench, and the most that ours should leave. */
const PUBLISHED = new Map<string, { peers: number[]; atMost?: number }>([
  ["square_heisenberg_N100", { peers: [540, 540], atMost: 540 }],
  ["qft_N100", { peers: [3570, 4498] }],
]);
const TOLERANCE = 1e-4;

const rows: (string | number)[][] = [];
for (const file of readdirSync(corpusPath("benchpress")).filter((name) => name.endsWith(".qasm"))) {
  const name = file.slice(0, -".qasm".length);
  const original = readQasm(readCorpus("benchpress", file));
  const results = [];
  for (const tolerance of [undefined, TOLERANCE]) {
    const circuit = new Program(original);
    const start = performance.now();
    await optimizeQuantum(circuit, { cost: "two-qubit", basis: ["u3", "cx"], tolerance });
    const time = duration(performance.now() - start);
    const check = verifyQuantum(original, circuit, { tolerance }).verdict;
    results.push({ count: measureQuantum(circuit).twoQubit, time, check });
  }
  const [exact, near] = results;
  const { peers = ["", ""], atMost } = PUBLISHED.get(name) ?? {};
  const target = atMost === undefined ? "" : verdict(exact.count, { atMost });
  rows.push([
    name,
    measureQuantum(original).twoQubit,
    `${exact.count}, ${exact.check}`,
    exact.time,
    `${near.count}, ${near.check}`,
    ...peers,
    target,
  ]);
}
printTable(
  [
    "Circuit",
    "Before",
    "After",
    "Time",
    `Within ${TOLERANCE.toExponential()}`,
    "Qiskit (published)",
    "tket (published)",
    "Target",
  ],
  rows,
);
