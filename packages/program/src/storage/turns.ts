import type { NodeIndex, PortGraph, SideTable, Table } from "portloom/core";

/** An impure node's place in the order of effects. */
export class Turn {
  /** The node that has this turn, or `undefined` while none has. */
  node: NodeIndex | undefined = undefined;
  previous: Turn;
  next: Turn | undefined = undefined;

  constructor(
    /** The turn that this one was put after. Only the head of the list has none. */
    readonly after: Turn | undefined,
    readonly serial: number,
    /** Whether it was put at the end by default, so that `Succession` may still move it. */
    readonly appended: boolean,
  ) {
    this.previous = after ?? this;
  }
}

/**
 * The order of effects: a doubly linked list with a turn for each impure node.
 *
 * A side table holds the turns, and the list follows that table. A turn that leaves the list keeps
 * its `previous`, and the journal undoes edits in reverse, so it comes back to the very same place.
 */
export class Turns {
  readonly table: SideTable<NodeIndex, Turn>;
  readonly head = new Turn(undefined, 0, false);
  last = this.head;
  /** How many turns have ever been made. */
  made = 0;

  constructor(graph: PortGraph) {
    this.table = graph.nodeTable((node, before, after) => {
      if (before !== undefined) this.leave(before);
      if (after !== undefined) this.join(after, node);
    });
    (this.table as Table).saveIndex = () => {
      const saved = this.nodes().map((node) => [this.table.get(node) as Turn, node] as const);
      return () => {
        while (!this.isEmpty) this.leave(this.last);
        for (const [turn, node] of saved)
          this.join(Object.assign(turn, { previous: this.last }), node);
      };
    };
  }

  get isEmpty(): boolean {
    return this.last === this.head;
  }

  nodes(): NodeIndex[] {
    const nodes: NodeIndex[] = [];
    for (let turn = this.head.next; turn !== undefined; turn = turn.next) {
      nodes.push(turn.node as NodeIndex);
    }
    return nodes;
  }

  /** The effect that runs just before a node, if the node is an effect and not the first. */
  before(node: NodeIndex): NodeIndex | undefined {
    return this.table.get(node)?.previous.node;
  }

  /** The effect that runs just after a node, if the node is an effect and not the last. */
  after(node: NodeIndex): NodeIndex | undefined {
    return this.table.get(node)?.next?.node;
  }

  /** Gives a node that has no turn the last one. */
  append(node: NodeIndex): void {
    this.table.set(node, new Turn(this.last, ++this.made, true));
  }

  /** Gives a node that has no turn the one after `previous`, which must be in the list. */
  insert(node: NodeIndex, previous: Turn): Turn {
    const turn = new Turn(previous, ++this.made, false);
    this.table.set(node, turn);
    return turn;
  }

  /** A turn itself if it is in the list, or else the nearest one before it that still is. */
  atOrBefore(turn: Turn): Turn {
    let found = turn;
    while (found.node === undefined && found !== this.head) found = found.previous;
    return found;
  }

  private leave(turn: Turn): void {
    turn.node = undefined;
    turn.previous.next = turn.next;
    if (turn.next === undefined) this.last = turn.previous;
    else turn.next.previous = turn.previous;
  }

  private join(turn: Turn, node: NodeIndex): void {
    turn.node = node;
    turn.next = turn.previous.next;
    turn.previous.next = turn;
    if (turn.next === undefined) this.last = turn;
    else turn.next.previous = turn;
  }
}
