import type { Either } from "fp-ts/lib/Either.js";
import {
  type Arc,
  checkCopy,
  type Graph,
  GraphError,
  type Journal,
  markCopy,
  type NodeIndex,
  type PortIndex,
  type PortloomError,
  type ReadonlyPortGraph,
  type SideTable,
  type TableWatcher,
} from "portloom/core";
import type { Analysis } from "./analysis/analysis.js";
import { Facts } from "./analysis/facts.js";
import type { Op } from "./ops/op.js";
import type { Type } from "./ops/type.js";
import { portOfWire, Wire } from "./ops/wire.js";
import { logProgram } from "./show/program.js";
import { INSPECT } from "./show/text.js";
import { Store } from "./storage/store.js";
import type { Terminal } from "./storage/terminals.js";
import { COMPACTION } from "./transactions/change.js";
import { type Check, Committer, type Observer } from "./transactions/committer.js";
import type { StepLabel, Transaction } from "./transactions/transaction.js";

declare const signature: unique symbol;

/** Values by name. */
export type Values = Record<string, unknown>;

/**
 * A port graph whose nodes have ops, with named inputs and outputs. Between transactions it is
 * always valid: inputs are linked, types agree, single-use values have one reader, and every
 * loop passes through a stateful node or a link of a cyclic type.
 */
export class Program<Inputs extends Values = Values, Outputs extends Values = Values>
  implements Graph<NodeIndex>
{
  declare readonly [signature]?: { inputs: Inputs; outputs: Outputs };
  /** The topology, for reading. Outputs fan out. */
  readonly graph: ReadonlyPortGraph;
  /** Values that are saved and copied with the program, such as a file's comments. Not journalled. */
  readonly metadata: Map<string, unknown>;
  /** @internal */
  readonly store: Store;
  /** @internal */
  readonly committer: Committer;

  /** An empty program, or a copy of one with the same indices but no checks or observers. */
  constructor(original?: Program<Inputs, Outputs>) {
    checkCopy(original);
    original?.committer.refuseInTransaction("copy a program");
    this.store = new Store(original?.store);
    this.graph = this.store.graph;
    this.metadata = new Map(original?.metadata);
    this.committer = new Committer(this, this.store);
  }

  get inputs(): readonly Terminal[] {
    return this.store.terminals("input");
  }

  get outputs(): readonly Terminal[] {
    return this.store.terminals("output");
  }

  /** How many nodes there are besides the named inputs and outputs. */
  get size(): number {
    const { input, output } = this.store.named;
    return this.graph.nodeCount - input.size - output.size;
  }

  /** Whether it refuses every edit, as the body of a subprogram does. A copy of it does not. */
  get frozen(): boolean {
    return this.committer.frozen;
  }

  /** The log of the open transactions, for reading. */
  get journal(): Pick<Journal, "depth" | "length" | "revision" | "visit"> {
    return this.store.graph.journal;
  }

  /** The input with this name. Throws if there is none. */
  input(name: string): Terminal {
    return this.store.terminalNamed("input", name);
  }

  /** The output with this name. Throws if there is none. */
  output(name: string): Terminal {
    return this.store.terminalNamed("output", name);
  }

  /** The named input or output that a node is, if it is one. */
  terminal(node: NodeIndex): Terminal | undefined {
    return this.store.terminal(node);
  }

  /** Throws if there is no such node. */
  op(node: NodeIndex): Op {
    const op = this.store.ops.get(node);
    if (op === undefined) throw new GraphError("unknown-node", `The program has no node ${node}.`);
    return op;
  }

  /** A node's data. Given an op, the result is typed, and `undefined` for a node of another op. */
  data<Data = unknown>(node: NodeIndex, op?: Op<Data>): Data | undefined {
    checkCopy(op);
    const actual = op && this.store.ops.get(node);
    if (actual !== op && actual?.family !== op) return undefined;
    return this.store.data.get(node) as Data | undefined;
  }

  /** What `Transaction.note` has attached to a node. */
  note(node: NodeIndex): unknown {
    return this.store.notes.get(node);
  }

  /** The output that input number `index` of a node reads. */
  source(node: NodeIndex, index: number): PortIndex | undefined {
    const input = this.graph.input(node, index);
    return input === undefined ? undefined : this.graph.portLink(input);
  }

  portType(port: PortIndex): Type | undefined {
    return this.store.portType(port);
  }

  /**
   * A number that rises along every link and from each effect to the next, so no path leads to a node of the
   * same or a lower rank. Links that may close a loop do not count. Its value means nothing else, and is
   * `NaN` while an open transaction has made a loop.
   */
  rank(node: NodeIndex): number {
    const { storage, ranks } = this.store;
    return this.committer.rankOpenEdits() && storage.hasNode(node) ? ranks.get(node) : Number.NaN;
  }

  /**
   * Every node, or `roots` and what they depend on, each after those it reads. The sources of a stateful node
   * are included, but may come after it. With `loops`, the same holds for the source of a link of a cyclic
   * type; without, a loop of such links throws a `CycleError`.
   */
  order(
    roots?: Iterable<NodeIndex>,
    { loops = false }: { readonly loops?: boolean } = {},
  ): NodeIndex[] {
    return this.store.order(roots, loops);
  }

  /** The impure nodes in the order that they run. Each comes after those that it reads. */
  effects(): NodeIndex[] {
    const effects = this.store.turns.nodes();
    // Inside a transaction, the stored order of effects may not yet agree with the wires.
    if (this.journal.depth === 0) return effects;
    return this.order(effects, { loops: true }).filter((node) => this.op(node).impure);
  }

  /** The ops of the inner nodes, by name, each with its number of nodes. */
  opCounts(): Map<Op, number> {
    const used = this.store.members.all().filter(([op]) => !op.terminal);
    used.sort(([a], [b]) => Number(a.name > b.name) - Number(a.name < b.name));
    return new Map(used.map(([op, nodes]) => [op, nodes.length]));
  }

  /** How many nodes have an op, or any member of a family. For a single op it takes constant time. */
  count(op: Op): number {
    checkCopy(op);
    if (!op.generic) return this.store.members.of(op).length;
    return this.store.members
      .where(({ family }) => family === op)
      .reduce((sum, { length }) => sum + length, 0);
  }

  /** The nodes of an op, a family or a named group, in index order. No other node is visited. */
  nodesOf(kind: Op | string): NodeIndex[] {
    checkCopy(kind);
    const { store } = this;
    const fits = (op: Op): boolean =>
      typeof kind === "string" ? op.groups.includes(kind) : op.family === kind;
    const isOne = typeof kind !== "string" && !kind.generic;
    const nodes = isOne ? store.members.of(kind) : store.members.where(fits).flat();
    return Array.from(new Int32Array(nodes).sort()) as NodeIndex[];
  }

  /**
   * What an analysis knows of an output. Facts are worked out when first asked for, and after an
   * edit only as far as they change. Throws if the analysis refuses a node that this one depends on.
   */
  fact<Fact>(analysis: Analysis<Fact>, output: PortIndex | Wire): Fact {
    const port = output instanceof Wire ? portOfWire(this, output) : output;
    const source = this.graph.portDirection(port) === "input" ? this.graph.portLink(port) : port;
    if (source === undefined || !this.graph.containsPort(source)) {
      throw new GraphError("unknown-port", `Port ${port} carries no value in the program.`);
    }
    return this.facts.of(analysis, source) as Fact;
  }

  /**
   * Refuses every later commit after which an analysis refuses a node, and throws if it does so now.
   * Returns a function that ends this.
   */
  enforce(analysis: Analysis): () => void {
    const { update, stop } = this.cover(analysis);
    try {
      update();
    } catch (error) {
      stop();
      throw error;
    }
    const removeCheck = this.addCheck(() => void update());
    return () => {
      removeCheck();
      stop();
    };
  }

  /**
   * Keeps an analysis for every node. Each `update` tells `see` of those whose facts may be new.
   * @internal
   */
  cover(
    analysis: Analysis,
    see?: (node: NodeIndex, fact: unknown) => void,
  ): { update(): void; stop(): void } {
    const { facts } = this;
    const coverage = { analysis, unseen: new Set(this.graph.nodes()) };
    facts.coverages.add(coverage);
    return {
      update: () => facts.update(coverage, this.committer.rankOpenEdits(), see),
      stop: () => void facts.coverages.delete(coverage),
    };
  }

  /**
   * How often a fact has been asked for, which tells whether some code depends on facts.
   * @internal
   */
  get factsRead(): number {
    return this.store.facts?.reads ?? 0;
  }

  /** Names a node for a message: `add (node 4)`, `input "x"`. */
  describe(node: NodeIndex): string {
    return this.store.describe(node);
  }

  /** Names a port for a message: `input 1 of add (node 4)`. */
  describePort(port: PortIndex): string {
    return this.store.describePort(port);
  }

  /** A table of your own that follows removal, rollback and compaction. */
  nodeTable<Value>(watcher?: TableWatcher<NodeIndex, Value>): SideTable<NodeIndex, Value> {
    return this.store.graph.nodeTable(watcher);
  }

  /**
   * Runs a synchronous function that edits the program. If it throws, aborts or fails a check,
   * the program is exactly as it was. Transactions nest, and each must leave what it touched valid.
   * `label` makes it a step of its own in a trace.
   */
  transact<Result>(edit: (tx: Transaction) => Result, label?: StepLabel): Result {
    return this.committer.transact(edit, label);
  }

  /** `transact`, with an abort, a failed check or a refused edit as a `Left`. */
  tryTransact<Result>(edit: (tx: Transaction) => Result): Either<PortloomError, Result> {
    return this.committer.tryTransact(edit);
  }

  /** Judges every later commit, nested ones too. Returns a function that removes the check. */
  addCheck(check: Check): () => void {
    this.committer.checks.add(check);
    return () => void this.committer.checks.delete(check);
  }

  /** Reports every later outermost commit and compaction. Returns a function that stops it. */
  observe(observer: Observer): () => void {
    this.committer.observers.add(observer);
    return () => void this.committer.observers.delete(observer);
  }

  /** Renumbers nodes and ports from zero and frees spare memory. `rekey` hears of each move. */
  compact(rekey?: (oldNode: NodeIndex, newNode: NodeIndex) => void): void {
    this.committer.refuseWhileObserving();
    const { graph } = this.store;
    graph.compactPorts();
    const { facts } = this.store;
    const before = facts && graph.nodes();
    const moves: [NodeIndex, NodeIndex][] = [];
    this.store.portsMoved();
    try {
      graph.compactNodes(rekey && ((from, to) => moves.push([from, to])));
      if (before !== undefined) facts?.compacted(before);
      for (const [from, to] of moves) rekey?.(from, to);
    } finally {
      graph.shrinkToFit();
      this.committer.announce(COMPACTION);
    }
  }

  /** @internal */
  [INSPECT](): string {
    return logProgram(this);
  }

  // A program is a `Graph`, so algorithms take it as it is.

  get directed(): boolean {
    return true;
  }

  get nodeBound(): number {
    return this.graph.nodeBound;
  }

  get edgeBound(): number {
    return this.graph.edgeBound;
  }

  containsNode(node: number): node is NodeIndex {
    return this.graph.containsNode(node);
  }

  firstArc(node: NodeIndex, backwards: boolean): Arc {
    return this.graph.firstArc(node, backwards);
  }

  nextArc(arc: Arc): Arc {
    return this.graph.nextArc(arc);
  }

  arcHead(arc: Arc): NodeIndex {
    return this.graph.arcHead(arc);
  }

  private get facts(): Facts {
    this.store.facts ??= new Facts(this, this.store);
    return this.store.facts;
  }
}
markCopy(Program);
