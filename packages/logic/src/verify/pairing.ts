import type { Program } from "portloom/program";
import type { Side } from "../aiger/notes.js";
import { LogicError } from "../errors.js";
import { type Latch, latchesOf } from "../latches.js";
import { PROPERTY_KINDS, type Property, propertiesOf } from "../properties.js";
import type { Partners } from "../prove/finding.js";
import { listNames } from "../wording.js";
import {
  type Both,
  describeByPosition,
  type Match,
  matchNames,
  matchPorts,
  ORDINALS,
  pluralOf,
} from "./match.js";

type By = "name" | "position";

/**
 * How the terminals of one circuit were matched with those of another. Equal names pair first, and
 * a kind is marked "position" if any were left to pair in order.
 */
export interface Pairing {
  readonly inputs: By;
  readonly outputs: By;
  /** Present if both circuits have latches, and equally many. */
  readonly latches?: By;
}

/** What can be seen of two circuits from outside, paired. */
export interface Interface {
  readonly pairing: Pairing;
  /** The named inputs; the named outputs and then the properties. */
  readonly visible: Partners;
  readonly assumptions: readonly string[];
}

/** Pairs inputs, outputs and properties. Throws if the circuits have unequal numbers of a kind. */
export function pairInterface(circuits: Both<Program>): Interface {
  const [a, b] = circuits;
  requireEqual("inputs", a.inputs.length, b.inputs.length, () => explainInputs(circuits));
  requireEqual("outputs", a.outputs.length, b.outputs.length, () => explainOutputs(circuits));
  const [inputs, outputs] = [matchPorts("input", circuits), matchPorts("output", circuits)];
  const properties = pairProperties(circuits);
  return {
    pairing: { inputs: inputs.by, outputs: outputs.by },
    visible: {
      inputs: inputs.partners,
      outputs: outputs.partners.concat(after(a.outputs.length, properties.partners)),
    },
    assumptions: [...inputs.assumptions, ...outputs.assumptions, ...properties.assumptions],
  };
}

/**
 * The pairings of latches that are worth trying, the likeliest first. Any pairing under which the
 * logic agrees is a proof, so where tools have made up names, plain order gets a try as well.
 */
export function pairLatches(circuits: Both<Program>, latches: Both<readonly Latch[]>): Match[] {
  const [ours, theirs] = latches.map((list) => list.map(({ name }) => name));
  if (ours.length !== theirs.length) return [];
  const named = matchNames("latch", circuits, [ours, theirs]);
  const order = [...ours.keys()];
  if (named.by === "name" || order.every((at) => named.partners[at] === at)) return [named];
  const assumptions = [describeByPosition("latch", [ours, theirs], order, order)];
  return [named, { partners: order, by: "position", assumptions }];
}

/** `visible` with the latches among the inputs and the outputs, in `lower`'s order. */
export function withLatches(circuit: Program, visible: Partners, { partners }: Match): Partners {
  const named = circuit.outputs.length;
  return {
    inputs: visible.inputs.concat(after(circuit.inputs.length, partners)),
    outputs: visible.outputs
      .slice(0, named)
      .concat(after(named, partners), after(partners.length, visible.outputs.slice(named))),
  };
}

function after(count: number, partners: readonly number[]): number[] {
  return partners.map((at) => count + at);
}

/** A property's partner is of its own kind, and the signals of a justice property stay together. */
function pairProperties(circuits: Both<Program>): Omit<Match, "by"> {
  const [allOurs, allTheirs] = circuits.map(propertiesOf);
  const partners: number[] = [];
  const assumptions: string[] = [];
  for (const kind of PROPERTY_KINDS) {
    const [ours, theirs] = [groupsOf(allOurs, kind), groupsOf(allTheirs, kind)];
    requireEqual(pluralOf(kind), ours.length, theirs.length);
    const [ourNames, theirNames] = [ours, theirs].map((list) => list.map(({ name }) => name));
    const match = matchNames(kind, circuits, [ourNames, theirNames]);
    assumptions.push(...match.assumptions);
    for (const [at, { name, signals }] of ours.entries()) {
      const others = theirs[match.partners[at]].signals;
      const what = `signals in the ${kind} property ${JSON.stringify(name)}`;
      requireEqual(what, signals.length, others.length);
      for (const [index, signal] of signals.entries()) partners[signal] = others[index];
    }
  }
  return { partners, assumptions };
}

/** The properties of one kind, each with the positions of its signals among all properties. */
function groupsOf(all: readonly Property[], kind: Side): { name: string; signals: number[] }[] {
  const groups = new Map<string | number, { name: string; signals: number[] }>();
  for (const [at, { name, kind: its }] of all.entries()) {
    if (its !== kind) continue;
    const key = kind === "justice" ? name : at;
    if (groups.get(key)?.signals.push(at) === undefined) groups.set(key, { name, signals: [at] });
  }
  return [...groups.values()];
}

function requireEqual(
  what: string,
  ours: number,
  theirs: number,
  explain = (): string => "",
): void {
  if (ours === theirs) return;
  const counts = `the first has ${ours} ${what} and the second has ${theirs}`;
  const message = `The circuits cannot be compared: ${counts}.${explain()}`;
  throw new LogicError("interface-mismatch", message);
}

function explainInputs(circuits: Both<Program>): string {
  const { more, extra } = surplus(circuits, "inputs");
  const clocks = new Set(latchesOf(circuits[more]).map(({ clock }) => clock));
  const cause = extra.every((name) => clocks.has(name))
    ? `, which clocks its latches. If the ${ORDINALS[1 - more]} leaves its clock implicit, add an unused input of that name to it`
    : "";
  return ` Only the ${ORDINALS[more]} has ${listNames(extra)}${cause}.`;
}

function explainOutputs(circuits: Both<Program>): string {
  const { more, extra } = surplus(circuits, "outputs");
  const [rich, poor] = [circuits[more], circuits[1 - more]];
  const gained = propertiesOf(poor).length - propertiesOf(rich).length;
  if (gained !== rich.outputs.length - poor.outputs.length) {
    return ` Only the ${ORDINALS[more]} has ${listNames(extra)}.`;
  }
  const names = listNames(propertiesOf(poor).map(({ name }) => name));
  return ` In the ${ORDINALS[1 - more]}, the outputs seem to have become properties (${names}). ABC writes AIGER so when a latch does not start at 0; its BLIF keeps the outputs.`;
}

/** Which circuit has more ports on a side, and the names that only it has. */
function surplus(
  circuits: Both<Program>,
  side: "inputs" | "outputs",
): { more: number; extra: string[] } {
  const more = Number(circuits[0][side].length < circuits[1][side].length);
  const shared = new Set(circuits[1 - more][side].map(({ name }) => name));
  const extra = circuits[more][side].map(({ name }) => name).filter((name) => !shared.has(name));
  return { more, extra };
}
