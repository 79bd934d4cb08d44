import {
  attempt,
  CycleError,
  type EditVisitor,
  type NodeIndex,
  type PortIndex,
} from "portloom/core";
import { ProgramError } from "../errors.js";
import type { Op } from "../ops/op.js";
import { isOpenEnd } from "../ops/terms.js";
import { overtake } from "../storage/overtaking.js";
import { Ranking } from "../storage/ranking.js";
import type { Store } from "../storage/store.js";
import type { Turn } from "../storage/turns.js";
import { disorder } from "./succession.js";

/** A repair that follows more links than this may be walking the whole order of effects, to find it in the way. */
const SHORT_REPAIR = 64;

/**
 * The built-in checks of a commit: every input has a source, every single-use value has one
 * reader, and every loop has a stateful node or a link of a cyclic type.
 * It looks only at the ports that the journal names, as they are now.
 */
export class Validator implements EditVisitor {
  private readonly store: Store;
  readonly ranking: Ranking;
  /** Whether every link so far could be ranked by a local repair. */
  private ranked = true;

  constructor(store: Store) {
    this.store = store;
    this.ranking = new Ranking(store);
  }

  /**
   * Checks the edits from a journal position on, and throws at the first fault. Where wires go against the
   * order of effects, the effects are reordered. If `movable` is given, moving any other effect is a fault.
   */
  validate(from: number, movable?: readonly NodeIndex[]): void {
    const { store, ranking } = this;
    if (movable === undefined && !store.turns.isEmpty) {
      if (this.admitAll(this, from, SHORT_REPAIR)) return;
      overtake(store, from);
    }
    if (this.admitAll(this, from)) return;
    if (movable?.length === 0 && ranking.overtaken !== undefined) {
      throw disorder(store, ranking.overtaken);
    }
    const free = new Set(movable);
    const fixed = (): NodeIndex[] =>
      movable === undefined ? [] : store.turns.nodes().filter((node) => !free.has(node));
    const before = fixed();
    ranking.rankAfresh();
    const moved = fixed().find((node, at) => node !== before[at]);
    if (moved !== undefined) throw disorder(store, moved);
  }

  /** Ranks the links from a position on, and judges nothing. False if a loop makes that impossible. */
  rank(from: number): boolean {
    const { store, ranking } = this;
    const visitor: EditVisitor = {
      linked: (...link) => this.stands(...link) && this.admitWire(link[0], link[1], link[3]),
      valueSet: (...write) => this.valueSet(...write),
    };
    const ranked = attempt(CycleError, () => {
      if (this.admitAll(visitor, from)) return true;
      // The order of effects is not settled before the commit, so it must not be changed here.
      const effects = store.turns.nodes();
      const byWires = store.order(effects, true).filter((node) => store.turns.table.get(node));
      if (byWires.some((node, at) => node !== effects[at])) return false;
      ranking.rankAfresh();
      return true;
    });
    return ranked._tag === "Right" && ranked.right;
  }

  nodeAdded(node: NodeIndex): void {
    const { graph, ops } = this.store;
    const op = ops.get(node);
    if (op === undefined) return;
    if (op.inputs.length === 0 && isOpenEnd(op)) {
      throw new ProgramError(
        "unlinked-input",
        "A wire that feedback gave was used, and its loop was never closed.",
        node,
      );
    }
    for (let index = 0; index < op.inputs.length; index++) {
      this.checkLinked(graph.input(node, index) as PortIndex);
    }
    for (let index = 0; index < op.outputs.length; index++) {
      if (op.outputs[index].singleUse) this.checkReaders(graph.output(node, index) as PortIndex);
    }
  }

  linked(from: NodeIndex, to: NodeIndex, output: PortIndex, input: PortIndex): void {
    if (!this.stands(from, to, output, input)) return;
    this.checkReaders(output);
    this.admitWire(from, to, input);
  }

  /** A turn that comes or goes makes new neighbours in the order of effects. */
  valueSet(table: unknown, _node: number, before: unknown, after: unknown): void {
    const { turns } = this.store;
    if (table !== turns.table) return;
    const { previous, node, next } = (after as Turn | undefined) ?? (before as Turn).previous;
    if (node === undefined) return;
    if (previous.node !== undefined) this.admit(previous.node, node);
    if (next !== undefined) this.admit(node, next.node as NodeIndex);
  }

  unlinked(_from: NodeIndex, _to: NodeIndex, output: PortIndex, input: PortIndex): void {
    const { graph } = this.store;
    if (graph.portDirection(input) === "input") this.checkLinked(input);
    if (graph.portDirection(output) === "output") this.checkReaders(output);
  }

  private admitAll(visitor: EditVisitor, from: number, largestBudget?: number): boolean {
    this.ranking.reset(largestBudget);
    this.ranked = true;
    this.store.graph.journal.visit(visitor, from);
    return this.ranked;
  }

  private admitWire(from: NodeIndex, to: NodeIndex, input: PortIndex): void {
    if (!this.store.closesLoops(input)) this.admit(from, to);
  }

  private admit(from: NodeIndex, to: NodeIndex): void {
    this.ranked &&= this.ranking.admit(from, to);
  }

  /** Whether a link that the journal names is still there. */
  private stands(from: NodeIndex, to: NodeIndex, output: PortIndex, input: PortIndex): boolean {
    const { graph } = this.store;
    return (
      graph.portLink(input) === output &&
      graph.portNode(output) === from &&
      graph.portNode(input) === to &&
      graph.portDirection(input) === "input"
    );
  }

  private checkLinked(input: PortIndex): void {
    const { store } = this;
    if (store.graph.portLink(input) !== undefined) return;
    const message = `Nothing feeds ${store.describePort(input)}. Link it, or remove the node.`;
    throw new ProgramError("unlinked-input", message, store.graph.portNode(input));
  }

  private checkReaders(output: PortIndex): void {
    const { store } = this;
    const readers = store.graph.numLinks(output);
    if (readers === 1) return;
    const node = store.graph.portNode(output) as NodeIndex;
    const type = (store.ops.get(node) as Op).outputs[store.graph.portPosition(output) as number];
    if (!type.singleUse) return;
    const message = `A ${type.name} must be used exactly once, but ${store.describePort(output)} has ${readers} readers.`;
    throw new ProgramError("single-use", message, node);
  }
}
