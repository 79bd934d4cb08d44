// NAME=VALUE, as `--set` takes it.
import {
  groupBits,
  type Program,
  splitBitName,
  type Type,
  types,
  type Values,
} from "portloom/program";
import { doubtAbout, type Field, fieldOf, parseValue, readingOf } from "portloom/tables";
import { CommandError } from "./failure.js";
import type { Warn } from "./streams.js";

/** Something that can be set. One without a type is a bit. */
export interface Target {
  readonly name: string;
  readonly type?: Type;
}

/** The text for each name. */
export function settingsOf(
  flag: string,
  assignments: readonly string[],
  noun: string,
  known: readonly Target[],
): Map<string, string> {
  const names = new Set(known.flatMap(({ name }) => [name, splitBitName(name)?.bus]));
  const settings = new Map<string, string>();
  for (const assignment of assignments) {
    // A name and a value may both hold an equals sign.
    const signs = [...assignment.matchAll(/=/g)].map(({ index }) => index);
    const at = signs.findLast((sign) => names.has(assignment.slice(0, sign))) ?? signs.at(0);
    if (at === undefined) {
      const message = `${flag} takes NAME=VALUE, not ${JSON.stringify(assignment)}.`;
      throw new CommandError("bad-input", message);
    }
    const name = assignment.slice(0, at);
    if (settings.has(name))
      throw new CommandError("bad-input", `The ${noun} ${JSON.stringify(name)} is set twice.`);
    settings.set(name, assignment.slice(at + 1));
  }
  return settings;
}

/** The value for each name. A bit, or a name that no target has, such as a bus's, takes an integer. */
export function settingValues(
  settings: ReadonlyMap<string, string>,
  targets: readonly Target[],
): Values {
  const typeOf = new Map(targets.map(({ name, type }) => [name, type]));
  const entries = [...settings].map(([name, text]) => {
    const type = typeOf.get(name);
    if (type !== undefined && type !== types.boolean) return [name, parseValue(name, type, text)];
    const truth = readingOf(types.boolean, text);
    if (truth !== undefined && type !== undefined) return [name, truth];
    if (truth !== undefined && /^[a-z]+$/i.test(text)) return [name, BigInt(truth as boolean)];
    const integer = parseValue(name, types.bigint, text) as bigint;
    return [name, type === undefined ? integer : parseValue(name, type, String(integer))];
  });
  return Object.fromEntries(entries);
}

/** Warns of each value that may not be read as it was meant. */
export function warnOfDoubts(
  flag: string,
  settings: ReadonlyMap<string, string>,
  targets: readonly Target[],
  { metadata }: Program,
  warn: Warn,
): void {
  if (settings.size === 0) return;
  for (const group of groupBits(targets, metadata)) {
    const text = settings.get(group.name)?.trim();
    if (text === undefined) continue;
    const { type } = targets[group.bits[0].position];
    const field: Field = group.bus || !type ? fieldOf(group, targets) : { name: group.name, type };
    const doubt = doubtAbout(field, text, readingOf(field.type, text));
    if (doubt !== undefined) warn(`${flag} ${group.name}: ${doubt[1]}`);
  }
}
