// AIGER, BLIF and bench name a bus's bits but cannot declare its range or sign. So a reader infers
// the range from the names, and a writer adds a comment wherever that inference would be wrong.
import { groupBits, type Program, splitBitName } from "portloom/program";
import { latchesOf } from "./latches.js";
import { addNote, COMMENTS, WARNINGS } from "./metadata.js";
import { listNames } from "./wording.js";

const KEY_PREFIX = "bus:";
const OPENING = /^\s*portloom\s+bus\s/;
const COMMENT = /^\s*portloom\s+bus\s+(signed\s*)?\[\s*(-?\d+)\s*:\s*(-?\d+)\s*\]\s*(\S.*)$/s;

/** A bus of ports whose indices have no gaps. */
interface Span {
  readonly low: number;
  readonly high: number;
  /** Whether it has several bits, listed from the highest index down. */
  readonly falls: boolean;
}

/** Declares a bus by the indices of its most and its least significant bit. */
export function declareBus(
  circuit: Program,
  name: string,
  [left, right]: readonly [number, number],
  signed = false,
): void {
  circuit.metadata.set(KEY_PREFIX + name, `${signed ? "signed " : ""}[${left}:${right}]`);
}

/**
 * Declares the buses of a circuit that was just read: those that its comments describe, and ports
 * whose indices do not start at 0. With `lowestFirst`, the file's writer lists the least
 * significant bit first, so falling indices show an ascending range.
 */
export function adoptBuses(circuit: Program, lowestFirst = false): void {
  const { metadata } = circuit;
  adoptComments(circuit);
  const doubtful: { name: string; declaration: string }[] = [];
  for (const [name, { low, high, falls }] of spansOf(circuit)) {
    if (metadata.has(KEY_PREFIX + name)) continue;
    const ascends = falls && lowestFirst;
    const range = ascends ? ([low, high] as const) : ([high, low] as const);
    if (ascends || low !== 0) declareBus(circuit, name, range);
    if (falls) doubtful.push({ name, declaration: `[${range.join(":")}] ${name}` });
  }
  if (doubtful.length === 0) return;
  const names = listNames(doubtful.map(({ name }) => name));
  const end = lowestFirst ? "highest index, as Yosys lists it first" : "lowest index";
  const warning = `The file lists the bits of ${names} from the highest index down, and does not say which is the least significant. Taking the ${end}. An opening comment such as "portloom bus ${doubtful[0].declaration}" settles it.`;
  addNote(circuit, WARNINGS, warning);
}

/** The comment lines from which `adoptBuses` gives every bus the meaning that it has now. */
export function busComments(circuit: Program): string[] {
  const declarations = new Map<string, unknown>();
  for (const [key, value] of circuit.metadata) {
    if (key.startsWith(KEY_PREFIX)) declarations.set(key.slice(KEY_PREFIX.length), value);
  }
  for (const [name, { low, high, falls }] of spansOf(circuit)) {
    if (!falls && declarations.get(name) === `[${high}:${low}]`) declarations.delete(name);
    else if (low !== 0 && !declarations.has(name)) {
      declarations.set(name, `[${Math.max(high, 0)}:0]`);
    }
  }
  return [...declarations]
    .map(([name, declaration]) => `portloom bus ${declaration} ${name}`)
    .filter((line) => COMMENT.test(line) && !/\p{Cc}/u.test(line));
}

/** Turns comments into declarations. One that is meant as such and has no effect gets a warning. */
function adoptComments(circuit: Program): void {
  const { metadata } = circuit;
  const comments = (metadata.get(COMMENTS) ?? []) as unknown[];
  const isOurs = (line: unknown): line is string => typeof line === "string" && OPENING.test(line);
  const ours = comments.filter(isOurs);
  if (ours.length === 0) return;
  const others = comments.filter((line) => !isOurs(line));
  if (others.length > 0) metadata.set(COMMENTS, others);
  else metadata.delete(COMMENTS);

  const names = ours.map((line) => {
    const [, signed, left, right, name] = COMMENT.exec(line.trimEnd()) ?? [];
    if (name !== undefined) declareBus(circuit, name, [Number(left), Number(right)], !!signed);
    return name;
  });
  const groups = [circuit.inputs, circuit.outputs, latchesOf(circuit)].flatMap((terminals) =>
    groupBits(terminals, metadata),
  );
  const declared = new Set(groups.filter(({ range }) => range).map(({ name }) => name));
  const idle = ours.filter((_, at) => !declared.has(names[at]));
  if (idle.length === 0) return;
  const warning = `No bus fits the comment ${listNames(idle)}. It takes a range that holds all the bits, and then the name.`;
  addNote(circuit, WARNINGS, warning);
}

/** By name. An input bus and an output bus of one name count only if their indices agree. */
function spansOf(circuit: Program): Map<string, Span> {
  const spans = new Map<string, Span | undefined>();
  for (const ports of [circuit.inputs, circuit.outputs]) {
    const indices = new Map<string, number[]>();
    for (const { name } of ports) {
      const bit = splitBitName(name);
      if (bit === undefined) continue;
      if (indices.get(bit.bus)?.push(bit.index) === undefined) indices.set(bit.bus, [bit.index]);
    }
    for (const { name } of ports) indices.delete(name);
    for (const [name, list] of indices) {
      const low = list.reduce((a, b) => Math.min(a, b));
      const high = list.reduce((a, b) => Math.max(a, b));
      const falls = high > low && list.every((index, at) => index === high - at);
      const other = spans.get(name);
      const agrees = !spans.has(name) || (other?.low === low && other.high === high);
      spans.set(name, agrees && high - low < list.length ? { low, high, falls } : undefined);
    }
  }
  return new Map([...spans].filter((entry): entry is [string, Span] => entry[1] !== undefined));
}
