import { groupBits, type Program, splitBitName, type Type } from "portloom/program";
import { domainOf, type Outcome, requireFlagsApply } from "../domain.js";
import { CommandError } from "../failure.js";
import { doubtAbout, type Field, fieldOf } from "../fields.js";
import { requireOwnFile } from "../files.js";
import { type LoadOptions, load, readingWarnings } from "../load.js";
import { printable, type Row, type Streams, table, type Warn, warnOn } from "../streams.js";
import { hasOp } from "../traits.js";
import { parseValue, readingOf, valueText } from "../values.js";
import type { Result } from "./result.js";
import type { RowsOptions } from "./run-rows.js";

/** The flags of `portloom run`. */
export interface RunOptions extends LoadOptions, Omit<RowsOptions, "state"> {
  readonly set?: readonly string[];
  readonly init?: readonly string[];
  readonly shots?: number;
  readonly seed: number;
}

/** `portloom run`. A table is printed as it is computed, and leaves no result. */
export async function run(
  file: string,
  options: RunOptions,
  streams: Streams,
): Promise<Result | undefined> {
  const { inputs, steps, decimal, encoding, trim, init = [], unknown, latches, vcd } = options;
  if (inputs === undefined && (decimal || encoding || trim === false))
    throw new CommandError(
      "bad-input",
      "--decimal, --encoding and --no-trim apply only with --inputs.",
    );
  if (
    inputs === undefined &&
    steps === undefined &&
    (init.length > 0 || unknown || latches || vcd !== undefined)
  )
    throw new CommandError(
      "bad-input",
      "--init, --unknown, --latches and --vcd apply only with --steps or --inputs.",
    );
  if (vcd !== undefined) requireOwnFile(vcd, "waveform", [file, inputs, options.ops]);
  const { program } = await load(file, options);
  const domain = await domainOf(program);
  requireFlagsApply(domain, options);
  const { set = [], shots, seed } = options;
  const warn = warnOn(streams.stderr);
  readingWarnings(program).forEach(warn);
  const settings = settingsOf(set, "input", program.inputs);
  // The qubits of a register are set as the bits of a bus are.
  const lines = program.inputs.map((input) =>
    input.type.singleUse ? { name: input.name } : input,
  );
  warnOfDoubts("--set", settings, lines, program, warn);
  if (inputs !== undefined || steps !== undefined) {
    if (domain.flags?.includes("shots"))
      throw new CommandError("bad-input", "--inputs and --steps do not apply to quantum circuits.");
    const { runRows } = await import("./run-rows.js");
    const { latchesOf } = await import("portloom/logic");
    const held = latchesOf(program);
    const state = settingsOf(init, "latch", held);
    warnOfDoubts("--init", state, held, program, warn);
    await runRows(program, settings, { ...options, state }, streams);
    return undefined;
  }
  if (hasOp(program, (op) => op.state !== undefined))
    throw new CommandError(
      "bad-input",
      `${file} has state. Run it with --steps N or --inputs TABLE.`,
    );
  // Any op of a user's may return a promise, whether or not it is declared `async`.
  const mayWait =
    options.ops !== undefined && domain === (await import("../domains/general.js")).general;
  const { outputs, registers, properties }: Outcome = mayWait
    ? await runAsync(program, settings)
    : domain.run(program, { settings, shots, seed });
  const json = { registers, shots, outputs: Object.fromEntries(outputs), properties };
  if (registers === undefined) {
    const lines = [...outputs, ...Object.entries(properties ?? {})].map(
      ([name, value]) => `${name} = ${valueText(value)}`,
    );
    return { json, text: lines.map((line) => `${printable(line)}\n`).join("") };
  }
  const heading: Row = [registers.join(" "), shots === undefined ? "probability" : "shots"];
  const rows = [...outputs].map(([bits, value]): Row => [bits, rounded(value as number)]);
  return { json, text: table([heading, ...rows]) };
}

async function runAsync(program: Program, settings: ReadonlyMap<string, string>): Promise<Outcome> {
  const { evaluateAsync } = await import("portloom/dataflow");
  const inputs = [...settings].map(([name, text]) => [
    name,
    parseValue(name, program.input(name).type, text),
  ]);
  const outputs = await evaluateAsync(program, Object.fromEntries(inputs));
  return { outputs: new Map(Object.entries(outputs)) };
}

/** Without the last digits, which hold only rounding error. */
function rounded(value: number): number {
  return Number(value.toPrecision(10));
}

function warnOfDoubts(
  flag: string,
  settings: ReadonlyMap<string, string>,
  terminals: readonly { readonly name: string; readonly type?: Type }[],
  { metadata }: Program,
  warn: Warn,
): void {
  if (settings.size === 0) return;
  for (const group of groupBits(terminals, metadata)) {
    const text = settings.get(group.name)?.trim();
    if (text === undefined) continue;
    const { type } = terminals[group.bits[0].position];
    const field: Field =
      group.bus || !type ? fieldOf(group, terminals) : { name: group.name, type };
    const doubt = doubtAbout(field, text, readingOf(field.type, text));
    if (doubt !== undefined) warn(`${flag} ${group.name}: ${doubt[1]}`);
  }
}

function settingsOf(
  assignments: readonly string[],
  noun: "input" | "latch",
  known: readonly { readonly name: string }[],
): Map<string, string> {
  const names = new Set(known.flatMap(({ name }) => [name, splitBitName(name)?.bus]));
  const settings = new Map<string, string>();
  for (const assignment of assignments) {
    // A name and a value may both hold an equals sign.
    const signs = [...assignment.matchAll(/=/g)].map(({ index }) => index);
    const at = signs.findLast((sign) => names.has(assignment.slice(0, sign))) ?? signs.at(0);
    if (at === undefined) {
      throw new CommandError(
        "bad-input",
        `${noun === "input" ? "--set" : "--init"} takes NAME=VALUE, not ${JSON.stringify(assignment)}.`,
      );
    }
    const name = assignment.slice(0, at);
    if (settings.has(name))
      throw new CommandError("bad-input", `The ${noun} ${JSON.stringify(name)} is set twice.`);
    settings.set(name, assignment.slice(at + 1));
  }
  return settings;
}
