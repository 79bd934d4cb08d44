import type { NodeIndex, PortIndex } from "portloom/core";
import { Program, type Type } from "portloom/program";
import { EvaluationError } from "../errors.js";

/** Some nodes of a program, as a program of their own whose size does not depend on the rest. */
export class Part {
  readonly program = new Program();
  /** For each of its nodes, the node of the whole that it stands for. */
  private readonly originals = new Map<NodeIndex, NodeIndex>();

  /**
   * `inputs` and `outputs` name ports of `whole`, which must not change afterwards. `nodes` are inner nodes
   * in dependency order.
   */
  constructor(
    private readonly whole: Program,
    inputs: readonly (readonly [name: string, port: PortIndex])[],
    nodes: readonly NodeIndex[],
    outputs: readonly (readonly [name: string, port: PortIndex])[],
  ) {
    const { graph } = this.program;
    const copies = new Map<PortIndex, PortIndex>();
    const sourcesOf = (node: NodeIndex): PortIndex[] =>
      whole.graph.inputLinks(node).map((port) => copies.get(port as PortIndex) as PortIndex);
    this.program.transact((tx) => {
      for (const [name, port] of inputs) {
        const copy = tx.addInput(name, whole.portType(port) as Type);
        copies.set(port, copy);
        this.originals.set(
          graph.portNode(copy) as NodeIndex,
          whole.graph.portNode(port) as NodeIndex,
        );
      }
      // A stateful node may come before what it reads, so it is linked last.
      const stateful: [node: NodeIndex, copy: NodeIndex][] = [];
      for (const node of nodes) {
        const op = whole.op(node);
        const copy = tx.add(op, op.state ? [] : sourcesOf(node), whole.data(node));
        this.originals.set(copy, node);
        if (op.state) stateful.push([node, copy]);
        for (const [at, port] of whole.graph.outputs(node).entries())
          copies.set(port, graph.output(copy, at) as PortIndex);
      }
      for (const [node, copy] of stateful) {
        for (const [at, source] of sourcesOf(node).entries())
          tx.link(source, graph.input(copy, at) as PortIndex);
      }
      for (const [name, port] of outputs) tx.addOutput(name, copies.get(port) as PortIndex);
    });
  }

  /** An error that names a node of the part, made again to name that node in the whole. */
  retell(error: unknown): unknown {
    if (!(error instanceof EvaluationError)) return error;
    const node = this.originals.get(error.node);
    if (node === undefined) return error;
    const name = this.program.describe(error.node);
    let { message } = error;
    let at = message.indexOf(name);
    // A node inside a subprogram may have the same name. It is followed by the node that holds it.
    while (at >= 0 && message.startsWith(" in ", at + name.length))
      at = message.indexOf(name, at + 1);
    if (at >= 0)
      message = message.slice(0, at) + this.whole.describe(node) + message.slice(at + name.length);
    const options = "cause" in error ? { cause: error.cause } : undefined;
    return Object.assign(new EvaluationError(error.code, message, node, options), error, { node });
  }
}
