import type { NodeIndex, PortIndex } from "portloom/core";
import {
  type Analysis,
  type Op,
  Program,
  portOfWire,
  type Transaction,
  type Wire,
} from "portloom/program";
import type { Facts } from "../facts.js";
import type { Classes } from "../storage/classes.js";
import { Bridge } from "./bridge.js";

/**
 * The program in which a user's guards, right sides and costs see the e-graph. It holds a term for each
 * class that they have met, and the fact of a wire is that of its whole class.
 */
export class Stage extends Program {
  readonly bridge: Bridge;
  /** Whether a fact has been asked for. */
  wasAsked = false;

  constructor(
    private readonly classes: Classes,
    private readonly classFacts: Facts,
  ) {
    super();
    this.bridge = new Bridge(classes, this);
  }

  override fact<Fact>(analysis: Analysis<Fact>, output: PortIndex | Wire): Fact {
    const { graph } = this;
    const port = typeof output === "number" ? output : portOfWire(this, output);
    const source = graph.portDirection(port) === "input" ? graph.portLink(port) : port;
    if (source === undefined || !graph.containsPort(source)) return super.fact(analysis, port);
    this.wasAsked = true;
    return this.classFacts.of(analysis, this.bridge.id(source)) as Fact;
  }

  /** A transaction. If it throws, the bridge forgets the nodes that are rolled back. */
  attempt<Result>(work: (tx: Transaction) => Result): Result {
    const first = this.graph.nodeBound;
    return this.transact((tx) => {
      try {
        return work(tx);
      } catch (error) {
        for (const node of this.nodesFrom(first)) this.bridge.unbind(node);
        throw error;
      }
    });
  }

  /**
   * The nodes added since `nodeBound` was `bound`. The stage never removes a node, so none has a lower index.
   */
  nodesFrom(bound: number): NodeIndex[] {
    const nodes: NodeIndex[] = [];
    for (let node = bound; node < this.graph.nodeBound; node++)
      if (this.containsNode(node)) nodes.push(node);
    return nodes;
  }

  /** Adds a node for an e-node, over some terms of its operands' classes. */
  place(tx: Transaction, id: number, sources: readonly PortIndex[]): NodeIndex {
    const { op, data } = this.classes.label(id);
    const node = tx.add(op as Op, sources, data);
    this.bridge.note(node, id);
    return node;
  }

  /** The output of a simple term of a class. */
  witness(tx: Transaction, id: number): PortIndex {
    return this.bridge.port(tx, this.classes.witness(id));
  }
}
