import type { CallOptions } from "portloom/dataflow";
import type { RunResult } from "portloom/domain";
import { type Program, splitBitName } from "portloom/program";
import { parseValue, valueText } from "portloom/tables";
import { nounOf } from "../domains/domains.js";
import { filesRead, flagValues } from "../domains/flags.js";
import { CommandError } from "../failure.js";
import { requireOwnFile } from "../files.js";
import { domainOf, type LoadOptions, load } from "../load.js";
import { settingsOf, settingValues, warnOfDoubts } from "../settings.js";
import { printable, type Streams, type Warn, warnOn } from "../streams.js";
import { leftOut, opsIn } from "../traits.js";
import type { Result } from "./result.js";
import type { RowsOptions } from "./run-rows.js";

/** The flags of `portloom run`. */
export interface RunOptions extends LoadOptions, RowsOptions {
  readonly set?: readonly string[];
  readonly seed: number;
  readonly cache?: string;
  readonly check?: boolean;
}

/** `portloom run`. A table is printed as it is computed, and leaves no result. */
export async function run(
  file: string,
  options: RunOptions,
  streams: Streams,
): Promise<Result | undefined> {
  const { inputs, steps, decimal, encoding, trim, set = [], seed } = options;
  if (inputs === undefined && (decimal || encoding || trim === false))
    throw new CommandError(
      "bad-input",
      "--decimal, --encoding and --no-trim apply only with --inputs.",
    );
  const isTable = inputs !== undefined || steps !== undefined;
  const loaded = await load(file, options);
  const { program } = loaded;
  const domain = await domainOf(loaded);
  const warn = warnOn(streams.stderr);
  const flags = await flagValues(domain, isTable ? "table" : "run", loaded, options, warn);
  domain.warnings?.(program).forEach(warn);
  const settings = settingsOf("--set", set, "input", program.inputs);
  // A single-use input that takes any value, such as a qubit, is set as the bit of a bus is.
  const targets = program.inputs.map((input) =>
    input.type.singleUse && input.type.is(0n) ? { name: input.name } : input,
  );
  warnOfDoubts("--set", settings, targets, program, warn);

  const calls = await callOptions(
    options,
    program,
    (domain.run ?? domain.runTable) ? nounOf(domain) : undefined,
    warn,
  );

  if (isTable) {
    const [{ runRows }, { runnerFor }] = await Promise.all([
      import("./run-rows.js"),
      import("./table-runner.js"),
    ]);
    const runner = await runnerFor(loaded, domain, { seed, flags }, calls);
    const read = [file, inputs, options.ops, ...filesRead(domain, options)];
    if (runner?.recording) requireOwnFile(runner.recording.path, runner.recording.noun, read);
    await runRows(program, runner, settings, options, calls, streams);
    reportCache(calls, warn);
    return undefined;
  }
  if (opsIn(program).some((op) => op.state !== undefined))
    throw new CommandError(
      "bad-input",
      `${file} has state. Run it with --steps N or --inputs TABLE.`,
    );
  // Any op of a user's may return a promise, whether or not it is declared `async`.
  if (!domain.run) {
    const result = await evaluated(program, settings, calls, options.ops !== undefined);
    reportCache(calls, warn);
    return printed(result);
  }
  const buses = new Set(program.inputs.map(({ name }) => splitBitName(name)?.bus));
  // This refuses a name that no input has.
  for (const name of settings.keys()) if (!buses.has(name)) program.input(name);
  const given = settingValues(settings, targets);
  return printed(await domain.run(program, { inputs: given, seed, flags }));
}

/** `runsOwn` is what a domain calls its programs, if it runs them in a way of its own. */
async function callOptions(
  { cache, check }: RunOptions,
  program: Program,
  runsOwn: string | undefined,
  warn: Warn,
): Promise<CallOptions> {
  if (runsOwn !== undefined && (cache !== undefined || check))
    throw new CommandError("bad-input", `--cache and --check do not apply to ${runsOwn}.`);
  if (cache === undefined) return { check };
  if (opsIn(program).some((op) => op.cache !== undefined))
    return { check, cache: (await import("portloom/cache")).folderCache(cache) };
  warn('No op of this program has a version, as in cache: "1", so nothing is cached.');
  return { check };
}

function reportCache({ cache }: CallOptions, tell: Warn): void {
  if (cache !== undefined)
    tell(`${cache.hits} result(s) came from the cache, and ${cache.misses} were computed.`);
}

async function evaluated(
  program: Program,
  settings: ReadonlyMap<string, string>,
  calls: CallOptions,
  mayWait: boolean,
): Promise<RunResult> {
  const { evaluate, evaluateAsync } = await import("portloom/dataflow");
  const given = [...settings].map(([name, text]) => [
    name,
    parseValue(name, program.input(name).type, text),
  ]);
  const inputs = { ...leftOut(program), ...Object.fromEntries(given) };
  return {
    outputs: mayWait
      ? await evaluateAsync(program, inputs, calls)
      : evaluate(program, inputs, calls),
  };
}

function printed({ outputs, details, lines }: RunResult): Result {
  const entries = Object.entries(outputs);
  const shown = lines ?? entries.map(([name, value]) => `${name} = ${valueText(value)}`);
  const values = Object.fromEntries(entries.map(([name, value]) => [name, value ?? null]));
  return {
    json: { ...details, outputs: values },
    text: shown.map((line) => `${printable(line)}\n`).join(""),
  };
}
