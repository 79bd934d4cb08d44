import { type EditVisitor, MinHeap, type NodeIndex, type PortIndex } from "portloom/core";
import type { Program } from "../program.js";
import type { Store } from "../storage/store.js";
import type { Analysis } from "./analysis.js";
import { Failure, failureError, inferAt, type Outcome } from "./inference.js";

/** What is known of one node. */
interface Entry {
  /** Tells the node from others that have had its index. */
  readonly generation: number;
  readonly outcomes: Map<Analysis, Outcome>;
}

/** An analysis that is kept for every node, and the nodes whose facts `update` has yet to report. */
export interface Coverage {
  readonly analysis: Analysis;
  readonly unseen: Set<NodeIndex>;
}

/**
 * The facts of a program, worked out when they are first asked for and then kept.
 *
 * They live outside the journal, so asking is no edit. Instead the journal is read, both when edits
 * are made and before they are rolled back, for the nodes that they touch. Those are suspects. Before
 * a fact is given, the suspects up to its rank are worked out again in order of rank, and where one
 * has really changed its readers become suspects. So the cost follows the facts that change.
 */
export class Facts implements EditVisitor {
  /** How often a fact has been asked for. */
  reads = 0;
  private entries: (Entry | undefined)[] = [];
  /** The journal has been read up to here. */
  private position: number;
  private readonly suspects = new Set<NodeIndex>();
  /** The suspects that have yet to enter the queue, or whose rank has changed since they did. */
  private readonly unqueued = new Set<NodeIndex>();
  private readonly queue = new MinHeap<NodeIndex>();
  readonly coverages = new Set<Coverage>();
  private settling = false;

  constructor(
    private readonly program: Program,
    private readonly store: Store,
  ) {
    store.recorder.unmute();
    this.position = store.graph.journal.length;
    store.recorder.timeline.beforeDrop = () => this.catchUp();
  }

  /** The fact of an output. Throws if its node, or one that it depends on, is refused. */
  of(analysis: Analysis, output: PortIndex): unknown {
    this.reads++;
    const node = this.store.graph.portNode(output) as NodeIndex;
    // While suspects are settled only what lies upstream may be asked for, and that is settled.
    if (!this.settling) this.settle(this.program.rank(node));
    const outcome = this.outcome(analysis, node);
    if (outcome instanceof Failure) throw failureError(analysis, this.program, outcome);
    return outcome[this.store.graph.portPosition(output) as number];
  }

  /**
   * Brings a coverage up to date, and throws if its analysis refuses a node. `see` hears the first
   * fact of each node that may have changed, and `undefined` for one that has gone.
   */
  update(
    { analysis, unseen }: Coverage,
    isRanked: boolean,
    see?: (node: NodeIndex, fact: unknown) => void,
  ): void {
    const { program } = this;
    const check = (outcome: Outcome | undefined): unknown => {
      if (outcome instanceof Failure) throw failureError(analysis, program, outcome);
      return outcome?.[0];
    };
    // A refusal ends the work at once, before it has spread to everything downstream.
    const rank = isRanked ? Number.POSITIVE_INFINITY : Number.NaN;
    this.settle(rank, (entry) => check(entry.outcomes.get(analysis)));
    for (const node of unseen) {
      const counts = program.containsNode(node) && program.op(node).terminal !== "output";
      const fact = counts ? check(this.outcome(analysis, node)) : undefined;
      see?.(node, fact);
      unseen.delete(node);
    }
  }

  /** Must come before the edits from a position on are rolled back. */
  rollingBack(start: number): void {
    if (this.position <= start) return;
    // Under a snapshot, a visit reports the net effect up to now, so the journal must be read that far first.
    this.catchUp();
    this.store.graph.journal.visit(this, start);
    this.position = start;
  }

  /** Must come before an outermost commit empties the journal. */
  committing(): void {
    this.catchUp();
    this.position = 0;
  }

  /** Must follow a compaction, which keeps the order of the nodes that `before` lists. */
  compacted(before: readonly NodeIndex[]): void {
    const suspects = [...before.keys()].filter((node) => this.suspects.has(before[node]));
    this.entries = before.map((node) => this.entries[node]);
    for (const set of [this.suspects, this.unqueued, this.queue]) set.clear();
    for (const node of suspects) this.suspect(node as NodeIndex);
    for (const [now, former] of before.entries()) {
      this.revisit(former);
      this.revisit(now as NodeIndex);
    }
  }

  nodeAdded(node: NodeIndex): void {
    this.suspect(node);
    this.revisit(node);
  }

  nodeRemoved(node: NodeIndex): void {
    this.nodeAdded(node);
  }

  linked(_source: NodeIndex, reader: NodeIndex): void {
    this.suspect(reader);
  }

  unlinked(_source: NodeIndex, reader: NodeIndex): void {
    this.suspect(reader);
  }

  valueSet(table: unknown, key: number): void {
    const node = key as NodeIndex;
    if (table === this.store.data) this.suspect(node);
    else if (table === this.store.ranks && this.suspects.has(node)) this.unqueued.add(node);
  }

  private catchUp(): void {
    const { journal } = this.store.graph;
    journal.visit(this, this.position);
    this.position = journal.length;
  }

  private suspect(node: NodeIndex): void {
    if (this.entries[node] === undefined) return;
    this.suspects.add(node);
    this.unqueued.add(node);
  }

  private revisit(node: NodeIndex): void {
    for (const { unseen } of this.coverages) unseen.add(node);
  }

  private entry(node: NodeIndex): Entry | undefined {
    const entry = this.entries[node];
    return entry?.generation === this.store.graph.generation(node) ? entry : undefined;
  }

  /** Works out again the suspects up to a rank, lowest first. With `NaN`, it drops every fact instead. */
  private settle(rank: number, refreshed?: (entry: Entry) => void): void {
    const { queue, suspects, unqueued, store } = this;
    // Ranks fail while an open transaction holds a loop, or a wire against the order of effects.
    if (Number.isNaN(rank)) this.forget();
    this.catchUp();
    this.settling = true;
    try {
      for (;;) {
        for (const node of unqueued) {
          if (this.entry(node) !== undefined) queue.push(node, store.ranks.get(node));
          else if (suspects.delete(node)) this.entries[node] = undefined;
        }
        unqueued.clear();
        if (queue.size === 0 || queue.lowest > rank) return;
        const queuedAt = queue.lowest;
        const node = queue.pop() as NodeIndex;
        if (queuedAt !== store.ranks.get(node) || !suspects.delete(node)) continue;
        this.refresh(node);
        refreshed?.(this.entry(node) as Entry);
      }
    } finally {
      this.settling = false;
    }
  }

  /** Drops every fact. Throws on a forbidden loop, where working the facts out again would never end. */
  private forget(): void {
    for (const node of this.store.order(undefined, true)) this.revisit(node);
    this.entries = [];
    for (const set of [this.suspects, this.unqueued, this.queue]) set.clear();
  }

  private refresh(node: NodeIndex): void {
    const entry = this.entry(node) as Entry;
    const before = new Map(entry.outcomes);
    entry.outcomes.clear();
    this.revisit(node);
    const { graph } = this.store;
    const outputs = new Set<number>();
    for (const [analysis, old] of before) {
      const now = this.outcome(analysis, node);
      for (let output = 0; output < graph.numOutputs(node); output++) {
        const failed = old instanceof Failure || now instanceof Failure;
        if (failed || !analysis.same(old[output], now[output])) outputs.add(output);
      }
    }
    for (const output of outputs) {
      for (const input of graph.portLinks(graph.output(node, output) as PortIndex)) {
        if (!this.store.closesLoops(input)) this.suspect(graph.portNode(input) as NodeIndex);
      }
    }
  }

  /** Works out a node's facts, and first those upstream of it that are not known. */
  private outcome(analysis: Analysis, target: NodeIndex): Outcome {
    const { graph } = this.store;
    const known = (node: NodeIndex): Outcome | undefined =>
      this.entry(node)?.outcomes.get(analysis);
    const pending = known(target) === undefined ? [target] : [];
    for (let node = pending.at(-1); node !== undefined; node = pending.at(-1)) {
      const waiting = pending.length;
      if (known(node) === undefined) {
        const sources = analysis.ofNode ? [] : this.store.predecessors(node);
        for (const source of sources.reverse())
          if (known(source) === undefined) pending.push(source);
        if (pending.length > waiting) continue;
        const outcome = inferAt(analysis, this.program, node, this.read);
        const generation = graph.generation(node) as number;
        while (this.entries.length <= node) this.entries.push(undefined);
        this.entries[node] = this.entry(node) ?? { generation, outcomes: new Map() };
        this.entries[node]?.outcomes.set(analysis, outcome);
      }
      pending.pop();
    }
    return known(target) as Outcome;
  }

  private readonly read = (analysis: Analysis, output: PortIndex): unknown => {
    const { graph } = this.store;
    const outcome = this.outcome(analysis, graph.portNode(output) as NodeIndex);
    if (outcome instanceof Failure) throw outcome;
    return outcome[graph.portPosition(output) as number];
  };
}
