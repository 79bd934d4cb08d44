import type { NodeIndex, PortIndex } from "portloom/core";
import { type Op, sameValue } from "portloom/program";
import type { LeftSide } from "../rules/left-side.js";
import type { Cursor } from "./cursor.js";
import { drop, FEW_READERS } from "./hubs.js";
import type { Hop, Move, Test, Way } from "./route.js";

/** The hops that leave by one port. The graph is asked once, and the answer picks the branch. */
interface Fork {
  readonly move: Move;
  readonly from: number;
  readonly port: number;
  readonly branches: Branch[];
}

interface Branch {
  readonly hop: Hop;
  readonly op: Op;
  readonly arrival: number;
  readonly next: State;
  /** The earliest rule that takes this branch. */
  readonly firstId: number;
}

/** A left side, and the ids of the rules that have it. They differ at most in their guards. */
export interface Shape {
  readonly searcher: LeftSide;
  readonly ids: number[];
}

/** A point that some routes have in common. */
class State {
  /** The shapes whose routes end here. */
  readonly ends: Shape[] = [];
  readonly tests: { readonly test: Test; readonly next: State }[] = [];
  readonly forks: Fork[] = [];

  afterHop(hop: Hop, id: number): State {
    const { move, from, port, op, arrival } = hop;
    const fork = findOrAdd(
      this.forks,
      (known) => known.move === move && known.from === from && known.port === port,
      () => ({ move, from, port, branches: [] }),
    );
    return findOrAdd(
      fork.branches,
      (known) =>
        known.op === op && known.arrival === arrival && sameValue(known.hop.detours, hop.detours),
      () => ({ hop, op, arrival, next: new State(), firstId: id }),
    ).next;
  }

  afterTest(test: Test): State {
    return findOrAdd(
      this.tests,
      (known) => sameValue(known.test, test),
      () => ({ test, next: new State() }),
    ).next;
  }
}

export function findOrAdd<Item>(
  items: Item[],
  fits: (item: Item) => boolean,
  make: () => Item,
): Item {
  return items.find(fits) ?? items[items.push(make()) - 1];
}

/** Hears of each shape that matches, while the cursor still holds its nodes. */
export type ShapeListener = (shape: Shape) => void;

/**
 * Many routes merged on their common beginnings, so that a step which thousands of patterns share
 * is taken once, and a step that fails rules out all of them.
 */
export class Trie {
  private readonly roots = new Map<Op, State>();

  add(searcher: LeftSide, id: number): void {
    const { route } = searcher;
    let state = this.roots.get(route.anchor) ?? new State();
    this.roots.set(route.anchor, state);
    for (const step of route.steps)
      state = "move" in step ? state.afterHop(step, id) : state.afterTest(step);
    const fits = (known: Shape): boolean => known.searcher.hasShapeOf(searcher);
    findOrAdd(state.ends, fits, () => ({ searcher, ids: [] })).ids.push(id);
  }

  match(cursor: Cursor, anchor: NodeIndex, found: ShapeListener): void {
    const root = this.roots.get(cursor.program.op(anchor));
    if (root !== undefined) enter(root, cursor, anchor, 0, found);
  }
}

/** Matches a node as it stands and, if it is commutative, with its inputs swapped. */
function enter(
  state: State,
  cursor: Cursor,
  node: NodeIndex,
  count: number,
  found: ShapeListener,
): void {
  cursor.nodes[count] = node;
  cursor.swaps[count] = 0;
  advance(state, cursor, count + 1, found);
  if (!cursor.canSwap(node)) return;
  cursor.swaps[count] = 1;
  advance(state, cursor, count + 1, found);
}

function advance(state: State, cursor: Cursor, count: number, found: ShapeListener): void {
  const { ends, tests, forks } = state;
  for (let i = 0; i < ends.length; i++) found(ends[i]);
  for (let i = 0; i < tests.length; i++) {
    if (cursor.passes(tests[i].test)) advance(tests[i].next, cursor, count, found);
  }
  for (let i = 0; i < forks.length; i++) {
    if (forks[i].move === "source") followSource(forks[i], cursor, count, found);
    else followReaders(forks[i], cursor, count, found);
  }
}

function followSource(fork: Fork, cursor: Cursor, count: number, found: ShapeListener): void {
  const { program } = cursor;
  const source = cursor.source(fork.from, fork.port);
  if (source === undefined) return;
  const node = program.graph.portNode(source) as NodeIndex;
  const op = program.op(node);
  const { branches } = fork;
  for (let i = 0; i < branches.length; i++) {
    if (branches[i].op !== op || branches[i].arrival !== program.graph.portPosition(source))
      continue;
    if (!cursor.holds(node, count)) enter(branches[i].next, cursor, node, count, found);
    return;
  }
}

function followReaders(fork: Fork, cursor: Cursor, count: number, found: ShapeListener): void {
  const { program } = cursor;
  const { graph } = program;
  const { branches } = fork;
  const wire = cursor.wire(fork);
  if (graph.numLinks(wire) > FEW_READERS) {
    for (const branch of branches) followHub(branch, cursor, count, found);
    return;
  }
  for (let reader = graph.portLink(wire); reader !== undefined; reader = graph.nextReader(reader)) {
    const op = program.op(graph.portNode(reader) as NodeIndex);
    for (let i = 0; i < branches.length; i++) {
      if (branches[i].op === op && cursor.enterAt(reader, branches[i].arrival, count)) {
        advance(branches[i].next, cursor, count + 1, found);
      }
    }
  }
}

/** Looks for the next node among the readers of whichever of its known wires has the fewest. */
function followHub(branch: Branch, cursor: Cursor, count: number, found: ShapeListener): void {
  const { program, hubs } = cursor;
  const { graph } = program;
  const { hop, op } = branch;
  const readersOn = (way: Way): PortIndex[] => {
    const wire = cursor.wire(way);
    return graph.numLinks(wire) > FEW_READERS ? hubs.readers(wire, op) : graph.portLinks(wire);
  };
  const [first, ...others] = [...hop.detours, hop];
  let [way, readers] = [first, readersOn(first)];
  for (const other of others) {
    const fewer = readers.length > FEW_READERS ? readersOn(other) : readers;
    if (fewer.length < readers.length) [way, readers] = [other, fewer];
  }
  const wire = cursor.wire(way);
  for (let at = 0; at < readers.length; ) {
    const reader = readers[at];
    const stands = graph.portDirection(reader) === "input" && graph.portLink(reader) === wire;
    if (!stands || program.op(graph.portNode(reader) as NodeIndex) !== op) {
      drop(readers, at);
      continue;
    }
    if (at++ >= cursor.patience) {
      cursor.horizon = Math.min(cursor.horizon, branch.firstId);
      return;
    }
    if (!cursor.enterAt(reader, way.arrival, count)) continue;
    if (cursor.source(count, hop.arrival) === cursor.wire(hop))
      advance(branch.next, cursor, count + 1, found);
  }
}
