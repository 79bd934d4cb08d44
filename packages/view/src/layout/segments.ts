import RBush, { type BBox } from "rbush";
import type { Point } from "../diagram.js";
import type { Box, Route } from "../drawing.js";

/** Points closer than this are the same point. */
export const TOLERANCE = 1e-4;

/** A straight piece of wire, with bounds widened by the tolerance. */
export interface Segment extends BBox {
  readonly net: number;
  readonly from: Point;
  readonly to: Point;
  /** The unit vector from `from` to `to`. It points right, or else straight down. */
  readonly heading: Point;
  readonly length: number;
}

function segmentBetween(net: number, a: Point, b: Point): Segment {
  const inOrder = Math.abs(a.x - b.x) < TOLERANCE ? a.y < b.y : a.x < b.x;
  const [from, to] = inOrder ? [a, b] : [b, a];
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const heading = { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
  const { minX, minY, maxX, maxY } = boundsAround(from, to);
  return { net, from, to, heading, length, minX, minY, maxX, maxY };
}

/** The bounds of two points, widened by the tolerance. */
function boundsAround(a: Point, b: Point = a): BBox {
  return {
    minX: Math.min(a.x, b.x) - TOLERANCE,
    minY: Math.min(a.y, b.y) - TOLERANCE,
    maxX: Math.max(a.x, b.x) + TOLERANCE,
    maxY: Math.max(a.y, b.y) + TOLERANCE,
  };
}

/**
 * An R-tree of some boxes. Loading in bulk cuts a row or a column into strips that all overlap, so
 * that a search visits about √n of them; adding one box at a time does not.
 */
export function treeOf<Item extends BBox>(items: readonly Item[]): RBush<Item> {
  const tree = new RBush<Item>();
  for (const item of items) tree.insert(item);
  return tree;
}

/** A text that is equal for numbers that differ only by rounding. */
export function keyOf(...values: number[]): string {
  return values.map((value) => Math.round(value / TOLERANCE)).join();
}

/** Whether two points are the same but for rounding. */
export function coincide(a: Point, b: Point): boolean {
  return Math.hypot(a.x - b.x, a.y - b.y) < TOLERANCE;
}

function cross(a: Point, b: Point): number {
  return a.x * b.y - a.y * b.x;
}

/** How far along a segment's line a point lies. */
function along({ from, heading }: Segment, { x, y }: Point): number {
  return (x - from.x) * heading.x + (y - from.y) * heading.y;
}

/** How far to the side of a segment's line a point lies, with a sign. */
function aside({ from, heading }: Segment, { x, y }: Point): number {
  return (y - from.y) * heading.x - (x - from.x) * heading.y;
}

/** The ink of a route: pieces that continue or cover each other become one segment. */
export function segmentsOf(paths: Route["paths"], net = 0): Segment[] {
  const lines = new Map<string, Segment[]>();
  for (const path of paths) {
    for (let end = 1; end < path.length; end++) {
      const piece = segmentBetween(net, path[end - 1], path[end]);
      if (piece.length < TOLERANCE) continue;
      const key = keyOf(piece.heading.x, piece.heading.y, cross(piece.heading, piece.from));
      const line = lines.get(key);
      if (line === undefined) lines.set(key, [piece]);
      else line.push(piece);
    }
  }
  return [...lines.values()].flatMap(mergeAlongLine);
}

function mergeAlongLine(pieces: readonly Segment[]): Segment[] {
  const merged: Segment[] = [];
  const start = ({ from }: Segment): number => along(pieces[0], from);
  for (const piece of pieces.toSorted((a, b) => start(a) - start(b))) {
    const last = merged.at(-1);
    if (last === undefined || !contains(last, piece.from)) merged.push(piece);
    else if (!contains(last, piece.to))
      merged[merged.length - 1] = segmentBetween(last.net, last.from, piece.to);
  }
  return merged;
}

/** Whether a point lies on a segment, ends included. */
function contains(segment: Segment, point: Point): boolean {
  if (Math.abs(aside(segment, point)) > TOLERANCE) return false;
  const distance = along(segment, point);
  return distance > -TOLERANCE && distance < segment.length + TOLERANCE;
}

/** The segments that pass through a point or end there. */
export function segmentsAt(net: RBush<Segment>, point: Point): Segment[] {
  return net.search(boundsAround(point)).filter((segment) => contains(segment, point));
}

/** The corners of a net's paths at which three or more arms meet. */
export function junctionsOf(paths: Route["paths"]): Point[] {
  const net = treeOf(segmentsOf(paths));
  const corners = new Map(paths.flat().map((point) => [keyOf(point.x, point.y), point]));
  return [...corners.values()].filter((point) => {
    const ends = segmentsAt(net, point).flatMap(({ from, to }) => [from, to]);
    return ends.filter((end) => !coincide(end, point)).length > 2;
  });
}

/** The point at which two segments that are not parallel cross or touch, if they do. */
export function meetingOf(a: Segment, b: Segment): Point | undefined {
  const sine = cross(b.heading, a.heading);
  if (Math.abs(sine) < 1e-9) return undefined;
  const distance = -aside(b, a.from) / sine;
  const point = { x: a.from.x + distance * a.heading.x, y: a.from.y + distance * a.heading.y };
  return contains(a, point) && contains(b, point) ? point : undefined;
}

/** Whether two segments run on top of each other for more than a point. */
export function shareStretch(a: Segment, b: Segment): boolean {
  if (Math.abs(aside(a, b.from)) > TOLERANCE || Math.abs(aside(a, b.to)) > TOLERANCE) return false;
  return Math.min(a.length, along(a, b.to)) - Math.max(0, along(a, b.from)) > TOLERANCE;
}

/** Whether a segment gets inside a box. Running along its edge or ending there does not count. */
export function enters({ from, heading, length }: Segment, box: Box): boolean {
  let [first, last] = [0, length];
  for (const axis of ["x", "y"] as const) {
    const low = box[axis] + TOLERANCE - from[axis];
    const high = box[axis] + (axis === "x" ? box.width : box.height) - TOLERANCE - from[axis];
    if (heading[axis] === 0) {
      if (low > 0 || high < 0) return false;
    } else {
      first = Math.max(first, Math.min(low / heading[axis], high / heading[axis]));
      last = Math.min(last, Math.max(low / heading[axis], high / heading[axis]));
    }
  }
  return first < last;
}
