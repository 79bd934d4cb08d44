import { MinHeap, type NodeIndex, type PortIndex } from "portloom/core";
import type { Store } from "./store.js";

const UP = 1;
const DOWN = -1;
const FIRST_BUDGET = 16;

/** Moving n nodes takes a free range of n squared times this, so that a crowded spot stays spread out. */
const NARROWEST_GAP = 2 ** -20;

/**
 * Keeps a rank on every node that rises along each link, which proves that there is no loop and
 * bounds every search for a path. Links that may close a loop are left out. Each effect counts as
 * linked to the next, so the same search finds a wire that goes against the order of effects.
 *
 * A link that breaks the rule is mended by moving its source down or its reader up, whichever
 * drags fewer nodes along. Ranks are fractions, so those nodes fit between the others.
 */
export class Ranking {
  private readonly store: Store;
  private readonly frontier = new MinHeap<NodeIndex>();
  private readonly reachedFrom = new Map<NodeIndex, NodeIndex>();
  private work = 0;
  private largestBudget = Infinity;
  /** After `admit` has returned false for the order of effects, an effect that is out of turn. */
  overtaken: NodeIndex | undefined = undefined;

  constructor(store: Store) {
    this.store = store;
  }

  /**
   * Starts a commit's budget: local repairs may cost about as much in all as ranking afresh would, and each
   * may follow about `largestBudget` links.
   */
  reset(largestBudget = Infinity): void {
    this.work = 0;
    this.largestBudget = largestBudget;
  }

  /**
   * Makes the ranks agree with a link. Throws a `CycleError` when it closes a loop of wires. Returns
   * false when it goes against the order of effects, or when local repairs have cost too much.
   */
  admit(source: NodeIndex, reader: NodeIndex): boolean {
    if (this.rank(source) < this.rank(reader)) return true;
    if (source === reader) throw this.store.loopError([source]);
    this.overtaken = undefined;
    const mostWork = this.store.graph.portCount + 1024;
    for (
      let budget = FIRST_BUDGET;
      budget <= this.largestBudget && this.work < mostWork;
      budget *= 2
    ) {
      if (this.shift(source, DOWN, reader, budget) || this.shift(reader, UP, source, budget))
        return this.overtaken === undefined;
    }
    return false;
  }

  /** Ranks every node from nothing. First moves each effect behind those that it reads. */
  rankAfresh(): void {
    const { graph, ranks, turns } = this.store;
    const roots = turns.isEmpty ? undefined : [...turns.nodes(), ...graph.nodes()];
    const order = this.store.order(roots, true);
    let previous = turns.head;
    for (const node of order) {
      let rank = 0;
      const sources = this.store.predecessors(node);
      const turn = turns.table.get(node);
      if (turn !== undefined) {
        if (previous.node !== undefined) sources.push(previous.node);
        if (turn !== previous.next) turns.table.set(node, undefined);
        previous = turn === previous.next ? turn : turns.insert(node, previous);
      }
      for (const source of sources) rank = Math.max(rank, this.rank(source) + 1);
      ranks.set(node, rank);
    }
  }

  private rank(node: NodeIndex): number {
    return this.store.ranks.get(node);
  }

  /**
   * Moves `start` past `obstacle`, with the nodes that it pushes ahead of it. Changes nothing and
   * returns false if that means following more than `budget` links. A height is a rank times the
   * direction, which makes both directions one case.
   */
  private shift(start: NodeIndex, direction: number, obstacle: NodeIndex, budget: number): boolean {
    const { frontier, reachedFrom } = this;
    const floor = direction * this.rank(obstacle);
    const limit = this.work + budget;
    const moving: NodeIndex[] = [];
    frontier.clear();
    reachedFrom.clear();
    frontier.push(start, direction * this.rank(start));
    while (frontier.lowest - floor < NARROWEST_GAP * (moving.length + 1) ** 2) {
      const node = frontier.pop() as NodeIndex;
      if (node === obstacle) return this.reportLoop(this.pathBack(obstacle, direction));
      moving.push(node);
      if (!this.expand(node, direction, limit)) return false;
    }
    const step = Math.min(1, (frontier.lowest - floor) / (moving.length + 1));
    for (let index = 0; index < moving.length; index++) {
      const height = Math.max(direction * this.rank(moving[index]), floor + step * (index + 1));
      this.store.ranks.set(moving[index], direction * height);
    }
    return true;
  }

  private expand(node: NodeIndex, direction: number, limit: number): boolean {
    const { graph, turns } = this.store;
    const effect = direction === UP ? turns.after(node) : turns.before(node);
    if (effect !== undefined) {
      if (++this.work > limit) return false;
      this.reach(effect, node, direction);
    }
    const ports = direction === UP ? graph.numOutputs(node) : graph.numInputs(node);
    for (let index = 0; index < ports; index++) {
      const port = direction === UP ? graph.output(node, index) : graph.input(node, index);
      let far = graph.portLink(port as PortIndex);
      for (; far !== undefined; far = direction === UP ? graph.nextReader(far) : undefined) {
        if (++this.work > limit) return false;
        const next = graph.portNode(far) as NodeIndex;
        if (!this.store.closesLoops(direction === UP ? far : (port as PortIndex)))
          this.reach(next, node, direction);
      }
    }
    return true;
  }

  private reach(next: NodeIndex, from: NodeIndex, direction: number): void {
    const height = direction * this.rank(next);
    // A link that already breaks the rule is mended when it is admitted itself.
    if (height <= direction * this.rank(from) || this.reachedFrom.has(next)) return;
    this.reachedFrom.set(next, from);
    this.frontier.push(next, height);
  }

  /**
   * Throws if a loop is made of wires alone. Otherwise it includes a step from one effect to the next, and
   * that next effect is stored in `overtaken`.
   */
  private reportLoop(cycle: readonly NodeIndex[]): true {
    const { store } = this;
    this.overtaken = cycle.find(
      (node, at) => !store.predecessors(node).includes(cycle.at(at - 1) as NodeIndex),
    );
    if (this.overtaken === undefined) throw store.loopError(cycle);
    return true;
  }

  private pathBack(end: NodeIndex, direction: number): NodeIndex[] {
    const path: NodeIndex[] = [];
    for (let at: NodeIndex | undefined = end; at !== undefined; at = this.reachedFrom.get(at)) {
      path.push(at);
    }
    return direction === UP ? path.reverse() : path;
  }
}
