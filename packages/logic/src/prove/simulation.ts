import { groupBits, type Program } from "portloom/program";
import { lowestBit } from "../bits.js";
import { LANES, Passes, putPass, takePass } from "../passes.js";
import { everyVector, sampledVectors } from "../vectors.js";
import type { Finding, Inquiry, Partners } from "./finding.js";

/** Which vectors to simulate. */
export interface Trial {
  readonly method: "exhaustive" | "sampled";
  readonly vectors: number;
}

/** Nodes times passes to spend. A count, not a time, so that a verdict is repeatable. */
const WORK = 2 ** 31;
/** Filling or comparing a terminal's word costs as much as this many gates on SIMD. */
const TERMINAL_COST = 16;
const ALWAYS_EXHAUSTIVE = 2 ** 18;
const FEWEST_SAMPLES = 2 ** 14;
const MOST_SAMPLES = 2 ** 20;
/** Random bits to draw, which cost far more than gates. */
const MOST_SAMPLE_BITS = 2 ** 27;

/** Every vector if that takes at most `patience` times the usual work, and otherwise samples. */
export function planTrial(
  a: Program,
  b: Program,
  samples: number | undefined,
  patience = 1,
): Trial {
  const terminals = a.inputs.length + a.outputs.length;
  const affordable = (LANES * WORK) / (1 + a.size + b.size + 2 * TERMINAL_COST * terminals);
  const all = 2 ** a.inputs.length;
  if (all <= Math.max(ALWAYS_EXHAUSTIVE, patience * affordable)) {
    return { method: "exhaustive", vectors: all };
  }
  const most = Math.min(affordable, MOST_SAMPLES, MOST_SAMPLE_BITS / a.inputs.length);
  const wanted = samples ?? Math.max(most, FEWEST_SAMPLES);
  return { method: "sampled", vectors: LANES * Math.ceil(wanted / LANES) };
}

/** Runs two circuits without latches on the same vectors, until their outputs differ. */
export function simulateBoth(
  a: Program,
  b: Program,
  partners: Partners,
  { method, vectors }: Trial,
  { random, proceed, tally }: Inquiry,
): Finding {
  const [first, second] = [new Passes(a), new Passes(b)];
  const fill = method === "exhaustive" ? everyVector : sampledVectors(groupBits(a.inputs), random);
  const passes = Math.ceil(vectors / LANES);
  const atOnce = Math.min(passes, first.atOnce);
  const words = new Int32Array(a.inputs.length);
  const columns = a.inputs.map(() => new Uint32Array(atOnce));
  const paired = columns.slice();
  for (const [input, partner] of partners.inputs.entries()) paired[partner] = columns[input];
  for (let start = 0; start < passes; start += atOnce) {
    if (!proceed()) return { verdict: "undecided", method };
    const count = Math.min(atOnce, passes - start);
    for (let pass = 0; pass < count; pass++) {
      fill(words, start + pass);
      putPass(columns, pass, words);
    }
    const ours = first.many(columns, count);
    const found = firstDifference(ours, second.many(paired, count), partners.outputs, count);
    tally.vectors += Math.min(vectors, LANES * (found === undefined ? count : found.pass + 1));
    if (found === undefined) continue;
    const { output, pass, lane } = found;
    const inputs = takePass(columns, pass).map((word) => (word >>> lane) & 1);
    const value = ((ours[output][pass] >>> lane) & 1) === 1;
    return { verdict: "different", method, difference: { inputs, output, value } };
  }
  return { verdict: method === "exhaustive" ? "proved" : "tested", method };
}

/** The earliest pass in which paired columns differ, and the first output and lane that do. */
function firstDifference(
  ours: readonly Uint32Array[],
  theirs: readonly Uint32Array[],
  partners: readonly number[],
  count: number,
): { output: number; pass: number; lane: number } | undefined {
  let found: ReturnType<typeof firstDifference>;
  for (const [output, column] of ours.entries()) {
    const partner = theirs[partners[output]];
    const end = found?.pass ?? count;
    let pass = 0;
    while (pass < end && column[pass] === partner[pass]) pass++;
    if (pass < end) found = { output, pass, lane: lowestBit(column[pass] ^ partner[pass]) };
  }
  return found;
}
