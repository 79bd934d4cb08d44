import type { EditVisitor, NodeIndex, PortIndex } from "portloom/core";
import type { Op, Program } from "portloom/program";

/** An output with more readers than this is a hub: no single step may walk them all. */
export const FEW_READERS = 16;

/** Each set of unreached nodes may be as large as the program, so only this many are kept. */
const MOST_UNREACHED_SETS = 4;

const forQueries = new WeakMap<Program, HubIndex>();

/** Caches the readers of each hub and the nodes that it does not reach, so that no match scans them again. */
export class HubIndex implements EditVisitor {
  /** Each hub's readers, by family. None is missing, but an entry may be stale and must be checked. */
  private readonly hubs = new Map<PortIndex, Map<Op, PortIndex[]>>();
  /**
   * For each hub, nodes that it does not reach. A set also holds the sources of each of its nodes that ranks
   * above the hub.
   */
  private readonly unreached = new Map<NodeIndex, Set<NodeIndex>>();
  /** The journal revision at which the caches are valid. */
  private revision = -1;

  constructor(private readonly program: Program) {}

  /** The index that all calls share which only read a program. Any edit empties it. */
  static forQueries(program: Program): HubIndex {
    if (!forQueries.has(program)) forQueries.set(program, new HubIndex(program));
    return forQueries.get(program) as HubIndex;
  }

  get isEmpty(): boolean {
    return this.hubs.size + this.unreached.size === 0;
  }

  /** The inputs that may read an output, by family of op. Take out a stale one with `drop`. */
  readers(output: PortIndex): ReadonlyMap<Op, PortIndex[]> {
    const { program, hubs } = this;
    this.forgetIfStale();
    if (!hubs.has(output)) {
      hubs.set(output, new Map());
      for (const input of program.graph.portLinks(output)) this.enter(output, input);
    }
    return hubs.get(output) as Map<Op, PortIndex[]>;
  }

  /** Nodes to which no path leads from a hub. A search for paths adds to them. */
  unreachedFrom(hub: NodeIndex): Set<NodeIndex> {
    const { unreached } = this;
    this.forgetIfStale();
    if (!unreached.has(hub)) {
      if (unreached.size === MOST_UNREACHED_SETS) unreached.clear();
      unreached.set(hub, new Set());
    }
    return unreached.get(hub) as Set<NodeIndex>;
  }

  private forgetIfStale(): void {
    const { revision } = this.program.journal;
    if (this.revision === revision) return;
    this.hubs.clear();
    this.unreached.clear();
    this.revision = revision;
  }

  /** Updates the caches with the edits from a journal position on, if they were valid at `revision`. */
  absorb(position: number, revision: number): void {
    if (this.revision !== revision) return;
    this.program.journal.visit(this, position);
    this.revision = this.program.journal.revision;
  }

  nodeRemoved(node: NodeIndex): void {
    this.unreached.delete(node);
    for (const nodes of this.unreached.values()) nodes.delete(node);
  }

  /**
   * A new rank for a hub, or for a node in its unreached set, invalidates that set. So may a link; see
   * `linked`.
   */
  valueSet(table: unknown, node: number): void {
    if (table !== this.program.store.ranks) return;
    for (const [hub, nodes] of this.unreached)
      if (hub === node || nodes.has(node as NodeIndex)) this.unreached.delete(hub);
  }

  linked(from: NodeIndex, to: NodeIndex, output: PortIndex, input: PortIndex): void {
    const { graph } = this.program;
    for (const [hub, nodes] of this.unreached)
      if (nodes.has(to) && !nodes.has(from)) this.unreached.delete(hub);
    if (graph.portDirection(input) === "input" && graph.portLink(input) === output)
      this.enter(output, input);
  }

  private enter(output: PortIndex, input: PortIndex): void {
    const byOp = this.hubs.get(output);
    if (byOp === undefined) return;
    const op = this.program.op(this.program.graph.portNode(input) as NodeIndex).family;
    if (!byOp.get(op)?.push(input)) byOp.set(op, [input]);
  }
}

/** Takes an item out of a list whose order does not matter. */
export function drop<Item>(items: Item[], at: number): void {
  items[at] = items[items.length - 1];
  items.pop();
}
