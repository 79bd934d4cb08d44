import type { NodeIndex } from "portloom/core";
import type { Op, Program, Values } from "portloom/program";
import type { EvaluationError } from "../errors.js";
import { inputValue } from "../plan.js";
import { AGAIN, Dispatcher } from "./dispatcher.js";
import { RunError } from "./errors.js";
import { NONE } from "./flatten.js";
import { Frame } from "./frame.js";
import { taskGraphOf } from "./task-graph.js";

/** A node whose operands are ready. */
export interface Task {
  /** The node of the program. For an op inside a subprogram or a body, that is the node that holds it. */
  readonly node: NodeIndex;
  readonly op: Op;
  /** The node's data, if it has any, and then its inputs. */
  readonly operands: readonly unknown[];
}

/** What a run computes, and how it takes a failure. */
export interface ScheduleOptions<Name extends string = string> {
  /** The outputs to compute, by default all. Nodes that they do not need are skipped unless impure. */
  readonly outputs?: readonly Name[];
  /** After a failure, goes on with whatever does not depend on it. */
  readonly keepGoing?: boolean;
}

/**
 * One run of a program, driven by hand: take tasks, do them anywhere and in any order, and hand
 * back their results. It is a snapshot, so later edits of the program do not reach it.
 */
export class Schedule<Inputs extends Values = Values, Outputs extends Values = Values> {
  private readonly dispatcher: Dispatcher;
  private readonly taken = new WeakMap<Task, [frame: Frame, index: number]>();

  constructor(
    program: Program<Inputs, Outputs>,
    inputs: NoInfer<Inputs>,
    options: ScheduleOptions<keyof Outputs & string> = {},
  ) {
    const graph = taskGraphOf(program, options.outputs);
    const values = graph.inputs.map((input) => inputValue(input, inputs));
    this.dispatcher = new Dispatcher(new Frame(graph, options.keepGoing ?? false), values);
  }

  /** Whether nothing is left to take or to wait for. */
  get finished(): boolean {
    return this.dispatcher.root.unfinished === 0;
  }

  /** The outputs reached so far. */
  get outputs(): Partial<Outputs> {
    return this.dispatcher.root.outputs() as Partial<Outputs>;
  }

  /** The failures so far, in order. */
  get errors(): readonly EvaluationError[] {
    return this.dispatcher.root.errors;
  }

  /** A ready task, or `undefined` if there is none for now. Effects come in the program's order. */
  take(): Task | undefined {
    let index = AGAIN;
    while (index === AGAIN) index = this.dispatcher.take();
    if (index === NONE) return undefined;
    const { frame } = this.dispatcher;
    const { op } = frame.graph.steps[index];
    const task = { node: frame.pathTo(index)[0], op, operands: frame.operands(index) };
    this.taken.set(task, [frame, index]);
    return task;
  }

  /** Gives a task's result, in the form that `run` returns it. */
  complete(task: Task, result: unknown): void {
    const [frame, index] = this.handBack(task);
    if (frame.isRunning(index)) this.dispatcher.complete(frame, index, result);
  }

  /**
   * Fails a task. What depends on it is skipped, and without `keepGoing` the schedule finishes. While
   * tasks are taken one at a time, those that `evaluate` would run before this one are given first.
   */
  fail(task: Task, cause: unknown): void {
    const [frame, index] = this.handBack(task);
    if (frame.isRunning(index)) this.dispatcher.fail(frame, index, cause);
  }

  private handBack(task: Task): [frame: Frame, index: number] {
    const place = this.taken.get(task);
    if (place === undefined) {
      const message = "This task was already handed back, or was taken from another schedule.";
      throw new RunError("invalid-task", message);
    }
    this.taken.delete(task);
    return place;
  }
}
