import { type Draft, freeze, produce } from "immer";
import { GraphError, type NodeIndex, type NodeRef, type PortIndex } from "portloom/core";
import { type Change, changeSince } from "./change.js";
import { showValue } from "./data.js";
import { ProgramError } from "./errors.js";
import { type Op, terminalOp } from "./op.js";
import type { Program } from "./program.js";
import type { Store } from "./store.js";
import type { Transaction } from "./transaction.js";
import { accepts, isType, type Type } from "./types.js";
import { notAWire, place, type Term, Wire } from "./wire.js";

const NO_SOURCES: readonly PortIndex[] = [];

/** One transaction. An edit checks its arguments first, so one that throws has changed nothing. */
export class Editor implements Transaction {
  readonly program: Program;
  /** The transaction that this one is nested in. */
  readonly outer: Editor | undefined;
  private readonly store: Store;
  private readonly depth: number;
  /** The journal position where this transaction began. */
  readonly start: number;
  /** Inner commits have already validated the edits before this position. */
  validated: number;
  open = true;
  private placed: Map<Term, NodeRef> | undefined = undefined;

  constructor(program: Program, store: Store, outer: Editor | undefined) {
    this.outer = outer;
    this.program = program;
    this.store = store;
    this.depth = store.graph.journal.depth;
    this.start = store.graph.journal.length;
    this.validated = this.start;
  }

  add(op: Op, sources = NO_SOURCES, data?: unknown): NodeIndex {
    if (op.terminal !== undefined) {
      throw new ProgramError("wrong-arguments", "Add a terminal with addInput or addOutput.");
    }
    return this.addNode(op, sources, checkedData(op, data));
  }

  addInput(name: string, type: Type): PortIndex {
    const node = this.addTerminal("input", name, type, NO_SOURCES);
    return this.store.graph.output(node, 0) as PortIndex;
  }

  addOutput(name: string, source: PortIndex, type = this.outputType(source)): NodeIndex {
    return this.addTerminal("output", name, type, [source]);
  }

  remove(node: NodeIndex): void {
    this.ensureOpen();
    this.store.graph.removeNode(node);
  }

  prune(node: NodeIndex): number {
    this.ensureOpen();
    if (!this.isDead(node)) return 0;
    const { graph } = this.store;
    const before = graph.nodeCount;
    const pending = [node];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (!this.isDead(next)) continue;
      for (let index = graph.numInputs(next) - 1; index >= 0; index--) {
        const source = graph.inputNeighbour(next, index);
        if (source !== undefined) pending.push(source);
      }
      graph.removeNode(next);
    }
    return before - graph.nodeCount;
  }

  link(output: PortIndex, input: PortIndex): void {
    this.ensureOpen();
    const { graph } = this.store;
    if (graph.portDirection(input) !== "input") throw notAPort(input, "input");
    this.checkLink(output, input);
    if (graph.portLink(input) === output) return;
    graph.unlinkPort(input);
    graph.linkPorts(output, input);
  }

  redirect(from: PortIndex, to: PortIndex): void {
    this.ensureOpen();
    const { graph } = this.store;
    if (this.outputType(from) !== this.outputType(to)) {
      for (const reader of graph.portLinks(from)) this.checkLink(to, reader);
    }
    if (from === to) return;
    const exempt = graph.portNode(to);
    for (let reader = graph.portLink(from); reader !== undefined; ) {
      const next = graph.nextReader(reader);
      if (graph.portNode(reader) !== exempt) {
        graph.unlinkPort(reader);
        graph.linkPorts(to, reader);
      }
      reader = next;
    }
  }

  update<Data>(node: NodeIndex, recipe: (draft: Draft<Data>) => unknown): void {
    this.ensureOpen();
    const op = this.program.op(node);
    const next = produce(this.store.data.get(node), recipe as (draft: unknown) => undefined);
    this.store.data.set(node, checkedData(op, next));
  }

  insert(other: Program, sources: readonly PortIndex[]): PortIndex[] {
    this.ensureOpen();
    const { inputs, outputs } = other;
    if (sources.length !== inputs.length) {
      const message = `The program to insert has ${inputs.length} input(s), not ${sources.length}.`;
      throw new ProgramError("wrong-arguments", message);
    }
    const copies = new Array<PortIndex>(other.graph.portBound);
    for (const [index, { name, type, port }] of inputs.entries()) {
      if (!accepts(type, this.outputType(sources[index]))) {
        throw this.mismatch(sources[index], type, `input ${JSON.stringify(name)}`);
      }
      copies[port] = sources[index];
    }
    const copied = (source: PortIndex | undefined): PortIndex => copies[source as PortIndex];
    const stateful = new Map<NodeIndex, NodeIndex>();
    for (const node of other.order([...other.effects(), ...other.graph.nodes()])) {
      const op = other.op(node);
      if (op.terminal !== undefined) continue;
      const reads = op.state ? NO_SOURCES : other.graph.inputLinks(node).map(copied);
      const copy = this.addNode(op, reads, other.data(node));
      if (op.state) stateful.set(node, copy);
      for (const [index, port] of other.graph.outputs(node).entries()) {
        copies[port] = this.store.graph.output(copy, index) as PortIndex;
      }
    }
    for (const [node, copy] of stateful) {
      for (const [index, input] of this.store.graph.inputs(copy).entries()) {
        this.link(copied(other.source(node, index)), input);
      }
    }
    return outputs.map(({ node }) => copied(other.source(node, 0)));
  }

  wire<Value>(output: PortIndex): Wire<Value> {
    const { graph } = this.store;
    if (graph.portDirection(output) !== "output") throw notAPort(output, "output");
    return new Wire(this, output, graph.generation(graph.portNode(output) as NodeIndex) as number);
  }

  port(wire: Wire): PortIndex {
    if (!(wire instanceof Wire)) throw notAWire("A result", wire);
    const { origin } = wire;
    if ("op" in origin) {
      this.placed ??= new Map();
      return place(this, wire, this.placed);
    }
    if (origin.program !== this.program) {
      throw new ProgramError("foreign-wire", "A wire of one program was used in another.");
    }
    const { graph } = this.store;
    const node = graph.portNode(wire.output as PortIndex);
    if (node === undefined || graph.generation(node) !== wire.generation) {
      throw new GraphError("stale", "The wire is stale: its node was removed or rolled back.");
    }
    return wire.output as PortIndex;
  }

  change(): Change {
    this.ensureOpen();
    return changeSince(this.store, this.start);
  }

  revert(): void {
    this.ensureOpen();
    const { journal } = this.store.graph;
    if (journal.depth !== this.depth) {
      throw new GraphError("in-transaction", "Cannot revert while an inner transaction is open.");
    }
    journal.rollback();
    journal.begin();
    this.validated = this.start;
  }

  abort(reason = "no reason was given"): never {
    throw new ProgramError("aborted", `The transaction was aborted: ${reason}`);
  }

  private addNode(op: Op, sources: readonly PortIndex[], data: unknown): NodeIndex {
    this.ensureOpen();
    const { graph, ops, ranks } = this.store;
    if (sources.length > op.inputs.length) {
      const message = `${op.name} has ${op.inputs.length} input(s), not ${sources.length}.`;
      throw new ProgramError("wrong-arguments", message);
    }
    let rank = 0;
    for (let index = 0; index < sources.length; index++) {
      if (!accepts(op.inputs[index], this.outputType(sources[index]))) {
        throw this.mismatch(sources[index], op.inputs[index], `input ${index} of ${op.name}`);
      }
      rank = Math.max(rank, (ranks.get(graph.portNode(sources[index]) as NodeIndex) as number) + 1);
    }
    const node = graph.addNode(op.inputs.length, op.outputs.length);
    ops.set(node, op);
    ranks.set(node, rank);
    if (data !== undefined) this.store.data.set(node, data);
    for (let index = 0; index < sources.length; index++) {
      graph.linkPorts(sources[index], graph.input(node, index) as PortIndex);
    }
    return node;
  }

  private addTerminal(
    side: "input" | "output",
    name: string,
    type: Type,
    sources: readonly PortIndex[],
  ): NodeIndex {
    const { store } = this;
    if (typeof name !== "string" || !isType(type)) {
      const message = `The ${side} ${showValue(name)} needs a name and a type, such as types.number.`;
      throw new ProgramError("wrong-arguments", message);
    }
    if (store.named[side].has(name)) {
      const message = `The program already has an ${side} named ${JSON.stringify(name)}.`;
      throw new ProgramError("duplicate-name", message, store.named[side].get(name));
    }
    const node = this.addNode(terminalOp(side, type), sources, undefined);
    store.labels.set(node, { side, name, serial: store.nextSerial++ });
    return node;
  }

  private isDead(node: NodeIndex): boolean {
    const { graph, ops } = this.store;
    const op = ops.get(node);
    if (op === undefined) return false;
    for (let index = 0; index < op.outputs.length; index++) {
      if (graph.portLink(graph.output(node, index) as PortIndex) !== undefined) return false;
    }
    return op.terminal === undefined && !op.impure && !op.inputs.some((type) => type.singleUse);
  }

  private outputType(output: PortIndex): Type {
    const { graph, ops } = this.store;
    if (graph.portDirection(output) !== "output") throw notAPort(output, "output");
    const op = ops.get(graph.portNode(output) as NodeIndex) as Op;
    return op.outputs[graph.portPosition(output) as number];
  }

  private checkLink(output: PortIndex, input: PortIndex): void {
    const wanted = this.store.portType(input) as Type;
    if (accepts(wanted, this.outputType(output))) return;
    throw this.mismatch(output, wanted, this.store.describePort(input));
  }

  private mismatch(output: PortIndex, wanted: Type, reader: string): ProgramError {
    const given = this.outputType(output);
    const advice = given.name === wanted.name ? " Two types share that name: define it once." : "";
    return new ProgramError(
      "type-mismatch",
      `Cannot wire ${this.store.describePort(output)}, of type ${given.name}, ` +
        `to ${reader}, of type ${wanted.name}.${advice}`,
      this.store.graph.portNode(output),
    );
  }

  private ensureOpen(): void {
    if (this.open) return;
    const message = "This transaction has ended. Edit inside its function, and without awaiting.";
    throw new ProgramError("closed-transaction", message);
  }
}

function checkedData(op: Op, data: unknown): unknown {
  if (op.data === undefined ? data === undefined : op.data.is(data)) {
    return typeof data === "object" ? freeze(data, true) : data;
  }
  const wanted = op.data === undefined ? "no data" : `data of type ${op.data.name}`;
  throw new ProgramError("invalid-data", `${op.name} takes ${wanted}, not ${showValue(data)}.`);
}

function notAPort(port: PortIndex, direction: string): GraphError {
  return new GraphError("unknown-port", `Port ${port} is not an ${direction} port of the program.`);
}
