import type { Op, Verdict } from "portloom/program";
import { instructionOf, measure } from "../instructions.js";
import { opaqueName } from "../simulate/machine.js";
import type { Aligned, Sides } from "./align.js";
import { compareChannels } from "./channel.js";
import { cut } from "./cut.js";
import { type Allowance, type Finding, found, together, verdictOf } from "./finding.js";
import { compareJoin, type Join, joinsOf } from "./gates.js";
import { compareMarginals } from "./marginals.js";
import { withoutSwaps } from "./routing.js";

const TOO_LARGE =
  "the circuits were not found to agree between their measurements, resets and conditions, " +
  "and are too large to compare branch by branch";

/** Tries each way to compare two circuits, until one gives a verdict. */
export function compare(sides: Sides, allowance: Allowance): Finding {
  const { tolerance } = allowance;
  const ops = new Set<Op>();
  for (const { operations, readouts } of sides) {
    for (const list of [operations, readouts]) for (const { op } of list) ops.add(op);
  }
  const opaque = [...ops].map(opaqueName).find((name) => name !== undefined);
  const joins = shortestJoins(sides);
  const isUnitary = joins.length > 0 && [...ops].every((op) => instructionOf(op)?.kind === "gate");
  if (isUnitary) return compareJoin(joins[0], allowance);

  const name = JSON.stringify(opaque);
  const reason = `the gate ${name} is opaque, and the circuits were not found to agree around it`;
  let finding =
    opaque === undefined ? found("channel", { reason: TOO_LARGE }) : found("structure", { reason });
  const attempt = (method: () => Finding | undefined): void => {
    allowance.renew();
    finding = together(finding, method(), tolerance);
  };
  const verdict = (): Verdict => verdictOf(finding, tolerance);
  for (const join of joins)
    if (verdict() === "undecided") attempt(() => compareJoin(join, allowance));
  if (verdict() === "undecided") attempt(() => compareWrittenBits(sides));
  for (const method of opaque === undefined ? [compareChannels, compareMarginals] : []) {
    // These run the circuits, so they can also find an input that shows a known difference.
    const lacksWitness = verdict() === "different" && finding.witness === undefined;
    if (verdict() === "undecided" || lacksWitness) attempt(() => method(sides, allowance));
  }
  return finding;
}

/** The joins of the circuits as they stand, or without their swaps if more cancels then. */
function shortestJoins(sides: Sides): Join[] {
  const joinsFor = (pair: Sides): Join[] => {
    const gates = cut(pair);
    return gates === undefined ? [] : joinsOf(gates);
  };
  const length = (joins: Join[]): number => joins[0]?.steps.length ?? Infinity;
  const plain = joinsFor(sides);
  if (length(plain) === 0) return plain;
  const [a, b] = sides.map(withoutSwaps);
  if (a === sides[0] && b === sides[1]) return plain;
  const unrouted = joinsFor([a, b]);
  return length(unrouted) < length(plain) ? unrouted : plain;
}

/**
 * Looks for a bit that one circuit passes on untouched, and that the other overwrites unread. For
 * one of its two start values they then disagree at least half of the time.
 */
function compareWrittenBits(sides: Sides): Finding | undefined {
  const [ours, theirs] = sides.map(firstUses);
  const [{ qubits, ends }, { ends: theirEnds }] = sides;
  const differs = ends.slice(qubits).some((bit, at) => {
    if (bit !== theirEnds[qubits + at] || ours.has(bit) === theirs.has(bit)) return false;
    return (ours.get(bit) ?? theirs.get(bit)) === measure;
  });
  const reason = "one circuit measures into a bit that the other leaves alone";
  return differs ? found("structure", { least: 0.5, reason }) : undefined;
}

function firstUses({ operations, readouts }: Aligned): Map<number, Op> {
  const uses = new Map<number, Op>();
  for (const { op, lines } of operations.concat(readouts)) {
    for (const line of lines) if (!uses.has(line)) uses.set(line, op);
  }
  return uses;
}
