import type { NodeIndex } from "portloom/core";
import type { Op, Values } from "portloom/program";
import type { EvaluationError } from "../errors.js";
import type { RunError } from "./errors.js";
import { pathOf } from "./flatten.js";
import type { NodeState, Scheduler } from "./scheduler.js";

/** What became of one node. */
export interface NodeReport {
  /** The node of the program. For an op inside a subprogram, that is the subprogram's node. */
  readonly node: NodeIndex;
  /** The way on from `node` through the bodies of subprograms. Empty for the program's own nodes. */
  readonly inner: readonly NodeIndex[];
  readonly op: Op;
  readonly state: NodeState;
  /** Why it failed, was skipped or was cancelled. */
  readonly cause: Error | undefined;
  /** How often its `run` was called. */
  readonly attempts: number;
  /** From the start of its first attempt to its end. */
  readonly seconds: number;
}

/** A node has started an attempt or come to an end. */
export interface RunProgress extends NodeReport {
  /** How many nodes have come to an end, of the `total` that may run. */
  readonly finished: number;
  readonly total: number;
}

/** What became of a run. */
export interface RunReport<Outputs extends Values = Values> {
  /** The outputs that were reached: all of them, if there is no `error`. */
  readonly outputs: Partial<Outputs>;
  /** What `evaluateAsync` would reject with: the abort or time limit, or else the first failure. */
  readonly error: EvaluationError | RunError | undefined;
  readonly nodes: readonly NodeReport[];
  readonly seconds: number;
}

/** Keeps attempts and times. A run that nobody asks about has none, and never reads the clock. */
export class Recorder {
  private readonly scheduler: Scheduler;
  private readonly onProgress: ((progress: RunProgress) => void) | undefined;
  private readonly attempts: Uint32Array;
  private readonly starts: Float64Array;
  private readonly seconds: Float64Array;
  private readonly ended: number[] = [];
  private readonly total: number;
  private finished = 0;

  constructor(scheduler: Scheduler, onProgress: Recorder["onProgress"]) {
    const { steps, reachable } = scheduler.graph;
    this.scheduler = scheduler;
    this.onProgress = onProgress;
    this.attempts = new Uint32Array(steps.length);
    this.starts = new Float64Array(steps.length);
    this.seconds = new Float64Array(steps.length);
    this.total = reachable.filter((task) => this.standsForNode(task)).length;
    scheduler.ended = this.ended;
  }

  start(task: number): void {
    if (this.attempts[task]++ === 0) this.starts[task] = performance.now();
    this.announce(task);
  }

  /** Notes the tasks that have ended. Listeners hear of them here, between the scheduler's steps. */
  flush(): void {
    if (this.ended.length === 0) return;
    const now = performance.now();
    for (const task of this.ended.splice(0)) {
      if (this.attempts[task] > 0) this.seconds[task] = (now - this.starts[task]) / 1000;
      if (!this.standsForNode(task)) continue;
      this.finished++;
      this.announce(task);
    }
  }

  nodes(): NodeReport[] {
    const tasks = [...this.scheduler.graph.steps.keys()];
    return tasks.filter((task) => this.standsForNode(task)).map((task) => this.node(task));
  }

  private standsForNode(task: number): boolean {
    const { role } = this.scheduler.graph.steps[task];
    return role === "run" || role === "choose" || role === "read";
  }

  private announce(task: number): void {
    const { finished, total } = this;
    this.onProgress?.(Object.assign(this.node(task), { finished, total }));
  }

  private node(task: number): NodeReport {
    const { scheduler } = this;
    const step = scheduler.graph.steps[task];
    const [node, ...inner] = pathOf(step.scope, step.node);
    return {
      node,
      inner,
      op: step.op,
      state: scheduler.state(task),
      cause: scheduler.cause(task),
      attempts: this.attempts[task],
      seconds: this.seconds[task],
    };
  }
}
