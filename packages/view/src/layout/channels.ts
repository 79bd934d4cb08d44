// Routes the nets of a layout in columns. In the channel between two columns, each net that is not level gets one
// upright track, and the channel is as wide as its tracks need.
import type { Point } from "../diagram.js";
import type { Route } from "../drawing.js";
import { Skyline } from "../pictures/skyline.js";
import { junctionsOf } from "./segments.js";
import type { Work } from "./slices.js";

const TRACK_PITCH = 6;
/** How far a wire swerves around another that comes from the other side at its height. */
const SWERVE = 2.5;

/** A node, or the place where a net passes a column. */
export interface Slot {
  readonly column: number;
  readonly width: number;
  x: number;
  y: number;
}

export interface End {
  readonly slot: Slot;
  readonly offset: Point;
  readonly isPass?: boolean;
}

/** One net in the channel to the right of a column. */
export interface Crossing {
  readonly channel: number;
  readonly left: End[];
  readonly right: End[];
  /** Where its track is. */
  x: number;
  /** For each y at which it must swerve around another wire, the x at which it can return to that y. */
  swerves?: Map<number, number>;
}

const heightOf = ({ slot, offset }: End): number => slot.y + offset.y;

/** Gives each slot its `x`, and each net its route. */
export function* routeChannels(
  columns: readonly Slot[][],
  nets: readonly Crossing[][],
  layerGap: number,
): Work<Route[]> {
  const channels = Array.from({ length: columns.length + 1 }, (): Crossing[] => []);
  for (const net of nets) for (const crossing of net) channels[crossing.channel + 1].push(crossing);
  let x = 0;
  for (const [at, channel] of channels.entries()) {
    x = layTracks(channel, x, layerGap);
    const column = columns[at] ?? [];
    for (const slot of column) slot.x = x;
    x += column.reduce((widest, { width }) => Math.max(widest, width), 0);
    yield;
  }
  const routes: Route[] = [];
  for (const net of nets) {
    routes.push(routeOf(net));
    yield;
  }
  return routes;
}

/**
 * Places a channel's tracks and returns its right edge. Wires that go the same way are staggered, so that
 * they do not cross.
 */
function layTracks(channel: readonly Crossing[], start: number, layerGap: number): number {
  const spans = channel.flatMap((crossing) => {
    const heights = [...crossing.left, ...crossing.right].map(heightOf);
    const [top, bottom] = [
      heights.reduce((a, b) => Math.min(a, b)),
      heights.reduce((a, b) => Math.max(a, b)),
    ];
    crossing.x = start + layerGap / 2;
    return top === bottom
      ? []
      : [
          {
            crossing,
            top,
            bottom,
            from: heights[0],
            falls: heights[0] - top < bottom - heights[0],
          },
        ];
  });
  spans.sort(
    (a, b) => Number(a.falls) - Number(b.falls) || (a.falls ? b.from - a.from : a.from - b.from),
  );
  const levels = [...new Set(spans.flatMap(({ top, bottom }) => [top, bottom]))].sort(
    (a, b) => a - b,
  );
  const rank = new Map(levels.map((level, at) => [level, at]));
  const taken = new Skyline(levels.length);
  const reaches = new Map<number, Crossing>();
  let last = start + layerGap / 2;
  for (const { crossing, top, bottom } of spans) {
    crossing.x +=
      TRACK_PITCH * (taken.stack(rank.get(top) as number, rank.get(bottom) as number) - 1);
    last = Math.max(last, crossing.x);
    for (const end of crossing.left) reaches.set(heightOf(end), crossing);
  }
  for (const { crossing } of spans) {
    for (const y of crossing.right.map(heightOf)) {
      const other = reaches.get(y);
      if (other === undefined || other.x <= crossing.x) continue;
      crossing.swerves ??= new Map();
      crossing.swerves.set(y, other.x + TRACK_PITCH / 2);
    }
  }
  return last + layerGap / 2;
}

/** Follows a net from its source to the right, and then to the left, with a branch for each reader. */
function routeOf(net: readonly Crossing[]): Route {
  const home = net.findIndex(({ left }) => left.some(({ isPass }) => !isPass));
  const source = net[home].left[0];
  const paths: Point[][] = [];
  const toRight = ({ x, swerves }: Crossing, y: number): Point[] => {
    const back = swerves?.get(y);
    return back === undefined
      ? [{ x, y }]
      : [
          { x, y: y + SWERVE },
          { x: back, y: y + SWERVE },
          { x: back, y },
        ];
  };
  /** Branches off to each reader in a channel. Unless the trunk `goesOn`, it ends at the last of them. */
  const serve = (crossing: Crossing, trunk: Point[], goesOn: boolean): void => {
    const readers = crossing.right.filter(({ isPass }) => !isPass);
    const fork = trunk[trunk.length - 1];
    for (const [at, reader] of readers.entries()) {
      const branch = [
        ...toRight(crossing, heightOf(reader)),
        { x: reader.slot.x + reader.offset.x, y: heightOf(reader) },
      ];
      if (goesOn || at < readers.length - 1) paths.push([fork, ...branch]);
      else trunk.push(...branch);
    }
  };
  const trunk = [{ x: source.slot.x + source.offset.x, y: heightOf(source) }];
  paths.push(trunk);
  for (const crossing of net.slice(home)) {
    trunk.push({ x: crossing.x, y: heightOf(crossing.left[0]) });
    const onward = crossing.right.find(({ isPass }) => isPass);
    serve(crossing, trunk, onward !== undefined);
    if (onward) trunk.push(...toRight(crossing, heightOf(onward)));
  }
  const back = [{ x: net[home].x, y: heightOf(source) }];
  for (let at = home - 1; at >= 0; at--) {
    const y = heightOf(net[at].right[0]);
    back.push({ x: net[at + 1].x, y }, ...toRight(net[at], y).toReversed());
    serve(net[at], back, at > 0);
  }
  if (home > 0) paths.push(back);
  const plain = paths.map(withoutIdlePoints);
  return { paths: plain, junctions: plain.length > 1 ? junctionsOf(plain) : [] };
}

function withoutIdlePoints(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const point of points) {
    const [before, last] = [kept.at(-2), kept.at(-1)];
    if (last?.x === point.x && last.y === point.y) continue;
    if (before?.y === point.y && last?.y === point.y) kept.pop();
    kept.push(point);
  }
  return kept;
}
