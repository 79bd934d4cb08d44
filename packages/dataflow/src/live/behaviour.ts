import { GraphError, type NodeIndex } from "portloom/core";
import type { Op, Program } from "portloom/program";
import { hasCallTraits } from "../calls/caller.js";
import { type BodyRunner, runsBodies, runWith } from "../control.js";
import { EvaluationError } from "../errors.js";
import { Plan } from "../plan.js";
import { isAsynchronous, type Run } from "../steps.js";

/** How the nodes of one op are brought up to date. */
export interface Behaviour {
  readonly op: Op;
  readonly kind: "run" | "select" | "terminal" | "refuse";
  /** How many of the first inputs are needed whatever their values. */
  readonly needs: number;
  readonly inputs: number;
  readonly outputs: number;
  readonly hasData: boolean;
  /** It is pure, has two inputs, no data, one output and no `this`: the case worth a path of its own. */
  readonly isBinary: boolean;
  /** Whether it has limits or a cache, or else bodies that may have to wait. */
  readonly isManaged: boolean;
  readonly run: Run;
}

/** V8 inlines an op's function only if it is called without a `this`. Most ops have no use for one. */
const USES_THIS = /\b(this|super|eval)\b/;

const behaviours = new WeakMap<Op, Behaviour>();

export function behaviourOf(op: Op): Behaviour {
  let behaviour = behaviours.get(op);
  if (behaviour === undefined) {
    const kind = kindOf(op);
    const inputs = op.inputs.length;
    const isManaged = runsBodies(op) ? mayWait(op) : hasCallTraits(op) || op.cache !== undefined;
    const isPair = inputs === 2 && op.outputs.length === 1 && !op.data;
    behaviour = {
      op,
      kind,
      // Not following the inputs of a refused op keeps a walk out of the loops through a delay.
      needs: kind === "refuse" ? 0 : kind === "select" ? 1 : inputs,
      inputs,
      outputs: op.outputs.length,
      hasData: op.data !== undefined,
      isBinary:
        kind === "run" &&
        !op.impure &&
        isPair &&
        !isManaged &&
        op.run !== undefined &&
        !USES_THIS.test(String(op.run)),
      isManaged,
      run: (op.run as Run | undefined) ?? bodyRunner(op),
    };
    behaviours.set(op, behaviour);
  }
  return behaviour;
}

/** Whether an op, or one inside it, is declared in a way that lets it take time. */
function mayWait(op: Op): boolean {
  if (op.async || (op.cache ?? op.batch ?? op.concurrency ?? op.rate) !== undefined) return true;
  const isWaiting = (inner: Op): boolean =>
    runsBodies(inner) ? behaviourOf(inner).isManaged : mayWait(inner);
  return op.bodies.some((body) => [...body.opCounts().keys()].some(isWaiting));
}

function kindOf(op: Op): Behaviour["kind"] {
  if (op.terminal !== undefined) return "terminal";
  if (refusalOf(op) !== undefined) return "refuse";
  return op.choose === undefined ? "run" : "select";
}

/** Why a live model cannot run an op, if it cannot. */
function refusalOf(op: Op): string | undefined {
  if (op.state !== undefined) return "it has state, and a live model has no steps. Use a Machine";
  if (!runsBodies(op)) return op.run === undefined ? "its op has no run function" : undefined;
  const inner = op.bodies
    .flatMap((body) => [...body.opCounts().keys()])
    .find((each) => behaviourOf(each).kind === "refuse");
  return inner && `in ${inner.name}, ${refusalOf(inner)}`;
}

/** The error for a node whose op is refused. */
export function refused(op: Op, subject: string, node: NodeIndex): EvaluationError {
  return new EvaluationError("not-runnable", `${subject} cannot run: ${refusalOf(op)}.`, node);
}

/** Throws unless a live model can start on a program. */
export function refuseUnsuitable(program: Program): void {
  if (program.journal.depth > 0) {
    throw new GraphError("in-transaction", "Cannot start a live model inside a transaction.");
  }
  for (const op of program.opCounts().keys()) {
    if (behaviourOf(op).kind !== "refuse") continue;
    const [node] = program.nodesOf(op);
    throw refused(op, program.describe(node), node);
  }
}

/** A node with bodies is one cell: it runs whole when any of its inputs changes. */
export function bodyRunner(op: Op, check = false): Run {
  const bodies = op.bodies.map((body): BodyRunner => {
    let plan: Plan | undefined;
    return (row) => {
      plan ??= new Plan(body, { check });
      return plan.run(row);
    };
  });
  return runWith(op, bodies, isAsynchronous);
}
