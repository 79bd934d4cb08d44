import type { Point } from "../diagram.js";
import type { Route } from "../drawing.js";
import { NetTree } from "./net-tree.js";
import { PathFinder, type Penalties } from "./path-finder.js";
import { stubOf, type Terminal } from "./terminals.js";
import { FREE, type Tracks, WALL } from "./tracks.js";

/** Prim's order compares every pair, so a net with more terminals grows outwards from its source. */
const MOST_IN_PRIM_ORDER = 256;

/** The slots that lead from a net's tree, the first of them on it, to one reader. */
interface Branch {
  readonly reader: number;
  readonly slots: readonly number[];
}

/** Routes nets one at a time. A net may take slots from others, whose branches there are ripped up. */
export class Router {
  /** By net; nothing while it waits or if it found no way. */
  readonly routes: (Route | undefined)[];
  private readonly finder: PathFinder;
  private readonly held: number[][];
  /** By net, each after the one that it hangs from. A kept route has none. */
  private readonly branches: Branch[][];
  private readonly waiting = new Set<number>();

  constructor(
    private readonly tracks: Tracks,
    private readonly terminals: readonly (readonly Terminal[])[],
    penalties: Penalties,
  ) {
    this.finder = new PathFinder(tracks, penalties);
    this.routes = terminals.map(() => undefined);
    this.held = terminals.map(() => []);
    this.branches = terminals.map(() => []);
  }

  /** How many nets are waiting for a route. */
  get pending(): number {
    return this.waiting.size;
  }

  /** Takes a route as it is. Off the grid, it holds the nearest slots; slanted parts hold none. */
  keep(net: number, route: Route): void {
    const { owners } = this.tracks;
    const hold = (slot: number): void => {
      if (owners[slot] === FREE) {
        owners[slot] = net + 1;
        this.held[net].push(slot);
      } else if (owners[slot] !== net + 1) {
        // Ripping up one of two wires this close would not clear the slot.
        owners[slot] = WALL;
      }
    };
    for (const path of route.paths) {
      for (let at = 1; at < path.length; at++) {
        if (isUpright(path[at - 1], path[at])) this.tracks.along(path[at - 1], path[at], hold);
      }
    }
    this.routes[net] = route;
  }

  /** Queues a net for routing, and with it any that bar the way to its pins. */
  request(first: number): void {
    const { owners, reserved } = this.tracks;
    const nets = [first];
    for (const net of nets) {
      this.prune(net);
      this.routes[net] = undefined;
      if (this.waiting.has(net)) continue;
      this.waiting.add(net);
      for (const slot of this.gates(net)) {
        if (owners[slot] === WALL || reserved[slot] === 1) continue;
        if (owners[slot] !== FREE && owners[slot] !== net + 1) nets.push(owners[slot] - 1);
        owners[slot] = net + 1;
        reserved[slot] = 1;
      }
    }
  }

  /** Routes the net that has waited longest. Only with `mayDispute` does it take from others. */
  step(mayDispute: boolean): void {
    const [net] = this.waiting;
    const joined = this.grow(net, mayDispute);
    this.waiting.delete(net);
    if (joined) this.routes[net] = this.routeOf(net);
    else {
      this.branches[net] = [];
      this.release(net);
    }
  }

  private gates(net: number): number[] {
    return this.terminals[net].map(({ gate, vertical }) => this.tracks.slotAt(gate, vertical));
  }

  /** Joins each reader that is not yet on the net's tree. Says whether all were reached. */
  private grow(net: number, mayDispute: boolean): boolean {
    const gates = this.gates(net);
    if (gates.some((slot) => this.tracks.owners[slot] !== net + 1)) return false;
    const branches = this.branches[net];
    const joined = new Set(branches.map(({ reader }) => reader));
    const tree = new NetTree(this.tracks.columns);
    for (const slot of [gates[0], ...branches.flatMap(({ slots }) => slots.slice(1))])
      tree.add(slot);
    this.held[net] = tree.slots;
    for (const reader of joiningOrder(this.terminals[net])) {
      if (joined.has(reader)) continue;
      const slots = this.finder.find(net + 1, tree, gates[reader], mayDispute)?.reverse();
      if (slots === undefined) return false;
      this.take(net, slots);
      for (const slot of slots.slice(1)) tree.add(slot);
      branches.push({ reader, slots });
    }
    return true;
  }

  private take(net: number, slots: readonly number[]): void {
    const { owners } = this.tracks;
    const losers = new Set<number>();
    for (const slot of slots) {
      if (owners[slot] !== FREE && owners[slot] !== net + 1) {
        losers.add(owners[slot] - 1);
        this.finder.noteDispute(slot);
      }
      owners[slot] = net + 1;
    }
    for (const loser of losers) this.request(loser);
  }

  /** Frees the branches of a net that have lost a slot, and those that hang from them. */
  private prune(net: number): void {
    const { owners } = this.tracks;
    const standing = new Set([this.gates(net)[0]]);
    this.branches[net] = this.branches[net].filter(({ slots }) => {
      const whole = standing.has(slots[0]) && slots.every((slot) => owners[slot] === net + 1);
      if (whole) for (const slot of slots) standing.add(slot);
      return whole;
    });
    this.release(net, standing);
  }

  private release(net: number, except = new Set<number>()): void {
    const { owners, reserved } = this.tracks;
    for (const slot of this.held[net]) {
      if (owners[slot] === net + 1 && reserved[slot] === 0 && !except.has(slot))
        owners[slot] = FREE;
    }
    this.held[net] = [...except];
  }

  private routeOf(net: number): Route {
    const terminals = this.terminals[net];
    const junctions = new Map<number, Point>();
    const paths = this.branches[net].map(({ reader, slots }, index) => {
      const points = slots.map((slot) => this.tracks.pointOf(slot));
      if (index > 0) junctions.set(slots[0] >> 1, points[0]);
      const start = index === 0 ? stubOf(terminals[0]) : [];
      return corners([...start, ...points, ...stubOf(terminals[reader]).reverse()]);
    });
    return { paths, junctions: [...junctions.values()] };
  }
}

/** Whether a stretch is horizontal or vertical, give or take another layout's rounding. */
export function isUpright(from: Point, to: Point): boolean {
  return Math.min(Math.abs(from.x - to.x), Math.abs(from.y - to.y)) < 0.01;
}

/** The readers, each next the one nearest to a terminal already joined (Prim's order). */
function joiningOrder(terminals: readonly Terminal[]): number[] {
  const between = (a: number, b: number): number => {
    const [from, to] = [terminals[a].gate, terminals[b].gate];
    return Math.abs(from.x - to.x) + Math.abs(from.y - to.y);
  };
  if (terminals.length > MOST_IN_PRIM_ORDER) {
    return [...terminals.keys()].slice(1).sort((a, b) => between(0, a) - between(0, b));
  }
  const gaps = terminals.map(() => Infinity);
  const apart = new Set(terminals.keys());
  const order: number[] = [];
  for (let last = 0; apart.delete(last) && apart.size > 0; order.push(last)) {
    const from = last;
    let least = Infinity;
    for (const other of apart) {
      gaps[other] = Math.min(gaps[other], between(from, other));
      if (gaps[other] < least) [last, least] = [other, gaps[other]];
    }
  }
  return order;
}

/** An orthogonal polyline without the points at which it goes straight on. */
function corners(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const point of points) {
    const before = kept.at(-2);
    const last = kept.at(-1);
    const sameX = last?.x === point.x;
    const sameY = last?.y === point.y;
    if (sameX && sameY) continue;
    if ((sameX && before?.x === point.x) || (sameY && before?.y === point.y)) kept.pop();
    kept.push(point);
  }
  return kept;
}
