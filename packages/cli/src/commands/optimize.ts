import { PortloomError } from "portloom/core";
import type { Comparison } from "portloom/domain";
import { Program, Trace, writeTrace } from "portloom/program";
import type { Effort, Stop } from "portloom/rewrite";
import { condensed } from "../condense.js";
import { Domains } from "../domains/domains.js";
import { filesRead, flagValues } from "../domains/flags.js";
import { outputFormat } from "../domains/formats.js";
import { optimizeIn, rulesFor } from "../domains/optimizer.js";
import { CommandError } from "../failure.js";
import { requireOwnFile, requireWritable, writeOutput } from "../files.js";
import { domainOf, type LoadOptions, load } from "../load.js";
import { ProgressBar } from "../progress.js";
import { draftOf } from "../save.js";
import { type Row, type Streams, table, warnOn } from "../streams.js";
import type { Result } from "./result.js";
import { costs } from "./stats.js";
import { compareIn, describeComparison } from "./verify.js";

/** The flags of `portloom optimize`. */
export interface OptimizeOptions extends LoadOptions {
  readonly output: string;
  readonly effort: Effort;
  readonly time?: number;
  readonly seed: number;
  readonly trace?: string;
}

const STOPS: Readonly<Record<Stop, string>> = {
  saturated: "until none applied",
  done: "to the end",
  budget: "until the limit on steps",
  time: "until the time ran out",
  aborted: "until interrupted",
};

/** `portloom optimize`. */
export async function optimize(
  input: string,
  options: OptimizeOptions,
  { stderr, interruption }: Streams,
): Promise<Result> {
  const { output, effort, time, seed } = options;
  const warn = warnOn(stderr);
  const domains = await Domains.load(options.ops);
  const format = await outputFormat(output, domains);
  requireWritable(output);
  const loaded = await load(input, options);
  const original = loaded.program;
  const program = new Program(original);
  const domain = await domainOf({ ...loaded, program });
  if (options.trace !== undefined) {
    const others = [input, output, options.ops, ...filesRead(domain, options)];
    requireOwnFile(options.trace, "trace", others);
  }
  const flags = await flagValues(domain, "optimize", loaded, options, warn);
  const rules = await rulesFor(program, domain, domains);
  domain.warnings?.(original).forEach(warn);

  const trace = options.trace === undefined ? undefined : new Trace(program);
  const bar = new ProgressBar(stderr, time);
  const report = await bar.during(() =>
    optimizeIn(domain, rules, program, {
      effort,
      flags,
      seed,
      seconds: time,
      signal: interruption,
      onProgress: (now) => bar.show(now),
    }),
  );

  // Reading the result back puts the writer under the check too.
  const draft = await draftOf(program, output, format);
  const result = await draft.readBack();
  const judge = await domains.of(original, result);
  const checking = new ProgressBar(stderr, undefined);
  const onProgress = (): void => checking.tick("checking");
  const request = { seed, brief: true, flags: judge === domain ? flags : {}, onProgress };
  const compare = (allowRounding: boolean): Promise<Comparison> =>
    checking
      .during(() => compareIn(judge, domains, [original, result], { ...request, allowRounding }))
      .catch((error) => unchecked(error, domains));
  const strict = await compare(false);
  // A user's rules may be laws of the real numbers, which floating point keeps only nearly.
  const mayRound = strict.verdict === "different" && !judge.compare && bringsRules(domains);
  const lenient = mayRound ? await compare(true) : undefined;
  const check = lenient?.verdict === "tested" ? lenient : strict;
  if (check.verdict === "different") {
    const found = [`${describeComparison(check)}.`, ...(check.assumptions ?? [])].join(" ");
    const message = `Nothing was written, as the result failed its check against the input: ${found}`;
    throw new CommandError("check-failed", message);
  }
  interruption?.holdOff();
  if (trace !== undefined) writeOutput(options.trace as string, writeTrace(condensed(trace)));
  draft.write();
  if (check !== strict)
    warn(
      `The result agrees with the input only up to rounding, on ordinary numbers. Bit for bit, it is ${describeComparison(strict)}`,
    );
  if (check.verdict === "undecided") {
    const warning = `The result was written, but could not be checked against the input: ${describeComparison(check)}`;
    warn(warning);
  }
  domain.remarks?.(original, result, flags).forEach(warn);

  const [before, after] = [costs(original, domain, flags), costs(result, domain, flags)];
  const { applied, byRule, stop } = report;
  return {
    json: { output, before, after, applied, byRule: Object.fromEntries(byRule), stop, check },
    text: table([
      ...Object.keys(before).map((cost): Row => [cost, `${before[cost]} -> ${after[cost]}`]),
      ["rewrites", `${applied}, ${STOPS[stop]}`],
      ["check", describeComparison(check)],
      ...(check.assumptions ?? []).map((sentence): Row => ["", sentence]),
      ["wrote", output],
    ]),
  };
}

function bringsRules({ module }: Domains): boolean {
  return module.rules !== undefined || module.domains.length > 0;
}

/** A user who brings rules may have programs that cannot be run, and vouches for the result. */
function unchecked(error: unknown, domains: Domains): Comparison {
  if (!bringsRules(domains) || !(error instanceof PortloomError) || error.code !== "incomparable")
    throw error;
  return { verdict: "undecided", method: "none", reason: error.message };
}
