import { type Comparison, type Counterexample, domainOf, requireFlagsApply } from "../domain.js";
import { EXIT } from "../exit.js";
import { CommandError } from "../failure.js";
import { type LoadOptions, loadAll } from "../load.js";
import { ProgressBar } from "../progress.js";
import { printable, type Stream } from "../streams.js";
import { valueText } from "../values.js";
import { reproduction } from "./reproduce.js";
import type { Result } from "./result.js";

/** The flags of `portloom verify`. */
export interface VerifyOptions extends LoadOptions {
  readonly seed: number;
  readonly prove?: boolean;
  readonly time?: number;
  readonly tolerance?: number;
  readonly unknown?: "0" | "1";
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
  const unknown = options.unknown && (Number(options.unknown) as 0 | 1);
  const [a, b] = await loadAll([first, second], options);
  const domain = await domainOf(a.program, b.program);
  requireFlagsApply(domain, options);
  const bar = new ProgressBar(stderr, time);
  const onProgress = (): void => bar.tick(prove ? "proving" : "comparing");
  const comparison = await bar.during(() =>
    domain.verify(a.program, b.program, {
      seed,
      prove,
      seconds: time,
      tolerance,
      unknown,
      onProgress,
    }),
  );
  const { verdict, counterexample } = comparison;

  const lines = [describeComparison(comparison), ...(comparison.assumptions ?? [])];
  if (counterexample?.values !== undefined) {
    const { inputs, sequence, secondInputs = inputs, secondSequence = sequence } = counterexample;
    const commands = await Promise.all([
      reproduction(a, sequence ?? inputs, options),
      reproduction(b, secondSequence ?? secondInputs, options),
    ]);
    lines.push(sequence === undefined ? "To see it:" : "To see it, in the last row:");
    lines.push(...commands.map((command) => `  ${command}`));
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
  const when = sequence === undefined ? "" : `in cycle ${sequence.length} from reset, `;
  if (output === undefined) return `${when}in the first, ${a}; in the second, ${b}`;
  return `${when}${output} is ${a} in the first and ${b} in the second`;
}
