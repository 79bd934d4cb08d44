// Walks a trie over a program, backtracking wherever the graph offers several ways on.
import type { NodeIndex, PortIndex } from "portloom/core";
import type { Op } from "portloom/program";
import type { Cursor } from "./cursor.js";
import { admits, admitsFamily, type Form, layoutsOf } from "./form.js";
import { drop, FEW_READERS } from "./hubs.js";
import type { Hop, Way } from "./route.js";
import {
  type Branch,
  type Entrance,
  type Fork,
  isKey,
  type Shape,
  type State,
  type Trie,
} from "./trie.js";

/** Called for each shape that matches, while the cursor still holds its nodes. */
export type ShapeListener = (shape: Shape) => void;

/** Finds the shapes of a trie that match at an anchor. */
export function matchShapes(
  trie: Trie,
  cursor: Cursor,
  anchor: NodeIndex,
  found: ShapeListener,
): void {
  const op = cursor.program.op(anchor);
  const root = trie.roots.get(op);
  if (root !== undefined) enter(root, cursor, anchor, 0, found);
  if (trie.formRoots.length === 0) return;
  for (const entrance of trie.formRootsFor(op.family))
    enterForm(entrance, cursor, anchor, 0, found);
}

/** Matches a node in each layout of a form. With `arrival`, only in those where it reads that hop's wire. */
function enterForm(
  { form, next, firstId }: Entrance,
  cursor: Cursor,
  node: NodeIndex,
  count: number,
  found: ShapeListener,
  arrival?: Hop,
): void {
  if (!admits(form as Form, cursor.program.op(node)) || cursor.holds(node, count)) return;
  let tries = 0;
  for (const layout of layoutsOf(form as Form, cursor.program, node)) {
    if (tries++ >= cursor.patience) {
      cursor.horizon = Math.min(cursor.horizon, firstId);
      return;
    }
    cursor.place(count, node, 0, layout);
    if (arrival === undefined || cursor.joins(arrival, count))
      advance(next, cursor, count + 1, found);
  }
}

/** Matches a node as it stands and, if it is commutative, with its inputs swapped. */
export function enter(
  state: State,
  cursor: Cursor,
  node: NodeIndex,
  count: number,
  found: ShapeListener,
): void {
  cursor.place(count, node, 0);
  advance(state, cursor, count + 1, found);
  if (!cursor.canSwap(node)) return;
  cursor.swaps[count] = 1;
  advance(state, cursor, count + 1, found);
}

function advance(state: State, cursor: Cursor, count: number, found: ShapeListener): void {
  const { ends, tests, choices, forks } = state;
  for (let i = 0; i < ends.length; i++) found(ends[i]);
  for (let i = 0; i < tests.length; i++) {
    if (cursor.passes(tests[i].test)) advance(tests[i].next, cursor, count, found);
  }
  for (let i = 0; i < choices.length; i++) {
    const data = cursor.data(choices[i].node);
    const next = isKey(data) ? choices[i].byData.get(data) : undefined;
    if (next !== undefined) advance(next, cursor, count, found);
  }
  for (let i = 0; i < forks.length; i++) {
    if (forks[i].branches[0].firstId >= cursor.unwanted) return;
    if (forks[i].move === "source") followSource(forks[i], cursor, count, found);
    else followReaders(forks[i], cursor, count, found);
  }
}

function followSource(fork: Fork, cursor: Cursor, count: number, found: ShapeListener): void {
  const { storage } = cursor;
  const source = cursor.source(fork.from, fork.port);
  if (source === undefined) return;
  const node = storage.owner(source);
  const op = cursor.ops.get(node);
  const { branches } = fork;
  for (let i = 0; i < branches.length; i++) {
    const branch = branches[i];
    if (branch.op !== op && branch.form === undefined) continue;
    if (branch.arrival !== source - storage.firstOutput(node)) continue;
    if (branch.form !== undefined) enterForm(branch, cursor, node, count, found);
    else if (!cursor.holds(node, count)) enter(branch.next, cursor, node, count, found);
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
      const branch = branches[i];
      if (branch.op === op || branch.form !== undefined)
        tryReader(branch, branch.hop, reader, cursor, count, found);
    }
  }
}

/** Matches the node of `reader`, which was reached by `way`: the branch's hop or one of its detours. */
function tryReader(
  branch: Branch,
  way: Way,
  reader: PortIndex,
  cursor: Cursor,
  count: number,
  found: ShapeListener,
): void {
  const { hop } = branch;
  if (branch.form !== undefined) {
    const node = cursor.program.graph.portNode(reader) as NodeIndex;
    if (cursor.isFirstReader(reader)) enterForm(branch, cursor, node, count, found, hop);
  } else if (
    cursor.enterAt(reader, way.arrival, count) &&
    (way === hop || cursor.joins(hop, count))
  ) {
    advance(branch.next, cursor, count + 1, found);
  }
}

/** Looks for the next node among the readers of whichever of its known wires has the fewest. */
function followHub(branch: Branch, cursor: Cursor, count: number, found: ShapeListener): void {
  const { program, hubs } = cursor;
  const { graph } = program;
  const { hop, op, form } = branch;
  const scan = (way: Way, readers: PortIndex[], family: Op): void => {
    const wire = cursor.wire(way);
    for (let at = 0; at < readers.length; ) {
      const reader = readers[at];
      const stands = graph.portDirection(reader) === "input" && graph.portLink(reader) === wire;
      const actual = stands ? program.op(graph.portNode(reader) as NodeIndex) : undefined;
      if (actual?.family !== family) drop(readers, at);
      else if (at++ >= cursor.patience) {
        cursor.horizon = Math.min(cursor.horizon, branch.firstId);
        return;
      } else if (actual === op || form !== undefined)
        tryReader(branch, way, reader, cursor, count, found);
    }
  };
  if (form !== undefined) {
    for (const [family, readers] of hubs.readers(cursor.wire(hop))) {
      if (admitsFamily(form, family)) scan(hop, readers, family);
    }
    return;
  }
  const [way, readers] = cursor.narrowest(hop);
  scan(way, readers, op.family);
}
