import type { Program, Terminal, Values } from "portloom/program";
import type { EvaluateOptions } from "../evaluate.js";
import { inputValue, Plan } from "../plan.js";
import { generate, type Routine } from "./generate.js";
import { requirePure } from "./purity.js";
import { Source } from "./source.js";

/** A program as a function. Later edits of the program do not reach it. */
export interface Compiled<Inputs extends Values = Values, Outputs extends Values = Values> {
  (inputs: Inputs): Outputs;
  readonly engine: "generated" | "scheduler";
  /** Why the engine is the scheduler, if it is. */
  readonly reason: string | undefined;
}

type Run = (inputs: Values) => Values;

/** Turns a pure program into a fast function with the results and errors of `evaluate`. */
export function compile<
  Inputs extends Values,
  Outputs extends Values,
  Name extends keyof Outputs & string = keyof Outputs & string,
>(
  program: Program<Inputs, Outputs>,
  options: EvaluateOptions<Name> = {},
): Compiled<Inputs, Pick<Outputs, Name>> {
  requirePure(program);
  const plan = new Plan(program, { outputs: options.outputs });
  let run: Run = (inputs) => {
    const values = plan.run(plan.inputs.map((input) => inputValue(input, inputs)));
    return Object.fromEntries(plan.outputs.map(({ name }, index) => [name, values[index]]));
  };
  let reason: string | undefined;
  try {
    run = backedBy(run, generate(program, plan.outputs, "name"), blankMaker(plan.outputs));
  } catch (cause) {
    reason = `No code was generated: ${(cause as Error).message}`;
  }
  const engine = reason === undefined ? "generated" : "scheduler";
  return Object.assign(run, { engine, reason }) as Compiled<Inputs, Pick<Outputs, Name>>;
}

/**
 * Runs generated code, with the scheduler as a fallback. The code does not track which node is running, so
 * after a failure the scheduler runs the pure program again to name the node. The scheduler also takes
 * reentrant calls, made from inside an op.
 */
function backedBy(scheduled: Run, routine: Routine, blank: () => Values): Run {
  let running = false;
  return (inputs) => {
    if (running) return scheduled(inputs);
    running = true;
    try {
      const outputs = blank();
      routine(inputs, outputs);
      return outputs;
    } catch {
      return scheduled(inputs);
    } finally {
      running = false;
    }
  };
}

/** Copying an object that has every name is much faster than adding the names one by one. */
function blankMaker(outputs: readonly Terminal[]): () => Values {
  const template = Object.fromEntries(outputs.map(({ name }) => [name, null]));
  const source = new Source();
  source.lines.push(`return { ...${source.bind(template)} };`);
  return source.build("");
}
