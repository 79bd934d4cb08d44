// With the arguments TERMS and KIND, saturates one sum in this process and prints what that took.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { defineOp, program, rule, types as t } from "portloom";
import { EGraph, readEGraph } from "portloom/egraph";
import { corpusPath, readCorpus } from "../corpus.js";
import { median, time } from "../measure.js";
import { duration, figure, printComparisons, printTable, verdict } from "../table.js";

const RUNS = 7;
/** egg 0.11 is reported to take this share of the yardstick's time for ten terms. */
const EGG = 0.9;

function saturateSum(terms: number, kind: string): { milliseconds: number; nodes: number } {
  const add = defineOp({ name: "add", inputs: [t.number, t.number], outputs: [t.number] });
  const when = kind === "guarded" ? (): boolean => true : undefined;
  const rules = [
    rule("swap", { from: (a, b) => add(a, b), to: (a, b) => add(b, a), when }),
    rule("regroup", {
      from: (a, b, c) => add(a, add(b, c)),
      to: (a, b, c) => add(add(a, b), c),
      when,
    }),
  ];
  const inputs = Object.fromEntries(Array.from({ length: terms }, (_, at) => [`x${at}`, t.number]));
  const sum = program(inputs, (wires) => ({ y: Object.values(wires).reduce((a, b) => add(a, b)) }));
  const start = performance.now();
  const egraph = new EGraph(sum);
  const { stop } = egraph.saturate(rules, { nodes: 1e6 });
  const milliseconds = performance.now() - start;
  assert.deepEqual([stop, egraph.classCount], ["saturated", 2 ** terms - 1]);
  return { milliseconds, nodes: egraph.nodeCount };
}

/** Each run has a new process, so none has had its code optimised by an earlier one. */
function coldly(terms: number, kind: string): ReturnType<typeof saturateSum> {
  return JSON.parse(
    execFileSync(process.execPath, [process.argv[1], `${terms}`, kind], { encoding: "utf8" }),
  );
}

function speedRows(): string[][] {
  const script = `read ${corpusPath("epfl", "sin.aig")}; strash; dc2`;
  const yardstick = (): boolean => spawnSync("berkeley-abc", ["-c", script]).status === 0;
  const hasAbc = yardstick();
  if (!hasAbc) console.error("berkeley-abc is not installed, so there is no yardstick.");
  const cases = [
    [9, "plain"],
    [10, "plain"],
    [11, "plain"],
    [9, "guarded"],
  ] as const;
  return cases.map(([terms, kind]) => {
    const isJudged = terms === 10 && hasAbc;
    const runs = Array.from({ length: terms === 10 ? RUNS : 3 }, () => ({
      ...coldly(terms, kind),
      abc: isJudged ? time(yardstick, 1) : 0,
    }));
    const [ours, abc] = [
      median(runs.map(({ milliseconds }) => milliseconds)),
      median(runs.map((run) => run.abc)),
    ];
    const title = `A sum of ${terms} terms, ${runs[0].nodes.toLocaleString("en-US")} e-nodes${kind === "guarded" ? ", with guards" : ""}`;
    if (!isJudged) return [title, duration(ours), "", "", ""];
    return [
      title,
      duration(ours),
      `ABC: ${duration(abc)}`,
      `${figure(ours / abc)} of its time`,
      verdict(ours / abc, { atMost: EGG }),
    ];
  });
}

async function extractionRow(line: string): Promise<string[]> {
  const [name, ...references] = line.split("\t");
  const egraph = readEGraph(readCorpus("egraphs", `${name}.json`));
  const cells = [name, egraph.nodeCount.toLocaleString("en-US")];
  const verdicts: boolean[] = [];
  for (const [at, exact] of [false, true].entries()) {
    const start = performance.now();
    const { cost, optimal } = await egraph.extract({ exact });
    const seconds = (performance.now() - start) / 1000;
    cells.push(
      `${Number(cost.toFixed(6))}${exact && !optimal ? ", not proved," : ""} in ${duration(1000 * seconds)}`,
      references[at],
    );
    verdicts.push(cost < Number(references[at]) + 1e-6 && seconds <= 30);
  }
  return [...cells, `no worse, within 30 s: ${verdicts.includes(false) ? "**missed**" : "met"}`];
}

const [terms, kind] = process.argv.slice(2);
if (terms !== undefined) console.log(JSON.stringify(saturateSum(Number(terms), kind)));
else {
  printComparisons(speedRows());
  const rows: string[][] = [];
  for (const line of readFileSync(corpusPath("egraphs", "reference.tsv"), "utf8")
    .trim()
    .split("\n")
    .slice(1))
    rows.push(await extractionRow(line));
  printTable(["E-graph", "E-nodes", "Greedy", "Reference", "Exact", "Reference", "Target"], rows);
}
