import type { NodeIndex, PortIndex } from "portloom/core";
import { assumeAll } from "../analysis/analysis.js";
import { ProgramError } from "../errors.js";
import { Program } from "../program.js";
import type { Transaction } from "../transactions/transaction.js";
import { relink } from "./relink.js";
import type { TraceData, TraceNode, TraceStep } from "./step.js";

/** Steps through a trace in both directions, each step in time proportional to its size. */
export class TraceCursor {
  private readonly trace: TraceData;
  private readonly current: Map<number, TraceNode>;
  /** The nodes that the steps so far removed or replaced, latest last. */
  private readonly displaced: TraceNode[] = [];
  /**
   * For an effect that was copied here, the record of the trace that gave it its order. A trace that is still
   * recording renumbers its own records, and not the copies.
   */
  private readonly orderedBy = new WeakMap<TraceNode, { readonly order?: number }>();
  private taken = 0;

  /** A cursor before the first step. */
  constructor(trace: TraceData) {
    this.trace = trace;
    this.current = new Map(trace.start.map((node) => [node.id, node]));
  }

  /** How many steps have been taken. */
  get position(): number {
    return this.taken;
  }

  /** The nodes at this position, by id. A node that a step leaves alone stays the same object. */
  get nodes(): ReadonlyMap<number, TraceNode> {
    return this.current;
  }

  /** Takes the next step and returns it, or returns `undefined` at the end. */
  forward(): TraceStep | undefined {
    const step = this.trace.steps.at(this.position);
    if (step === undefined) return undefined;
    const { current } = this;
    for (const id of step.removed) current.delete(this.displace(id).id);
    for (const node of step.added) current.set(node.id, node);
    for (const update of step.updated) {
      const old = this.displace(update.id);
      this.putCopy({ ...old, ...update }, update.order === undefined ? this.recordOf(old) : update);
    }
    for (const { id, input, from } of step.relinked) {
      const old = this.displace(id);
      this.putCopy(relink(old, input, from), this.recordOf(old));
    }
    this.taken++;
    return step;
  }

  private putCopy(copy: TraceNode, record: { readonly order?: number }): void {
    this.current.set(copy.id, copy);
    if (copy.op.impure) this.orderedBy.set(copy, record);
  }

  private recordOf(node: TraceNode): { readonly order?: number } {
    return node.op.impure ? (this.orderedBy.get(node) ?? node) : node;
  }

  private displace(id: number): TraceNode {
    const node = this.current.get(id) as TraceNode;
    this.displaced.push(node);
    return node;
  }

  /** Takes back the last step and returns it, or returns `undefined` at the start. */
  back(): TraceStep | undefined {
    if (this.taken === 0) return undefined;
    const step = this.trace.steps[--this.taken];
    for (
      let left = step.removed.length + step.updated.length + step.relinked.length;
      left > 0;
      left--
    ) {
      const node = this.displaced.pop() as TraceNode;
      this.current.set(node.id, node);
    }
    for (const { id } of step.added) this.current.delete(id);
    return step;
  }

  /** Moves to a position from 0 to the number of steps. */
  seek(position: number): void {
    const { length } = this.trace.steps;
    if (!Number.isInteger(position) || position < 0 || position > length) {
      const message = `The trace has positions from 0 to ${length}, not ${position}.`;
      throw new ProgramError("wrong-arguments", message);
    }
    while (this.position < position) this.forward();
    while (this.position > position) this.back();
  }

  /**
   * Builds the program at this position; `placed` hears of each id's node. Throws between two
   * steps of a transaction that was not valid at that point.
   */
  program(placed?: (id: number, node: NodeIndex) => void): Program {
    const built = new Program();
    for (const [name, value] of this.trace.metadata) built.metadata.set(name, value);
    const orderOf = (node: TraceNode): number => this.recordOf(node).order as number;
    const sorted = [...this.current.values()].sort((a, b) => orderOf(a) - orderOf(b));
    const indices = built.transact((tx) => build(tx, sorted));
    for (const [id, node] of indices) placed?.(id, node);
    return built;
  }
}

function build(tx: Transaction, nodes: readonly TraceNode[]): Map<number, NodeIndex> {
  const { graph } = tx.program;
  const indices = new Map<number, NodeIndex>();
  const source = ({ id, op, from }: TraceNode, input: number): PortIndex => {
    const [node, output] = from[input] ?? [-1, 0];
    const port = graph.output(indices.get(node) ?? (-1 as NodeIndex), output);
    if (port !== undefined) return port;
    const message = `Nothing feeds input ${input} of ${op.name} (id ${id}) at this step.`;
    throw new ProgramError("unlinked-input", message);
  };
  for (const { id, op, data, name } of nodes) {
    if (op.terminal === undefined) indices.set(id, tx.add(op, [], data));
    else if (op.terminal === "input") {
      const port = tx.addInput(name as string, op.outputs[0]);
      assumeAll(tx, port, data);
      indices.set(id, graph.portNode(port) as NodeIndex);
    }
  }
  for (const node of nodes) {
    const { id, op, name } = node;
    if (op.terminal === "output") {
      indices.set(id, tx.addOutput(name as string, source(node, 0), op.inputs[0]));
    } else {
      const inputs = graph.inputs(indices.get(id) as NodeIndex);
      for (const [input, port] of inputs.entries()) tx.link(source(node, input), port);
    }
  }
  return indices;
}

/** The program at the end of a trace. It needs no rules. */
export function replay(trace: TraceData): Program {
  const cursor = new TraceCursor(trace);
  cursor.seek(trace.steps.length);
  return cursor.program();
}
