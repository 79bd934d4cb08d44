import type { NodeIndex } from "portloom/core";
import type { Values } from "portloom/program";
import { Controller, type Request } from "../control.js";
import type { Linked } from "./chain.js";
import { NONE, pathOf } from "./flatten.js";
import type { Recorder } from "./report.js";
import { Scheduler } from "./scheduler.js";

/** The run of a program, or of a body on one row. */
export class Frame extends Scheduler implements Linked<Frame | Call> {
  before: Frame | Call | undefined;
  after: Frame | Call | undefined;
  /** The call that asked for it, and the number of its row there. */
  caller: Call | undefined;
  row = 0;
  /** Its place among the caller's open rows. */
  place = 0;
  /** The calls of this frame's nodes whose `control` is running. */
  calls: Set<Call> | undefined;
  recorder: Recorder | undefined;
  /** For a row of a body, the calls of ops that have given a promise. */
  jobs: { abandon(): void }[] | undefined;

  override cancel(cause: Error): void {
    super.cancel(cause);
    for (const job of this.jobs ?? []) job.abandon();
    for (const call of this.calls ?? []) call.close(cause);
  }

  /** The outputs that have been reached. */
  outputs(): Values {
    const { outputs, outputSlots, writer } = this.graph;
    const reached: [string, unknown][] = [];
    for (let index = 0; index < outputs.length; index++) {
      const slot = outputSlots[index];
      if (writer[slot] !== NONE && !this.isDone(writer[slot])) continue;
      reached.push([outputs[index].name, this.values[slot]]);
    }
    return Object.fromEntries(reached);
  }

  /** The outputs by position, once all have been reached. */
  results(): unknown[] {
    return this.graph.outputSlots.map((slot) => this.values[slot]);
  }

  nextState(): unknown[] {
    const { cells, steps } = this.graph;
    return cells.map(({ next }) => this.values[steps[next].firstResult]);
  }

  /** The nodes on the way from the program to a task, through subprograms and bodies. */
  pathTo(task: number): NodeIndex[] {
    const { scope, node } = this.graph.steps[task];
    return [...(this.caller?.frame.pathTo(this.caller.task) ?? []), ...pathOf(scope, node)];
  }
}

/** A node whose `control` is at work, and how far its latest request has come. */
export class Call implements Linked<Frame | Call> {
  before: Frame | Call | undefined;
  after: Frame | Call | undefined;
  readonly frame: Frame;
  readonly task: number;
  /** The rows that have started and not ended, in no order. */
  readonly open: Frame[] = [];
  request: Request = { body: 0, rows: [] };
  results: unknown[][] = [];
  /** The next row to start, and the one to stop before: the earliest that failed, if any did. */
  next = 0;
  end = 0;
  failure: Error | undefined;
  isClosed = false;
  private controller: Controller | undefined;

  constructor(frame: Frame, task: number) {
    this.frame = frame;
    this.task = task;
  }

  /** Answers the request and takes the next one. False if `control` has ended, and with it the task. */
  resume(): boolean {
    const { frame, task, failure } = this;
    try {
      this.controller ??= new Controller(frame.graph.steps[task].op, frame.operands(task));
      const { controller } = this;
      const request = failure ? controller.fail(failure) : controller.answer(this.results);
      // The op may have aborted its own run, and a running generator could not be closed until now.
      if (this.isClosed) controller.close();
      else if (request === undefined) frame.complete(task, controller.result);
      else {
        this.request = request;
        this.results = new Array(request.rows.length);
        this.next = 0;
        this.end = request.rows.length;
        this.failure = undefined;
        return true;
      }
    } catch (cause) {
      if (!this.isClosed) frame.fail(task, cause);
    }
    frame.calls?.delete(this);
    return false;
  }

  /** Gives up its rows and then its `control`, so the innermost `finally` runs first. */
  close(cause: Error): void {
    if (this.isClosed) return;
    this.isClosed = true;
    for (const row of this.open) row.cancel(cause);
    this.controller?.close();
  }
}
