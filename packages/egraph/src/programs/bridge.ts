import type { NodeIndex, PortIndex } from "portloom/core";
import type { Op, Program, Transaction } from "portloom/program";
import type { Classes } from "../storage/classes.js";

/** Chooses the e-node whose term represents an id in a program. */
export type Pick = (id: number) => number;

/** Represents each id by its own e-node, with the operands that it was made with. */
export const AS_MADE: Pick = (id) => id;

/** Carries pure terms between a program and an e-graph, each node once. */
export class Bridge {
  private readonly ids = new Map<NodeIndex, number>();
  private readonly nodes = new Map<number, NodeIndex>();

  constructor(
    private readonly classes: Classes,
    readonly program: Program,
    private readonly pick = AS_MADE,
  ) {}

  /** Says that a node equals an e-node. */
  note(node: NodeIndex, id: number): void {
    this.ids.set(node, id);
  }

  /** Says that a node is the term of an e-node, so that `port` need not make another. */
  bind(node: NodeIndex, id: number): void {
    this.ids.set(node, id);
    this.nodes.set(id, node);
  }

  unbind(node: NodeIndex): void {
    const id = this.ids.get(node) as number;
    if (this.nodes.get(id) === node) this.nodes.delete(id);
    this.ids.delete(node);
  }

  idOfNode(node: NodeIndex): number | undefined {
    return this.ids.get(node);
  }

  nodeOf(id: number): NodeIndex | undefined {
    return this.nodes.get(id);
  }

  /** Adds what an output depends on to the e-graph, down to the nodes that are known, and gives its id. */
  id(port: PortIndex): number {
    const { classes, program, ids } = this;
    const { graph } = program;
    const owner = (output: PortIndex): NodeIndex => graph.portNode(output) as NodeIndex;
    const known = (output: PortIndex): number =>
      classes.output(ids.get(owner(output)) as number, graph.portPosition(output) as number);
    const pending = [owner(port)];
    for (let node = pending.at(-1); node !== undefined; node = pending.at(-1)) {
      if (!ids.has(node)) {
        const sources = graph.inputLinks(node) as PortIndex[];
        const waiting = pending.length;
        for (const source of sources.toReversed())
          if (!ids.has(owner(source))) pending.push(owner(source));
        if (pending.length > waiting) continue;
        const label = classes.labels.ofOp(program.op(node), program.data(node));
        ids.set(node, classes.add(label, sources.map(known)));
      }
      pending.pop();
    }
    return known(port);
  }

  /** Adds the term of an id to the program, down to the e-nodes that are bound, and gives its output. */
  port(tx: Transaction, id: number): PortIndex {
    const { classes, nodes } = this;
    const pending = [this.resolve(id)[0]];
    for (let next = pending.at(-1); next !== undefined; next = pending.at(-1)) {
      if (!nodes.has(next)) {
        const operands = classes.operandsOf(next);
        const sources = operands.map((operand) => this.boundPort(operand));
        const waiting = pending.length;
        for (let at = operands.length - 1; at >= 0; at--)
          if (sources[at] === undefined) pending.push(this.resolve(operands[at])[0]);
        if (pending.length > waiting) continue;
        const { op, data } = classes.label(next);
        this.bind(tx.add(op as Op, sources as PortIndex[], data), next);
      }
      pending.pop();
    }
    return this.boundPort(id) as PortIndex;
  }

  /** The output for an id, if the program has it yet. */
  boundPort(id: number): PortIndex | undefined {
    const [giver, index] = this.resolve(id);
    const node = this.nodes.get(giver);
    return node === undefined ? undefined : this.program.graph.output(node, index);
  }

  /**
   * The e-node that computes an id's value, past any "widen" and "output" e-nodes, and which output that is.
   */
  resolve(id: number): [giver: number, output: number] {
    const { classes, pick } = this;
    let node = pick(id);
    while (classes.label(node).kind === "widen") node = pick(classes.operand(node, 0));
    const { kind, index } = classes.label(node);
    return kind === "output" ? [pick(classes.operand(node, 0)), index] : [node, 0];
  }
}
