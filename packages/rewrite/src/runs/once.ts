import { MinHeap, type NodeIndex } from "portloom/core";
import type { Match } from "../matching/match.js";
import { Matcher } from "../matching/matcher.js";
import { RuleSet } from "../matching/rule-set.js";
import type { Rule } from "../rules/rule.js";
import type { Region } from "./regions.js";
import type { Run, Runner, Strategy } from "./run.js";
import { Worklist } from "./worklist.js";

/** Queueing a node costs about as much as sweeping past this many. */
const SWEPT_PER_QUEUED = 4;

/** Applies the first match, if there is one: at the lowest node, of the earliest rule. */
export function once(rules: readonly Rule[]): Strategy {
  const scans = new WeakMap<Run, Scan>();
  return (run) => {
    const known = scans.get(run);
    const scan =
      known?.matcher.set === RuleSet.of(rules) && known.hasSameRegions() && known.catchUp()
        ? known
        : new Scan(run as Runner, rules);
    scans.set(run, scan);
    scan.takeFirst();
  };
}

/** A search for the first match that resumes where it stopped, so that repeating it is not quadratic. */
class Scan {
  readonly matcher: Matcher;
  /** Below this node, only those in `waiting` can match. */
  private swept = 0;
  private readonly waiting = new MinHeap<NodeIndex>();
  private readonly isWaiting = new Set<NodeIndex>();
  private worklist: Worklist | undefined = undefined;
  /** The journal's length and count of rollbacks when edits were last taken in. */
  private position: number;
  private rollbacks: number;
  private readonly regions: readonly Region[];

  constructor(
    private readonly run: Runner,
    rules: readonly Rule[],
  ) {
    this.matcher = new Matcher(run.program, rules);
    this.regions = [...run.regions];
    this.matcher.admits = (nodes) => run.admits(nodes);
    this.position = run.program.store.recorder.length;
    this.rollbacks = run.program.store.recorder.rollbacks;
  }

  hasSameRegions(): boolean {
    const { regions } = this.run;
    return (
      regions.length === this.regions.length &&
      regions.every(({ set }, at) => set === this.regions[at].set)
    );
  }

  /**
   * Queues the anchors near the edits since the last call. Returns false if a fresh scan is needed instead.
   */
  catchUp(): boolean {
    const { program, set } = this.matcher;
    const { recorder } = program.store;
    const { position, run } = this;
    const isKnown = recorder.stands(position, this.rollbacks) && recorder.timeline.has(position);
    if (!isKnown || program !== run.program || program !== run.root) return false;
    // Searchers are asked again wherever they said no, so for them only new nodes need queueing.
    this.worklist ??= new Worklist(program, set, "near edits", Math.min(set.codeReach, 0));
    run.followers.add(this);
    this.worklist.absorb(position);
    this.position = recorder.length;
    this.rollbacks = recorder.rollbacks;
    for (let node = this.worklist.next(); node !== undefined; node = this.worklist.next())
      this.revisit(node);
    return true;
  }

  takeFirst(): void {
    const { run, matcher, waiting } = this;
    const { graph } = run.program;
    const take = (match: Match): boolean => run.take(match);
    // A guard or a searcher in code may look anywhere, so where one said no it is asked again next time.
    const undecided: NodeIndex[] = [];
    matcher.scratch.clear();
    try {
      while (run.proceed() && (waiting.size > 0 || this.swept < graph.nodeBound)) {
        const node = waiting.pop() ?? (this.swept++ as NodeIndex);
        this.isWaiting.delete(node);
        if (!graph.containsNode(node)) continue;
        undecided.push(node);
        const verdict = matcher.offer(node, take);
        if (verdict === "none" && matcher.set.codeRulesFor(run.program.op(node)).length === 0)
          undecided.pop();
        if (verdict === "taken") break;
      }
    } finally {
      this.revisitAll(undecided);
    }
  }

  /** The nodes are in rising order, and below any that wait. */
  private revisitAll(nodes: readonly NodeIndex[]): void {
    if (nodes.length > 0 && nodes.length * SWEPT_PER_QUEUED > this.swept - nodes[0]) {
      this.swept = nodes[0];
      this.waiting.clear();
      this.isWaiting.clear();
    } else for (const node of nodes) this.revisit(node);
  }

  private revisit(node: NodeIndex): void {
    if (node >= this.swept || this.isWaiting.has(node)) return;
    this.isWaiting.add(node);
    this.waiting.push(node, node);
  }
}
