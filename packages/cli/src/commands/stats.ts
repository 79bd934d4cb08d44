import type { Domain } from "portloom/domain";
import { depth, type Program, type Values } from "portloom/program";
import { flagValues } from "../domains/flags.js";
import { domainOf, type LoadOptions, load } from "../load.js";
import { type Stream, table, warnOn } from "../streams.js";
import type { Result } from "./result.js";

/** The figures that `optimize` may change. `cost` is left out for a domain with an optimiser of its own. */
export function costs(program: Program, domain: Domain, flags: Values): Record<string, number> {
  const measures = domain.measure?.(program, flags);
  return {
    nodes: program.size,
    ...measures,
    depth: measures?.depth ?? depth(program),
    ...(domain.cost && !domain.optimize && { cost: domain.cost.total(program) }),
  };
}

/** `portloom stats`. */
export async function stats(file: string, options: LoadOptions, stderr: Stream): Promise<Result> {
  const loaded = await load(file, options);
  const { program, format } = loaded;
  const domain = await domainOf(loaded);
  const flags = await flagValues(domain, "stats", loaded, options, warnOn(stderr));
  domain.warnings?.(program).forEach(warnOn(stderr));
  const figures = {
    format,
    inputs: program.inputs.length,
    outputs: program.outputs.length,
    ...costs(program, domain, flags),
  };
  // The members of a family share its name, and count together.
  const ops = new Map<string, number>();
  for (const [{ name }, count] of program.opCounts()) ops.set(name, (ops.get(name) ?? 0) + count);
  return {
    json: { ...figures, ops: Object.fromEntries(ops) },
    text: table([
      ...Object.entries(figures),
      ["ops", [...ops].map((row) => row.join(" ")).join(", ") || "none"],
    ]),
  };
}
