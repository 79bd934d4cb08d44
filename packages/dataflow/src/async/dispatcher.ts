import type { EvaluationError } from "../errors.js";
import { Chain, takeOut } from "./chain.js";
import { NONE } from "./flatten.js";
import { Call, Frame } from "./frame.js";
import { WIDEST_WINDOW } from "./limits.js";
import type { TaskGraph } from "./task-graph.js";

/**
 * What `take` returns to be called again. A loop may run no op at all, and its driver must still regain
 * control.
 */
export const AGAIN = -2;

/** How many rows one row of a body counts as against `WIDEST_WINDOW`, since it takes memory for each step. */
function weightOf(graph: TaskGraph): number {
  return Math.ceil((graph.steps.length + 1) / 256);
}

/**
 * Hands out the tasks of a program and of the bodies that its nodes run, with a frame for each row of a body.
 * A node with `control` is never handed out itself, so it does not count against the concurrency and cannot
 * starve its own body.
 *
 * The frames and calls that may have work are on a stack, with the one that last made progress on top. While
 * tasks run one at a time, the stack is the path down to the current row, which gives the order of
 * `evaluate`.
 */
export class Dispatcher {
  readonly root: Frame;
  /** The frame of the task that was taken last. */
  frame: Frame;
  /** Hears that rows were given up while the run goes on. Their tasks are now `cancelled`. */
  onAbandon: (() => void) | undefined;
  /** Whether no node runs a body, so that the root is the only frame and stays on the stack. */
  private readonly isFlat: boolean;
  private readonly stack = new Chain<Frame | Call>();
  /** The weight of all the rows under way. */
  private load = 0;
  /** For each body, a finished frame to reuse: making one costs more than running a small body. */
  private spares: Map<TaskGraph, Frame | undefined> | undefined;

  /** `inputs` and `state` are those of `Scheduler.start`. */
  constructor(root: Frame, inputs: unknown[], state?: unknown[]) {
    this.root = root;
    this.isFlat = !root.graph.isControl.includes(1);
    root.start(inputs, state);
    this.frame = this.root;
    this.stack.append(this.root);
  }

  /** The next task of `frame` to run, `NONE` for now, or `AGAIN`. */
  take(): number {
    if (this.isFlat) return this.root.take();
    for (
      let top = this.stack.last;
      top !== undefined && this.root.unfinished > 0;
      top = this.stack.last
    ) {
      if (top instanceof Call) {
        this.advance(top);
        return AGAIN;
      }
      const task = top.take();
      if (task === NONE) {
        this.stack.delete(top);
        if (top.unfinished === 0 && top.caller !== undefined) this.endRow(top, top.caller);
      } else if (top.graph.isControl[task]) {
        const call = new Call(top, task);
        top.calls ??= new Set();
        top.calls.add(call);
        this.stack.append(call);
        top.recorder?.start(task);
      } else {
        this.frame = top;
        return task;
      }
    }
    return NONE;
  }

  complete(frame: Frame, task: number, result: unknown): void {
    frame.complete(task, result);
    this.stack.append(frame);
  }

  fail(frame: Frame, task: number, cause: unknown): void {
    frame.fail(task, cause);
    this.stack.append(frame);
  }

  /** Fails a task and each node around it at once. No `control` gets to catch that. */
  failOutright(frame: Frame, task: number, cause: unknown): EvaluationError {
    const error = frame.failNow(task, cause);
    const { caller } = frame;
    if (caller === undefined) return error;
    return this.failOutright(caller.frame, caller.task, error);
  }

  /** Starts a call's next row, or answers its request, or leaves it to wait for its rows. */
  private advance(call: Call): void {
    const { frame, open } = call;
    if (call.next >= call.end && open.length === 0 && !call.resume()) {
      this.stack.delete(call);
      this.stack.append(frame);
      return;
    }
    const graph = frame.graph.bodyOf(call.task, call.request.body);
    const mayOverlap = graph.isPure && this.load < WIDEST_WINDOW;
    if (call.next < call.end && (open.length === 0 || mayOverlap)) this.startRow(call, graph);
    else if (open.length > 0) this.stack.delete(call);
  }

  private startRow(call: Call, graph: TaskGraph): void {
    const row = this.spares?.get(graph) ?? new Frame(graph, false);
    this.spares?.set(graph, undefined);
    row.caller = call;
    row.row = call.next++;
    row.place = call.open.push(row) - 1;
    row.recorder = call.frame.recorder?.enter(call.task, call.request.body, row);
    row.start(call.request.rows[row.row]);
    this.load += weightOf(graph);
    this.stack.append(row);
  }

  /** Ends a row. A failure waits for the earlier rows, so `control` gets the same error as in `evaluate`. */
  private endRow(row: Frame, call: Call): void {
    this.leave(row, call);
    this.stack.append(call);
    if (row.errors.length === 0) {
      call.results[row.row] = row.results();
      row.caller = row.jobs = undefined;
      row.reset();
      this.spares ??= new Map();
      this.spares.set(row.graph, row);
      return;
    }
    [call.failure] = row.errors;
    call.end = row.row;
    this.unstack(row);
    for (const later of call.open.filter((other) => other.row > row.row)) {
      later.cancel(call.failure);
      this.leave(later, call);
      this.unstack(later);
    }
    this.onAbandon?.();
  }

  private leave(row: Frame, { open }: Call): void {
    takeOut(open, row);
    this.load -= weightOf(row.graph);
  }

  /** Forgets a frame that was cancelled, and all that was under way inside it. */
  private unstack(frame: Frame): void {
    this.stack.delete(frame);
    for (const call of frame.calls ?? []) {
      this.stack.delete(call);
      for (const row of call.open) {
        this.load -= weightOf(row.graph);
        this.unstack(row);
      }
    }
  }
}
