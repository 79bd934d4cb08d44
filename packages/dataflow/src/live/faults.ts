import { CycleError, type NodeIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { EvaluationError, opFailed } from "../errors.js";
import { metPromise } from "../steps.js";
import { refused } from "./behaviour.js";
import type { Wiring } from "./wiring.js";

/** Words the errors of a live model's nodes. */
export class Faults {
  constructor(
    private readonly program: Program,
    private readonly wiring: Wiring,
  ) {}

  /** The error of a node whose op threw. */
  failure(node: NodeIndex, cause: unknown): EvaluationError {
    const isPromise = metPromise(this.wiring.at(node).op, cause);
    return isPromise ? this.promised(node) : opFailed(this.describe(node), node, cause);
  }

  /** The error of a node that cannot run, or of an input that has not been assigned. */
  refusal(node: NodeIndex): EvaluationError {
    const { op } = this.wiring.at(node);
    const subject = this.describe(node);
    return op.terminal === undefined
      ? refused(op, subject, node)
      : new EvaluationError("missing-input", `No value for the ${subject}.`, node);
  }

  loop(cycle: NodeIndex[]): EvaluationError {
    const cause = new CycleError(cycle, (member) => this.describe(member));
    return new EvaluationError("not-runnable", cause.message, cycle[0], { cause });
  }

  /** The same error for a node that has moved. */
  retell({ code, cause }: EvaluationError, node: NodeIndex): EvaluationError {
    if (cause instanceof CycleError)
      return new EvaluationError(code, cause.message, node, { cause });
    if (code === "op-failed") return opFailed(this.describe(node), node, cause);
    return this.wiring.at(node).kind === "run" ? this.promised(node) : this.refusal(node);
  }

  private promised(node: NodeIndex): EvaluationError {
    const message = `An op inside ${this.describe(node)} returned a promise. Make its run an async function.`;
    return new EvaluationError("asynchronous", message, node);
  }

  /** During a transaction the index may already belong to another node. */
  private describe(node: NodeIndex): string {
    if (this.program.journal.depth === 0) return this.program.describe(node);
    return `${this.wiring.at(node).op.name} (node ${node})`;
  }
}
