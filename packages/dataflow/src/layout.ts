import type { NodeIndex, PortIndex } from "portloom/core";
import type { Program, Terminal } from "portloom/program";
import { EvaluationError } from "./errors.js";

/** In place of a count of operands, marks a step that delivers an output. */
export const DELIVER = -1;

/** The steps that compute some outputs, with a slot for each value while it is needed. */
export interface Layout {
  /** The node of each step. A stateful node has two: a read, and an update after all other steps. */
  readonly nodes: readonly NodeIndex[];
  /** The nodes whose states are in the slots that follow the inputs. */
  readonly stateful: readonly NodeIndex[];
  /**
   * For each step: the counts of operands and results, and then the slot of each. An output is a
   * step too, with `DELIVER` for its operands and then the slot that it delivers.
   */
  readonly code: Int32Array;
  /** What the slots hold at the start: room for inputs and states, node data, room for results. */
  readonly slots: readonly unknown[];
}

/**
 * The outputs, the impure nodes and the inner nodes that they need, in dependency order. Every way
 * of evaluating starts here, so all give one error for a loop or a gap in an open transaction.
 */
export function neededNodes(program: Program, outputs: readonly Terminal[]): NodeIndex[] {
  const order = program.order([...program.effects(), ...outputs.map(({ node }) => node)]);
  for (const node of program.journal.depth > 0 ? order : []) {
    for (const index of program.op(node).inputs.keys()) sourceOf(program, node, index);
  }
  return order.filter((node) => program.op(node).terminal !== "input");
}

/** An input can be unlinked only in the middle of a transaction. */
export function sourceOf(program: Program, node: NodeIndex, index: number): PortIndex {
  const source = program.source(node, index);
  if (source !== undefined) return source;
  const message = `${program.describe(node)} cannot run: nothing feeds its input ${index}.`;
  throw new EvaluationError("not-runnable", message, node);
}

/**
 * Gives each value a slot. With `reuse`, a slot is taken again after its last read, which keeps
 * the slots in cache and lets values die young.
 */
export function layOut(program: Program, needed: readonly NodeIndex[], reuse: boolean): Layout {
  const { graph, inputs } = program;
  const stateful = needed.filter((node) => program.op(node).state !== undefined);
  const nodes = needed.concat(stateful);
  const slots: unknown[] = [...inputs, ...stateful].map(() => undefined);
  const slotOf = new Int32Array(graph.portBound);
  for (const [slot, { port }] of inputs.entries()) slotOf[port] = slot;

  const readsLeft = new Int32Array(graph.portBound);
  let length = 0;
  for (const node of needed) {
    const op = program.op(node);
    for (let i = 0; i < op.inputs.length; i++) readsLeft[sourceOf(program, node, i)]++;
    const head = 2 + Number(op.data !== undefined);
    length += head + op.inputs.length + op.outputs.length + (op.state ? head + 3 : 0);
  }

  const code = new Int32Array(length);
  const free: number[] = [];
  for (let step = 0, at = 0, states = 0; step < nodes.length; step++) {
    const node = nodes[step];
    const op = program.op(node);
    const isUpdate = step >= needed.length;
    const reads = op.state && !isUpdate ? 0 : op.inputs.length;
    const stateSlot = op.state && inputs.length + (states++ % stateful.length);
    const operands = reads + Number(op.data !== undefined) + Number(op.state !== undefined);
    code[at++] = op.terminal ? DELIVER : operands;
    code[at++] = isUpdate ? 1 : op.outputs.length;
    if (op.data !== undefined) code[at++] = slots.push(program.data(node)) - 1;
    if (stateSlot !== undefined) code[at++] = stateSlot;
    for (let i = 0; i < reads; i++) {
      const source = sourceOf(program, node, i);
      code[at++] = slotOf[source];
      if (--readsLeft[source] === 0 && reuse) free.push(slotOf[source]);
    }
    if (isUpdate) {
      code[at++] = stateSlot as number;
      continue;
    }
    const first = graph.output(node, 0) as number;
    for (let port = first; port < first + op.outputs.length; port++) {
      slotOf[port] = free.pop() ?? slots.push(undefined) - 1;
      code[at++] = slotOf[port];
    }
    for (let port = first; port < first + op.outputs.length; port++) {
      if (readsLeft[port] === 0 && reuse) free.push(slotOf[port]);
    }
  }
  return { nodes, stateful, code, slots };
}
