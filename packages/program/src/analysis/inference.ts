import { messageOf, type NodeIndex, type PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import { closesLoops, type Op, operandsOf } from "../ops/op.js";
import type { Program } from "../program.js";
import type { AnalysedNode, Analysis } from "./analysis.js";

/** In place of a node's facts: why it has none. Whatever reads the node has none either. */
export class Failure {
  constructor(
    /** The node at fault, in the program that was asked. */
    readonly node: NodeIndex,
    readonly reason: string,
    readonly cause?: unknown,
  ) {}
}

/** A fact for each output of a node. */
export type Outcome = readonly unknown[] | Failure;

/** Gives the fact of an output that some node reads, or throws a `Failure`. */
export type Reader = (analysis: Analysis, output: PortIndex) => unknown;

/** The part of a program that inference reads. An e-graph implements it too. */
export type Nodes = Pick<Program, "op" | "data" | "source" | "describe"> & {
  terminal(node: NodeIndex): { readonly name: string } | undefined;
};

/** Works out the facts of one node from those of its inputs. */
export function inferAt(
  analysis: Analysis,
  program: Nodes,
  node: NodeIndex,
  read: Reader,
): Outcome {
  const subject = new Subject(analysis, program, node, read);
  const { op, data } = subject;
  try {
    if (analysis.ofNode !== undefined) return [analysis.ofNode(node)];
    if (op.terminal && Object.hasOwn(data ?? {}, analysis.name))
      return [Reflect.get(data as object, analysis.name)];
    const inputs = op.state ? [] : op.inputs.map((_, index) => subject.input(analysis, index));
    if (op.body !== undefined) return subject.inside(0, inputs, 0);
    const operands = op.absent.length === 0 || op.state ? inputs : operandsOf(op, inputs);
    const facts: unknown[] = [];
    // A node without outputs is asked once all the same, so that it can be refused.
    do facts.push(analysis.infer(subject, operands));
    while (++subject.output < op.outputs.length);
    return facts;
  } catch (error) {
    if (error instanceof Failure) return error;
    return new Failure(node, messageOf(error), error);
  }
}

/** The error for a node that has no facts. */
export function failureError(
  analysis: Analysis,
  program: Nodes,
  { node, reason, cause }: Failure,
): ProgramError {
  const verb = cause === undefined ? "refuses" : "failed at";
  const message = `The analysis ${JSON.stringify(analysis.name)} ${verb} ${program.describe(node)}: ${reason}`;
  if (cause === undefined) return new ProgramError("check-failed", message, node);
  return new ProgramError("analysis-failed", message, node, { cause });
}

class Subject implements AnalysedNode<unknown> {
  readonly op: Op;
  readonly data: unknown;
  output = 0;
  /** For each body, the latest call of `through`, which an analysis tends to repeat for each output. */
  private passes: { given: readonly unknown[]; found: readonly unknown[] }[] | undefined =
    undefined;

  constructor(
    private readonly analysis: Analysis,
    private readonly program: Nodes,
    private readonly node: NodeIndex,
    private readonly read: Reader,
  ) {
    this.op = program.op(node);
    this.data = program.data(node);
  }

  get name(): string | undefined {
    return this.program.terminal(this.node)?.name;
  }

  is<Data>(op: Op<Data>): this is { readonly data: Data } {
    return this.op === op || this.op.family === op;
  }

  fact<Other>(analysis: Analysis<Other>, operand: number): Other {
    const { absent, inputs, state } = this.op;
    if (absent.includes(operand)) return undefined as Other;
    const index = operand - absent.filter((place) => place < operand).length;
    if (index in inputs && state === undefined) return this.input(analysis, index) as Other;
    throw new RangeError(`there is no fact for operand ${operand}`);
  }

  through(body: number, facts: readonly unknown[]): readonly unknown[] {
    const { bodies, captures } = this.op;
    const passed = bodies[body]?.inputs.length - captures[body];
    if (facts.length !== passed)
      throw new RangeError(`there is no body ${body} that takes ${facts.length} value(s)`);
    this.passes ??= [];
    if (!this.passes[body]?.given.every((fact, at) => Object.is(fact, facts[at])))
      this.passes[body] = {
        given: [...facts],
        found: Object.freeze(this.inside(body, facts, captures[body])),
      };
    return this.passes[body].found;
  }

  refuse(reason: string): never {
    throw new Failure(this.node, reason);
  }

  input(analysis: Analysis, index: number): unknown {
    if (closesLoops(this.op, index)) return undefined;
    const source = this.program.source(this.node, index);
    return source === undefined
      ? this.refuse(`nothing feeds its input ${index}`)
      : this.read(analysis, source);
  }

  /**
   * The facts of a body's outputs, given `facts` for its first inputs. Its last `captured` inputs, or all the
   * inputs of a subprogram, take their facts from the matching inputs of this node.
   */
  inside(index: number, facts: readonly unknown[], captured: number): unknown[] {
    const { op, analysis: own } = this;
    const body = op.bodies[index];
    const later = op.captures.slice(index + 1).reduce((sum, count) => sum + count, 0);
    const shift = op.inputs.length - later - body.inputs.length;
    const shared = op.body === undefined ? body.inputs.length - captured : 0;
    const known = new Map<Analysis, Map<NodeIndex, Outcome>>();
    const read: Reader = (analysis, port) => {
      let outcomes = known.get(analysis);
      if (outcomes === undefined) {
        outcomes = new Map();
        known.set(analysis, outcomes);
        for (const [at, { node }] of body.inputs.entries()) {
          if (analysis === own && at < facts.length) outcomes.set(node, [facts[at]]);
          else if (at >= shared) outcomes.set(node, [this.input(analysis, at + shift)]);
        }
        for (const node of body.order(undefined, { loops: true })) {
          if (outcomes.has(node) || body.op(node).terminal === "output") continue;
          const outcome = inferAt(analysis, body, node, read);
          if (outcome instanceof Failure) {
            const reason = `${outcome.reason} (at ${body.describe(outcome.node)} inside it)`;
            throw new Failure(this.node, reason, outcome.cause);
          }
          outcomes.set(node, outcome);
        }
      }
      const outcome = outcomes.get(body.graph.portNode(port) as NodeIndex) as unknown[];
      return outcome[body.graph.portPosition(port) as number];
    };
    return body.outputs.map(({ node }) => read(own, body.source(node, 0) as PortIndex));
  }
}
