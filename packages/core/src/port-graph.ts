import type { Either } from "fp-ts/lib/Either.js";
import { attempt } from "./attempt.js";
import { markCopy } from "./copies.js";
import { GraphError, LinkError, unknownNode, unknownPort } from "./errors.js";
import type { Link, NodeIndex, PortIndex, PortOffset } from "./indices.js";
import type { Journal } from "./journal.js";
import { ReadonlyPortGraph } from "./readonly-port-graph.js";
import { Recorder } from "./recorder.js";
import { resize, type SideChange } from "./resize.js";
import { type SideTable, Table, type TableWatcher } from "./side-table.js";
import { MOST_PORTS, NONE, shapeOf } from "./storage.js";
import {
  type InsertOptions,
  insert,
  type OpenGraph,
  type ReplaceOptions,
  replace,
  type Subgraph,
} from "./substitute.js";

/** How a new graph links, and how much room it starts with. */
export interface PortGraphOptions {
  /** Lets an output feed many inputs. */
  readonly fanOut?: boolean;
  readonly nodes?: number;
  readonly ports?: number;
}

/** Hears where a port has gone, or `undefined` if it was removed. */
export type PortRekey = (oldPort: PortIndex, newPort: PortIndex | undefined) => void;

const MOST_RESERVED = 2 ** 28;

/**
 * Nodes with ordered input and output ports, and links from outputs to inputs. Data lives in side
 * tables. An edit takes time proportional to the ports and links it touches.
 */
export class PortGraph extends ReadonlyPortGraph {
  /**
   * The unchecked edits, and through them the storage, for the engine's hot paths.
   * @internal
   */
  readonly recorder = new Recorder(this.storage);

  constructor({ fanOut = false, nodes = 0, ports = 0 }: PortGraphOptions = {}) {
    super(fanOut);
    this.reserve(nodes, ports);
  }

  get journal(): Journal {
    return this.recorder;
  }

  /** Adds a node with unlinked ports, at most 65,535 in all. */
  addNode(inputs: number, outputs: number): NodeIndex {
    checkPortCounts(inputs, outputs);
    return this.recorder.addNode(shapeOf(inputs, outputs), inputs + outputs);
  }

  /** Removes a node with its ports and links. Does nothing if there is no such node. */
  removeNode(node: NodeIndex): void {
    if (this.storage.hasNode(node)) this.recorder.remove(node);
  }

  /** Links an output and an input, given in either order. Throws a `LinkError`. */
  linkPorts(a: PortIndex, b: PortIndex): void {
    const { storage } = this;
    if (!storage.hasPort(a) || !storage.hasPort(b) || storage.isOutput(a) === storage.isOutput(b)) {
      throw this.unlinkable(a, b);
    }
    if (storage.isOutput(a)) this.link(a, b);
    else this.link(b, a);
  }

  /** `linkPorts`, with a refusal as a `Left`. */
  tryLinkPorts(a: PortIndex, b: PortIndex): Either<LinkError, void> {
    return attempt(LinkError, () => this.linkPorts(a, b));
  }

  /** Links output number `output` of one node to input number `input` of another. */
  linkNodes(from: NodeIndex, output: number, to: NodeIndex, input: number): Link {
    const source = this.output(from, output);
    const reader = this.input(to, input);
    if (source === undefined) throw this.noPort(from, { direction: "output", index: output });
    if (reader === undefined) throw this.noPort(to, { direction: "input", index: input });
    this.link(source, reader);
    return [source, reader];
  }

  /** `linkNodes`, with a refusal as a `Left`. */
  tryLinkNodes(
    from: NodeIndex,
    output: number,
    to: NodeIndex,
    input: number,
  ): Either<LinkError, Link> {
    return attempt(LinkError, () => this.linkNodes(from, output, to, input));
  }

  /** Links two ports given by offset, and returns them in the order given. */
  linkOffsets(
    nodeA: NodeIndex,
    offsetA: PortOffset,
    nodeB: NodeIndex,
    offsetB: PortOffset,
  ): [PortIndex, PortIndex] {
    const a = this.portIndex(nodeA, offsetA);
    const b = this.portIndex(nodeB, offsetB);
    if (a === undefined) throw this.noPort(nodeA, offsetA);
    if (b === undefined) throw this.noPort(nodeB, offsetB);
    this.linkPorts(a, b);
    return [a, b];
  }

  /** Drops every link of a port, and returns what `portLink` gave before. */
  unlinkPort(port: PortIndex): PortIndex | undefined {
    const other = this.portLink(port);
    if (other !== undefined) this.recorder.unlinkAll(port);
    return other;
  }

  /**
   * Adds or removes ports at the end of each side. `rekey` then hears of each port that was
   * removed or moved, in an order that is safe for updating a map in place.
   */
  setNumPorts(node: NodeIndex, inputs: number, outputs: number, rekey?: PortRekey): void {
    if (!this.storage.hasNode(node)) throw unknownNode(node);
    checkPortCounts(inputs, outputs);
    if (this.storage.shape(node) === shapeOf(inputs, outputs)) return;
    const atEnd = (count: number, before: number): SideChange => ({
      count,
      at: Math.min(count, before),
    });
    resize(
      this.recorder,
      node,
      atEnd(inputs, this.numInputs(node)),
      atEnd(outputs, this.numOutputs(node)),
      rekey,
    );
  }

  /** Adds an unlinked port at an offset, ahead of any that is there. `rekey` is as for `setNumPorts`. */
  insertPort(node: NodeIndex, offset: PortOffset, rekey?: PortRekey): PortIndex {
    if (!this.storage.hasNode(node)) throw unknownNode(node);
    const { direction, index } = offset;
    const count = this.numPorts(node, direction);
    if (index >>> 0 !== index || index > count) {
      const message = `Cannot insert ${direction} ${index} of node ${node}: give a place from 0 to ${count}.`;
      throw new GraphError("invalid-count", message);
    }
    this.splice(node, offset, 1, rekey);
    return this.portIndex(node, offset) as PortIndex;
  }

  /** Removes a port with its links, and closes the gap. `rekey` is as for `setNumPorts`. */
  removePort(port: PortIndex, rekey?: PortRekey): void {
    if (!this.storage.hasPort(port)) throw unknownPort(port);
    this.splice(this.storage.owner(port), this.portOffset(port) as PortOffset, -1, rekey);
  }

  /** Copies another graph into this one, all or nothing. Returns each node's copy. */
  insertGraph(other: ReadonlyPortGraph, options: InsertOptions = {}): Map<NodeIndex, NodeIndex> {
    return this.transact(() => insert(this, other, options).nodes);
  }

  /** Replaces a subgraph by a copy of an open graph, all or nothing. Returns each node's copy. */
  applyRewrite(
    subgraph: Subgraph,
    replacement: OpenGraph,
    options: ReplaceOptions = {},
  ): Map<NodeIndex, NodeIndex> {
    return this.transact(() => replace(this, subgraph, replacement, options).nodes);
  }

  /** Runs a synchronous function and undoes its edits if it throws. Transactions nest. */
  transact<Result>(edit: () => Result): Result {
    const { depth } = this.recorder;
    this.recorder.begin();
    let result: Result;
    try {
      result = synchronous(edit());
    } catch (error) {
      // The throw may have skipped the end of a transaction opened through the journal.
      while (this.recorder.depth > depth) this.recorder.rollback();
      throw error;
    }
    this.recorder.commit();
    return result;
  }

  /** A new side table keyed by node. */
  nodeTable<Value>(watcher?: TableWatcher<NodeIndex, Value>): SideTable<NodeIndex, Value> {
    return new Table(this.recorder, this.recorder.nodeTables, watcher);
  }

  /** A new side table keyed by port. */
  portTable<Value>(watcher?: TableWatcher<PortIndex, Value>): SideTable<PortIndex, Value> {
    return new Table(this.recorder, this.recorder.portTables, watcher);
  }

  /** Renumbers the nodes from zero, keeping their order. `rekey` then hears of each move. */
  compactNodes(rekey?: (oldNode: NodeIndex, newNode: NodeIndex) => void): void {
    this.refuseInTransaction();
    const { nodeTables, columns } = this.recorder;
    this.follow(this.storage.compactNodes(), [...nodeTables, ...columns], this.nodeCount, rekey);
  }

  /** Renumbers the ports from zero and drops spare ones. `rekey` then hears of each move. */
  compactPorts(rekey?: (oldPort: PortIndex, newPort: PortIndex) => void): void {
    this.refuseInTransaction();
    this.follow(this.storage.compactPorts(), this.recorder.portTables, this.portCount, rekey);
  }

  /** Makes room for at least this many more nodes and ports. */
  reserve(nodes: number, ports: number): void {
    for (const count of [nodes, ports]) {
      if (count >>> 0 === count && count <= MOST_RESERVED) continue;
      const message = `Cannot reserve ${count}: give a whole number from 0 to ${MOST_RESERVED}.`;
      throw new GraphError("invalid-count", message);
    }
    // Growing by at least an eighth keeps many small reservations from copying the graph each time.
    const enough = (capacity: number, needed: number): number =>
      needed <= capacity ? capacity : Math.max(needed, capacity + (capacity >> 3));
    this.storage.setCapacity(
      enough(this.nodeCapacity, this.nodeBound + nodes),
      enough(this.portCapacity, this.portBound + ports),
    );
  }

  /** Gives back spare memory without moving an index. Compact first to give back the most. */
  shrinkToFit(): void {
    this.storage.setCapacity(this.nodeBound, this.portBound);
  }

  /** Copies the topology with the same indices. Side tables stay with the original. */
  clone(): PortGraph {
    const copy = new PortGraph({ fanOut: this.fanOut });
    copy.storage.copyFrom(this.storage);
    copy.recorder.lastGeneration = this.recorder.lastGeneration;
    return copy;
  }

  private splice(
    node: NodeIndex,
    { direction, index }: PortOffset,
    more: number,
    rekey?: PortRekey,
  ): void {
    const [inputs, outputs] = (["input", "output"] as const).map((side): SideChange => {
      const count = this.numPorts(node, side);
      return side === direction ? { count: count + more, at: index } : { count, at: count };
    });
    checkPortCounts(inputs.count, outputs.count);
    resize(this.recorder, node, inputs, outputs, rekey);
  }

  private link(output: PortIndex, input: PortIndex): void {
    if (this.storage.link(input) >= 0) throw this.alreadyLinked(input, "unlink it first");
    if (!this.fanOut && this.storage.link(output) >= 0) {
      throw this.alreadyLinked(output, "unlink it first, or make the graph with { fanOut: true }");
    }
    this.recorder.link(output, input, NONE);
  }

  /** Brings tables in line with a compaction. `target` has the new index for each old one, or -1. */
  private follow<Index>(
    target: Int32Array,
    tables: readonly Table[],
    bound: number,
    rekey: ((from: Index, to: Index) => void) | undefined,
  ): void {
    if (target.length === bound) return;
    this.recorder.touch();
    for (const table of tables) table.rekey(target, bound);
    if (rekey === undefined) return;
    for (let from = 0; from < target.length; from++) {
      if (target[from] >= 0 && target[from] !== from) rekey(from as Index, target[from] as Index);
    }
  }

  private refuseInTransaction(): void {
    if (this.recorder.depth === 0) return;
    const message = "Cannot compact inside a transaction. Compact after it has ended.";
    throw new GraphError("in-transaction", message);
  }

  private alreadyLinked(port: PortIndex, advice: string): LinkError {
    const place = `${this.portDirection(port)} ${this.portPosition(port)} of node ${this.portNode(port)}`;
    return new LinkError("already-linked", `Cannot link ${place} again: ${advice}.`, [port]);
  }

  private unlinkable(a: PortIndex, b: PortIndex): LinkError {
    const missing = [a, b].filter((port) => !this.storage.hasPort(port));
    if (missing.length > 0) {
      return new LinkError("unknown-port", `Cannot link: there is no port ${missing[0]}.`, missing);
    }
    const message = `Cannot link ports ${a} and ${b}: both are ${this.portDirection(a)}s.`;
    return new LinkError("same-direction", message, [a, b]);
  }

  private noPort(node: NodeIndex, { direction, index }: PortOffset): LinkError {
    const cause = this.storage.hasNode(node)
      ? `node ${node} has no ${direction} ${index} (it has ${this.numPorts(node, direction)})`
      : `there is no node ${node}`;
    return new LinkError("unknown-port", `Cannot link: ${cause}.`, []);
  }
}
markCopy(PortGraph);

function checkPortCounts(inputs: number, outputs: number): void {
  const whole = inputs >>> 0 === inputs && outputs >>> 0 === outputs;
  if (whole && inputs + outputs <= MOST_PORTS) return;
  throw new GraphError(
    "invalid-count",
    `A node cannot have ${inputs} inputs and ${outputs} outputs: ` +
      `give whole numbers that add up to at most ${MOST_PORTS}.`,
  );
}

/** Refuses a promise: edits made after an `await` could not be rolled back with the others. */
function synchronous<Result>(result: Result): Result {
  if (!(result instanceof Promise)) return result;
  // The abandoned function is likely to fail as it goes on; this error already reports why.
  result.catch(() => {});
  throw new GraphError(
    "async-transaction",
    "A transaction cannot be asynchronous. Await what you need first, then make the edits.",
  );
}
