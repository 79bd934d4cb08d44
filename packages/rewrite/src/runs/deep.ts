import { attempt, type PortIndex } from "portloom/core";
import {
  type Analysis,
  type Op,
  operandsOf,
  Program,
  ProgramError,
  sameValue,
  subprogram,
} from "portloom/program";
import { takeStep } from "../steps/step.js";
import type { Runner, Strategy } from "./run.js";

/** For each value that a body reads from outside, a fact of each analysis, or `undefined`. */
type OuterFacts = readonly (readonly unknown[])[];

/** A body that has been rewritten, and which of the values from outside it still reads. */
interface Rewritten {
  readonly body: Program;
  readonly reads: readonly boolean[];
}

/**
 * Runs a strategy on a program and inside all that it holds. A body is frozen, so a copy of it is
 * rewritten, once however many nodes share it, and those nodes are replaced by ones that hold the
 * copy. The outside goes first, so that its rules still meet the subprograms that they name.
 */
export class Descent {
  private readonly done = new Map<Program, { facts: OuterFacts; result: Rewritten }>();

  constructor(
    private readonly run: Runner,
    private readonly strategy: Strategy,
    private readonly analyses: readonly Analysis[],
  ) {}

  perform(): void {
    const { run, strategy } = this;
    run.perform(strategy);
    for (;;) {
      const holders = [...run.program.opCounts().keys()].filter((op) => op.bodies.length > 0);
      // New bodies may let a list of rules go on. Any other strategy runs once in each program.
      const changed =
        holders.filter((op) => run.tentatively(() => this.rewriteInside(op))).length > 0;
      if (!changed || typeof strategy === "function") return;
      // New bodies may also change the facts that other bodies are given, so with analyses the loop goes on.
      if (!run.perform(strategy) && this.analyses.length === 0) return;
    }
  }

  private rewriteInside(op: Op): boolean {
    const own = op.inputs.length - op.captures.reduce((sum, count) => sum + count, 0);
    let input = own;
    const results = op.bodies.map((body, at) => {
      const facts = Array.from({ length: op.captures[at] ?? 0 }, () => this.factsAt(op, input++));
      return this.rewritten(op.name, body, facts);
    });
    const bodies = results.map(({ body }) => body);
    if (bodies.every((body, at) => body === op.bodies[at])) return false;
    const reads = [...new Array<boolean>(own).fill(true), ...results.flatMap(({ reads }) => reads)];
    const member = (): Op =>
      op.member({ inputs: operandsOf(op, op.inputs.slice(0, own)), outputs: op.outputs, bodies });
    return exchange(
      this.run.program,
      op,
      op.body === undefined ? member() : subprogram(op.name, bodies[0]),
      reads,
    );
  }

  /** The facts on which all the nodes of an op agree at one input. */
  private factsAt(op: Op, input: number): unknown[] {
    const { program } = this.run;
    return this.analyses.map((analysis) => {
      const facts = attempt(ProgramError, () =>
        program
          .nodesOf(op)
          .map((node) => program.fact(analysis, program.source(node, input) as PortIndex)),
      );
      const [first, ...others] = facts._tag === "Right" ? facts.right : [];
      return others.every((fact) => analysis.same(first, fact)) ? first : undefined;
    });
  }

  private rewritten(name: string, body: Program, facts: OuterFacts): Rewritten {
    const { run, analyses, done } = this;
    const known = done.get(body);
    if (known !== undefined && sameValue(known.facts, facts)) return known.result;
    let result: Rewritten = { body, reads: facts.map(() => true) };
    if (!run.proceed()) return result;
    const copy = new Program(body);
    const outer = copy.inputs.slice(copy.inputs.length - facts.length);
    copy.transact((tx) => {
      for (const [at, { port }] of outer.entries())
        for (const [index, fact] of facts[at].entries())
          if (fact !== undefined) tx.assume(port, analyses[index], fact);
    });
    const { revision } = copy.journal;
    run.within(copy, () => this.perform());
    if (copy.journal.revision !== revision) {
      const reads = outer.map(({ port }) => copy.graph.numLinks(port) > 0);
      copy.transact((tx) => {
        for (const { node } of outer.filter((_, at) => !reads[at])) tx.remove(node);
      });
      result = { body: subprogram(name, copy).body, reads };
      const left = facts.filter((_, at) => reads[at]);
      done.set(result.body, {
        facts: left,
        result: { body: result.body, reads: left.map(() => true) },
      });
    }
    done.set(body, { facts, result });
    return result;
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

/**
 * Replaces each node of `from` with one of `to`, keeping the inputs that `reads` marks. Returns whether any
 * was replaced, since a check may refuse.
 */
function exchange(program: Program, from: Op, to: Op, reads: readonly boolean[]): boolean {
  const { graph } = program;
  const exchanged = program.nodesOf(from).filter(
    (node) =>
      graph.containsNode(node) &&
      program.op(node) === from &&
      takeStep(program, "rewrite body", [node], (tx) => {
        const added = tx.add(
          to,
          graph.inputLinks(node).filter((_, at) => reads[at]) as PortIndex[],
          program.data(node),
        );
        tx.note(added, program.note(node));
        const outputs = graph.outputs(added);
        for (const [at, output] of graph.outputs(node).entries()) tx.redirect(output, outputs[at]);
        tx.remove(node);
      }),
  );
  return exchanged.length > 0;
}
