import { MinHeap } from "portloom/core";
import type { NetTree } from "./net-tree.js";
import { FREE, type Tracks, WALL } from "./tracks.js";

/** What a wire pays besides its length, in grid steps. */
export interface Penalties {
  readonly bend: number;
  readonly crossing: number;
}

/** The price of a slot that another net would have to give up. It rises with each dispute. */
const DISPUTE = 30;
/** Crossings make the distance left a low estimate; inflating it saves most of the search. */
const GREED = 1.5;

/** How the search came to a slot. */
const START = 0;
const TURNED = 1;
const FORWARDS = 2;
const BACKWARDS = 3;
const SETTLED = 4;

/** A* search over the slots of a grid. */
export class PathFinder {
  private readonly heap = new MinHeap();
  /** The cost of reaching each slot, from 1; 0 where this search has not been. */
  private readonly costs: Float32Array;
  private readonly arrivals: Uint8Array;
  private readonly disputes: Uint8Array;
  private readonly visited: number[] = [];
  private owner = FREE;
  private mayDispute = false;
  private goalColumn = 0;
  private goalRow = 0;

  constructor(
    private readonly tracks: Tracks,
    private readonly penalties: Penalties,
  ) {
    this.costs = new Float32Array(tracks.owners.length);
    this.arrivals = new Uint8Array(tracks.owners.length);
    this.disputes = new Uint8Array(tracks.owners.length);
  }

  /** Makes a slot dearer, so that nets which keep taking it from each other look elsewhere. */
  noteDispute(slot: number): void {
    this.disputes[slot] = Math.min(this.disputes[slot] + 1, 255);
  }

  /** The slots of a cheap path from `goal` back to any slot of `tree`, both included. */
  find(owner: number, tree: NetTree, goal: number, mayDispute: boolean): number[] | undefined {
    const { heap, costs, visited, tracks } = this;
    for (const slot of visited) costs[slot] = 0;
    visited.length = 0;
    heap.clear();
    this.owner = owner;
    this.mayDispute = mayDispute;
    this.goalColumn = (goal >> 1) % tracks.columns;
    this.goalRow = Math.floor((goal >> 1) / tracks.columns);

    // A large tree joins the search a ring at a time, just before that ring could be the best start.
    for (const { slots, distance } of tree.ringsAround(goal)) {
      for (const slot of slots) this.open(slot, 1, START);
      // Branching is free, so that a path joins its own tree rather than cross it.
      for (const slot of slots) this.enter(slot ^ 1, 1, TURNED);
      if (this.reaches(goal, GREED * distance)) return this.trace(goal);
    }
    return undefined;
  }

  /** Goes on with the search for as long as the best estimate is within a limit. */
  private reaches(goal: number, limit: number): boolean {
    const { heap, costs, arrivals } = this;
    while (heap.size > 0 && heap.lowest <= limit) {
      const slot = heap.pop() as number;
      if (slot === goal) return true;
      if (arrivals[slot] >= SETTLED) continue;
      arrivals[slot] += SETTLED;
      const cost = costs[slot];
      const stride = this.stride(slot);
      this.enter(slot + stride, cost + 1, FORWARDS);
      this.enter(slot - stride, cost + 1, BACKWARDS);
      this.enter(slot ^ 1, cost + this.penalties.bend, TURNED);
    }
    return false;
  }

  private stride(slot: number): number {
    return slot & 1 ? this.tracks.columns * 2 : 2;
  }

  private enter(slot: number, costSoFar: number, arrival: number): void {
    const { owners, reserved } = this.tracks;
    const holder = owners[slot];
    if (holder === WALL) return;
    let cost = costSoFar;
    if (holder !== FREE && holder !== this.owner) {
      if (!this.mayDispute || reserved[slot] === 1) return;
      cost += DISPUTE * (1 + this.disputes[slot]);
    }
    const across = owners[slot ^ 1];
    if (across !== FREE && across !== this.owner) cost += this.penalties.crossing;
    this.open(slot, cost, arrival);
  }

  private open(slot: number, cost: number, arrival: number): void {
    const known = this.costs[slot];
    if (known === 0) this.visited.push(slot);
    else if (known <= cost || this.arrivals[slot] >= SETTLED) return;
    this.costs[slot] = cost;
    this.arrivals[slot] = arrival;
    const { columns } = this.tracks;
    const row = ((slot >> 1) / columns) | 0;
    const dx = Math.abs((slot >> 1) - row * columns - this.goalColumn);
    const dy = Math.abs(row - this.goalRow);
    const mustBend = (slot & 1 ? dx : dy) !== 0;
    this.heap.push(slot, cost + GREED * (dx + dy) + (mustBend ? this.penalties.bend : 0));
  }

  private trace(goal: number): number[] {
    const path = [goal];
    for (let slot = goal; ; path.push(slot)) {
      const arrival = this.arrivals[slot] % SETTLED;
      if (arrival === START) return path;
      if (arrival === TURNED) slot ^= 1;
      else slot += arrival === FORWARDS ? -this.stride(slot) : this.stride(slot);
    }
  }
}
