import type { NodeIndex } from "portloom/core";
import type { Op, Values } from "portloom/program";
import type { EvaluationError } from "../errors.js";
import type { RunError } from "./errors.js";
import { pathOf } from "./flatten.js";
import type { Frame } from "./frame.js";
import type { NodeState } from "./states.js";
import type { TaskGraph } from "./task-graph.js";

/** What became of one node. For a node in a body, that is summed over all the times it ran. */
export interface NodeReport {
  /** The node of the program. For an op inside a subprogram or a body, that is the node that holds it. */
  readonly node: NodeIndex;
  /** The way on from `node` through subprograms and bodies. Empty for the program's own nodes. */
  readonly inner: readonly NodeIndex[];
  /** For a node in a body of an op with `control`, which of that op's bodies it is. */
  readonly body?: number;
  readonly op: Op;
  readonly state: NodeState;
  /** Why it failed, was skipped or was cancelled. */
  readonly cause: Error | undefined;
  /** How often its `run` was called. */
  readonly attempts: number;
  /** For an op with a `cache` version, how often its result came from the cache or an equal call in flight. */
  readonly cached?: number;
  /** From the start of its first attempt to its end. */
  readonly seconds: number;
}

/** A node has started an attempt or come to an end. */
export interface RunProgress extends NodeReport {
  /** How many nodes have come to an end, of the `total` that may run. Those in bodies are not counted. */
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

/** The record of a program's nodes, or of those in one body of one node over all its rows. */
class Tally {
  readonly attempts: Float64Array;
  readonly seconds: Float64Array;
  readonly states: NodeState[];
  readonly cached = new Map<number, number>();
  readonly causes = new Map<number, Error | undefined>();
  /** The tallies of the bodies of each task that has started one. */
  private readonly bodies = new Map<number, Tally[]>();

  constructor(
    readonly graph: TaskGraph,
    private readonly path: readonly NodeIndex[] = [],
    private readonly body?: number,
  ) {
    this.attempts = new Float64Array(graph.steps.length);
    this.seconds = new Float64Array(graph.steps.length);
    this.states = graph.steps.map(() => "unneeded");
  }

  bodiesOf(task: number): Tally[] {
    const { graph } = this;
    const tallies =
      this.bodies.get(task) ??
      graph.steps[task].op.bodies.map(
        (_, at) => new Tally(graph.bodyOf(task, at), this.pathTo(task), at),
      );
    this.bodies.set(task, tallies);
    return tallies;
  }

  nodes(): NodeReport[] {
    return [...this.graph.steps.keys()].flatMap((task) => {
      if (!standsForNode(this.graph, task)) return [];
      const inside = this.bodies.get(task)?.flatMap((tally) => tally.nodes()) ?? [];
      return [this.node(task, this.states[task], this.causes.get(task)), ...inside];
    });
  }

  node(task: number, state: NodeState, cause: Error | undefined): NodeReport {
    const [node, ...inner] = this.pathTo(task);
    const { op } = this.graph.steps[task];
    const [attempts, seconds] = [this.attempts[task], this.seconds[task]];
    const cached = op.cache === undefined ? undefined : { cached: this.cached.get(task) ?? 0 };
    const report = { node, inner, op, state, cause, attempts, seconds, ...cached };
    return this.body === undefined ? report : { ...report, body: this.body };
  }

  private pathTo(task: number): NodeIndex[] {
    const { scope, node } = this.graph.steps[task];
    return [...this.path, ...pathOf(scope, node)];
  }
}

/** Final states by severity. A node in a body runs many times, and its report has the most severe. */
const SEVERITY: readonly NodeState[] = ["unneeded", "done", "cancelled", "skipped", "failed"];

/** What the recorders of one run share. */
interface Audience {
  readonly onProgress: ((progress: RunProgress) => void) | undefined;
  /** The ends that `onProgress` has yet to hear of. */
  readonly news: RunProgress[];
  readonly total: number;
  finished: number;
}

/** Starts to record a run. One that nobody asks about has no recorder, and never reads the clock. */
export function record(root: Frame, onProgress: Audience["onProgress"]): Recorder {
  const { graph } = root;
  const total = graph.reachable.filter((task) => standsForNode(graph, task)).length;
  root.recorder = new Recorder(root, new Tally(graph), {
    onProgress,
    news: [],
    total,
    finished: 0,
  });
  return root.recorder;
}

/** Adds the attempts, times and ends of one frame to a tally. */
export class Recorder {
  private readonly starts: number[] = [];

  constructor(
    private readonly frame: Frame,
    private readonly tally: Tally,
    private readonly audience: Audience,
  ) {
    frame.onEnd = (task) => this.end(task);
  }

  /** The recorder for a row of one of a task's bodies. */
  enter(task: number, body: number, row: Frame): Recorder {
    return new Recorder(row, this.tally.bodiesOf(task)[body], this.audience);
  }

  start(task: number): void {
    this.flush();
    this.tally.attempts[task]++;
    this.starts[task] ??= performance.now();
    this.audience.onProgress?.(this.progress(task));
  }

  reuse(task: number): void {
    const { cached } = this.tally;
    cached.set(task, (cached.get(task) ?? 0) + 1);
  }

  /** Tells of the tasks that have ended. Listeners hear of them here, between the scheduler's steps. */
  flush(): void {
    const { news, onProgress } = this.audience;
    if (news.length > 0) for (const progress of news.splice(0)) onProgress?.(progress);
  }

  nodes(): NodeReport[] {
    return this.tally.nodes();
  }

  private end(task: number): void {
    const { frame, tally, audience } = this;
    if (!standsForNode(frame.graph, task)) return;
    const start = this.starts[task];
    if (start !== undefined) tally.seconds[task] += (performance.now() - start) / 1000;
    if (SEVERITY.indexOf(frame.state(task)) > SEVERITY.indexOf(tally.states[task])) {
      tally.states[task] = frame.state(task);
      tally.causes.set(task, frame.cause(task));
    }
    if (!frame.graph.isBody) audience.finished++;
    if (audience.onProgress) audience.news.push(this.progress(task));
  }

  private progress(task: number): RunProgress {
    const { finished, total } = this.audience;
    const report = this.tally.node(task, this.frame.state(task), this.frame.cause(task));
    return Object.assign(report, { finished, total });
  }
}

function standsForNode({ steps }: TaskGraph, task: number): boolean {
  const { role } = steps[task];
  return role === "run" || role === "control" || role === "choose" || role === "read";
}
