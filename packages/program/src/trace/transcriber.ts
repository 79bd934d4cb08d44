import type { EditVisitor, NodeIndex, PortIndex } from "portloom/core";
import type { Op } from "../ops/op.js";
import type { Store } from "../storage/store.js";
import type { Label } from "../storage/terminals.js";
import type { Turn } from "../storage/turns.js";
import { EffectOrder } from "./effect-order.js";
import type { TraceNode, TraceSource, TraceStep } from "./step.js";

/** A node as it stood at the journal position that has been reached. */
interface Shadow {
  id: number;
  op: Op;
  data: unknown;
  name: string | undefined;
  order: number;
  from: (TraceSource | null)[];
  firstPort: number;
  turn: Turn | undefined;
}

/** What the current step has overwritten of a node. `from` has only the inputs that it touched. */
interface Former extends Pick<Shadow, "data" | "turn"> {
  readonly from: Map<number, TraceSource | null>;
}

/** Turns journal edits, whose indices are reused, into steps, whose ids are not. */
export class Transcriber implements EditVisitor {
  readonly start: readonly TraceNode[];
  private readonly effectOrder: EffectOrder;
  private readonly store: Store;
  private shadows: (Shadow | undefined)[] = [];
  /** The `order` of each node index. It rises with the index and survives compaction. */
  private orders: number[] = [];
  private nextOrder = 0;
  private nextId = 0;
  private readonly added = new Set<Shadow>();
  private readonly before = new Map<Shadow, Former>();
  private readonly live = new Set<number>();
  private removed: number[] = [];

  constructor(store: Store) {
    this.store = store;
    this.effectOrder = new EffectOrder(store.turns);
    const { graph } = store;
    const nodes = graph.nodes();
    for (const node of nodes) {
      this.nodeAdded(node);
      this.portsAdded(node, graph.allPorts(node)[0]);
      for (const table of [store.ops, store.data, store.labels, store.turns.table]) {
        this.valueSet(table, node, undefined, table.get(node));
      }
    }
    for (const node of nodes) {
      for (const input of graph.inputs(node)) {
        const output = graph.portLink(input) as PortIndex;
        this.linked(graph.portNode(output) as NodeIndex, node, output, input);
      }
    }
    this.start = this.step("", [])?.added ?? [];
  }

  /** Whether the node with an id exists. */
  has(id: number): boolean {
    return this.live.has(id);
  }

  /** The ids of those of some nodes that exist. */
  idsOf(nodes: readonly NodeIndex[]): number[] {
    return nodes.flatMap((node) => this.shadows[node]?.id ?? []);
  }

  /** Sums up the edits heard since the last step, unless they came to nothing. */
  step(name: string, matched: readonly number[]): TraceStep | undefined {
    const { removed } = this;
    const added = Array.from(this.added, ({ id, op, data, name, order, from, turn }) =>
      this.ordered({ id, op, data, name, order, from: from.slice() }, turn),
    );
    const relinked: TraceStep["relinked"][number][] = [];
    const updated: TraceStep["updated"][number][] = [];
    for (const [{ id, data, from, turn }, former] of this.before) {
      if (turn !== former.turn) updated.push(this.ordered({ id, data, order: 0 }, turn));
      else if (!Object.is(data, former.data)) updated.push({ id, data });
      for (const [input, old] of [...former.from].sort(([a], [b]) => a - b)) {
        const source = from[input];
        if (source?.[0] === old?.[0] && source?.[1] === old?.[1]) continue;
        relinked.push({ id, input, from: source });
      }
    }
    this.added.clear();
    this.before.clear();
    this.removed = [];
    if (removed.length + added.length + relinked.length + updated.length === 0) return undefined;
    return { name, matched, removed, added, relinked, updated };
  }

  /** Follows a compaction, which closes the gaps between nodes and keeps their order. */
  compacted(): void {
    this.orders = this.orders.filter((_, node) => this.shadows[node] !== undefined);
    this.shadows = this.shadows.filter((shadow) => shadow !== undefined);
    for (const node of this.store.graph.nodes()) {
      this.portsAdded(node, this.store.graph.allPorts(node)[0]);
    }
  }

  nodeAdded(node: NodeIndex): void {
    while (this.orders.length <= node) {
      this.orders.push(this.nextOrder++);
      this.shadows.push(undefined);
    }
    const shadow: Shadow = {
      id: this.nextId++,
      // The edits that follow fill these in.
      op: undefined as unknown as Op,
      data: undefined,
      name: undefined,
      order: this.orders[node],
      from: [],
      firstPort: 0,
      turn: undefined,
    };
    this.shadows[node] = shadow;
    this.added.add(shadow);
    this.live.add(shadow.id);
  }

  portsAdded(node: NodeIndex, first: PortIndex): void {
    (this.shadows[node] as Shadow).firstPort = first;
  }

  nodeRemoved(node: NodeIndex): void {
    const shadow = this.shadows[node] as Shadow;
    this.shadows[node] = undefined;
    this.before.delete(shadow);
    this.live.delete(shadow.id);
    if (!this.added.delete(shadow)) this.removed.push(shadow.id);
  }

  linked(from: NodeIndex, to: NodeIndex, output: PortIndex, input: PortIndex): void {
    const { id, op, firstPort } = this.shadows[from] as Shadow;
    this.relink(to, input, [id, output - firstPort - op.inputs.length]);
  }

  unlinked(_from: NodeIndex, to: NodeIndex, _output: PortIndex, input: PortIndex): void {
    this.relink(to, input, null);
  }

  valueSet(table: unknown, node: number, _before: unknown, after: unknown): void {
    const { ops, data, labels, turns } = this.store;
    if (table === turns.table && after !== undefined) {
      this.edited(node).turn = after as Turn;
      this.effectOrder.entryOf(after as Turn);
    } else if (table === data) {
      this.edited(node).data = after;
    } else if (table === ops && after !== undefined) {
      const shadow = this.edited(node);
      shadow.op = after as Op;
      shadow.from = shadow.op.inputs.map(() => null);
    } else if (table === labels && after !== undefined) {
      const shadow = this.edited(node);
      shadow.name = (after as Label).name;
      shadow.order = (after as Label).serial;
    }
  }

  private ordered<Record extends { order: number }>(
    record: Record,
    turn: Turn | undefined,
  ): Record {
    if (turn !== undefined) this.effectOrder.bind(record, turn);
    return record;
  }

  private relink(node: NodeIndex, input: PortIndex, source: TraceSource | null): void {
    const reader = this.edited(node);
    const position = input - reader.firstPort;
    const former = this.before.get(reader)?.from;
    if (former?.has(position) === false) former.set(position, reader.from[position]);
    reader.from[position] = source;
  }

  private edited(node: number): Shadow {
    const shadow = this.shadows[node] as Shadow;
    if (!this.added.has(shadow) && !this.before.has(shadow)) {
      this.before.set(shadow, { data: shadow.data, turn: shadow.turn, from: new Map() });
    }
    return shadow;
  }
}
