import { type Comparison, type Counterexample, domainOf, requireFlagsApply } from "../domain.js";
import { EXIT } from "../exit.js";
import { CommandError } from "../failure.js";
import { type LoadOptions, load } from "../load.js";
import { ProgressBar } from "../progress.js";
import { printable, type Stream } from "../streams.js";
import { valueText } from "../values.js";
import { clockCommand, runCommand } from "./reproduce.js";
import type { Result } from "./result.js";

/** The flags of `portloom verify`. */
export interface VerifyOptions extends LoadOptions {
  readonly seed: number;
  readonly prove?: boolean;
  readonly time?: number;
  readonly tolerance?: number;
}

/** `portloom verify`. */
export async function verify(
  first: string,
  second: string,
  options: VerifyOptions,
  stderr: Stream,
): Promise<Result> {
  const { seed, prove, time, tolerance } = options;
  if (time !== undefined && !prove)
    throw new CommandError("bad-input", "--time applies only with --prove.");
  const { program: a } = await load(first, options);
  const { program: b } = await load(second, options);
  const domain = await domainOf(a, b);
  requireFlagsApply(domain, options);
  const bar = new ProgressBar(stderr, time);
  const onProgress = (): void => bar.tick(prove ? "proving" : "comparing");
  const comparison = await bar.during(() =>
    domain.verify(a, b, { seed, prove, seconds: time, tolerance, onProgress }),
  );
  const { verdict, counterexample, pairing = {} } = comparison;

  const lines = [describeComparison(comparison), ...(comparison.assumptions ?? [])];
  for (const [side, by] of Object.entries(pairing)) {
    if (by === "position") lines.push(`The ${side} have other names and were paired by position.`);
  }
  if (counterexample?.sequence !== undefined) {
    const { sequence, secondSequence = sequence } = counterexample;
    lines.push(
      "To see it, in the last row:",
      `  ${await clockCommand(first, a, sequence, options)}`,
      `  ${await clockCommand(second, b, secondSequence, options)}`,
    );
  } else if (counterexample?.values !== undefined) {
    const { inputs, secondInputs = inputs } = counterexample;
    lines.push(
      "To see it:",
      `  ${runCommand(first, inputs, options)}`,
      `  ${runCommand(second, secondInputs, options)}`,
    );
  }
  const text = lines.map((line) => `${printable(line)}\n`).join("");
  if (verdict === "different") return { json: comparison, text, exitCode: EXIT.failed };
  const isUnproved = prove && verdict !== "proved";
  return { json: comparison, text, exitCode: isUnproved ? EXIT.unproved : EXIT.done };
}

/** The verdict and how it was reached, in one line. */
export function describeComparison({
  verdict,
  method,
  vectors,
  reason,
  pairing,
  counterexample,
}: Comparison): string {
  if (reason !== undefined) return `${verdict} (${method}): ${reason}`;
  if (counterexample !== undefined)
    return `${verdict} (${method}): ${describeDifference(counterexample)}`;
  if (verdict === "proved" && method === "sat") return "proved (sat): equal on every input";
  const tried = `${vectors} ${pairing?.latches ? "vectors of inputs and latches" : "input vectors"}`;
  if (verdict === "proved") return `proved (${method}): equal on all ${tried}`;
  return `${verdict} (${method}): equal on ${tried}, which is not a proof`;
}

function describeDifference({ output, values, sequence }: Counterexample): string {
  const [a, b] = values?.map(valueText) ?? [];
  if (output === undefined) return `in the first, ${a}; in the second, ${b}`;
  const when = sequence === undefined ? "" : `in cycle ${sequence.length} from reset, `;
  return `${when}${output} is ${a} in the first and ${b} in the second`;
}
