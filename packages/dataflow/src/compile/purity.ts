import type { Op, Program } from "portloom/program";
import { EvaluationError } from "../errors.js";

/** Throws, naming the node, unless a program's outputs depend on its inputs alone and come at once. */
export function requirePure(program: Program, cleared = new Set<Op>()): void {
  for (const op of program.opCounts().keys()) {
    if (cleared.has(op)) continue;
    const fault = faultOf(op);
    if (fault !== undefined) {
      const [node] = program.nodesOf(op);
      const message = `The program cannot be compiled: ${program.describe(node)} ${fault}.`;
      throw new EvaluationError(op.async ? "asynchronous" : "not-runnable", message, node);
    }
    for (const body of op.bodies) requirePure(body, cleared);
    cleared.add(op);
  }
}

function faultOf(op: Op): string | undefined {
  if (op.state !== undefined) return "has state";
  if (op.async) return "is asynchronous";
  return op.impure ? "is impure" : undefined;
}
