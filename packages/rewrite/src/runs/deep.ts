import type { PortIndex } from "portloom/core";
import { type Op, operandsOf, Program, subprogram } from "portloom/program";
import { takeStep } from "../steps/step.js";
import type { Runner, Strategy } from "./run.js";

/**
 * Runs a strategy on a program and inside all that it holds. A body is frozen, so a copy of it is
 * rewritten, once however many nodes share it, and those nodes are replaced by ones that hold the
 * copy. The outside goes first, so that its rules still meet the subprograms that they name.
 */
export function performDeeply(
  run: Runner,
  strategy: Strategy,
  done = new Map<Program, Program>(),
): void {
  const rewritten = (name: string, body: Program): Program => {
    if (!done.has(body) && run.proceed()) {
      const copy = new Program(body);
      const { revision } = copy.journal;
      run.within(copy, () => performDeeply(run, strategy, done));
      const result = copy.journal.revision === revision ? body : subprogram(name, copy).body;
      done.set(body, result).set(result, result);
    }
    return done.get(body) ?? body;
  };
  const rewriteInside = (op: Op): boolean =>
    run.tentatively(() => {
      const bodies = op.bodies.map((body) => rewritten(op.name, body));
      return (
        bodies.some((body, at) => body !== op.bodies[at]) &&
        exchange(run.program, op, withBodies(op, bodies))
      );
    });

  run.perform(strategy);
  for (;;) {
    const holders = [...run.program.opCounts().keys()].filter((op) => op.bodies.length > 0);
    // New bodies may let a list of rules go on. Any other strategy runs once in each program.
    const changed = holders.filter(rewriteInside).length > 0;
    if (!changed || typeof strategy === "function" || !run.perform(strategy)) return;
  }
}

/** Every body that a program holds, at any depth. */
export function bodiesIn(program: Program): Set<Program> {
  const programs = new Set([program]);
  for (const holder of programs) {
    for (const op of holder.opCounts().keys()) for (const body of op.bodies) programs.add(body);
  }
  programs.delete(program);
  return programs;
}

function withBodies(op: Op, bodies: readonly Program[]): Op {
  if (op.body !== undefined) return subprogram(op.name, bodies[0]);
  const own = op.inputs.slice(
    0,
    op.inputs.length - op.captures.reduce((sum, count) => sum + count),
  );
  return op.member({ inputs: operandsOf(op, own), outputs: op.outputs, bodies });
}

/** Gives each node of an op another op with the same ports. False if a check refused them all. */
function exchange(program: Program, from: Op, to: Op): boolean {
  const { graph } = program;
  const exchanged = program.nodesOf(from).filter(
    (node) =>
      graph.containsNode(node) &&
      program.op(node) === from &&
      takeStep(program, "rewrite body", [node], (tx) => {
        const added = tx.add(to, graph.inputLinks(node) as PortIndex[], program.data(node));
        const outputs = graph.outputs(added);
        for (const [at, output] of graph.outputs(node).entries()) tx.redirect(output, outputs[at]);
        tx.remove(node);
      }),
  );
  return exchanged.length > 0;
}
