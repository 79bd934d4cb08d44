import type { Difference, Finding, Inquiry } from "../prove/finding.js";
import { GateTable, wordOf } from "../prove/gate-table.js";
import { Miter } from "../prove/miter.js";
import type { Both } from "./match.js";
import { Formula, type Unrolling } from "./unrolling.js";

const ROUNDS = 2;
/** How many candidate runs of one length may fail for some start values before longer ones are tried. */
const TRIES_PER_LENGTH = 3;
/** How many sets of start values a new run must tell apart, those all at 0 included. */
const MOST_STARTS = 8;

/**
 * Looks for a run from reset in which two circuits differ, over ever more steps, with unknown
 * resets at 0. The positions in a difference count on from one step to the next. Finding none
 * proves nothing.
 */
export function searchFromReset(
  pair: Unrolling,
  method: "sampled" | "sat",
  inquiry: Inquiry,
): Finding {
  const zeros = new Array<number>(pair.unknowns).fill(0);
  for (let steps = 1; pair.affords(steps) && inquiry.proceed(); steps *= 2) {
    const formula = new Formula(steps * pair.visible.inputs.length);
    const outputs = pair.run(formula, steps, formula.inputs, zeros);
    const found = compare(formula, outputs, method === "sat", inquiry);
    if (found.verdict === "different") return found;
    if (method === "sat" && found.verdict === "undecided") break;
  }
  return { verdict: "undecided", method };
}

/**
 * Looks for a run in which two circuits differ whatever their unknown resets are. Two searches take
 * turns: one for inputs that tell the circuits apart from all the start values met so far, and one
 * for start values from which they agree on those inputs. When the second has none, the run counts.
 */
export function searchFromAnyStart(pair: Unrolling, inquiry: Inquiry): Difference | undefined {
  const starts: (readonly number[])[] = [new Array<number>(pair.unknowns).fill(0)];
  for (let steps = 1; pair.affords(steps) && inquiry.proceed(); steps *= 2) {
    for (let tries = 0; tries < TRIES_PER_LENGTH; tries++) {
      while (starts.length > MOST_STARTS || !pair.affords(steps, starts.length))
        starts.splice(1, 1);
      const runs = new Formula(steps * pair.visible.inputs.length);
      const allDiffer = starts
        .map((start) => runs.differ(pair.run(runs, steps, runs.inputs, start)))
        .reduce((a, b) => runs.and(a, b));
      const inputs = compare(runs, [[allDiffer], [0]], true, inquiry).difference?.inputs;
      if (inputs === undefined) break;

      const anyStart = new Formula(pair.unknowns);
      const differs = anyStart.differ(pair.run(anyStart, steps, inputs, anyStart.inputs));
      const { verdict, difference } = compare(anyStart, [[differs], [1]], true, inquiry);
      if (verdict === "proved") return lastDifference(pair, steps, inputs, starts[0]);
      if (difference === undefined) break;
      starts.push(difference.inputs);
    }
  }
  return undefined;
}

function compare(
  formula: Formula,
  outputs: Both<readonly number[]>,
  useSolver: boolean,
  inquiry: Inquiry,
): Finding {
  const miter = new Miter(formula, outputs, inquiry);
  const sampled = miter.sample([]);
  return useSolver ? miter.prove(ROUNDS) : sampled;
}

/** The last difference in a run, which is the least likely to depend on how the latches started. */
function lastDifference(
  pair: Unrolling,
  steps: number,
  inputs: readonly number[],
  start: readonly number[],
): Difference {
  const formula = new Formula(0);
  const [ours, theirs] = pair.run(formula, steps, inputs, start);
  const gates = new GateTable(0, formula.operands);
  const words = new Int32Array(gates.size);
  gates.simulate(words);
  const output = ours.findLastIndex((own, at) => wordOf(words, own) !== wordOf(words, theirs[at]));
  return { inputs, output, value: wordOf(words, ours[output]) !== 0 };
}
