import { Budget, checkOption, type Limits } from "portloom/core";
import {
  compiled,
  foldings,
  invalidRule,
  type Pattern,
  type Rule,
  shareCommon,
} from "portloom/rewrite";
import type { Model } from "../model.js";
import { isFixed } from "../storage/labels.js";
import { Equation } from "./equation.js";
import { Folder } from "./folder.js";
import type { Instance, Rewriter, Supervisor } from "./rewriter.js";

/** How far saturation has come. */
export interface SaturationProgress {
  readonly rounds: number;
  readonly seconds: number;
  readonly nodes: number;
  readonly classes: number;
}

/** What ends saturation early. The e-graph then keeps all that it has learnt. */
export interface SaturationLimits extends Limits<SaturationProgress> {
  /** The most e-nodes. By default 100,000, or four times as many as it starts with. */
  readonly nodes?: number;
  /** The most rounds. In a round, each rule that is not resting is applied to its new matches. */
  readonly rounds?: number;
  /** Whether a rule that makes the e-graph grow fast rests while the others go on. The default is true. */
  readonly backOff?: boolean;
}

/** What saturation did. */
export interface SaturationReport {
  /** No rule has more to add ("saturated"), the goal holds, or else the limit that was met. */
  readonly stop: "saturated" | "goal" | "nodes" | "rounds" | "time" | "aborted";
  readonly rounds: number;
  /** How many uses of a rule changed the e-graph, in all and by name. */
  readonly applied: number;
  readonly byRule: ReadonlyMap<string, number>;
  /** The rules that were left out because they are about fixed nodes, such as impure ones. */
  readonly skipped: readonly string[];
}

const USUAL_NODES = 100_000;
/** In a round, a rule may add this many e-nodes plus the e-graph's starting size before it must rest. */
const FIRST_ALLOWANCE = 1000;
/** The rounds of a rule's first rest. Its rests and its allowance double each time. */
const FIRST_REST = 2;
/** Merged duplicates keep their ids, so ids are limited too: to this many times the limit on e-nodes. */
const IDS_PER_NODE = 16;
const CHANGES_PER_POLL = 256;

/** A rule's place in the schedule. One that rests keeps its anchors, and goes on from there. */
interface Turn {
  readonly rewriter: Rewriter;
  anchors: number[];
  next: number;
  /** The time at which its anchors were chosen. */
  began: number;
  rests: number;
  wakes: number;
}

/** Whether an e-graph can take a rule: one with `from` and `to`, `foldConstants` or `shareCommon`. */
export function isEquation(rule: Rule): boolean {
  return compiled(rule).build !== undefined || foldings.has(rule) || rule === shareCommon;
}

/** Applies rules to an e-graph in rounds. */
export class Saturation implements Supervisor {
  private readonly turns: Turn[] = [];
  private readonly budget: Budget<SaturationProgress>;
  private readonly mostNodes: number;
  private readonly mostIds: number;
  private readonly allowance: number;
  private readonly counts = new Map<string, number>();
  private readonly skipped: string[] = [];
  private stop: SaturationReport["stop"] | undefined = undefined;
  private folder: Folder | undefined = undefined;
  private rounds = 0;
  private changes = 0;
  /** The number of e-nodes past which the rule whose turn it is must rest. */
  private ceiling = 0;
  /** The anchors to take before the next rebuild, so that rebuilding never costs more than matching. */
  private debt = 0;

  constructor(
    readonly model: Model,
    rules: readonly Rule[],
    private readonly limits: SaturationLimits,
    private readonly goal?: () => boolean,
    readonly instances: Instance[] | undefined = undefined,
  ) {
    const { classes } = model;
    const { nodes = Math.max(USUAL_NODES, 4 * classes.nodeCount), rounds, backOff = true } = limits;
    checkOption("nodes", nodes);
    checkOption("rounds", rounds);
    if (!Array.isArray(rules))
      throw invalidRule(String(Object(rules).name), "rules go in a list, even if there is one");
    for (const rule of rules) this.enrol(rule);
    this.mostNodes = nodes;
    this.mostIds = classes.bound + IDS_PER_NODE * nodes;
    this.allowance = backOff ? FIRST_ALLOWANCE + classes.nodeCount : Number.POSITIVE_INFINITY;
    this.budget = new Budget(limits, () => {
      classes.rebuild();
      const { nodeCount, classCount } = classes;
      return {
        rounds: this.rounds,
        seconds: this.budget.seconds,
        nodes: nodeCount,
        classes: classCount,
      };
    });
  }

  private enrol(rule: Rule): void {
    const inside = compiled(rule);
    if (!isEquation(rule)) {
      const code = inside.pattern === undefined ? "`search`" : "`apply`";
      throw invalidRule(
        rule.name,
        `an e-graph cannot run its ${code}. Write it with \`from\` and \`to\``,
      );
    }
    const folding = foldings.get(rule);
    const hasFixed = (side?: Pattern): boolean =>
      side?.nodes.some(({ op }) => isFixed(op)) ?? false;
    // Hash-consing does the work of `shareCommon`.
    if (rule === shareCommon) return;
    if (hasFixed(inside.pattern) || hasFixed(inside.sides?.right)) {
      this.skipped.push(rule.name);
      return;
    }
    const rewriter = folding ? new Folder(rule, folding, this) : new Equation(inside, this);
    if (rewriter instanceof Folder) this.folder = rewriter;
    this.turns.push({ rewriter, anchors: [], next: 0, began: 0, rests: 0, wakes: 0 });
  }

  run(): SaturationReport {
    const { classes } = this.model;
    const hasWork = ({ anchors, next, began }: Turn): boolean =>
      next < anchors.length || began < classes.now;
    try {
      this.model.settle();
      while (this.proceed()) {
        const waiting = this.turns.filter(hasWork);
        if (waiting.length === 0) this.stop = "saturated";
        else if (this.rounds >= (this.limits.rounds ?? Number.POSITIVE_INFINITY))
          this.stop = "rounds";
        else this.round(waiting);
      }
    } finally {
      classes.rebuild();
    }
    const { rounds, changes, counts, skipped } = this;
    const stop =
      this.stop === "goal" || this.goal?.() ? "goal" : (this.stop as SaturationReport["stop"]);
    return { stop, rounds, applied: changes, byRule: counts, skipped };
  }

  private round(waiting: readonly Turn[]): void {
    // When all the rules that have work are resting, their rests are cut short alike.
    const idle = waiting.reduce(
      (least, { wakes }) => Math.min(least, wakes - this.rounds),
      Number.POSITIVE_INFINITY,
    );
    if (idle > 0) for (const turn of this.turns) turn.wakes -= idle;
    const round = this.rounds++;
    for (const turn of this.turns) {
      if (turn.wakes > round) continue;
      const { changes } = this;
      this.take(turn);
      if (this.stop !== undefined || (this.changes > changes && !this.proceed())) return;
    }
  }

  private take(turn: Turn): void {
    const { classes } = this.model;
    if (turn.next === turn.anchors.length) {
      turn.began = classes.now;
      turn.anchors = turn.rewriter.begin();
      turn.next = 0;
    }
    this.ceiling = classes.nodeCount + this.allowance * 2 ** turn.rests;
    // One anchor alone may have too many matches, so it can be cut short. It is begun again after the rest.
    for (; turn.next < turn.anchors.length; turn.next++) {
      const anchor = turn.anchors[turn.next];
      if (this.folder?.isFolded(anchor)) continue;
      if (!turn.rewriter.rewriteAt(anchor)) break;
      if (--this.debt <= 0) this.debt = classes.rebuild() >> 3;
    }
    if (turn.next < turn.anchors.length) turn.wakes = this.rounds + FIRST_REST * 2 ** turn.rests++;
    this.model.settle();
  }

  private proceed(): boolean {
    if (this.stop === undefined && this.goal?.()) this.stop = "goal";
    return this.poll() && this.hasRoom();
  }

  applied({ name }: Rule): boolean {
    this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
    const mayGoOn = (++this.changes % CHANGES_PER_POLL !== 0 || this.poll()) && this.hasRoom();
    return mayGoOn && this.model.classes.nodeCount <= this.ceiling;
  }

  poll(): boolean {
    if (!this.budget.proceed()) this.stop ??= this.budget.stop;
    return this.stop === undefined;
  }

  private hasRoom(): boolean {
    const { classes } = this.model;
    if (classes.nodeCount >= this.mostNodes) classes.rebuild();
    if (classes.nodeCount >= this.mostNodes || classes.bound > this.mostIds) this.stop ??= "nodes";
    return this.stop === undefined;
  }
}
