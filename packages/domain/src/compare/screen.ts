import { type Column, columnOf, compileBatch, type Kernel } from "portloom/dataflow";
import { type Op, type Program, types } from "portloom/program";

/** A fast first look at two programs with the same terminals. */
export interface Screen {
  /** Whether kernels cover both. It does not depend on WebAssembly, so neither does a verdict. */
  readonly covered: boolean;
  /** True only if SIMD ran both on these rows, in the first one's input order, with the same results. */
  readonly agree: (rows: readonly (readonly unknown[])[]) => boolean;
}

type KernelMap = ReadonlyMap<Op, Kernel>;

/** The screen for two programs. If SIMD cannot run both, it never agrees. */
export function simdScreen(a: Program, b: Program, kernels: KernelMap): Screen {
  const covered = isCovered(a, kernels) && isCovered(b, kernels);
  const batches = covered ? [a, b].map((program) => compileBatch(program, { kernels })) : [];
  if (!covered || batches.some(({ engine }) => engine !== "simd")) {
    return { covered, agree: () => false };
  }
  const agree: Screen["agree"] = (rows) => {
    const columns = Object.fromEntries(
      a.inputs.map((input, at) => [input.name, columnOf(input, rows, at)]),
    );
    const [ours, theirs] = batches.map((batch) => batch.run(columns, rows.length));
    return a.outputs.every(({ name }) => sameColumn(ours[name], theirs[name]));
  };
  return { covered, agree };
}

function isCovered(program: Program, kernels: KernelMap, seen = new Set<Program>()): boolean {
  if (seen.has(program)) return true;
  seen.add(program);
  const terminals = [...program.inputs, ...program.outputs];
  return (
    terminals.every(({ type }) => type === types.number || type === types.boolean) &&
    [...program.opCounts().keys()].every((op) =>
      op.body ? isCovered(op.body, kernels, seen) : kernels.has(op),
    )
  );
}

function sameColumn(ours: Column, theirs: Column): boolean {
  for (let at = 0; at < ours.length; at++) if (!Object.is(ours[at], theirs[at])) return false;
  return true;
}
