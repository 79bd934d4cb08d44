import type { NodeIndex, PortIndex } from "portloom/core";
import { closesLoops, type Op } from "../ops/op.js";
import type { Program } from "../program.js";
import { addNode, prune } from "../storage/edits.js";
import type { Ranking } from "../storage/ranking.js";
import type { Store } from "../storage/store.js";
import { deepFreeze } from "../values/immutable.js";

/** An output of one of a script's own nodes, or one of the wires that enter it. */
type ScriptSource =
  | { readonly node: number; readonly output: number; readonly variable?: undefined }
  | { readonly variable: number };

interface ScriptNode {
  readonly op: Op;
  readonly data: unknown;
  readonly inputs: readonly ScriptSource[];
}

/** Some nodes of a program, the wires that enter them and the outputs to replace. */
interface Place {
  readonly nodes: readonly NodeIndex[];
  readonly inputs: readonly PortIndex[];
  readonly outputs: readonly PortIndex[];
}

/** A node to add. Its sources are slots, which hold the entering wires and then the new outputs. */
interface Addition {
  readonly op: Op;
  readonly data: unknown;
  readonly sources: readonly number[];
  /** How many of its inputs can be linked at once. The others wait for a later node. */
  readonly ready: number;
  /** The sources that it must rank above. */
  readonly below: readonly number[];
  readonly firstSlot: number;
}

/** Ranks are not packed closer than this. */
const NARROWEST_STEP = 2 ** -24;

/**
 * A replacement that was checked once, and so is made without a transaction of its own: nothing in it
 * can fail. It makes the same edits as a transaction would, in the same order.
 *
 * Whoever makes one vouches that its types fit, that single-use wires are used once, that it has no
 * effects or state, and that each place where it runs is convex.
 */
export class Script {
  private readonly additions: Addition[] = [];
  private readonly results: readonly number[];
  /** The most new nodes on one path of links that ranks follow. */
  private readonly height: number;
  private readonly slots: PortIndex[] = [];
  private readonly added: NodeIndex[] = [];
  private readonly ends: PortIndex[] = [];
  private readonly released: NodeIndex[] = [];
  /** Source and reader, in pairs, of each new link that may go against the ranks. `mendRanks` repairs them. */
  private readonly overtaken: NodeIndex[] = [];

  /**
   * `wires` is the number of wires that enter. `removed` has the positions, in a place's `nodes`, of the old
   * nodes that go whether or not they are read. `ordered` says of each output whether ranks must rise along
   * its links.
   */
  constructor(
    nodes: readonly ScriptNode[],
    outputs: readonly ScriptSource[],
    wires: number,
    private readonly removed: readonly number[],
    private readonly ordered: readonly boolean[],
  ) {
    const firstSlots = [wires];
    for (const { op } of nodes) firstSlots.push((firstSlots.at(-1) as number) + op.outputs.length);
    const slotOf = (source: ScriptSource): number =>
      source.variable === undefined ? firstSlots[source.node] + source.output : source.variable;
    const heights: number[] = [];
    for (const [at, { op, data, inputs }] of nodes.entries()) {
      const sources = inputs.map(slotOf);
      const waiting = sources.findIndex((slot) => slot >= firstSlots[at]);
      const ready = waiting < 0 ? sources.length : waiting;
      this.additions.push({
        op,
        data: deepFreeze(data),
        sources,
        ready,
        below: sources.filter((_, index) => !closesLoops(op, index)),
        firstSlot: firstSlots[at],
      });
      const below = inputs.map((source, index) =>
        source.variable === undefined && !closesLoops(op, index) ? heights[source.node] : 0,
      );
      heights.push(1 + Math.max(0, ...below));
    }
    this.results = outputs.map(slotOf);
    this.height = Math.max(1, ...heights);
  }

  /** Makes the replacement as a named step. Returns false, with nothing done, if it needs a transaction. */
  run({ committer, store }: Program, name: string, place: Place): boolean {
    if (!committer.trustsEdits() || !this.suits(store, place)) return false;
    const start = store.recorder.length;
    const { storage, touched } = store;
    touched.length = 0;
    this.add(store, place);
    const released = this.remove(store, place, this.moveReaders(store, place));
    for (let at = 0; at < released; at++) {
      if (storage.hasNode(this.released[at])) prune(store, this.released[at], touched);
    }
    for (let at = 0; at < this.additions.length; at++) prune(store, this.added[at], touched);
    if (this.overtaken.length > 0) this.mendRanks(store, committer.validator.ranking);
    committer.trusted(start, name, place.nodes);
    return true;
  }

  /**
   * False for the rare places that need a transaction: where an output has no reader, where an output also
   * enters the place through a loop, or where several outputs could upset the order of effects.
   */
  private suits({ storage, turns, mayLoop }: Store, { inputs, outputs }: Place): boolean {
    if (outputs.length > 1 && !turns.isEmpty) return false;
    for (let index = 0; index < outputs.length; index++) {
      if (storage.link(outputs[index]) < 0) return false;
      if (mayLoop && this.ordered[index] && inputs.includes(outputs[index])) return false;
    }
    return true;
  }

  private add(store: Store, { inputs, outputs }: Place): void {
    const { recorder, storage, ranks } = store;
    const { additions, slots, added } = this;
    let floor = Number.NEGATIVE_INFINITY;
    let ceiling = Number.POSITIVE_INFINITY;
    for (let index = 0; index < outputs.length; index++) {
      if (this.ordered[index])
        ceiling = Math.min(ceiling, ranks.get(storage.owner(outputs[index])));
    }
    for (let index = 0; index < inputs.length; index++) {
      slots[index] = inputs[index];
      if (ceiling < Number.POSITIVE_INFINITY)
        floor = Math.max(floor, ranks.get(storage.owner(inputs[index])));
    }
    // New nodes are fitted below the old outputs if there is room, so that no reader has to move.
    const room = (ceiling - floor) / this.height;
    const step = room >= NARROWEST_STEP && room < 1 ? room : 1;
    const lowest = Math.min(0, ceiling - this.height);

    let isWhole = true;
    for (let at = 0; at < additions.length; at++) {
      const { op, data, sources, ready, below, firstSlot } = additions[at];
      let rank = lowest;
      for (let index = 0; index < below.length; index++) {
        const above = ranks.get(storage.owner(slots[below[index]])) + step;
        if (above > rank) rank = above;
      }
      const node = addNode(store, op, rank, data);
      const first = storage.firstPort(node);
      added[at] = node;
      store.touched.changed(node);
      for (let index = 0; index < ready; index++)
        recorder.link(slots[sources[index]], first + index, -1);
      for (let index = 0; index < op.outputs.length; index++)
        slots[firstSlot + index] = (first + sources.length + index) as PortIndex;
      isWhole &&= ready === sources.length;
    }
    for (let at = 0; at < additions.length && !isWhole; at++) {
      const { sources, ready } = additions[at];
      const first = storage.firstPort(added[at]);
      for (let index = ready; index < sources.length; index++)
        recorder.link(slots[sources[index]], first + index, -1);
    }
  }

  /** Returns how many nodes have been noted in `released` as having lost a reader. */
  private moveReaders(store: Store, { outputs }: Place): number {
    const { recorder, storage, ranks } = store;
    const { ends, results, slots, released } = this;
    for (let index = 0; index < outputs.length; index++) ends[index] = slots[results[index]];
    let count = 0;
    for (let index = 0; index < outputs.length; index++) {
      const output = outputs[index];
      const end = this.ordered[index] ? ends[index] : endOfWire(outputs, ends, index);
      if (end === undefined) continue;
      const giver = storage.owner(end);
      released[count++] = storage.owner(output);
      store.touched.lostReader(output);
      const mayOvertake =
        this.ordered[index] && ranks.get(giver) > ranks.get(storage.owner(output));
      for (let reader = storage.link(output); reader >= 0; reader = storage.nextReader(reader)) {
        store.touched.changed(storage.owner(reader));
        if (mayOvertake && !store.closesLoops(reader))
          this.overtaken.push(giver, storage.owner(reader));
      }
      recorder.moveReaders(output, end);
    }
    return count;
  }

  private mendRanks({ storage }: Store, ranking: Ranking): void {
    const { overtaken } = this;
    let isRanked = true;
    ranking.reset();
    while (overtaken.length > 0) {
      const reader = overtaken.pop() as NodeIndex;
      const source = overtaken.pop() as NodeIndex;
      if (storage.hasNode(source) && storage.hasNode(reader))
        isRanked &&= ranking.admit(source, reader);
    }
    if (!isRanked) ranking.rankAfresh();
  }

  /** Removes the nodes that must go, and notes those that they read. Returns the new count. */
  private remove({ recorder, storage, touched }: Store, { nodes }: Place, noted: number): number {
    let count = noted;
    for (let at = 0; at < this.removed.length; at++) {
      const node = nodes[this.removed[at]];
      const first = storage.firstPort(node);
      for (let input: number = first, end = first + storage.numInputs(node); input < end; input++) {
        const source = storage.link(input);
        if (source < 0) continue;
        this.released[count++] = storage.owner(source);
        touched.lostReader(source);
      }
      recorder.remove(node);
    }
    return count;
  }
}

/**
 * Where the replacement of an output leads, when replacements may be outputs that are themselves
 * replaced. Nowhere, if they form a ring.
 */
export function endOfWire(
  outputs: readonly PortIndex[],
  replacements: readonly PortIndex[],
  index: number,
): PortIndex | undefined {
  let end = replacements[index];
  for (let hops = 0; hops <= outputs.length; hops++) {
    const next = outputs.indexOf(end);
    if (next < 0) return end;
    end = replacements[next];
  }
  return undefined;
}
