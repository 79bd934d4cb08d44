import type { Program } from "portloom/program";
import { claimName } from "../latches.js";
import { COMMENTS } from "../metadata.js";
import { PROPERTY_KINDS } from "../properties.js";

/** What a symbol can name. Its line begins with the first letter of one of these. */
export const SIDES = ["input", "latch", "output", ...PROPERTY_KINDS] as const;
export type Side = (typeof SIDES)[number];

/** A line of the comment section: text, or its bytes where a binary file's line is not UTF-8. */
export type Comment = string | number[];

/** What follows the gates in a file. What has no symbol has `undefined`. */
export interface Notes {
  readonly symbols: Record<Side, (string | undefined)[]>;
  readonly comments: readonly Comment[];
}

type Names = Record<Side, readonly string[]>;

/** A name that the reader made up, and the symbol it stands for: `null` if there was none. */
type Alias = [side: Side, name: string, symbol: string | null];

const ALIASES = "aiger.aliases";
/** The metadata key of the sides that have no symbols at all, with their sizes. Their names need no aliases. */
const UNNAMED = "aiger.unnamed";

/** A value for each side. */
export function bySide<Value>(make: (side: Side) => Value): Record<Side, Value> {
  return Object.fromEntries(SIDES.map((side) => [side, make(side)])) as Record<Side, Value>;
}

/**
 * A program needs distinct names and a file does not. Names everything, and returns the metadata,
 * all plain JSON, from which `notesOf` gets the same notes back.
 */
export function adoptNotes({ symbols, comments }: Notes): {
  names: Names;
  metadata: Map<string, unknown>;
} {
  const aliases: Alias[] = [];
  const unnamed: [Side, number][] = [];
  const names = bySide((side) => {
    if (symbols[side].length > 0 && symbols[side].every((symbol) => symbol === undefined)) {
      unnamed.push([side, symbols[side].length]);
      return symbols[side].map((_, position) => `${side[0]}${position}`);
    }
    const taken = new Set(symbols[side].filter((symbol) => symbol !== undefined));
    const unclaimed = new Set(taken);
    return symbols[side].map((symbol, position) => {
      if (symbol !== undefined && unclaimed.delete(symbol)) return symbol;
      const alias = claimName(taken, `${symbol === undefined ? side[0] : `${symbol}_`}${position}`);
      aliases.push([side, alias, symbol ?? null]);
      return alias;
    });
  });
  const metadata = new Map<string, unknown>();
  if (comments.length > 0) metadata.set(COMMENTS, comments);
  if (aliases.length > 0) metadata.set(ALIASES, aliases);
  if (unnamed.length > 0) metadata.set(UNNAMED, unnamed);
  return { names, metadata };
}

/** The symbols and comments to write for a circuit. Metadata of an unexpected shape is ignored. */
export function notesOf(circuit: Program, names: Names): Notes {
  const symbols = bySide((side) => names[side].map(symbolsOf(circuit, side)));
  return { symbols, comments: listed(circuit, COMMENTS).filter(isComment) };
}

/** Gives the symbol behind a name. That is the name itself, unless the reader made it up. */
export function symbolsOf(circuit: Program, side: Side): (name: string) => string | undefined {
  const aliases = listed(circuit, ALIASES).filter(isAlias);
  const originals = new Map(
    aliases.filter((alias) => alias[0] === side).map(([, name, symbol]) => [name, symbol]),
  );
  const unnamed = listed(circuit, UNNAMED).filter(Array.isArray);
  const count = Number(unnamed.find((entry) => entry[0] === side)?.[1] ?? 0);
  const madeUp = new RegExp(`^${side[0]}(0|[1-9]\\d*)$`);
  return (name) => {
    if (madeUp.test(name) && Number(name.slice(1)) < count) return undefined;
    return originals.has(name) ? (originals.get(name) ?? undefined) : name;
  };
}

function listed({ metadata }: Program, key: string): unknown[] {
  return [metadata.get(key)].flat();
}

function isAlias(value: unknown): value is Alias {
  return Array.isArray(value) && (value[2] === null || typeof value[2] === "string");
}

function isComment(value: unknown): value is Comment {
  return typeof value === "string" || (Array.isArray(value) && value.every(Number.isInteger));
}
