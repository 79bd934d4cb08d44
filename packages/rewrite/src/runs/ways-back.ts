import type { NodeIndex, PortIndex } from "portloom/core";
import { type Op, type Program, sameValue } from "portloom/program";
import { admitsFamily } from "../matching/form.js";
import { FEW_READERS } from "../matching/hubs.js";
import type { Hop, Move, Route } from "../matching/route.js";
import { findOrAdd } from "../matching/trie.js";
import type { OpSet } from "../rules/any-of.js";

/** A pattern node on the way back from a changed node to the pattern's anchor. */
class Waypoint {
  isAnchor = false;
  /** Where to look next, by the move that the route made in the other direction. */
  readonly next: Record<Move, Waypoint[]> = { source: [], reader: [], sibling: [] };

  constructor(
    /** Members of a family are not told apart here, which may only add an anchor or two. */
    readonly op: Op,
    readonly among: OpSet | undefined,
    /**
     * For a sibling move: the inputs of the previous node whose wires this one must read too. Empty if
     * unknown.
     */
    readonly shared: readonly number[],
  ) {}
}

/** Up to this many starting waypoints, a linear scan is quicker than a look-up by family. */
const FEW_STARTS = 8;

/** Collects the nodes at which to search again. */
export interface AnchorSink {
  add(node: NodeIndex): void;
  /** May put off a walk over the readers of a hub, so as to make it once for many edits. */
  postpone?(hub: PortIndex, key: unknown, walk: () => void): void;
}

/**
 * Routes read backwards. A new match must hold a node that changed, so following these from the
 * changed nodes finds every anchor worth another try, and few others.
 */
export class WaysBack {
  private readonly starts: Waypoint[] = [];
  private readonly startsByFamily = new Map<Op, Waypoint[]>();

  add(route: Route): void {
    const hops = route.steps.filter((step): step is Hop => "move" in step);
    const { ops } = route;
    const at = (options: Waypoint[], position: number, shared: readonly number[]): Waypoint => {
      const op = ops[position].family;
      const fits = (known: Waypoint): boolean => known.op === op && sameValue(known.shared, shared);
      return findOrAdd(options, fits, () => new Waypoint(op, route.forms[position]?.among, shared));
    };
    for (const start of ops.keys()) {
      let waypoint = at(this.starts, start, []);
      for (let position = start; position > 0; position = hops[position - 1].from) {
        const { move, from, arrival, detours, form } = hops[position - 1];
        const alongside = detours.filter((way) => way.move === move && way.from === from);
        const isKnown = move === "sibling" && form === undefined;
        waypoint = at(
          waypoint.next[move],
          from,
          isKnown ? [arrival, ...alongside.map((way) => way.arrival)] : [],
        );
      }
      waypoint.isAnchor = true;
    }
  }

  anchorsAround(program: Program, changed: NodeIndex, sink: AnchorSink): void {
    const { family } = program.store.ops.get(changed) as Op;
    const starts = this.starts.length > FEW_STARTS ? this.startsFor(family) : this.starts;
    followAll(program, changed, family, starts, sink);
  }

  private startsFor(family: Op): Waypoint[] {
    let starts = this.startsByFamily.get(family);
    if (starts === undefined) {
      starts = this.starts.filter((start) => admitsFamily(start, family));
      // A list of rules outlives programs, and must not keep their subprograms alive.
      if (family.body === undefined) this.startsByFamily.set(family, starts);
    }
    return starts;
  }
}

function follow(program: Program, node: NodeIndex, waypoint: Waypoint, sink: AnchorSink): void {
  const { storage } = program.store;
  const { next } = waypoint;
  if (waypoint.isAnchor) sink.add(node);
  for (let index = 0; next.source.length > 0 && index < storage.numOutputs(node); index++) {
    followReaders(program, (storage.firstOutput(node) + index) as PortIndex, next.source, sink);
  }
  if (next.reader.length + next.sibling.length > 0) followInputs(program, node, next, sink);
}

function followInputs(
  program: Program,
  node: NodeIndex,
  next: Waypoint["next"],
  sink: AnchorSink,
): void {
  const { graph } = program;
  for (let index = 0; index < graph.numInputs(node); index++) {
    const source = program.source(node, index);
    if (source === undefined) continue;
    followPort(program, source, next.reader, sink);
    if (next.sibling.length === 0) continue;
    if (graph.numLinks(source) <= FEW_READERS) followReaders(program, source, next.sibling, sink);
    else if (next.sibling.some(({ shared }) => needsInput(program, node, index, shared))) {
      followReaders(program, source, next.sibling, sink);
    }
  }
}

/**
 * Whether to scan the readers of input `index` for a sibling. The sibling reads all the node's `shared`
 * inputs, so those with the fewest readers are enough.
 */
function needsInput(
  program: Program,
  node: NodeIndex,
  index: number,
  shared: readonly number[],
): boolean {
  if (shared.length === 0) return true;
  if (shared.length === 1) return shared[0] === index || program.op(node).commutative;
  const readers = (at: number): number =>
    program.graph.numLinks(program.source(node, at) as PortIndex);
  return shared.includes(index) && shared.every((other) => readers(other) >= readers(index));
}

function followReaders(
  program: Program,
  output: PortIndex,
  options: Waypoint[],
  sink: AnchorSink,
  now = false,
): void {
  const { storage } = program.store;
  if (!now && storage.readerCount(output) > FEW_READERS && sink.postpone !== undefined) {
    postpone(program, output, options, sink);
    return;
  }
  for (let reader = storage.link(output); reader >= 0; reader = storage.nextReader(reader)) {
    followPort(program, reader, options, sink);
  }
}

/** A separate function, so that `followReaders` allocates no closure when it does not postpone. */
function postpone(program: Program, hub: PortIndex, options: Waypoint[], sink: AnchorSink): void {
  sink.postpone?.(hub, options, () => followReaders(program, hub, options, sink, true));
}

function followPort(
  program: Program,
  port: PortIndex,
  options: Waypoint[],
  sink: AnchorSink,
): void {
  const node = program.store.storage.owner(port);
  followAll(program, node, (program.store.ops.get(node) as Op).family, options, sink);
}

/** Goes on from each waypoint that a node of some family can play. */
function followAll(
  program: Program,
  node: NodeIndex,
  family: Op,
  options: Waypoint[],
  sink: AnchorSink,
): void {
  for (let i = 0; i < options.length; i++) {
    const { op, among } = options[i];
    if (among === undefined ? op === family : admitsFamily(options[i], family))
      follow(program, node, options[i], sink);
  }
}
