// With arguments KIND ROWS, streams that many rows and prints the peak memory in kilobytes.
import { execFileSync } from "node:child_process";
import { PGraph } from "p-graph";
import { Random } from "portloom/core";
import { evaluateAsync, stream } from "portloom/dataflow";
import { defineOp, Program, program, types as t } from "portloom/program";
import { median } from "../measure.js";
import { figure, printComparisons, speedRow, verdict } from "../table.js";

const NODES = 10_000;
const RUNS = 21;
const WIDTH = 100;
const ports = { inputs: [t.number, t.number], outputs: [t.number] } as const;
const mean = (a: number, b: number): number => (a + b) / 2 + 1;
const meanNow = defineOp({ name: "meanNow", ...ports, run: mean });
const meanLater = defineOp({ name: "meanLater", ...ports, run: async (a, b) => mean(a, b) });

async function overheadRows(): Promise<string[][]> {
  // Layers of nodes, each reading two of the layer before. The first WIDTH values are the input.
  const random = new Random(1);
  const sources = Array.from({ length: NODES }, (_, node) => [
    node,
    node - (node % WIDTH) + random.below(WIDTH),
  ]);
  const layers = program({ x: t.number }, ({ x }) => {
    const wires = Array.from({ length: WIDTH }, () => x);
    for (const [a, b] of sources) wires.push(meanLater(wires[a], wires[b]));
    return Object.fromEntries(wires.slice(-WIDTH).map((wire, index) => [`y${index}`, wire]));
  });
  const values = new Array<number>(WIDTH + NODES).fill(1);
  const tasks = new Map(
    sources.map(([a, b], node) => {
      const run = async (): Promise<void> => {
        values[WIDTH + node] = mean(values[a], values[b]);
      };
      return [`${WIDTH + node}`, { run }];
    }),
  );
  const links = sources.flatMap((pair, node) =>
    pair.filter((at) => at >= WIDTH).map((at): [string, string] => [`${at}`, `${WIDTH + node}`]),
  );
  const peer = new PGraph(tasks, links);
  await peer.run();
  if ((await evaluateAsync(layers, { x: 1 })).y0 !== values[NODES]) {
    throw new Error("portloom and p-graph disagree.");
  }

  const rows: string[][] = [];
  for (const concurrency of [undefined, 8]) {
    rows.push(
      await race(
        `A node of 10,000 async ops, concurrency ${concurrency ?? "unlimited"}`,
        () => evaluateAsync(layers, { x: 1 }, { concurrency }),
        () => peer.run({ concurrency }),
      ),
    );
  }
  const copies = Array.from({ length: RUNS }, () => new Program(layers));
  const firstRun = await race(
    "The same on a program's first run, with the set-up",
    () => evaluateAsync(copies.pop() as typeof layers, { x: 1 }),
    () => new PGraph(tasks, links).run(),
  );
  return [...rows, firstRun];
}

/**
 * The two take turns, so that a change in the machine's load meets both. No collection is forced
 * between runs, since that makes V8 discard optimised code.
 */
async function race(
  measure: string,
  ours: () => Promise<unknown>,
  theirs: () => Promise<unknown>,
): Promise<string[]> {
  const samples: number[][] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    for (const [side, work] of [ours, theirs].entries()) {
      const start = performance.now();
      await work();
      samples[side].push((performance.now() - start) / NODES);
    }
  }
  return speedRow(measure, median(samples[0]), "p-graph", median(samples[1]), { atLeast: 1 });
}

async function streamRows(kind: string, count: number): Promise<void> {
  const op = kind === "async" ? meanLater : meanNow;
  const pipeline = program({ x: t.number }, ({ x }) => ({ y: op(op(x, x), x) }));
  function* rows(): Generator<{ x: number }> {
    for (let x = 0; x < count; x++) yield { x };
  }
  let seen = 0;
  for await (const { y } of stream(pipeline, rows())) if (y === seen + 1.5) seen++;
  if (seen !== count) throw new Error("The stream lost a row.");
}

function memoryRow(kind: string, count: number): string[] {
  const [small, large] = [count, 10 * count].map((rows) => {
    const command = [process.argv[1], kind, `${rows}`];
    return Number(execFileSync(process.execPath, command, { encoding: "utf8" })) / 1024;
  });
  return [
    `Peak memory, streaming ${figure(10 * count)} rows through ${kind} ops`,
    `${figure(large)} MB`,
    `${figure(count)} rows: ${figure(small)} MB`,
    `${figure(large / small)} times the memory`,
    verdict(large / small, { atMost: 1.1 }),
  ];
}

const [kind, count] = process.argv.slice(2);
if (kind === undefined) {
  // A child's peak starts from its parent's size, so these go first, while this process is small.
  // The smaller counts are enough for V8's young generation to reach its full size.
  const memory = [memoryRow("synchronous", 1_000_000), memoryRow("async", 2_000_000)];
  printComparisons([...(await overheadRows()), ...memory]);
} else {
  await streamRows(kind, Number(count));
  console.log(process.resourceUsage().maxRSS);
}
