import type { NodeIndex, PortIndex } from "portloom/core";
import type { Op, Program } from "portloom/program";
import { EvaluationError, opFailed } from "../errors.js";
import { sourceOf } from "../layout.js";

const MOST_INNER_NODES = 2 ** 22;

/** The function that a step calls. */
export type Work = (...operands: unknown[]) => unknown;

/** A program, or one use of a subprogram's body. */
export interface Scope {
  readonly program: Program;
  readonly revision: number;
  readonly caller: Caller | undefined;
}

type Caller = Pick<Step, "scope" | "node" | "op">;

/**
 * One call of a function. A stateful node has three steps: `initial`, `read` and `next`. A subprogram's node
 * has two that only pass values on: into its body, and out of it once the whole body has run.
 */
export interface Step {
  readonly scope: Scope;
  readonly node: NodeIndex;
  readonly op: Op;
  readonly role: "run" | "control" | "choose" | "initial" | "read" | "next" | "enter" | "leave";
  readonly work: Work | undefined;
  /** The steps that it waits for without reading them. */
  readonly after: readonly number[];
  /** The slots that it reads. */
  readonly operands: readonly number[];
  /** It writes `results` slots, from this one on. */
  readonly firstResult: number;
  readonly results: number;
}

/** A program with its subprograms opened, as steps that pass values through numbered slots. */
export interface Flat {
  readonly steps: readonly Step[];
  /** Node data in its slots, and room for every other value. */
  readonly slots: readonly unknown[];
  /** By node of the program: the step that gives its outputs. */
  readonly stepOf: Int32Array;
}

/** No step, or no edge. */
export const NONE = -1;

/** A slot that never holds a value. */
export const EMPTY_SLOT = 0;

/** The slot of a port of the program itself. */
export function slotOf(port: PortIndex): number {
  return port + 1;
}

const NO_STEPS: readonly number[] = [];

/** Lists a step for every node, needed or not, so an unlinked input is left to the caller to refuse. */
export function flatten(program: Program): Flat {
  const steps: Step[] = [];
  const slots = new Array<unknown>(1 + program.graph.portBound).fill(undefined);
  const effects = new Map<Program, NodeIndex[]>();
  let innerNodes = 0;

  const reserve = (count: number): number => {
    for (let i = 0; i < count; i++) slots.push(undefined);
    return slots.length - count;
  };

  /** Adds the steps of a body. `slotAt` gives the slot of each port, and no step may start before `entry`. */
  const open = (scope: Scope, slotAt: typeof slotOf, entry: readonly number[]): Int32Array => {
    const { program: body } = scope;
    const stepOf = new Int32Array(body.nodeBound);
    for (const node of body.graph.nodes()) {
      const op = body.op(node);
      if (op.terminal) continue;
      const sources = op.inputs.map((_, index) => {
        const source = body.source(node, index);
        return source === undefined ? EMPTY_SLOT : slotAt(source);
      });
      const add = (
        role: Step["role"],
        work: unknown,
        operands: readonly number[],
        after = NO_STEPS,
        firstResult = op.outputs.length > 0 ? slotAt(body.graph.output(node, 0) as PortIndex) : 0,
        results = op.outputs.length,
      ): number =>
        steps.push({
          scope,
          node,
          op,
          role,
          work: work as Work,
          after,
          operands,
          firstResult,
          results,
        }) - 1;
      const data = op.data === undefined ? [] : [slots.push(body.data(node)) - 1];
      // A step with inputs waits for the entry through them.
      const after = sources.length === 0 ? entry : NO_STEPS;
      if (op.body !== undefined) {
        const { length } = sources;
        const firstInput = reserve(length);
        const enter = add("enter", undefined, sources, after, firstInput, length);
        const { results, waits } = call({ scope, node, op }, op.body, enter, firstInput);
        stepOf[node] = add("leave", undefined, results, waits);
      } else if (op.state !== undefined) {
        const state = reserve(2);
        add("initial", op.state.initial, data, NO_STEPS, state, 1);
        stepOf[node] = add("read", op.state.read, [...data, state]);
        add("next", op.state.next, [...data, state, ...sources], NO_STEPS, state + 1, 1);
      } else if (op.choose !== undefined) stepOf[node] = add("choose", op.choose, sources);
      else {
        const operands = data.length > 0 ? [...data, ...sources] : sources;
        stepOf[node] = add(op.control ? "control" : "run", op.run, operands, after);
      }
    }
    return stepOf;
  };

  /** Inlines one use of a body. Gives the slots of its outputs, and the steps that leaving it must wait for. */
  const call = (
    caller: Caller,
    body: Program,
    enter: number,
    firstInput: number,
  ): { results: number[]; waits: number[] } => {
    innerNodes += body.graph.nodeCount;
    if (innerNodes > MOST_INNER_NODES) throw tooLarge(pathOf(caller.scope, caller.node)[0]);
    const base = reserve(body.graph.portBound);
    const inputSlots = new Map(body.inputs.map(({ port }, index) => [port, firstInput + index]));
    const slotAt = (port: PortIndex): number => inputSlots.get(port) ?? base + port;
    const stepOf = open({ program: body, revision: body.journal.revision, caller }, slotAt, [
      enter,
    ]);
    const order = effects.get(body) ?? body.effects();
    effects.set(body, order);
    return {
      results: body.outputs.map(({ node }) => slotAt(sourceOf(body, node, 0))),
      waits: [enter, ...order.map((node) => stepOf[node])],
    };
  };

  const scope = { program, revision: program.journal.revision, caller: undefined };
  return { steps, slots, stepOf: open(scope, slotOf, NO_STEPS) };
}

/** The subprogram nodes around a node, outermost first, and then the node. */
export function pathOf(scope: Scope, node: NodeIndex): NodeIndex[] {
  const { caller } = scope;
  return caller === undefined ? [node] : [...pathOf(caller.scope, caller.node), node];
}

/** Names a step, and the subprogram nodes around it, for a message. */
export function describe(step: Caller): string {
  const { caller } = step.scope;
  return caller === undefined ? nameOf(step) : `${nameOf(step)} in ${describe(caller)}`;
}

/** Names a step's node, by op and index alone if the program has changed, as the index may have been reused. */
function nameOf({ scope, node, op }: Caller): string {
  const isCurrent = scope.program.journal.revision === scope.revision;
  return isCurrent ? scope.program.describe(node) : `${op.name} (node ${node})`;
}

/**
 * The error for a step that failed. If a `control` may catch it, it is nested as in `evaluate`, with one
 * error for each subprogram around the step.
 */
export function failureOf(step: Caller, cause: unknown, meetsControl: boolean): EvaluationError {
  if (!meetsControl) return opFailed(describe(step), pathOf(step.scope, step.node)[0], cause);
  const error = opFailed(nameOf(step), step.node, cause);
  return step.scope.caller === undefined ? error : failureOf(step.scope.caller, error, true);
}

function tooLarge(node: NodeIndex): EvaluationError {
  const message = `The program cannot be scheduled: its subprograms expand to more than ${MOST_INNER_NODES} nodes.`;
  return new EvaluationError("too-large", message, node);
}
