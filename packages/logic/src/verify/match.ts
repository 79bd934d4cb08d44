import { type BitGroup, groupBits, type Program } from "portloom/program";
import { type Side, symbolsOf } from "../aiger/notes.js";
import { listNames, listSome } from "../wording.js";

/** One thing of each circuit, the first circuit's first. */
export type Both<Item> = readonly [a: Item, b: Item];

/** How two lists of equal length were paired. */
export interface Match {
  /** For each item of the first, the position of its partner in the second. */
  readonly partners: readonly number[];
  /** It is "position" if any items were left over after pairing by name. */
  readonly by: "name" | "position";
  readonly assumptions: readonly string[];
}

/** The words for each of two circuits. */
export const ORDINALS: Both<string> = ["first", "second"];

const UNPAIRED = -1;
const quote = JSON.stringify;

/** The word for several of a side's items. */
export function pluralOf(side: Side): string {
  if (side === "input" || side === "output") return `${side}s`;
  return side === "latch" ? "latches" : `${side} properties`;
}

/**
 * Pairs equal names, and then what is left in order. A name that a reader made up counts only if
 * both lists have all the same names. `settled` pairs stay as they are.
 */
export function matchNames(
  side: Side,
  circuits: Both<Program>,
  names: Both<readonly string[]>,
  settled: ReadonlyMap<number, number> = new Map(),
): Match {
  const [ours, theirs] = names;
  const symbols = circuits.map((circuit) => symbolsOf(circuit, side));
  const isOwn = (which: number, name: string): boolean => symbols[which](name) === name;
  const partners = ours.map((_, at) => settled.get(at) ?? UNPAIRED);
  const isTaken = new Uint8Array(theirs.length);
  for (const partner of settled.values()) isTaken[partner] = 1;

  const positions = new Map<string, number>();
  for (let at = theirs.length - 1; at >= 0; at--) positions.set(theirs[at], at);
  const haveSameNames = ours.every((name) => positions.has(name));
  for (const [at, name] of ours.entries()) {
    const partner = positions.get(name);
    if (partners[at] !== UNPAIRED || partner === undefined || isTaken[partner]) continue;
    if (!haveSameNames && !(isOwn(0, name) && isOwn(1, name))) continue;
    partners[at] = partner;
    isTaken[partner] = 1;
  }
  const rest: number[] = [];
  for (let at = 0, free = 0; at < ours.length; at++) {
    if (partners[at] !== UNPAIRED) continue;
    while (isTaken[free]) free++;
    partners[at] = free++;
    rest.push(at);
  }

  const assumptions = rest.length > 0 ? [describeByPosition(side, names, partners, rest)] : [];
  const madeUp = haveSameNames ? ours.filter((name) => !isOwn(0, name) || !isOwn(1, name)) : [];
  if (madeUp.length > 0 && ours.length > 1) {
    assumptions.push(
      `The ${pluralOf(side)} ${listNames(madeUp)} have no names of their own in a file, and are known by position.`,
    );
  }
  return { partners, by: rest.length > 0 ? "position" : "name", assumptions };
}

/** The assumption that the items at `positions` of the first list were paired by position. */
export function describeByPosition(
  side: Side,
  [ours, theirs]: Both<readonly string[]>,
  partners: readonly number[],
  positions: readonly number[],
): string {
  const pairs = listSome(
    positions,
    (at) => `${quote(ours[at])} with ${quote(theirs[partners[at]])}`,
  );
  return positions.length === ours.length
    ? `The ${pluralOf(side)} have other names and were paired by position: ${pairs}.`
    : `The ${pluralOf(side)} were paired by name where they could be, and the rest by position: ${pairs}.`;
}

/**
 * `matchNames` for inputs or outputs. Where both circuits list a bus from its least significant bit
 * up, as Yosys does, its bits pair by significance whatever their indices, as in Verilog.
 */
export function matchPorts(side: "input" | "output", circuits: Both<Program>): Match {
  const [ours, theirs] = circuits.map((circuit) => circuit[`${side}s`].map(({ name }) => name));
  const [ourBuses, theirBuses] = circuits.map((circuit) =>
    groupBits(circuit[`${side}s`], circuit.metadata).filter(({ bus }) => bus),
  );
  const byName = new Map(theirBuses.map((bus) => [bus.name, bus]));
  const settled = new Map<number, number>();
  const renumbered: string[] = [];
  const revalued: string[] = [];
  for (const bus of ourBuses) {
    const other = byName.get(bus.name);
    if (other === undefined || other.bits.length !== bus.bits.length) continue;
    const pairs = bus.bits.map(({ position }, at) => [position, other.bits[at].position]);
    if (bus.bits.length > 1 && rises(bus) && rises(other)) {
      for (const [position, partner] of pairs) settled.set(position, partner);
      if (pairs.some(([at, partner]) => ours[at] !== theirs[partner])) renumbered.push(bus.name);
    } else if ((bus.range?.[1] ?? 0) !== (other.range?.[1] ?? 0)) revalued.push(bus.name);
    if (!bus.signed !== !other.signed && revalued.at(-1) !== bus.name) revalued.push(bus.name);
  }
  const match = matchNames(side, circuits, [ours, theirs], settled);
  const assumptions = [...match.assumptions];
  if (renumbered.length > 0) {
    assumptions.push(
      `Among the ${side}s, the bits of ${listNames(renumbered)} have other indices and were paired by significance.`,
    );
  }
  if (revalued.length > 0) {
    assumptions.push(
      `Among the ${side}s, the range or sign of ${listNames(revalued)} is not the same in both. Bits were compared, and not the numbers they stand for.`,
    );
  }
  return { ...match, assumptions };
}

function rises({ bits }: BitGroup): boolean {
  return bits.every(({ exponent }, at) => at === 0 || exponent === bits[at - 1].exponent + 1);
}
