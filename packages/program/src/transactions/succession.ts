import type { NodeIndex, PortIndex } from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Op } from "../ops/op.js";
import type { Store } from "../storage/store.js";
import type { Turn } from "../storage/turns.js";
import { sameValue } from "../values/data.js";

/** An effect as it was when a replacement began. */
interface Incumbent {
  readonly turn: Turn;
  readonly op: Op;
  readonly data: unknown;
  readonly rank: number;
}

/** What must be noted about the nodes of a replacement before it removes them. */
export interface Replaced {
  readonly effects: readonly Incumbent[];
  readonly highestRank: number;
}

/** What the edits of one transaction did to effects. */
interface Turnover {
  /** The nodes that were added, and are still there. */
  readonly added: Set<NodeIndex>;
  /** The effects among them that are still at the end of the order by default, oldest first. */
  readonly newcomers: NodeIndex[];
  /** For a new effect, the turn of the effect whose reader it took over. */
  readonly tookOver: Map<NodeIndex, Turn>;
}

/** Moves the effects that a transaction added to the turns of those that they replace. */
export class Succession {
  /** Where `turnAtRank` last ended. It starts there, since a sweep of rewrites asks for nearby ranks. */
  private finger: Turn;

  constructor(private readonly store: Store) {
    this.finger = store.turns.head;
  }

  /** Notes the nodes that are about to be replaced. Their ranks must be current. */
  replacing(nodes: readonly NodeIndex[]): Replaced {
    const { turns, ops, data, ranks } = this.store;
    const effects: Incumbent[] = [];
    let highestRank = nodes.length === 0 ? Infinity : -Infinity;
    for (const node of nodes) {
      const rank = ranks.get(node);
      const turn = turns.table.get(node);
      highestRank = Math.max(highestRank, rank);
      if (turn !== undefined)
        effects.push({ turn, op: ops.get(node) as Op, data: data.get(node), rank });
    }
    return { effects, highestRank };
  }

  /** After any edit: a new effect that took over the readers of a removed one gets its turn. */
  followReaders(from: number): void {
    for (const [node, turn] of this.turnover(from).tookOver) {
      if (turn.node === undefined) this.seat([node], () => turn);
    }
  }

  /**
   * After a replacement: its effects get the turns of those that it removed. Returns the new
   * effects that replace none, which may still move to wherever their wires need them.
   */
  followReplacement(from: number, { effects, highestRank }: Replaced): NodeIndex[] {
    const { turns } = this.store;
    const turnover = this.turnover(from);
    const { newcomers } = turnover;
    if (newcomers.length === 0) return newcomers;
    const gone = effects.filter(({ turn }) => turn.node === undefined);
    if (gone.length === 0) {
      this.seat(newcomers, () => this.turnAtRank(highestRank));
      return newcomers;
    }
    const pairs = this.pair(turnover, gone);
    if (pairs !== undefined) {
      // The new effects share out the old turns as paired, unless wires among them demand another order.
      const earlier = (a: Incumbent, b: Incumbent): number => a.rank - b.rank;
      const wished = [...pairs].sort((a, b) => earlier(a[1], b[1]));
      const order = this.inWireOrder(
        wished.map(([node]) => node),
        turnover,
      );
      for (const node of order) turns.table.set(node, undefined);
      for (let at = order.length - 1; at >= 0; at--)
        this.seat([order[at]], () => wished[at][1].turn);
      return [];
    }
    const places = new Set(gone.map(({ turn }) => turns.atOrBefore(turn)));
    if (places.size > 1) {
      const last = gone.reduce((a, b) => (b.rank > a.rank ? b : a));
      throw disorder(this.store, turns.atOrBefore(last.turn).node as NodeIndex);
    }
    this.seat(this.inWireOrder(newcomers, turnover), () => gone[0].turn);
    return [];
  }

  /**
   * Finds the removed effect that each new one stands for: one with the same op and data, or else,
   * if equally many are left of both, the one whose readers it took or the next in line.
   */
  private pair(
    { newcomers, tookOver }: Turnover,
    gone: readonly Incumbent[],
  ): Map<NodeIndex, Incumbent> | undefined {
    if (newcomers.length > gone.length) return undefined;
    const { ops, data } = this.store;
    const pairs = new Map<NodeIndex, Incumbent>();
    const free = new Set(gone);
    const pairBy = (fits: (node: NodeIndex, old: Incumbent) => boolean): void => {
      for (const node of newcomers) {
        for (const old of free) {
          if (pairs.has(node)) break;
          if (fits(node, old) && free.delete(old)) pairs.set(node, old);
        }
      }
    };
    const isSame = (node: NodeIndex, old: Incumbent): boolean =>
      ops.get(node) === old.op && sameValue(data.get(node), old.data);
    const isHeir = (node: NodeIndex, old: Incumbent): boolean => tookOver.get(node) === old.turn;
    pairBy((node, old) => isSame(node, old) && isHeir(node, old));
    pairBy(isSame);
    if (newcomers.length === gone.length) {
      pairBy(isHeir);
      pairBy(() => true);
    }
    return pairs.size === newcomers.length ? pairs : undefined;
  }

  /** Some new effects in the order given, except that each follows those it reads. */
  private inWireOrder(effects: NodeIndex[], { added }: Turnover): NodeIndex[] {
    if (effects.length === 1) return effects;
    const { store } = this;
    const isSource = (node: NodeIndex): boolean => !added.has(node);
    const isBreak = (input: PortIndex): boolean => store.closesLoops(input);
    const wanted = new Set(effects);
    return store.graph
      .topologicalOrder({ roots: effects, isSource, isBreak })
      .filter((n) => wanted.has(n));
  }

  /** Moves some effects, in order, to just after a turn or to where that turn was. */
  private seat(nodes: readonly NodeIndex[], place: () => Turn): void {
    const { turns } = this.store;
    for (const node of nodes) turns.table.set(node, undefined);
    let previous = turns.atOrBefore(place());
    for (const node of nodes) previous = turns.insert(node, previous);
  }

  /** The last turn whose node ranks no higher than this. */
  private turnAtRank(rank: number): Turn {
    const { turns, ranks } = this.store;
    const isAbove = ({ node }: Turn): boolean => node !== undefined && ranks.get(node) > rank;
    if (!isAbove(turns.last)) return turns.last;
    let turn = turns.atOrBefore(this.finger);
    while (isAbove(turn)) turn = turn.previous;
    while (turn.next !== undefined && !isAbove(turn.next)) turn = turn.next;
    this.finger = turn;
    return turn;
  }

  private turnover(from: number): Turnover {
    const { graph, turns } = this.store;
    const added = new Set<NodeIndex>();
    /** For each node, the inputs that it stopped feeding. */
    const released = new Map<NodeIndex, PortIndex[]>();
    const formerTurns = new Map<PortIndex, Turn>();
    graph.journal.visit(
      {
        nodeAdded: (node) => added.add(node),
        nodeRemoved(node) {
          added.delete(node);
          released.delete(node);
        },
        unlinked(source, _reader, _output, input) {
          if (added.has(source)) return;
          if (!released.get(source)?.push(input)) released.set(source, [input]);
        },
        valueSet(table, node, before) {
          if (table !== turns.table || before === undefined) return;
          for (const input of released.get(node as NodeIndex) ?? [])
            formerTurns.set(input, before as Turn);
        },
      },
      from,
    );
    const isNewcomer = (node: NodeIndex): boolean =>
      added.has(node) && turns.table.get(node)?.appended === true;
    const tookOver = new Map<NodeIndex, Turn>();
    for (const [input, turn] of formerTurns) {
      const reader = graph.portNode(input);
      if (reader === undefined || added.has(reader)) continue;
      const source = graph.inputNeighbour(reader, graph.portPosition(input) as number);
      if (source !== undefined && isNewcomer(source)) tookOver.set(source, turn);
    }
    return { added, newcomers: [...added].filter(isNewcomer), tookOver };
  }
}

/** The error for a replacement that would make an effect run at another point. */
export function disorder(store: Store, effect: NodeIndex): ProgramError {
  const message = `The replacement would change when ${store.describe(effect)} runs among the other effects.`;
  return new ProgramError("effect-order", message, effect);
}
