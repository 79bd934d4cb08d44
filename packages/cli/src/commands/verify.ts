import {
  type CompareOptions,
  type CompareRequest,
  type Comparison,
  type Counterexample,
  comparePrograms,
  type Domain,
} from "portloom/domain";
import type { Program } from "portloom/program";
import { valueText } from "portloom/tables";
import type { Domains } from "../domains/domains.js";
import { flagValues } from "../domains/flags.js";
import { EXIT } from "../exit.js";
import { CommandError } from "../failure.js";
import { domainOf, type LoadOptions, loadAll } from "../load.js";
import { ProgressBar } from "../progress.js";
import { printable, type Stream, warnOn } from "../streams.js";
import { reproduction } from "./reproduce.js";
import type { Result } from "./result.js";

/** The flags of `portloom verify`. */
export interface VerifyOptions extends LoadOptions {
  readonly seed: number;
  readonly prove?: boolean;
  readonly time?: number;
}

/** `portloom verify`. */
export async function verify(
  first: string,
  second: string,
  options: VerifyOptions,
  stderr: Stream,
): Promise<Result> {
  const { seed, prove, time } = options;
  if (time !== undefined && !prove)
    throw new CommandError("bad-input", "--time applies only with --prove.");
  const [a, b] = await loadAll([first, second], options);
  const domain = await domainOf(a, b);
  const flags = await flagValues(domain, "verify", a, options, warnOn(stderr));
  const bar = new ProgressBar(stderr, time);
  const onProgress = (): void => bar.tick(prove ? "proving" : "comparing");
  const request = { seed, prove, seconds: time, flags, onProgress };
  const { runArguments, ...comparison } = await bar.during(() =>
    compareIn(domain, a.domains, [a.program, b.program], request),
  );
  const { verdict, counterexample } = comparison;

  const lines = [describeComparison(comparison), ...(comparison.assumptions ?? [])];
  if (counterexample?.values !== undefined) {
    const { inputs, sequence, secondInputs = inputs, secondSequence = sequence } = counterexample;
    const commands = [
      reproduction(a, sequence ?? inputs, options.ops, runArguments?.[0]),
      reproduction(b, secondSequence ?? secondInputs, options.ops, runArguments?.[1]),
    ];
    lines.push(sequence === undefined ? "To see it:" : "To see it, in the last row:");
    lines.push(...commands.map((command) => `  ${command}`));
  }
  const text = lines.map((line) => `${printable(line)}\n`).join("");
  if (verdict === "different") return { json: comparison, text, exitCode: EXIT.failed };
  const isUnproved = prove && verdict !== "proved";
  return { json: comparison, text, exitCode: isUnproved ? EXIT.unproved : EXIT.done };
}

/** Compares two programs in a domain's own way, or else by running them. */
export async function compareIn(
  domain: Domain,
  domains: Domains,
  [a, b]: readonly [Program, Program],
  request: CompareRequest & Pick<CompareOptions, "allowRounding">,
): Promise<Comparison> {
  if (domain.compare) return domain.compare(a, b, request);
  return comparePrograms(a, b, { ...request, kernels: await domains.kernels() });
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
  if (counterexample?.values !== undefined)
    return `${verdict} (${method}): ${describeDifference(counterexample)}`;
  if (verdict === "proved" && method === "induction")
    return "proved (induction): equal in every cycle of every run";
  if (verdict === "proved" && (method === "sat" || vectors === undefined))
    return `proved (${method}): equal on every input`;
  if (vectors === undefined || verdict === "different" || verdict === "undecided")
    return `${verdict} (${method})`;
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
