import type { NodeIndex } from "portloom/core";
import type { Op } from "portloom/program";
import { type BodyRunner, runsBodies, runWith } from "../control.js";
import { EvaluationError } from "../errors.js";
import { Plan } from "../plan.js";
import { isAsynchronous, type Run } from "../steps.js";

type Refusal = readonly [code: EvaluationError["code"], reason: string];

/** How the nodes of one op are brought up to date. */
export interface Behaviour {
  readonly op: Op;
  readonly kind: "run" | "select" | "terminal" | "refuse";
  /** How many of the first inputs are needed whatever their values. */
  readonly needs: number;
  readonly inputs: number;
  readonly outputs: number;
  readonly hasData: boolean;
  /** It is pure, has two inputs, no data and one output: the case worth a path of its own. */
  readonly isBinary: boolean;
  readonly run: Run;
}

const behaviours = new WeakMap<Op, Behaviour>();

export function behaviourOf(op: Op): Behaviour {
  let behaviour = behaviours.get(op);
  if (behaviour === undefined) {
    const kind = kindOf(op);
    const inputs = op.inputs.length;
    behaviour = {
      op,
      kind,
      // Not following the inputs of a refused op keeps a walk out of the loops through a delay.
      needs: kind === "refuse" ? 0 : kind === "select" ? 1 : inputs,
      inputs,
      outputs: op.outputs.length,
      hasData: op.data !== undefined,
      isBinary: kind === "run" && !op.impure && inputs === 2 && op.outputs.length === 1 && !op.data,
      run: (op.run as Run | undefined) ?? bodyRunner(op),
    };
    behaviours.set(op, behaviour);
  }
  return behaviour;
}

function kindOf(op: Op): Behaviour["kind"] {
  if (op.terminal !== undefined) return "terminal";
  if (refusalOf(op) !== undefined) return "refuse";
  return op.choose === undefined ? "run" : "select";
}

/** Why a live model cannot run an op, if it cannot. */
function refusalOf(op: Op): Refusal | undefined {
  if (op.state !== undefined) {
    return ["not-runnable", "it has state, and a live model has no steps. Use a Machine"];
  }
  if (op.async) return ["asynchronous", "it is asynchronous. Use evaluateAsync"];
  if (!runsBodies(op)) {
    return op.run === undefined ? ["not-runnable", "its op has no run function"] : undefined;
  }
  for (const inner of op.bodies.flatMap((body) => [...body.opCounts().keys()])) {
    if (behaviourOf(inner).kind !== "refuse") continue;
    const [code, reason] = refusalOf(inner) as Refusal;
    return [code, `in ${inner.name}, ${reason}`];
  }
  return undefined;
}

/** The error for a node whose op is refused. */
export function refused(op: Op, subject: string, node: NodeIndex): EvaluationError {
  const [code, reason] = refusalOf(op) as Refusal;
  return new EvaluationError(code, `${subject} cannot run: ${reason}.`, node);
}

/** A node with bodies is one cell: it runs whole when any of its inputs changes. */
function bodyRunner(op: Op): Run {
  const bodies = op.bodies.map((body): BodyRunner => {
    let plan: Plan | undefined;
    return (row) => {
      plan ??= new Plan(body);
      return plan.run(row);
    };
  });
  return runWith(op, bodies, isAsynchronous);
}
