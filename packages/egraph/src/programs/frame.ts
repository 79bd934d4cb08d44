import type { NodeIndex, PortIndex } from "portloom/core";
import {
  assumeAll,
  closesLoops,
  type Op,
  type Program,
  ProgramError,
  type Transaction,
  type Type,
} from "portloom/program";
import type { Classes } from "../storage/classes.js";
import { isFixed, Label } from "../storage/labels.js";
import type { Bridge } from "./bridge.js";

/** What stays of a program whichever terms are chosen: its inputs, outputs and fixed nodes. */
export class Frame {
  /** The ids of the inputs, in order. */
  readonly inputs: number[] = [];
  /** For each fixed e-node, with the effects in their order, the ids that it reads. */
  readonly fixed = new Map<number, number[]>();
  readonly outputs = new Map<string, { readonly id: number; readonly type: Type }>();
  metadata: ReadonlyMap<string, unknown> = new Map();

  constructor(private readonly classes: Classes) {}

  /** The ids that need a term. */
  roots(): number[] {
    const outputs = [...this.outputs.values()].map(({ id }) => id);
    return [...outputs, ...this.fixed.keys(), ...[...this.fixed.values()].flat()];
  }

  /**
   * Adds all of a bridge's program to the e-graph. `stays` marks further nodes as fixed, besides `isFixed`.
   */
  read(bridge: Bridge, stays?: (node: NodeIndex) => boolean): void {
    const { classes } = this;
    const { program } = bridge;
    const sourcesOf = (node: NodeIndex): PortIndex[] =>
      program.graph
        .inputLinks(node)
        .map((source, index) => source ?? unlinked(program, node, index));
    const order = innerNodes(program);
    for (const node of [...order, ...program.outputs.map(({ node }) => node)]) sourcesOf(node);
    for (const { node } of program.inputs) this.readInput(bridge, node);

    const fixed: NodeIndex[] = [];
    let lastEffect: number[] = [];
    for (const node of order) {
      const op = program.op(node);
      if (!isFixed(op) && !stays?.(node)) {
        bridge.id(program.graph.output(node, 0) as PortIndex);
        continue;
      }
      // A fixed e-node's operands are whatever must precede it, the previous effect included, so any acyclic
      // choice of terms keeps that order.
      const before = sourcesOf(node).flatMap((source, index) =>
        closesLoops(op, index) ? [] : bridge.id(source),
      );
      const label = classes.labels.unique(new Label("fixed", undefined, op, program.data(node)));
      const id = classes.add(label, op.impure ? [...before, ...lastEffect] : before);
      if (op.impure) lastEffect = [id];
      bridge.bind(node, id);
      fixed.push(node);
    }
    for (const node of fixed) {
      const sources = sourcesOf(node).map((source) => bridge.id(source));
      this.fixed.set(bridge.idOfNode(node) as number, sources);
    }
    for (const { name, type, node } of program.outputs)
      this.outputs.set(name, { id: bridge.id(sourcesOf(node)[0]), type });
    this.metadata = new Map(program.metadata);
  }

  readInput(bridge: Bridge, node: NodeIndex): void {
    const { classes } = this;
    const { program } = bridge;
    const op = program.op(node);
    const label = new Label(
      "input",
      op.outputs[0],
      op,
      program.data(node),
      0,
      program.terminal(node)?.name,
    );
    this.inputs.push(classes.add(classes.labels.unique(label), []));
    bridge.bind(node, classes.bound - 1);
  }

  /** Builds the whole program in a bridge's empty one, with the terms that the bridge picks. */
  write(bridge: Bridge): void {
    const { program } = bridge;
    for (const [key, value] of this.metadata) program.metadata.set(key, value);
    program.transact((tx) => {
      for (const id of this.inputs) {
        const { name, type, data } = this.classes.label(id);
        const port = tx.addInput(name as string, type as Type);
        assumeAll(tx, port, data);
        bridge.bind(program.graph.portNode(port) as NodeIndex, id);
      }
      for (const id of this.fixed.keys()) {
        const { op, data } = this.classes.label(id);
        bridge.bind(tx.add(op as Op, [], data), id);
      }
      this.linkFixed(tx, bridge);
      for (const [name, { id, type }] of this.outputs)
        tx.addOutput(name, bridge.port(tx, id), type);
    });
  }

  /** Has each fixed node read the terms that a bridge picks. */
  linkFixed(tx: Transaction, bridge: Bridge): void {
    for (const [id, sources] of this.fixed) {
      const inputs = tx.program.graph.inputs(bridge.nodeOf(id) as NodeIndex);
      for (const [index, source] of sources.entries())
        tx.link(bridge.port(tx, source), inputs[index]);
    }
  }
}

/** All nodes but the terminals, each after those that it must follow, effects included. */
export function innerNodes(program: Program): NodeIndex[] {
  return program
    .order([...program.effects(), ...program.graph.nodes()], { loops: true })
    .filter((node) => program.op(node).terminal === undefined);
}

function unlinked(program: Program, node: NodeIndex, index: number): never {
  const message = `Nothing feeds input ${index} of ${program.describe(node)}. Link it first.`;
  throw new ProgramError("unlinked-input", message, node);
}
