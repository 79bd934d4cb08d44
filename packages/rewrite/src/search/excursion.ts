import type { NodeIndex, Random } from "portloom/core";
import type { Change } from "portloom/program";
import { drop } from "../matching/hubs.js";
import type { Match } from "../matching/match.js";
import { Matcher } from "../matching/matcher.js";
import type { Rule } from "../rules/rule.js";
import type { Runner } from "../runs/run.js";
import { drain } from "../runs/saturate.js";
import { Worklist } from "../runs/worklist.js";
import { COST_TOLERANCE, type Cost, meter } from "./cost.js";

/** The options of a search that shape its walks, with defaults filled in. */
export interface ExcursionSettings {
  readonly cost: Cost;
  readonly depth: number;
  readonly temperature: number;
  readonly simplify: readonly Rule[];
}

/** How many other nodes near a move are tried for the next one. */
const NEARBY_TRIES = 8;

/**
 * Short random walks, each move near the one before. A walk is kept only as far as a point that
 * costs no more than its start, so between walks the program is always the best yet seen.
 */
export class Excursions {
  /** How much the walks kept so far have changed the cost. */
  costChange = 0;
  private readonly moves: Matcher;
  private readonly simplifier: Matcher;
  private readonly worklist: Worklist;

  constructor(
    private readonly run: Runner,
    rules: readonly Rule[],
    private readonly settings: ExcursionSettings,
    private readonly random: Random,
  ) {
    this.moves = new Matcher(run.program, rules);
    this.simplifier = new Matcher(run.program, settings.simplify);
    this.worklist = new Worklist(run.program, this.simplifier.set, "near edits");
  }

  startAt(node: NodeIndex): void {
    const matches = this.matchesAt(node);
    if (matches.length > 0) this.costChange += this.walkFrom(matches) ?? 0;
  }

  /**
   * Iterated local search, to leave a local minimum that no walk escapes: makes some moves around a node
   * whatever they cost, walks down from there, and keeps the result only if it is cheaper than the start.
   */
  shakeAt(node: NodeIndex, moves: number): void {
    const { run, random } = this;
    const measure = meter(this.settings.cost, run.program);
    let rise = 0;
    const kept = run.tentatively((tx) => {
      const region = [node];
      for (let left = moves; left > 0 && region.length > 0 && run.proceed(); ) {
        const matches = this.matchesAt(this.draw(region));
        const near = this.nearEdit(() => this.move(matches));
        if (near.length > 0) left--;
        for (const anchor of near) region.push(anchor);
      }
      this.descend(new Set(random.shuffle(this.anchorsNear(tx.change()))));
      rise = measure(() => tx.change());
      return rise < -COST_TOLERANCE;
    });
    if (kept) this.costChange += rise;
  }

  /** Walks from some nodes, and from those near each gain, until none of them gains. */
  private descend(pending: Set<NodeIndex>): void {
    for (const node of pending) {
      pending.delete(node);
      const matches = this.matchesAt(node);
      for (let tries = 0; tries < NEARBY_TRIES && matches.length > 0; tries++) {
        if (!this.run.proceed()) return;
        const near = this.nearEdit(
          () => (this.walkFrom([this.draw(matches)]) ?? 0) < -COST_TOLERANCE,
        );
        for (const anchor of near) pending.add(anchor);
        if (near.length > 0) break;
      }
    }
  }

  /** The anchors near what an edit changed. If it returns false, it is undone and there are none. */
  private nearEdit(edit: () => boolean): NodeIndex[] {
    let near: NodeIndex[] = [];
    const kept = this.run.tentatively((tx) => {
      if (edit()) near = this.anchorsNear(tx.change());
      return near.length > 0;
    });
    return kept ? near : [];
  }

  /** What a walk added to the cost, if it was kept. */
  private walkFrom(matches: Match[]): number | undefined {
    let height = 0;
    const kept = this.walk(matches, this.settings.depth, 0, (end) => {
      height = end;
    });
    return kept ? height : undefined;
  }

  /** `height` is the cost above the start of the walk; `arrive` hears the height that is kept. */
  private walk(
    matches: Match[],
    movesLeft: number,
    height: number,
    arrive: (height: number) => void,
  ): boolean {
    const { run, random, settings } = this;
    const measure = meter(settings.cost, run.program);
    return run.tentatively((tx) => {
      if (!this.move(matches)) return false;
      const change = tx.change();
      const rise = measure(() => change);
      const reached = height + rise;
      const goesOn =
        reached > -COST_TOLERANCE &&
        movesLeft > 1 &&
        (rise <= COST_TOLERANCE || random.fraction() < Math.exp(-rise / settings.temperature));
      if (
        goesOn &&
        run.proceed() &&
        this.walk(this.matchesNear(change), movesLeft - 1, reached, arrive)
      ) {
        return true;
      }
      if (!(reached <= COST_TOLERANCE)) return false;
      arrive(reached);
      return true;
    });
  }

  /** Applies one of the matches at random, and then the simplifying rules around it. */
  private move(matches: Match[]): boolean {
    const { run, worklist } = this;
    const position = run.program.journal.length;
    while (matches.length > 0) {
      if (!run.take(this.draw(matches))) continue;
      if (this.settings.simplify.length > 0) {
        worklist.absorb(position);
        drain(run, this.simplifier, worklist);
        worklist.clear();
      }
      return true;
    }
    return false;
  }

  private anchorsNear({ added, rewired, updated }: Change): NodeIndex[] {
    const changed = [...added, ...rewired, ...updated.map(({ node }) => node)];
    const anchors = new Set(changed);
    for (const node of changed)
      this.moves.set.waysBack.anchorsAround(this.run.program, node, anchors);
    return [...anchors];
  }

  private matchesNear(change: Change): Match[] {
    const nearby = this.anchorsNear(change);
    for (let tries = 0; tries < NEARBY_TRIES && nearby.length > 0; tries++) {
      const matches = this.matchesAt(this.draw(nearby));
      if (matches.length > 0) return matches;
    }
    return [];
  }

  private matchesAt(node: NodeIndex): Match[] {
    return this.run.program.graph.containsNode(node) ? this.moves.allAt(node, []) : [];
  }

  /** Takes a random item out of a list. */
  private draw<Item>(items: Item[]): Item {
    const at = this.random.below(items.length);
    const item = items[at];
    drop(items, at);
    return item;
  }
}
