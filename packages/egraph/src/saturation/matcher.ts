import { type Op, sameValue } from "portloom/program";
import {
  admits,
  type Hop,
  type Layout,
  layoutsOver,
  type Route,
  type Test,
  type Way,
} from "portloom/rewrite";
import type { Classes } from "../storage/classes.js";
import { NONE } from "../storage/node-table.js";

/** The matcher polls its listener each time that it has tried this many e-nodes. */
const TRIES_PER_POLL = 4096;

/** A search sweeps the whole e-graph once the changes number more than the ids divided by this. */
const SWEEP_SHARE = 16;

/** Is told of each match while the matcher still holds it. Either method returns false to end the search. */
export interface MatchListener {
  found(): boolean;
  poll(): boolean;
}

/** The e-nodes that a hop may go to. The first `changed` of them have changed since the last search. */
interface Options {
  readonly nodes: readonly number[];
  readonly changed: number;
}

const NO_OPTIONS: Options = { nodes: [], changed: 0 };

/** A step of a route, in one shape for hops and tests. */
interface Step {
  readonly hop: Hop | undefined;
  readonly test: Test | undefined;
  /** For a hop, its options by the class that it crosses. */
  readonly options: Map<number, Options>;
}

/**
 * Walks the route of one left side over an e-graph. Unlike in a program, one e-node may play several
 * nodes of a pattern, and a hop to a source has every member of a class to choose from.
 */
export class Matcher {
  /** The match so far, by position on the route, as in a program's `Cursor`. */
  readonly nodes: number[] = [];
  readonly swaps: number[] = [];
  readonly layouts: (Layout | undefined)[] = [];
  private readonly steps: Step[];
  private readonly commutes: boolean[];
  private readonly lastHop: number;
  /**
   * Whether the pattern is a plain tree of single-output nodes. Only then do the stamps of a match's e-nodes
   * tell whether it is new; otherwise every match counts as new.
   */
  private readonly isTree: boolean;
  private since = 0;
  private until = 0;
  private tries = 0;

  constructor(
    private readonly classes: Classes,
    private readonly route: Route,
    private readonly listener: MatchListener,
  ) {
    this.steps = route.steps.map((step) =>
      "move" in step
        ? { hop: step, test: undefined, options: new Map() }
        : { hop: undefined, test: step, options: new Map() },
    );
    this.commutes = route.ops.map((op) => op.commutative);
    this.lastHop = this.steps.findLastIndex(({ hop }) => hop !== undefined);
    const hasOne = (op: Op): boolean => op.outputs.length === 1;
    this.isTree =
      route.isPlain &&
      hasOne(route.anchor) &&
      this.hops.every(({ move, op }) => move === "source" && hasOne(op));
  }

  private get hops(): Hop[] {
    return this.steps.flatMap(({ hop }) => hop ?? []);
  }

  /**
   * Begins a search for the matches that have arisen since the last one began, and gives the anchors to
   * try. The e-graph may change during the search; what changes is left to the next.
   */
  begin(): number[] {
    const { classes, hops } = this;
    this.since = this.until;
    this.until = classes.now;
    for (const { options } of this.steps) options.clear();
    // Where much has changed, trying every anchor is quicker than finding those near a change.
    const isSweep = hops.length > 0 && SWEEP_SHARE * (this.until - this.since) > classes.bound;
    return isSweep
      ? this.allAnchors()
      : this.anchorsNear(this.givers(classes.changedSince(this.since)));
  }

  /**
   * Small terms go first, so that right sides at larger ones find their parts and add fewer duplicate
   * e-nodes.
   */
  private allAnchors(): number[] {
    const { classes } = this;
    const anchors: number[] = [];
    for (const id of classes.bySize()) {
      for (const node of classes.members(id)) if (this.fits(node, 0)) anchors.push(node);
    }
    return anchors;
  }

  /** A new match holds a changed e-node, so each hop is walked backwards from those. */
  private anchorsNear(changed: readonly number[]): number[] {
    const { classes, hops } = this;
    const near = this.route.ops.map((_, position) =>
      changed.filter((node) => this.fits(node, position)),
    );
    if (hops.length === 0) return near[0];
    for (let position = hops.length; position > 0; position--) {
      const { move, from, arrival, form } = hops[position - 1];
      const crossed = new Set<number>();
      for (const node of near[position]) {
        if (move === "source") crossed.add(classes.find(classes.output(node, arrival)));
        else if (form === undefined && !classes.label(node).commutative)
          crossed.add(classes.find(classes.operand(node, arrival)));
        else for (const operand of classes.operandsOf(node)) crossed.add(classes.find(operand));
      }
      for (const id of crossed) {
        for (const node of move === "reader"
          ? this.givers(classes.members(id))
          : classes.readers(id))
          if (this.fits(node, from)) near[from].push(node);
      }
    }
    return [...new Set(near[0])];
  }

  /** Finds the new matches at an anchor. Returns false if the listener has ended the search. */
  matchAt(anchor: number): boolean {
    const stamp = this.classes.stamp(anchor);
    return (
      stamp >= this.until ||
      this.place(anchor, 0, 0, !this.isTree || stamp >= this.since, undefined)
    );
  }

  /** The class that an operand of the pattern's node reads, or `NONE` for an empty spread. */
  source(position: number, operand: number): number {
    const layout = this.layouts[position];
    const input = layout === undefined ? operand ^ this.swaps[position] : layout.first(operand);
    return input === undefined
      ? NONE
      : this.classes.find(this.classes.operand(this.nodes[position], input));
  }

  output(position: number, index: number): number {
    return this.classes.find(this.classes.output(this.nodes[position], index));
  }

  private fits(node: number, position: number): boolean {
    const { kind, op } = this.classes.label(node);
    const form = this.route.forms[position];
    return (
      kind === "op" &&
      (form === undefined ? op === this.route.ops[position] : admits(form, op as Op))
    );
  }

  /** Some e-nodes, with each output of a tuple replaced by that tuple. */
  private givers(nodes: number[]): number[] {
    const { classes } = this;
    if (this.isTree) return nodes;
    const giver = (node: number): number =>
      classes.label(node).kind === "output" ? classes.witness(classes.operand(node, 0)) : node;
    return [...new Set(nodes.map(giver))];
  }

  /** Matches an e-node at a position in every way that it can be, and goes on from step `next`. */
  private place(
    node: number,
    position: number,
    next: number,
    isNew: boolean,
    by: Hop | undefined,
  ): boolean {
    if (!this.mayTry()) return false;
    this.nodes[position] = node;
    this.swaps[position] = 0;
    if (this.route.forms[position] !== undefined) return this.placeForm(node, position, next, by);
    if (this.joins(by, position) && !this.advance(next, position + 1, isNew)) return false;
    if (!this.commutes[position] || this.source(position, 0) === this.source(position, 1))
      return true;
    this.swaps[position] = 1;
    return !this.joins(by, position) || this.advance(next, position + 1, isNew);
  }

  private placeForm(node: number, position: number, next: number, by: Hop | undefined): boolean {
    const { classes } = this;
    const form = this.route.forms[position] as NonNullable<Hop["form"]>;
    const sourceOf = (input: number): number => classes.find(classes.operand(node, input));
    for (const layout of layoutsOver(form, classes.label(node).op as Op, sourceOf, () => true)) {
      if (!this.mayTry()) return false;
      this.layouts[position] = layout;
      if (this.joins(by, position) && !this.advance(next, position + 1, true)) return false;
    }
    return true;
  }

  private mayTry(): boolean {
    this.tries = (this.tries + 1) % TRIES_PER_POLL;
    return this.tries !== 0 || this.listener.poll();
  }

  private joins(hop: Hop | undefined, position: number): boolean {
    return (
      hop === undefined ||
      hop.move === "source" ||
      this.source(position, hop.arrival) === this.wire(hop)
    );
  }

  private advance(from: number, count: number, isNew: boolean): boolean {
    const { steps } = this;
    for (let at = from; at < steps.length; at++) {
      const step = steps[at];
      if (step.test !== undefined) {
        if (this.passes(step.test)) continue;
        return true;
      }
      const { nodes, changed } = this.optionsOf(step, count);
      const end = isNew || at < this.lastHop ? nodes.length : changed;
      for (let index = 0; index < end; index++) {
        if (!this.place(nodes[index], count, at + 1, isNew || index < changed, step.hop))
          return false;
      }
      return true;
    }
    return !isNew || this.listener.found();
  }

  private wire({ move, from, port }: Way): number {
    return move === "reader" ? this.output(from, port) : this.source(from, port);
  }

  /** A class is searched once for each hop, however many e-nodes read it. */
  private optionsOf({ hop: given, options }: Step, position: number): Options {
    const { classes } = this;
    const hop = given as Hop;
    let wire = this.wire(hop);
    if (wire === NONE) return NO_OPTIONS;
    for (let at = 0; at < hop.detours.length; at++) {
      const other = this.wire(hop.detours[at]);
      if (classes.weight(other) < classes.weight(wire)) wire = other;
    }
    let found = options.get(wire);
    if (found === undefined) {
      found = this.optionsAcross(wire, hop, position);
      options.set(wire, found);
    }
    return found;
  }

  private optionsAcross(wire: number, { move, arrival }: Hop, position: number): Options {
    const { classes } = this;
    let near = move === "source" ? classes.members(wire) : [...new Set(classes.readers(wire))];
    if (move === "source" && !this.isTree)
      near = this.givers(near.filter((node) => classes.label(node).index === arrival));
    const nodes: number[] = [];
    let changed = 0;
    for (const node of near) {
      if (classes.stamp(node) >= this.until || !this.fits(node, position)) continue;
      nodes.push(node);
      if (classes.stamp(node) < this.since) continue;
      nodes[nodes.length - 1] = nodes[changed];
      nodes[changed++] = node;
    }
    return nodes.length === 0 ? NO_OPTIONS : { nodes, changed };
  }

  /** Tests on lists of wires, and on the ops of `anyOf`, wait until the match is on the stage. */
  private passes({ kind, node, port, other, otherPort, data }: Test): boolean {
    const dataAt = (position: number): unknown => this.classes.label(this.nodes[position]).data;
    if (kind === "link") return this.source(node, port) === this.output(other, otherPort);
    if (kind === "same-wire") return this.source(node, port) === this.source(other, otherPort);
    if (kind === "spread" || kind === "same-list" || this.route.forms[node]?.among !== undefined)
      return true;
    return sameValue(dataAt(node), kind === "data" ? data : dataAt(other));
  }
}
