// Runs every public operation at two sizes, to find any that grows faster than its input.
// PORTLOOM_GROWTH is a regular expression that selects cases by their names on standard error.
// PORTLOOM_GROWTH_SCALE multiplies the sizes.
import type { Case } from "../growth/case.js";
import { cases } from "../growth/cases/index.js";
import { type Batch, growthOf, TARGET, type Usage, worstOf } from "../growth/growth.js";
import { CutOff, SamplerProcess } from "../growth/sampler-process.js";
import { duration, figure, printTable, verdict } from "../table.js";

const USUAL_SIZE = 400;
const selection = new RegExp(process.env.PORTLOOM_GROWTH ?? "");
const scale = Number(process.env.PORTLOOM_GROWTH_SCALE ?? 1);

interface Row extends Case {
  readonly time: number;
  readonly memory: number;
  readonly text: string;
}

async function rowOf(subject: Case, run: (batch: Batch) => Promise<Usage>): Promise<Row> {
  const small = Math.ceil(scale * (subject.size ?? USUAL_SIZE));
  try {
    const isRough = subject.superlinear !== undefined;
    const { time, memory, size, large } = await growthOf(run, small, isRough);
    const cost = `${duration(large.milliseconds)} and ${figure(large.bytes / 1e6)} MB`;
    const at = `n = ${size.toLocaleString("en-US")}`;
    const text = `time ×${figure(time)}, memory ×${figure(memory)}; ${cost} at ${at}`;
    return { ...subject, time, memory, text };
  } catch (error) {
    if (!(error instanceof CutOff)) throw error;
    return { ...subject, time: Infinity, memory: Infinity, text: error.message };
  }
}

function nameOf({ title, shape }: Case): string {
  return `${title} (${shape})`;
}

function isMiss(row: Row): boolean {
  return row.superlinear === undefined && worstOf(row) > TARGET;
}

function highest(rows: readonly Row[], measure: (row: Row) => number): Row {
  return rows.reduce((a, b) => (measure(b) > measure(a) ? b : a));
}

function summaryOf(group: string, rows: readonly Row[]): (string | number)[] {
  const worst = (["time", "memory"] as const).map((measure) => {
    const row = highest(rows, (row) => row[measure]);
    return `×${figure(row[measure])}, ${nameOf(row)}`;
  });
  const target = verdict(worstOf(highest(rows, worstOf)), { atMost: TARGET });
  return [group, rows.length, ...worst, target];
}

const summary: (string | number)[][] = [];
const misses: string[][] = [];
const excused: string[][] = [];
for (const [group, list] of Object.entries(cases)) {
  const sampler = new SamplerProcess();
  const rows: Row[] = [];
  for (const [index, subject] of list.entries()) {
    const name = `${group} ${nameOf(subject)}`;
    if (!selection.test(name)) continue;
    const row = await rowOf(subject, (batch) => sampler.sample({ group, index, ...batch }));
    console.error(`${name}: ${row.text}${isMiss(row) ? " MISSED" : ""}`);
    if (isMiss(row)) misses.push([name, row.text]);
    rows.push(row);
  }
  sampler.stop();

  const judged = rows.filter(({ superlinear }) => superlinear === undefined);
  if (judged.length > 0) summary.push(summaryOf(group, judged));
  for (const reason of new Set(rows.flatMap(({ superlinear }) => superlinear ?? []))) {
    const row = highest(
      rows.filter(({ superlinear }) => superlinear === reason),
      worstOf,
    );
    excused.push([`${group} ${nameOf(row)}`, row.text, reason]);
  }
}

if (summary.length + excused.length === 0) throw new Error(`No case matches ${selection}.`);
printTable(["Package", "Cases", "Worst for time", "Worst for memory", "Target"], summary);
if (misses.length > 0) printTable(["More than 15 times", "Growth"], misses);
if (excused.length > 0) printTable(["Superlinear for a reason", "Worst growth", "Reason"], excused);
