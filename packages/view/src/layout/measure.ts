import type { BBox, default as RBush } from "rbush";
import type { Point } from "../diagram.js";
import { type Box, boxOf, type Drawing } from "../drawing.js";
import { ViewError } from "../errors.js";
import {
  coincide,
  enters,
  keyOf,
  meetingOf,
  type Segment,
  segmentsAt,
  segmentsOf,
  shareStretch,
  TOLERANCE,
  treeOf,
} from "./segments.js";
import { checkDiagram, terminalsOf } from "./wires.js";

/** How good a drawing is. Less is better, and the last four are 0 in a sound one. */
export interface DrawingMeasures {
  /** Pixels of wire. A stretch that several paths of one net cover counts once. */
  readonly length: number;
  /** Points at which a wire turns, other than junctions and pins. */
  readonly bends: number;
  /** Points at which two different nets cross or touch, other than a pin of both. */
  readonly crossings: number;
  /** Pairs of nodes that overlap. */
  readonly overlaps: number;
  /** Pairs of a net and a node whose box it enters. */
  readonly wiresThroughNodes: number;
  /** Pairs of nets that run on top of each other somewhere. */
  readonly sharedStretches: number;
  /** Nets that are marked as failed, or whose paths do not join the source to every reader. */
  readonly unrouted: number;
}

interface Obstacle extends BBox {
  readonly box: Box;
}

/** Measures a drawing from its geometry, whatever made it. */
export function measureDrawing(drawing: Drawing): DrawingMeasures {
  const { diagram, placements, routes } = drawing;
  checkDiagram(diagram);
  if (routes.length !== diagram.nets.length) {
    const message = `The drawing has ${routes.length} routes for ${diagram.nets.length} nets.`;
    throw new ViewError("invalid-diagram", message);
  }
  const obstacles = obstaclesOf(drawing);
  const nodes = treeOf(obstacles);
  const terminals = terminalsOf(diagram, placements);
  const pins = terminals.map((points) => new Set(points.map(({ x, y }) => keyOf(x, y))));
  const nets = routes.map(({ paths }, net) => segmentsOf(paths, net));
  const wires = treeOf(nets.flat());

  const total = {
    length: 0,
    bends: 0,
    crossings: 0,
    // Each node finds itself, and each pair is found from both sides.
    overlaps: obstacles.reduce((sum, node) => sum + nodes.search(node).length - 1, 0) / 2,
    wiresThroughNodes: 0,
    sharedStretches: 0,
    unrouted: 0,
  };
  nets.forEach((segments, net) => {
    const own = treeOf(segments);
    const { crossings, sharedStretches } = countContacts(segments, wires, pins);
    const entered = segments.flatMap((segment) =>
      nodes.search(segment).filter(({ box }) => enters(segment, box)),
    );
    for (const { length } of segments) total.length += length;
    total.bends += countBends(own, pins[net]);
    total.crossings += crossings;
    total.sharedStretches += sharedStretches;
    total.wiresThroughNodes += new Set(entered).size;
    if (routes[net].failed || !joins(own, terminals[net])) total.unrouted++;
  });
  return total;
}

/** The nodes' boxes, shrunk by the tolerance so that those which only touch do not collide. */
function obstaclesOf({ diagram, placements }: Drawing): Obstacle[] {
  return diagram.nodes.map((node) => {
    const placement = placements.get(node.id);
    if (placement === undefined || !Number.isFinite(placement.x + placement.y))
      throw new ViewError("invalid-diagram", `The drawing has no place for node ${node.id}.`);
    const box = boxOf(node, placement);
    const [minX, minY] = [box.x + TOLERANCE, box.y + TOLERANCE];
    const maxX = Math.max(minX, box.x + box.width - TOLERANCE);
    const maxY = Math.max(minY, box.y + box.height - TOLERANCE);
    return { box, minX, minY, maxX, maxY };
  });
}

/** What one net has in common with the nets after it, so that each pair is seen once. */
function countContacts(
  segments: readonly Segment[],
  wires: RBush<Segment>,
  pins: readonly ReadonlySet<string>[],
): Pick<DrawingMeasures, "crossings" | "sharedStretches"> {
  const crossings = new Set<string>();
  const sharers = new Set<number>();
  for (const segment of segments) {
    for (const other of wires.search(segment)) {
      if (other.net <= segment.net) continue;
      const point = meetingOf(segment, other);
      if (point !== undefined) {
        const key = keyOf(point.x, point.y);
        const atCommonPin = pins[segment.net].has(key) && pins[other.net].has(key);
        if (!atCommonPin) crossings.add(`${other.net} ${key}`);
      } else if (shareStretch(segment, other)) sharers.add(other.net);
    }
  }
  return { crossings: crossings.size, sharedStretches: sharers.size };
}

/** A bend is where two segments end and no third passes. */
function countBends(net: RBush<Segment>, pins: ReadonlySet<string>): number {
  const ended = new Set<string>();
  let bends = 0;
  for (const end of net.all().flatMap(({ from, to }) => [from, to])) {
    const key = keyOf(end.x, end.y);
    if (ended.has(key) && !pins.has(key) && segmentsAt(net, end).length === 2) bends++;
    ended.add(key);
  }
  return bends;
}

/** Whether every reader can be reached from the source along the net's segments. */
function joins(net: RBush<Segment>, [source, ...readers]: readonly Point[]): boolean {
  const reached = new Set(segmentsAt(net, source));
  for (const segment of reached) {
    for (const other of net.search(segment))
      if (!reached.has(other) && meetingOf(segment, other) !== undefined) reached.add(other);
  }
  return readers.every(
    (reader) =>
      coincide(reader, source) || segmentsAt(net, reader).some((segment) => reached.has(segment)),
  );
}
