// Adds the flags of domains to a command. They are only collected here: several domains may have a
// flag of one name, and which of them parses it is not known until the file has been read.
import { type Command, Option } from "commander";
import type { Domain, Flag } from "portloom/domain";
import { CommandError } from "../failure.js";
import { Domains } from "./domains.js";

/** The texts that were typed for each flag of a domain, by its name in camel case. */
export type TypedFlags = ReadonlyMap<string, readonly string[]>;

/** The flags of a domain that one command takes. */
export function flagsFor({ flags = {} }: Domain, command: string): [string, Flag][] {
  return Object.entries(flags).filter(([, { commands }]) =>
    commands.some((name) => (name === "table" ? "run" : name) === command),
  );
}

/** As in `--keep-depth`. */
export function spelling(name: string): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** As in `--shots <n>`. */
export function usageOf(name: string, { value, choices, parse, read, sets }: Flag): string {
  const word =
    value ?? (sets && "name=value") ?? (read && "file") ?? ((choices ?? parse) && "value");
  return word === undefined ? spelling(name) : `${spelling(name)} <${word}>`;
}

/** Loads domains until every flag among the arguments is known, or all of them for `--help`. */
export async function addDomainOptions(command: Command, args: readonly string[]): Promise<void> {
  const words = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const isUnknown = (word: string): boolean =>
    /^(--.|-h$)/.test(word) && !command.options.some(({ long }) => long === word.split("=")[0]);
  const at = words.findLastIndex((word) => /^--ops(=|$)/.test(word));
  const path = words[at] === "--ops" ? words[at + 1] : words[at]?.slice("--ops=".length);
  const domains = await Domains.load(path);
  const own = domains.module.domains;

  const reserved = new Set(["help", "version", ...command.options.map((o) => o.attributeName())]);
  const added = new Map<string, Option>();
  const typed = new Map<string, string[]>();
  command.setOptionValue("typedFlags", typed);
  const add = (domain: Domain): void => {
    for (const [name, flag] of flagsFor(domain, command.name())) {
      if (reserved.has(name)) {
        const message = `The domain ${JSON.stringify(domain.name)} cannot have a flag ${spelling(name)}, as ${command.name()} has one itself.`;
        throw new CommandError("bad-input", message);
      }
      const shared = added.get(name);
      if (shared !== undefined) {
        if (!shared.description.includes(flag.help)) shared.description += `; ${flag.help}`;
        continue;
      }
      const option = new Option(usageOf(name, flag), flag.help);
      option.negate = false;
      option.argChoices = flag.choices && [...flag.choices];
      added.set(name, option);
      command.addOption(option).on(`option:${option.name()}`, (text = "") => {
        if (typed.get(name)?.push(text) === undefined) typed.set(name, [text]);
      });
    }
  };
  own.forEach(add);
  const endings = own.flatMap(({ formats = [] }) => formats.flatMap((one) => one.extensions));
  if (endings.length > 0) command.addHelpText("after", `From ${path}: ${endings.join(", ")}.`);
  if (!words.some(isUnknown)) return;
  for await (const domain of domains) {
    add(domain);
    if (!words.some(isUnknown)) return;
  }
}
