import type { Domain, Flag } from "portloom/domain";
import type { Program, Values } from "portloom/program";
import { CommandError, listed, reasonOf, UsageError } from "../failure.js";
import { readInput } from "../files.js";
import { type Loaded, type LoadOptions, parsing } from "../load.js";
import { settingsOf, settingValues, warnOfDoubts } from "../settings.js";
import type { Warn } from "../streams.js";
import { nounOf } from "./domains.js";
import { flagsFor, spelling, usageOf } from "./options.js";

type Use = Flag["commands"][number];

/** The values of a domain's flags. A flag that would have no effect is refused. */
export async function flagValues(
  domain: Domain,
  use: Use,
  { program, domains }: Loaded,
  { typedFlags = new Map() }: LoadOptions,
  warn: Warn,
): Promise<Values> {
  const command = use === "table" ? "run" : use;
  const known = new Map(flagsFor(domain, command));
  const values: [string, unknown][] = [];
  for (const [name, texts] of typedFlags) {
    const flag = known.get(name);
    if (flag === undefined) {
      await domains.loadSlow();
      const takers = (await domains.all()).filter((other) =>
        new Map(flagsFor(other, command)).has(name),
      );
      const message = `${spelling(name)} applies only to ${listed(takers.map(nounOf))}.`;
      throw new CommandError("bad-input", message);
    }
    if (!flag.commands.includes(use)) {
      const idle = [...known].filter(([, { commands }]) => !commands.includes(use));
      const names = listed(idle.map(([other]) => spelling(other)));
      const message = `${names} ${idle.length > 1 ? "apply" : "applies"} only ${use === "run" ? "with" : "without"} --steps or --inputs.`;
      throw new CommandError("bad-input", message);
    }
    values.push([name, await flagValue(name, flag, texts, program, warn)]);
  }
  return Object.fromEntries(values);
}

/** The files that a domain's flags name, which a by-product must not overwrite. */
export function filesRead(
  { flags = {} }: Domain,
  { typedFlags = new Map() }: LoadOptions,
): string[] {
  return [...typedFlags].flatMap(([name, texts]) => (flags[name]?.read ? texts : []));
}

async function flagValue(
  name: string,
  flag: Flag,
  texts: readonly string[],
  program: Program,
  warn: Warn,
): Promise<unknown> {
  const { value, choices, parse, read, sets } = flag;
  const text = texts[texts.length - 1];
  if (sets !== undefined) {
    const targets = sets.among(program);
    const settings = settingsOf(spelling(name), texts, sets.noun, targets);
    warnOfDoubts(spelling(name), settings, targets, program, warn);
    return settingValues(settings, targets);
  }
  if (read !== undefined) {
    const bytes = await readInput(text);
    return parsing(text, () => read(bytes));
  }
  try {
    if (choices?.includes(text) === false)
      throw new Error(`Allowed choices are ${choices.join(", ")}.`);
    if (parse !== undefined) return await parse(text);
    return value === undefined && choices === undefined ? true : text;
  } catch (cause) {
    const message = `option '${usageOf(name, flag)}' argument '${text}' is invalid. ${reasonOf(cause)}`;
    throw new UsageError("bad-input", message, { cause });
  }
}
