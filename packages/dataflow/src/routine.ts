import type { NodeIndex } from "portloom/core";
import type { Op, Program, Terminal } from "portloom/program";
import { Branches } from "./branches.js";
import { checked } from "./calls/checking.js";
import { runsBodies, runWith } from "./control.js";
import { EvaluationError, inBody, missingInput, opFailed } from "./errors.js";
import { type Layout, layOut, neededNodes } from "./layout.js";
import type { PlanOptions } from "./plan.js";
import { isAsynchronous, metPromise, type Run, runSteps, StepFailure } from "./steps.js";

/** The most steps that one run may take inside subprograms. */
export const MOST_INNER_STEPS = 2 ** 26;

/** The plans of subprograms, by the options they share, so that each is laid out once. */
const innerPlans = new WeakMap<PlanOptions, Map<Program, Routine>>();

/** The state that a stateful node starts from. */
export function initialState(op: Op, data: unknown, node: NodeIndex): unknown {
  const initial = op.state?.initial as Run;
  try {
    return op.data === undefined ? initial() : initial(data);
  } catch (cause) {
    throw opFailed(`${op.name} (node ${node})`, node, cause);
  }
}

/** The steps of a program and the function of each: what a `Plan` and a `Machine` both run. */
export class Routine {
  readonly inputs: readonly Terminal[];
  readonly outputs: readonly Terminal[];
  readonly layout: Layout;
  private readonly program: Program;
  private readonly revision: number;
  private readonly ops: Op[];
  private readonly runs: Run[];
  private readonly initial: readonly unknown[];
  private readonly branches: Branches | undefined;
  private innerSteps = 0;

  constructor(program: Program, options: PlanOptions) {
    const { outputs, interpret, check } = options;
    this.program = program;
    this.revision = program.journal.revision;
    this.inputs = program.inputs;
    this.outputs =
      outputs === undefined
        ? program.outputs
        : [...new Set(outputs)].map((name) => program.output(name));
    const used = [...program.opCounts().keys()];
    const meanings = new Map(used.map((op) => [op, op.state ? undefined : interpret?.(op)]));
    const selectors = new Set(used.filter((op) => op.choose && meanings.get(op) === undefined));
    const needed = neededNodes(program, this.outputs);
    const isLazy = selectors.size > 0 && needed.some((node) => selectors.has(program.op(node)));
    this.layout = layOut(program, needed, !isLazy);
    const { nodes, stateful } = this.layout;
    this.ops = nodes.map((node) => program.op(node));
    const shared = innerPlans.has(options) ? options : { interpret, check };
    this.runs = nodes.map((node, step) => {
      const op = this.ops[step];
      if (op.state) return (step < needed.length ? op.state.read : op.state.next) as Run;
      const meaning = meanings.get(op);
      if (meaning !== undefined || op.terminal) return meaning as Run;
      if (runsBodies(op)) return this.enter(node, shared);
      if (op.async) throw this.asynchronous(step);
      const run = op.run as Run | undefined;
      if (run && check && !op.choose)
        return (...values) => checked(op, values, () => run(...values));
      if (run !== undefined) return run;
      const message = `${program.describe(node)} cannot run: its op has no run function.`;
      throw new EvaluationError("not-runnable", message, node);
    });
    this.initial = stateful.map((node) => initialState(program.op(node), program.data(node), node));
    this.branches = isLazy ? new Branches(this.layout, this.ops, this.runs, selectors) : undefined;
  }

  /** One step. `states` follows `layout.stateful`, and is updated only if the whole step succeeds. */
  run(inputs: ArrayLike<unknown>, states?: unknown[]): unknown[] {
    const { runs, layout } = this;
    const count = this.inputs.length;
    if (inputs.length < count) throw missingInput(this.inputs[inputs.length]);
    // A copy for each run lets an op run this plan again, and keeps no value alive afterwards.
    const slots = layout.slots.slice();
    const before = states ?? this.initial;
    for (let i = 0; i < count; i++) slots[i] = inputs[i];
    for (let i = 0; i < before.length; i++) slots[count + i] = before[i];
    const outputs = new Array<unknown>(this.outputs.length);
    try {
      if (this.branches) this.branches.run(slots, outputs);
      else runSteps(runs, this.ops, layout.code, slots, outputs, 0, runs.length, 0);
    } catch (failure) {
      throw failure instanceof StepFailure ? this.explain(failure) : failure;
    }
    if (states) for (let i = 0; i < states.length; i++) states[i] = slots[count + i];
    return outputs;
  }

  private explain({ step, cause }: StepFailure): EvaluationError {
    if (metPromise(this.ops[step], cause)) return this.asynchronous(step);
    return opFailed(this.describe(step), this.layout.nodes[step], cause);
  }

  private asynchronous(step: number): EvaluationError {
    const message = `${this.describe(step)} is asynchronous. Run the program with evaluateAsync.`;
    return new EvaluationError("asynchronous", message, this.layout.nodes[step]);
  }

  /** The run function of a node that holds programs. */
  private enter(node: NodeIndex, options: PlanOptions): Run {
    const op = this.program.op(node);
    const plans = op.bodies.map((body) => this.planOf(body, node, options));
    return runWith(
      op,
      plans.map((plan) => (row) => plan.run(row)),
      isAsynchronous,
    );
  }

  private planOf(body: Program, node: NodeIndex, options: PlanOptions): Routine {
    const { program } = this;
    const plans = innerPlans.get(options) ?? new Map<Program, Routine>();
    innerPlans.set(options, plans);
    let plan: Routine;
    try {
      plan = plans.get(body) ?? new Routine(body, options);
    } catch (cause) {
      throw inBody(program.describe(node), node, cause);
    }
    plans.set(body, plan);
    this.innerSteps += plan.runs.length + plan.innerSteps;
    if (this.innerSteps > MOST_INNER_STEPS) {
      const message = `The program cannot run: its subprograms expand to more than ${MOST_INNER_STEPS} nodes.`;
      throw new EvaluationError("too-large", message, node);
    }
    return plan;
  }

  /**
   * Names a step's node, by op and index alone if the program has changed, as the index may have been reused.
   */
  private describe(step: number): string {
    const node = this.layout.nodes[step];
    const isCurrent = this.program.journal.revision === this.revision;
    return isCurrent ? this.program.describe(node) : `${this.ops[step].name} (node ${node})`;
  }
}
