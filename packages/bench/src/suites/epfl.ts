// Each tool is timed as a whole command: starting, reading and writing, and for ours the check of the result.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measureCircuit, readAiger } from "portloom/logic";
import { PORTLOOM } from "../command.js";
import { corpusPath, readCorpus } from "../corpus.js";
import { abc, COMPRESS2RS, epflNames, RESYN2 } from "../epfl.js";
import { duration, figure, printTable, verdict } from "../table.js";

const PRINT_PEAK = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;
/** Circuits of fewer ANDs than this take less time to optimise than Node takes to start and warm up. */
const SMALL = 2000;

interface Result {
  readonly ands: number;
  readonly depth: number;
  readonly mebibytes?: number;
}

const names = epflNames();
const originals = names.map((name) => measureCircuit(readAiger(readCorpus("epfl", `${name}.aig`))));
/** Set `PORTLOOM_RESULTS` to a folder to keep our results, for `cec` or the proof suite. */
const kept = process.env.PORTLOOM_RESULTS;
const folder = kept ?? mkdtempSync(join(tmpdir(), "portloom-epfl-"));
mkdirSync(folder, { recursive: true });

function ours(effort: string): (name: string) => Result {
  return (name) => {
    const files = [corpusPath("epfl", `${name}.aig`), "-o", join(folder, `${name}.${effort}.aig`)];
    const args = [
      "--import",
      PRINT_PEAK,
      PORTLOOM,
      "optimize",
      ...files,
      "--effort",
      effort,
      "--json",
    ];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
    return {
      ...JSON.parse(stdout).after,
      mebibytes: Number(/peak (\d+)\s*$/.exec(stderr)?.[1]) / 1024,
    };
  };
}

function theirs(script: string): (name: string) => Result {
  return (name) => {
    const printed = abc(
      `read ${corpusPath("epfl", `${name}.aig`)}; strash; ${script}; print_stats; write ${join(folder, "abc.aig")}`,
    );
    const [, ands, depth] = /and =\s*(\d+)\s+lev =\s*(\d+)/.exec(printed) ?? [];
    return { ands: Number(ands), depth: Number(depth) };
  };
}

const tools = [
  { title: "fast", run: ours("fast") },
  { title: "default", run: ours("default"), beside: "ABC resyn2", score: 0.728, time: 1 },
  { title: "ABC resyn2", run: theirs(RESYN2) },
  { title: "max", run: ours("max"), beside: "ABC compress2rs", score: 0.651, time: 2 },
  { title: "ABC compress2rs", run: theirs(COMPRESS2RS) },
].map((tool) => ({ ...tool, results: [] as Result[], times: [] as number[] }));

// Taking turns on each circuit spreads any drift of the machine over all the tools.
for (const name of names) {
  for (const tool of tools) {
    const start = performance.now();
    tool.results.push(tool.run(name));
    tool.times.push(performance.now() - start);
  }
}
if (kept === undefined) rmSync(folder, { recursive: true });

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value);
const geometricMean = (values: readonly number[]): number =>
  Math.exp(sum(values.map(Math.log)) / values.length);

function score(results: readonly Result[], measure: "ands" | "depth"): number {
  return geometricMean(results.map((result, at) => result[measure] / originals[at][measure]));
}

const cell = ({ ands, depth }: Result): string => `${ands} (${depth})`;
printTable(
  ["Circuit", "ANDs (depth)", ...tools.map(({ title }) => title)],
  names.map((name, at) => [
    name,
    cell(originals[at]),
    ...tools.map(({ results }) => cell(results[at])),
  ]),
);
printTable(
  [
    "Optimiser",
    "Size score",
    "Depth score",
    "Total time",
    "Peak memory",
    "Size target",
    "Time over ABC's",
  ],
  tools.map((tool) => {
    // The targets are the released scores, which have three digits.
    const size = Number(score(tool.results, "ands").toFixed(3));
    const peak = Math.max(...tool.results.map(({ mebibytes = 0 }) => mebibytes));
    const peer = tools.find(({ title }) => title === tool.beside);
    const ratio = sum(tool.times) / sum(peer?.times ?? [Number.NaN]);
    return [
      tool.title,
      size.toFixed(3),
      score(tool.results, "depth").toFixed(3),
      duration(sum(tool.times)),
      peak === 0 ? "" : `${figure(peak)} MiB`,
      tool.score === undefined ? "" : verdict(size, { atMost: tool.score }),
      tool.time === undefined ? "" : `${figure(ratio)}, ${verdict(ratio, { atMost: tool.time })}`,
    ];
  }),
);

const ratios = tools[1].times.map((time, at) => time / tools[4].times[at]);
const among = (isSmall: boolean): number[] =>
  ratios.filter((_, at) => originals[at].ands < SMALL === isSmall);
printTable(
  ["Circuits", "Default's time over compress2rs's, geometric mean", "Target"],
  [
    [`under ${figure(SMALL)} ANDs`, figure(geometricMean(among(true))), ""],
    ["the others", figure(geometricMean(among(false))), ""],
    ["all", figure(geometricMean(ratios)), verdict(geometricMean(ratios), { atMost: 1.2 })],
  ],
);
