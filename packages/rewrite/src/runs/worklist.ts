import type { EditVisitor, NodeIndex, PortIndex } from "portloom/core";
import type { Program } from "portloom/program";
import { FEW_READERS } from "../matching/hubs.js";
import type { RuleSet } from "../matching/rule-set.js";
import { Ripple } from "./ripple.js";

const QUEUED = 1;
const DEFERRED = 2;
const IN_PASS = 4;

/**
 * Losing a reader can enable a rule, so an output left with at most this many has its node looked at again.
 * With more, that waits for the next retry pass.
 */
const READERS_TO_WAKE = 4;

/** The cleared flags of an earlier worklist, so that one for a few nodes does not pay for all. */
const spareFlags = new WeakMap<Program, Uint8Array>();

/**
 * The nodes at which rules may still apply: one sweep, and then only what edits have touched.
 *
 * A guard may look anywhere, so refused nodes are retried in passes for as long as edits are made. A retry
 * that succeeds often enables another nearby, so a pass alternates between its own list and the nodes around
 * the last edit (the `Ripple`).
 */
export class Worklist implements EditVisitor {
  private readonly program: Program;
  private readonly set: RuleSet;
  /** The sweep has yet to reach the indices from here on. */
  private unswept: number;
  private readonly stack: NodeIndex[] = [];
  private deferred: NodeIndex[] = [];
  /** The refused nodes that this pass has yet to try again, the next one last. */
  private pass: NodeIndex[] = [];
  private passes = 0;
  private readonly ripple: Ripple;
  private isRipplesTurn = false;
  /** The walks over the readers of each hub that wait until there is nothing else to do. */
  private readonly postponed = new Map<PortIndex, Map<unknown, () => void>>();
  private editedSinceRetry = false;
  private flags: Uint8Array;
  private lastChanged = -1;

  constructor(
    program: Program,
    set: RuleSet,
    scope: "everywhere" | "near edits",
    /** How far downstream of an edit searchers in code are asked again; -1 if there are none. */
    private readonly codeReach = set.codeReach,
  ) {
    this.unswept = scope === "everywhere" ? 0 : Number.POSITIVE_INFINITY;
    this.program = program;
    this.set = set;
    this.ripple = new Ripple(program.graph);
    this.flags = spareFlags.get(program) ?? new Uint8Array(program.graph.nodeBound);
    spareFlags.delete(program);
  }

  /**
   * A worklist for at least the matches that hold one of some nodes, the last node's first. Without those, or
   * with a searcher in code, whose site may be anywhere, it is for all matches.
   */
  static startingAt(
    program: Program,
    set: RuleSet,
    seeds: readonly NodeIndex[] | undefined,
  ): Worklist {
    if (seeds === undefined || set.codeReach >= 0) return new Worklist(program, set, "everywhere");
    const worklist = new Worklist(program, set, "near edits");
    for (const node of seeds) worklist.changed(node);
    return worklist;
  }

  next(retrying = true): NodeIndex | undefined {
    const { graph } = this.program;
    do {
      while (this.stack.length > 0) {
        const node = this.stack.pop() as NodeIndex;
        this.flags[node] &= ~QUEUED;
        if (graph.containsNode(node)) return node;
      }
      while (this.unswept < graph.nodeBound) {
        const node = this.unswept++;
        if (graph.containsNode(node)) return node;
      }
    } while (this.walkHubs() || (retrying && this.retry()));
    return undefined;
  }

  add(node: NodeIndex): void {
    if (node < this.unswept && this.mark(node, QUEUED)) this.stack.push(node);
  }

  /** Keeps a node whose match was refused, since a guard may depend on any part of the program. */
  defer(node: NodeIndex): void {
    if (this.mark(node, DEFERRED)) this.deferred.push(node);
  }

  postpone(hub: PortIndex, key: unknown, walk: () => void): void {
    this.postponed.set(hub, (this.postponed.get(hub) ?? new Map()).set(key, walk));
  }

  /** Forgets the nodes that are waiting. */
  clear(): void {
    for (const node of this.stack) this.flags[node] = 0;
    for (const node of this.deferred) this.flags[node] = 0;
    for (const node of this.pass) this.flags[node] = 0;
    this.stack.length = 0;
    this.pass.length = 0;
    this.passes = 0;
    this.postponed.clear();
    this.ripple.clear();
    this.deferred.length = 0;
  }

  /** Ends its use, and leaves its memory to the program's next worklist. */
  release(): void {
    this.clear();
    spareFlags.set(this.program, this.flags);
  }

  /** Whether it needs the journal's records, and not only the list of what a script has touched. */
  get needsRecords(): boolean {
    return this.passes > 0 || this.codeReach >= 0;
  }

  /**
   * Queues the anchors near the edits from a journal position on. While the journal is muted, the edits are a
   * script's, and are read from `store.touched`: a node as its index, a port as `~port`.
   */
  absorb(position: number): void {
    const { recorder, storage, touched } = this.program.store;
    this.editedSinceRetry = true;
    this.lastChanged = -1;
    if (!recorder.muted) {
      this.ripple.clear();
      recorder.visit(this, position);
      return;
    }
    const { items, length } = touched;
    for (let at = 0; at < length; at++) {
      const item = items[at];
      if (item >= 0) this.changed(item as NodeIndex);
      else if (
        this.deferred.length > 0 &&
        storage.hasPort(~item) &&
        storage.readerCount(~item) <= READERS_TO_WAKE
      )
        this.changed(storage.owner(~item));
    }
  }

  linked(source: NodeIndex, reader: NodeIndex): void {
    this.changed(reader);
    if (this.codeReach >= 0) this.add(source);
  }

  unlinked(source: NodeIndex, _reader: NodeIndex, output: PortIndex): void {
    if (this.passes > 0) this.ripple.start(source);
    const mayMatter = this.deferred.length + this.pass.length > 0 || this.codeReach >= 0;
    if (mayMatter && this.program.graph.numLinks(output) <= READERS_TO_WAKE) this.changed(source);
    else if (this.codeReach >= 0) this.add(source);
  }

  nodeAdded(node: NodeIndex): void {
    this.changed(node);
  }

  valueSet(table: unknown, node: number, _before: unknown, after: unknown): void {
    if (table === this.program.store.data && after !== undefined) this.changed(node as NodeIndex);
  }

  private changed(node: NodeIndex): void {
    if (node === this.lastChanged || !this.program.store.storage.hasNode(node)) return;
    this.lastChanged = node;
    if (this.passes > 0) this.ripple.start(node);
    this.set.waysBack.anchorsAround(this.program, node, this);
    if (this.codeReach >= 0) this.addDownstream([node], this.codeReach);
  }

  private addDownstream(starts: Iterable<NodeIndex>, reach: number): void {
    const { graph } = this.program;
    const ownersOf = (output: PortIndex): NodeIndex[] =>
      graph.portLinks(output).map((input) => graph.portNode(input) as NodeIndex);
    let layer = starts;
    for (let left = reach; ; left--) {
      const readers = new Set<NodeIndex>();
      for (const node of layer) {
        this.add(node);
        if (left === 0) continue;
        if (graph.numOutputs(node) > FEW_READERS) {
          const walk = (): void => this.addDownstream(graph.outputNeighbours(node), left - 1);
          this.postpone(graph.output(node, 0) as PortIndex, `${left} from ${node}`, walk);
          continue;
        }
        for (const output of graph.outputs(node)) {
          if (graph.numLinks(output) > FEW_READERS) {
            this.postpone(output, left, () => this.addDownstream(ownersOf(output), left - 1));
          } else for (const reader of ownersOf(output)) readers.add(reader);
        }
      }
      if (readers.size === 0) return;
      layer = readers;
    }
  }

  private walkHubs(): boolean {
    if (this.postponed.size === 0) return false;
    const walks = [...this.postponed.values()].flatMap((byKey) => [...byKey.values()]);
    this.postponed.clear();
    for (const walk of walks) walk();
    return true;
  }

  /** Advances the retrying of refused nodes by a step. Returns false once a pass has ended with no edit. */
  private retry(): boolean {
    if (this.pass.length === 0) {
      if (!this.editedSinceRetry) return false;
      this.editedSinceRetry = false;
      // A pass pops from the end and defers in that order, so later passes alternate in direction.
      this.pass = this.passes++ === 0 ? this.deferred.reverse() : this.deferred;
      this.deferred = [];
      for (const node of this.pass) this.flags[node] = (this.flags[node] & ~DEFERRED) | IN_PASS;
      return true;
    }
    this.isRipplesTurn = !this.isRipplesTurn;
    const near = this.isRipplesTurn ? this.ripple.next() : undefined;
    if (near === undefined) {
      const node = this.pass.pop() as NodeIndex;
      this.flags[node] &= ~IN_PASS;
      this.add(node);
    } else if ((this.flags[near] & (DEFERRED | IN_PASS)) !== 0) this.add(near);
    return true;
  }

  /** Sets a flag, and returns whether it was clear. */
  private mark(node: NodeIndex, flag: number): boolean {
    if (node >= this.flags.length) {
      const larger = new Uint8Array(node * 2 + 16);
      larger.set(this.flags);
      this.flags = larger;
    }
    if ((this.flags[node] & flag) !== 0) return false;
    this.flags[node] |= flag;
    return true;
  }
}
