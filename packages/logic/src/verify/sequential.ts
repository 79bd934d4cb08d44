import type { Program } from "portloom/program";
import { type Latch, latchesOf } from "../latches.js";
import type { Finding, Inquiry, Partners } from "../prove/finding.js";
import { listNames } from "../wording.js";
import { Clocking } from "./clocks.js";
import { compareLogic } from "./combinational.js";
import { endNames } from "./counterexample.js";
import { searchFromAnyStart, searchFromReset } from "./from-reset.js";
import { provesEqual } from "./induction.js";
import type { Both, Match } from "./match.js";
import { pairLatches, withLatches } from "./pairing.js";
import { Unrolling } from "./unrolling.js";
import type { VerifyCircuitsOptions } from "./verify.js";

/** A finding, with what it rests on. */
export interface Conclusion extends Finding {
  readonly latches?: Match["by"];
  readonly assumptions?: readonly string[];
  /** What about the latches left it "undecided". */
  readonly reason?: string;
}

const quote = JSON.stringify;

/**
 * Compares circuits of which at least one has latches. They are equal if paired latches start alike, are
 * clocked alike and have equal logic between them, or else if induction shows it. They are different only if
 * a run shows it, since their logic may differ in states that no run reaches.
 */
export function compareSequential(
  circuits: Both<Program>,
  visible: Partners,
  options: VerifyCircuitsOptions,
  inquiry: Inquiry,
): Conclusion {
  const stated = circuits.map(latchesOf);
  const { unknown = "unknown" } = options;
  const started = (list: Latch[]): Latch[] =>
    list.map((latch) => (latch.reset === "unknown" ? { ...latch, reset: unknown } : latch));
  const latches: Both<Latch[]> = [started(stated[0]), started(stated[1])];
  const open = stated.flat().filter(({ reset }) => reset === "unknown");
  const unknowns = listNames([...new Set(open.map(({ name }) => name))]);
  const clocking = new Clocking(circuits, latches, visible.inputs);
  const matches = pairLatches(circuits, latches);
  const conclude = (found: Conclusion, match?: Match, ...ofStarts: string[]): Conclusion => {
    const starts = unknown === "unknown" ? ofStarts : [`was taken to be ${unknown}, as asked`];
    const assumptions = [
      ...(match?.assumptions ?? []),
      ...clocking.assumptions,
      ...(open.length > 0 ? starts : []).map((how) => `The unknown start of ${unknowns} ${how}.`),
    ];
    return { ...found, latches: (match ?? matches.at(0))?.by, assumptions };
  };

  const obstacles: string[] = [];
  let areClockedAlike = false;
  for (const match of matches) {
    const ofClocks = clocking.mismatch(match.partners);
    const ofResets = resetMismatch(latches, match);
    areClockedAlike ||= ofClocks === undefined;
    if (ofResets !== undefined) {
      obstacles.push(ofClocks ?? ofResets);
      continue;
    }
    const partners = withLatches(circuits[0], visible, match);
    const effort = { ...options, prove: options.prove && ofClocks === undefined };
    const found = compareLogic(circuits, partners, effort, inquiry);
    if (found.difference !== undefined) {
      obstacles.push(ofClocks ?? logicMismatch(circuits[0], latches[0], found.difference.output));
    } else if (ofClocks === undefined) {
      return conclude(found, match, "was taken to be the same in both circuits");
    } else {
      const reason = `${ofClocks}. The logic between them was not seen to differ`;
      return conclude({ verdict: "undecided", method: found.method, reason }, match);
    }
  }

  const [ours, theirs] = latches.map(({ length }) => length);
  const [obstacle = `the latches do not pair up: the first has ${ours} and the second ${theirs}`] =
    obstacles;
  const undecided = (method: Finding["method"], reason: string): Conclusion =>
    conclude({ verdict: "undecided", method, reason }, matches.at(0));
  const irregularity = areClockedAlike ? undefined : clocking.irregularity;
  if (irregularity !== undefined) return undecided("sampled", `${obstacle}; ${irregularity}`);

  const pair = new Unrolling(circuits, latches, visible);
  let found = searchFromReset(pair, "sampled", inquiry);
  if (found.verdict !== "different" && options.prove) {
    if (clocking.hasOneClock && provesEqual(pair.product(), inquiry))
      return conclude(
        { verdict: "proved", method: "induction" },
        undefined,
        "was taken to be the same for latches of one name, and otherwise free",
      );
    if (clocking.hasOneClock && pair.unknowns > 0 && provesEqual(pair.product(0), inquiry))
      return undecided(
        "induction",
        `${obstacle}. The circuits are equal if the unknown start of ${unknowns} is 0, which the option "unknown" can say`,
      );
    found = searchFromReset(pair, "sat", inquiry);
  }
  if (found.verdict !== "different") {
    const from = pair.unknowns > 0 ? "reset, with unknown starts at 0," : "reset";
    return undecided(found.method, `${obstacle}, but no run from ${from} was seen to differ`);
  }
  if (pair.unknowns === 0) return conclude(found);
  const difference = searchFromAnyStart(pair, inquiry);
  if (difference === undefined) {
    return undecided(
      "sat",
      `${obstacle}. A run differs if the unknown start of ${unknowns} is 0, but none was found that differs from every start`,
    );
  }
  return conclude(
    { verdict: "different", method: "sat", difference },
    undefined,
    "is 0 in the counterexample. No other start makes the circuits agree",
  );
}

function resetMismatch([ours, theirs]: Both<Latch[]>, { partners }: Match): string | undefined {
  const unlike = [...ours.keys()].filter((at) => ours[at].reset !== theirs[partners[at]].reset);
  if (unlike.length === 0) return undefined;
  const start = ({ name, reset }: Latch): string =>
    `${quote(name)} starts at ${reset === "unknown" ? "an unknown value" : reset}`;
  const [a, b] = [ours[unlike[0]], theirs[partners[unlike[0]]]];
  const others = unlike.length > 1 ? ` (and ${unlike.length - 1} more differ)` : "";
  return `the latches have other resets: ${start(a)} in the first, ${start(b)} in the second${others}`;
}

/** Says where the logic differs. `end` is a position among the outputs, then latches, then properties. */
function logicMismatch(circuit: Program, latches: readonly Latch[], end: number): string {
  const names = endNames(circuit).map((name) => quote(name));
  const nexts = latches.map(({ name }) => `the next value of ${quote(name)}`);
  const named = circuit.outputs.length;
  const place = names.slice(0, named).concat(nexts, names.slice(named))[end];
  return `the latches have other logic between them, at ${place}`;
}
