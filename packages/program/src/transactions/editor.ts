import type { Draft } from "immer";
import { checkCopy, GraphError, type NodeIndex, type PortIndex } from "portloom/core";
import type { Analysis } from "../analysis/analysis.js";
import { ProgramError } from "../errors.js";
import { type Op, operandsOf, portName, terminalOp } from "../ops/op.js";
import { isOpenEnd, Placer } from "../ops/terms.js";
import { accepts, isType, showMisfit, type Type } from "../ops/type.js";
import { notAWire, Wire } from "../ops/wire.js";
import type { Program } from "../program.js";
import { addNode, prune } from "../storage/edits.js";
import type { Store } from "../storage/store.js";
import type { Label } from "../storage/terminals.js";
import { showValue } from "../values/data.js";
import { deepFreeze, updated } from "../values/immutable.js";
import { type Change, changeSince } from "./change.js";
import type { Transaction } from "./transaction.js";

const NO_SOURCES: readonly PortIndex[] = [];

/** One transaction. An edit checks its arguments first, so one that throws has changed nothing. */
export class Editor implements Transaction {
  readonly program: Program;
  /** Whether the ranks agreed with every link when it began. */
  readonly startsRanked: boolean;
  private readonly store: Store;
  private readonly depth: number;
  /** The journal position where this transaction began. */
  readonly start: number;
  /** Inner commits have already validated the edits before this position. */
  validated: number;
  /** The ranks agree with the links made before this position. */
  ranked: number;
  removedEffect = false;
  open = true;
  /** The position from which its edits need not be recorded, as they have outgrown the program. */
  muteAt = Number.POSITIVE_INFINITY;
  private placer: Placer | undefined = undefined;

  constructor(program: Program, store: Store, startsRanked: boolean) {
    this.startsRanked = startsRanked;
    this.program = program;
    this.store = store;
    this.depth = store.graph.journal.depth;
    this.start = store.graph.journal.length;
    this.validated = this.ranked = this.start;
  }

  add(op: Op, sources = NO_SOURCES, data?: unknown): NodeIndex {
    checkCopy(op);
    if (op.terminal !== undefined) {
      throw new ProgramError("wrong-arguments", "Add a terminal with addInput or addOutput.");
    }
    const member = op.generic ? this.memberFor(op, sources, data) : op;
    return this.addNode(member, sources, checkedData(member, data));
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
    this.removedEffect ||= this.store.turns.table.get(node) !== undefined;
    this.store.graph.removeNode(node);
  }

  prune(node: NodeIndex): number {
    this.ensureOpen();
    return prune(this.store, node);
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
    const giver = graph.portNode(to) as NodeIndex;
    const exempt = this.store.isStateful(giver) && this.loopsBack(giver, from) ? undefined : giver;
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
    const next = updated(this.store.data.get(node), recipe as (draft: unknown) => unknown);
    this.store.data.set(node, checkedData(op, next));
  }

  note(node: NodeIndex, note: unknown): void {
    this.ensureOpen();
    this.store.notes.set(node, deepFreeze(note));
  }

  assume<Fact>(input: PortIndex | Wire, analysis: Analysis<Fact>, fact: Fact): void {
    this.ensureOpen();
    const { graph, ops, data } = this.store;
    const port = typeof input === "number" ? input : this.port(input);
    const node = graph.portNode(port) as NodeIndex;
    if (ops.get(node)?.terminal !== "input") {
      const message =
        "Only a program's input can be given a fact. The analysis works out the others.";
      throw new ProgramError("wrong-arguments", message, node);
    }
    data.set(node, deepFreeze({ ...(data.get(node) as object), [analysis.name]: fact }));
  }

  insert(other: Program, sources: readonly PortIndex[]): PortIndex[] {
    checkCopy(other);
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
    const looping = new Map<NodeIndex, NodeIndex>();
    for (const node of other.order([...other.effects(), ...other.graph.nodes()], { loops: true })) {
      const op = other.op(node);
      if (op.terminal !== undefined) continue;
      const reads = op.looping ? NO_SOURCES : other.graph.inputLinks(node).map(copied);
      const copy = this.addNode(op, reads, other.data(node));
      this.store.notes.set(copy, other.note(node));
      if (op.looping) looping.set(node, copy);
      for (const [index, port] of other.graph.outputs(node).entries()) {
        copies[port] = this.store.graph.output(copy, index) as PortIndex;
      }
    }
    for (const [node, copy] of looping) {
      for (const [index, input] of this.store.graph.inputs(copy).entries()) {
        this.link(copied(other.source(node, index)), input);
      }
    }
    return outputs.map(({ node }) => copied(other.source(node, 0)));
  }

  wire<Value>(output: PortIndex): Wire<Value> {
    const { graph } = this.store;
    if (graph.portDirection(output) !== "output") throw notAPort(output, "output");
    const generation = graph.generation(graph.portNode(output) as NodeIndex) as number;
    return new Wire(this, output, generation, graph.portPosition(output) as number);
  }

  port(wire: Wire): PortIndex {
    if (!(wire instanceof Wire)) throw notAWire("A result", wire);
    const { origin } = wire;
    if ("op" in origin) {
      this.placer ??= new Placer(this);
      return this.placer.port(wire);
    }
    if (origin.program !== this.program) {
      throw new ProgramError("foreign-wire", "A wire of one program was used in another.");
    }
    const { storage } = this.store;
    const port = wire.output as PortIndex;
    if (storage.hasPort(port)) {
      const node = storage.owner(port);
      if (
        storage.generation(node) === wire.generation &&
        storage.firstOutput(node) + wire.position === port
      )
        return port;
    }
    const message =
      "The wire is stale: its node was removed, rolled back or moved by a compaction.";
    throw new GraphError("stale", message);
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
    this.store.facts?.rollingBack(this.start);
    journal.rollback();
    journal.begin();
    this.validated = this.ranked = this.start;
  }

  abort(reason = "no reason was given"): never {
    throw new ProgramError("aborted", `The transaction was aborted: ${reason}`);
  }

  private memberFor(op: Op, sources: readonly PortIndex[], data: unknown): Op {
    const types = sources.map((source) => this.outputType(source));
    return op.member({ inputs: operandsOf(op, types), data });
  }

  private addNode(op: Op, sources: readonly PortIndex[], data: unknown, label?: Label): NodeIndex {
    this.ensureOpen();
    const { store } = this;
    const { recorder, storage, ranks } = store;
    if (sources.length > op.inputs.length) {
      const message = `${op.name} has ${op.inputs.length} input(s), not ${sources.length}.`;
      throw new ProgramError("wrong-arguments", message);
    }
    let rank = 0;
    // The commit need not validate a fully linked, pure node that reads and gives no single-use value.
    let isSound = sources.length === op.inputs.length && !op.impure && sources.length > 0;
    for (let index = 0; index < sources.length; index++) {
      const type = this.outputType(sources[index]);
      if (!accepts(op.inputs[index], type)) {
        const reader = `${portName(op, "input", index)} of ${op.name}`;
        throw this.mismatch(sources[index], op.inputs[index], reader);
      }
      isSound &&= !type.singleUse;
      rank = Math.max(rank, ranks.get(storage.owner(sources[index])) + 1);
    }
    if (sources.length === 0) isSound = op.inputs.length === 0 && !op.impure && !isOpenEnd(op);
    for (let index = 0; index < op.outputs.length; index++)
      isSound &&= !op.outputs[index].singleUse;

    const before = recorder.length;
    if (before > this.muteAt) {
      this.muteAt = Number.POSITIVE_INFINITY;
      recorder.condense(true);
    }
    const node = addNode(store, op, rank, data);
    if (op.impure) store.turns.append(node);
    if (label !== undefined) store.labels.set(node, label);
    const first = storage.firstPort(node);
    for (let index = 0; index < sources.length; index++)
      recorder.link(sources[index], first + index, -1);
    if (isSound && this.validated === before) this.validated = recorder.length;
    if (isSound && this.ranked === before) this.ranked = recorder.length;
    return node;
  }

  private addTerminal(
    side: "input" | "output",
    name: string,
    type: Type,
    sources: readonly PortIndex[],
  ): NodeIndex {
    const { store } = this;
    if (typeof name !== "string" || !isType(type) || type.form?.open) {
      const message = `The ${side} ${showValue(name)} needs a name and a type, such as types.number.`;
      throw new ProgramError("wrong-arguments", message);
    }
    if (store.named[side].has(name)) {
      const message = `The program already has an ${side} named ${JSON.stringify(name)}.`;
      throw new ProgramError("duplicate-name", message, store.named[side].get(name));
    }
    const label = { side, name, serial: store.nextSerial++ };
    return this.addNode(terminalOp(side, type), sources, undefined, label);
  }

  /** Whether a stateful node reads `output`, and `output` depends on that node within one step. */
  private loopsBack(stateful: NodeIndex, output: PortIndex): boolean {
    const { program, store } = this;
    if (!store.graph.inputLinks(stateful).includes(output)) return false;
    const floor = program.rank(stateful);
    const reached = new Set([store.graph.portNode(output) as NodeIndex]);
    for (const node of reached) {
      if (node === stateful) return true;
      if (program.rank(node) <= floor) continue;
      for (const source of store.predecessors(node)) reached.add(source);
    }
    return false;
  }

  private outputType(output: PortIndex): Type {
    const { storage, ops } = this.store;
    if (!storage.hasPort(output) || !storage.isOutput(output)) throw notAPort(output, "output");
    const node = storage.owner(output);
    return (ops.get(node) as Op).outputs[output - storage.firstOutput(node)];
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
    return deepFreeze(data);
  }
  const wanted = op.data === undefined ? "no data" : `data of type ${op.data.name}`;
  throw new ProgramError(
    "invalid-data",
    `${op.name} takes ${wanted}, not ${showMisfit(op.data, data)}.`,
  );
}

function notAPort(port: PortIndex, direction: string): GraphError {
  return new GraphError("unknown-port", `Port ${port} is not an ${direction} port of the program.`);
}
