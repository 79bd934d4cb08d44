import { type CallOptions, columnOf, compileBatch, type Kernels, valueAt } from "portloom/dataflow";
import type { Domain, RunRequest, TableRunner } from "portloom/domain";
import { groupBits, type Program, types, type Values } from "portloom/program";
import { type Field, fieldOf } from "portloom/tables";
import { nounOf } from "../domains/domains.js";
import { CommandError } from "../failure.js";
import type { Loaded } from "../load.js";
import { opsIn } from "../traits.js";

/** A domain's own way to run rows, or SIMD. Without either they go through `stream`. */
export async function runnerFor(
  { program, domains }: Loaded,
  domain: Domain,
  { seed, flags }: Omit<RunRequest, "inputs">,
  { cache, check }: CallOptions,
): Promise<TableRunner | undefined> {
  if (domain.runTable) return domain.runTable(program, flags);
  const runOnce = domain.run?.bind(domain);
  if (!runOnce) {
    const run = cache || check ? undefined : simdRun(program, await domains.kernels());
    return run && { run };
  }
  if (program.inputs.some(({ type }) => type.singleUse))
    throw new CommandError("bad-input", `--inputs and --steps do not apply to ${nounOf(domain)}.`);
  if (opsIn(program).some((op) => op.state !== undefined)) {
    const message = `The program has state, so the domain ${JSON.stringify(domain.name)} needs a runTable to carry it from row to row.`;
    throw new CommandError("bad-input", message);
  }
  return {
    async run(rows, results) {
      for (const inputs of rows)
        results.push((await runOnce(program, { inputs, seed, flags })).outputs);
    },
  };
}

/** What each row gives a runner. */
export function fieldsOf({ inputs, metadata }: Program, runner: Partial<TableRunner>): Field[] {
  const optional = new Set(runner.optional);
  const fields: readonly Field[] = runner.buses
    ? groupBits(inputs, metadata).map((group) =>
        group.bus ? fieldOf(group, inputs) : inputs[group.bits[0].position],
      )
    : inputs;
  return fields.map((field) => ({
    ...field,
    optional: optional.has(field.name) || field.type.form?.kind === "optional",
  }));
}

function simdRun(program: Program, kernels: Kernels): TableRunner["run"] | undefined {
  const fitsColumns = [...program.inputs, ...program.outputs].every(
    ({ type }) => type === types.number || type === types.boolean,
  );
  if (!fitsColumns || opsIn(program).some((op) => op.impure || op.async || op.state !== undefined))
    return undefined;
  const batch = compileBatch(program, { kernels });
  if (batch.engine !== "simd") return undefined;
  const template: Values = Object.fromEntries(batch.outputs.map(({ name }) => [name, null]));
  return (rows, results) => {
    const columns = batch.inputs.map((input) => [input.name, columnOf(input, rows, input.name)]);
    const computed = batch.run(Object.fromEntries(columns), rows.length);
    for (let at = 0; at < rows.length; at++) {
      const result: Record<string, unknown> = { ...template };
      for (const { name } of batch.outputs) result[name] = valueAt(computed[name], at);
      results.push(result);
    }
  };
}
