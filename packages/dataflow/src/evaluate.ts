import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "portloom/core";
import type { Program, Values } from "portloom/program";
import { EvaluationError } from "./errors.js";
import { inputValue, Plan, type PlanOptions } from "./plan.js";

/** What `evaluate` computes. */
export type EvaluateOptions<Name extends string = string> = Pick<
  PlanOptions<Name>,
  "outputs" | "check"
>;

const latestPlans = new WeakMap<Program, { revision: number; selection: string; plan: Plan }>();

function planFor(program: Program, { outputs, check }: EvaluateOptions): Plan {
  if (check) return new Plan(program, { outputs, check });
  const { revision } = program.journal;
  const selection = outputs === undefined ? "" : JSON.stringify(outputs);
  const latest = latestPlans.get(program);
  if (latest?.revision === revision && latest.selection === selection) return latest.plan;
  const plan = new Plan(program, { outputs });
  latestPlans.set(program, { revision, selection, plan });
  return plan;
}

/** Runs a program on named inputs. Its plan is kept until the program changes. */
export function evaluate<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
>(
  program: Program<Inputs, Outputs>,
  inputs: NoInfer<Inputs>,
  options: EvaluateOptions<Name> = {},
): Pick<Outputs, Name> {
  const plan = planFor(program, options);
  const values = plan.run(plan.inputs.map((input) => inputValue(input, inputs)));
  const named = plan.outputs.map(({ name }, index) => [name, values[index]]);
  return Object.fromEntries(named);
}

/** `evaluate`, with a bad input or a failed op as a `Left`. */
export function tryEvaluate<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
>(
  program: Program<Inputs, Outputs>,
  inputs: NoInfer<Inputs>,
  options: EvaluateOptions<Name> = {},
): Either<EvaluationError, Pick<Outputs, Name>> {
  return attempt(EvaluationError, () => evaluate(program, inputs, options));
}
