import {
  CycleError,
  type NodeIndex,
  NumberColumn,
  PortGraph,
  type PortIndex,
  type Recorder,
  type SideTable,
  type Storage,
  type Table,
} from "portloom/core";
import type { Facts } from "../analysis/facts.js";
import { unknownName } from "../errors.js";
import { closesLoops, type Op, portName } from "../ops/op.js";
import type { Type } from "../ops/type.js";
import { showValue } from "../values/data.js";
import { Members } from "./members.js";
import { type Label, type Side, type Terminal, TerminalList } from "./terminals.js";
import { Touched } from "./touched.js";
import { Turns } from "./turns.js";

/** The graph and tables of a program, and the indices that follow those tables. */
export class Store {
  readonly graph: PortGraph;
  /** @internal */
  readonly recorder: Recorder;
  /** @internal */
  readonly storage: Storage;
  readonly ops: SideTable<NodeIndex, Op>;
  readonly data: SideTable<NodeIndex, unknown>;
  /**
   * Rises from each effect to the next, and along every link that cannot close a loop.
   * @internal
   */
  readonly ranks: NumberColumn;
  readonly notes: SideTable<NodeIndex, unknown>;
  readonly labels: SideTable<NodeIndex, Label>;
  readonly turns: Turns;
  readonly named = { input: new Map<string, NodeIndex>(), output: new Map<string, NodeIndex>() };
  /** What the latest script has touched. */
  readonly touched = new Touched();
  /** For a node of many outputs, where to start looking for one that is read. Only a hint. */
  readonly lastRead = new Map<NodeIndex, number>();
  nextSerial = 0;
  /** Made when a fact is first asked for. */
  facts: Facts | undefined = undefined;
  /** Whether it has ever had a node that a loop could pass through. */
  mayLoop = false;
  /** Whether one such node was prunable or stateful, and so could be left in a loop that nothing reads. */
  mayHoldDeadLoops = false;
  private index: Members | undefined = undefined;
  private readonly listed = { input: new TerminalList(), output: new TerminalList() };

  constructor(original?: Store) {
    const graph = original?.graph.clone() ?? new PortGraph({ fanOut: true });
    this.graph = graph;
    this.recorder = graph.recorder;
    this.storage = graph.recorder.storage;
    this.ops = graph.nodeTable();
    this.data = graph.nodeTable();
    this.notes = graph.nodeTable();
    this.ranks = new NumberColumn(graph.recorder);
    this.labels = graph.nodeTable((node, before, after) => {
      if (before !== undefined) {
        this.named[before.side].delete(before.name);
        this.listed[before.side].note(before, false);
      }
      if (after !== undefined) {
        this.named[after.side].set(after.name, node);
        this.listed[after.side].note(after, true);
      }
    });
    this.turns = new Turns(graph);
    if (original === undefined) return;
    this.nextSerial = original.nextSerial;
    this.mayLoop = original.mayLoop;
    this.mayHoldDeadLoops = original.mayHoldDeadLoops;
    for (const node of graph.nodes()) {
      this.ops.set(node, original.ops.get(node));
      this.data.set(node, original.data.get(node));
      this.ranks.set(node, original.ranks.get(node));
      this.labels.set(node, original.labels.get(node));
    }
    for (const [node, note] of original.notes.entries()) this.notes.set(node, note);
    for (const node of original.turns.nodes()) this.turns.append(node);
  }

  terminals(side: Side): readonly Terminal[] {
    const named = this.named[side];
    return this.listed[side].read(
      () => [...named.values()].map((node) => this.labels.get(node) as Label),
      ({ name }) => this.terminal(named.get(name) as NodeIndex) as Terminal,
    );
  }

  terminal(node: NodeIndex): Terminal | undefined {
    const label = this.labels.get(node);
    if (label === undefined) return undefined;
    const port = this.graph.input(node, 0) ?? (this.graph.output(node, 0) as PortIndex);
    return { name: label.name, type: this.portType(port) as Type, node, port };
  }

  /** Throws if there is no such terminal. */
  terminalNamed(side: Side, name: string): Terminal {
    const node = this.named[side].get(name);
    if (node !== undefined) return this.terminal(node) as Terminal;
    throw unknownName(
      side,
      name,
      this.terminals(side).map((terminal) => terminal.name),
    );
  }

  /** The nodes of each op. The index is made when it is first needed, and kept up from then on. */
  get members(): Members {
    if (this.index !== undefined) return this.index;
    const index = new Members();
    for (const node of this.graph.nodes()) index.move(node, undefined, this.ops.get(node));
    (this.ops as Table).watcher = (node, from, to) =>
      index.move(node as NodeIndex, from as Op | undefined, to as Op | undefined);
    this.index = index;
    return index;
  }

  /** Links into a stateful node carry a value to the next step, so they order nothing. */
  isStateful(node: NodeIndex): boolean {
    return this.mayLoop && this.ops.get(node)?.state !== undefined;
  }

  /** Whether the link into an input may close a loop: one into a stateful node, or of a cyclic type. */
  closesLoops(input: PortIndex): boolean {
    if (!this.mayLoop) return false;
    const { storage } = this;
    const node = storage.owner(input);
    return closesLoops(this.ops.get(node) as Op, input - storage.firstPort(node));
  }

  /** The nodes that must come before a node, whatever loops there are. */
  predecessors(node: NodeIndex): NodeIndex[] {
    const { graph } = this;
    const inputs = graph.inputs(node).filter((input) => !this.closesLoops(input));
    return inputs.flatMap((input) => graph.portNode(graph.portLink(input) as PortIndex) ?? []);
  }

  /** See `Program.order`. */
  order(roots: Iterable<NodeIndex> | undefined, loops: boolean): NodeIndex[] {
    try {
      return this.sorted(roots, loops);
    } catch (error) {
      throw error instanceof CycleError ? this.loopError(error.cycle) : error;
    }
  }

  /** The error for a forbidden loop, with its nodes described by op and name. */
  loopError(cycle: readonly NodeIndex[]): CycleError {
    return new CycleError(cycle, (node) => this.describe(node));
  }

  private sorted(roots: Iterable<NodeIndex> | undefined, loops: boolean): NodeIndex[] {
    const { graph, storage } = this;
    if (!this.mayLoop) return graph.topologicalOrder({ roots });
    // The search reads its roots lazily, so the source of a link that it does not follow is added as a root.
    const growing = roots && [...roots];
    const isBreak = (input: PortIndex): boolean => {
      if (!(loops ? this.closesLoops(input) : this.isStateful(storage.owner(input)))) return false;
      growing?.push(storage.owner(storage.link(input)));
      return true;
    };
    return graph.topologicalOrder({ roots: growing, isBreak });
  }

  /** Must follow a compaction of ports, which the tables of nodes do not hear of. */
  portsMoved(): void {
    this.listed.input.forget();
    this.listed.output.forget();
  }

  portType(port: PortIndex): Type | undefined {
    const { graph } = this;
    const node = graph.portNode(port);
    if (node === undefined) return undefined;
    const op = this.ops.get(node) as Op;
    const types = graph.portDirection(port) === "input" ? op.inputs : op.outputs;
    return types[graph.portPosition(port) as number];
  }

  describe(node: NodeIndex): string {
    const label = this.labels.get(node);
    if (label !== undefined) return `${label.side} ${JSON.stringify(label.name)}`;
    const op = this.ops.get(node);
    if (op === undefined) return `node ${node}`;
    const data = op.data === undefined ? "" : `(${showValue(this.data.get(node))})`;
    return `${op.name}${data} (node ${node})`;
  }

  describePort(port: PortIndex): string {
    const { graph } = this;
    const node = graph.portNode(port) as NodeIndex;
    if (this.labels.get(node) !== undefined) return this.describe(node);
    const direction = graph.portDirection(port) as Side;
    const name = portName(this.ops.get(node) as Op, direction, graph.portPosition(port) as number);
    return `${name} of ${this.describe(node)}`;
  }
}
