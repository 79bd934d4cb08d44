import type { Program, Verdict } from "portloom/program";
import { gates } from "../gates.js";
import { instructionOf, withoutCondition } from "../instructions.js";
import { notesOn } from "../qasm/source.js";
import { opaqueName } from "../simulate/machine.js";
import type { Names } from "./align.js";
import type { Finding } from "./finding.js";

const MOST_LISTED = 4;

/** A comparison that has been made. */
export interface Outcome {
  readonly circuits: readonly Program[];
  readonly names: Names;
  /** The second circuit's output for each of the first's. */
  readonly pairing: readonly number[];
  readonly finding: Finding;
  readonly verdict: Verdict;
  readonly tolerance: number;
  readonly seed: number;
}

/** What a verdict takes for granted or leaves out, as sentences. */
export function assumptionsOf(outcome: Outcome): string[] {
  const { verdict, finding } = outcome;
  if (verdict === "proved" || verdict === "tested") {
    return [...ofEquality(outcome), ...ofPairing(outcome), ...ofOperations(outcome.circuits)];
  }
  const isUnplaced = verdict === "different" && finding.witness === undefined;
  const starts = "Every start state counts, so they may still agree when all lines start at 0.";
  return [...(isUnplaced ? [starts] : []), ...ofPairing(outcome)];
}

/** A distance in two digits, rounded away from what it bounds. */
export function boundText(bound: number, round: (digits: number) => number = Math.ceil): string {
  if (bound === 0) return "0";
  const exponent = Math.floor(Math.log10(bound)) - 1;
  return distanceText(Number(`${round(bound / 10 ** exponent)}e${exponent}`));
}

/** A distance as `--tolerance` takes it. */
export function distanceText(distance: number): string {
  return distance === 0 || distance >= 0.01 ? String(distance) : distance.toExponential();
}

function ofEquality({ verdict, finding, tolerance, seed }: Outcome): string[] {
  const meaning = `Equal means that no start state changes the probability of any result by more than ${distanceText(tolerance)}, so global phase is ignored.`;
  if (verdict === "proved") {
    const total = `Unequal angles, snapped phases and floating-point error come to at most ${boundText(finding.most)} in all.`;
    return finding.most === 0 ? [meaning] : [meaning, total];
  }
  const samples = `Only start states drawn with the seed ${seed} were tried, and others may differ by more.`;
  const blind =
    "Sampled amplitudes can miss a rotation of less than about 1e-4 that is not a phase.";
  return finding.method === "amplitudes" ? [meaning, samples, blind] : [meaning, samples];
}

function ofPairing({ names: { inputs, outputs }, pairing }: Outcome): string[] {
  const renamed = (names: Names["inputs"]): string[] =>
    names[0].flatMap((name, at) => (name === names[1][at] ? [] : `${name} with ${names[1][at]}`));
  const byPosition = [...new Set([...renamed(inputs), ...renamed(outputs)])];
  const moved = pairing.flatMap((theirs, ours) =>
    theirs === ours ? [] : `${outputs[0][ours]} with ${outputs[1][theirs]}`,
  );
  return [
    ...listing(
      "Lines of registers that the circuits do not share were paired in order",
      byPosition,
    ),
    ...listing(
      "The circuits measure different qubits into the same bits, so where a qubit ends was not compared. These were paired at the end",
      moved,
    ),
  ];
}

function ofOperations(circuits: readonly Program[]): string[] {
  const ops = circuits.flatMap((circuit) => [...circuit.opCounts().keys()]);
  const inner = ops.map(withoutCondition);
  const kinds = new Set(inner.map((op) => instructionOf(op)?.kind));
  const sentences: string[] = [];
  if (kinds.has("measure") || kinds.has("reset")) {
    sentences.push(
      "Measurements and resets are taken as ideal, so phases just before them are ignored, as is a result that is overwritten unread.",
    );
  }
  if (kinds.has("barrier") || inner.includes(gates.id) || inner.includes(gates.u0)) {
    sentences.push("Barriers and idle gates are ignored.");
  }
  const opaque = [...new Set(ops.flatMap((op) => opaqueName(op) ?? []))];
  const claim =
    "An opaque gate is taken to be the same in both circuits, and to act only on its own qubits";
  return [...sentences, ...listing(claim, opaque), ...new Set(circuits.flatMap(notesOn))];
}

/** A sentence that ends in the first few items, or none if there are no items. */
function listing(claim: string, items: readonly string[]): string[] {
  if (items.length === 0) return [];
  const rest = items.length > MOST_LISTED ? `, and ${items.length - MOST_LISTED} more` : "";
  return [`${claim}: ${items.slice(0, MOST_LISTED).join(", ")}${rest}.`];
}
