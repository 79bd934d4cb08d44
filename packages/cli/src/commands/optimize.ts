import { Program, Trace, writeTrace } from "portloom/program";
import type { Effort, Stop } from "portloom/rewrite";
import { domainOf, requireFlagsApply } from "../domain.js";
import { CommandError } from "../failure.js";
import { requireOwnFile, requireWritable, writeOutput } from "../files.js";
import { outputFormat } from "../formats.js";
import { type LoadOptions, load, readingWarnings, userOps } from "../load.js";
import { ProgressBar } from "../progress.js";
import { type Row, type Streams, table, warnOn } from "../streams.js";
import type { Result } from "./result.js";
import { costs } from "./stats.js";
import { describeComparison } from "./verify.js";

/** The flags of `portloom optimize`. */
export interface OptimizeOptions extends LoadOptions {
  readonly output: string;
  readonly effort: Effort;
  readonly time?: number;
  readonly seed: number;
  readonly keepDepth?: boolean;
  readonly basis?: readonly string[];
  readonly rules?: string;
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
  const { output, effort, time, seed, basis, rules, keepDepth } = options;
  const format = outputFormat(output);
  requireWritable(output);
  if (options.trace !== undefined)
    requireOwnFile(options.trace, "trace", [input, output, rules, options.ops]);
  const { program: original } = await load(input, options);
  const domain = await domainOf(original);
  requireFlagsApply(domain, options);
  readingWarnings(original).forEach(warnOn(stderr));

  const program = new Program(original);
  const trace = options.trace === undefined ? undefined : new Trace(program);
  const bar = new ProgressBar(stderr, time);
  const report = await bar.during(() =>
    domain.optimize(program, {
      basis,
      rules,
      effort,
      keepDepth,
      seed,
      seconds: time,
      signal: interruption,
      onProgress: (now) => bar.show(now),
    }),
  );

  // Reading the result back puts the writer under the check too.
  const content = await format.write(program, output);
  const result = await format.read(content, await userOps(options.ops));
  const judge = await domainOf(original, result);
  const checking = new ProgressBar(stderr, undefined);
  const onProgress = (): void => checking.tick("checking");
  const check = await checking.during(() =>
    judge.verify(original, result, { seed, brief: true, onProgress }),
  );
  if (check.verdict === "different") {
    const found = [`${describeComparison(check)}.`, ...(check.assumptions ?? [])].join(" ");
    const message = `Nothing was written, as the result failed its check against the input: ${found}`;
    throw new CommandError("check-failed", message);
  }
  interruption?.holdOff();
  if (trace !== undefined) writeOutput(options.trace as string, writeTrace(trace));
  writeOutput(output, content);
  if (check.verdict === "undecided") {
    const warning = `The result was written, but could not be checked against the input: ${describeComparison(check)}`;
    warnOn(stderr)(warning);
  }

  const [before, after] = [costs(original, domain), costs(result, domain)];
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
