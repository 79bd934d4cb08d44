import { isThenable } from "portloom/program";
import { checkedChoice, type EvaluationError, wrongResults } from "../errors.js";
import { failureOf, NONE, slotOf, type Work } from "./flatten.js";
import { type NodeState, STATES } from "./states.js";
import type { TaskGraph } from "./task-graph.js";
import { LateEffects, type Progress, type Turns, turnsOf } from "./turns.js";

const [UNNEEDED, WAITING, RUNNING, DONE, FAILED, SKIPPED, CANCELLED] = STATES.keys();

/**
 * The states of an edge. At 0 it keeps its value alive in case it is read. Once `AWAITED` its task waits for
 * the value, and once `RELEASED` it no longer keeps it.
 */
const [AWAITED, RELEASED] = [1, 2];

/**
 * The bookkeeping of one run. Demand flows up from the roots and values flow down.
 *
 * A task's turn is its place in the order of `evaluate`. Tasks are handed out by turn, passing over those
 * that must wait. A pure task that has just become ready goes ahead of its turn, so a value is used up before
 * another is made. While tasks run one at a time that cannot be observed, as such a task's failure is held
 * until its turn.
 */
export class Scheduler implements Progress {
  readonly graph: TaskGraph;
  /** The failures so far, in order. */
  readonly errors: EvaluationError[] = [];
  /** Hears of each task as it comes to an end. */
  onEnd: ((task: number) => void) | undefined;
  /** How many tasks that are needed have not come to an end. */
  unfinished = 0;
  private readonly keepGoing: boolean;
  protected readonly values: unknown[];
  private readonly states: Uint8Array;
  private readonly edges: Uint8Array;
  private readonly awaited: Int32Array;
  private readonly reads: Int32Array;
  private readonly readers: Int32Array;
  private turns!: Turns;
  private lateEffects: LateEffects | undefined;
  /** The pure tasks that have become ready since the start, the latest on top. */
  private readonly ready: number[] = [];
  private readonly dropped: number[] = [];
  private causes: Map<number, Error> | undefined;
  private choices: Map<number, number> | undefined;
  /** What was thrown by each task that failed ahead of its turn. */
  private held: Map<number, unknown> | undefined;
  /** The task that was given last, until it is handed back. */
  private latest = NONE;
  private hasOverlapped = false;

  constructor(graph: TaskGraph, keepGoing: boolean) {
    this.graph = graph;
    this.keepGoing = keepGoing;
    this.values = graph.slots.slice();
    // A certain task starts as `WAITING`, and an edge that it waits for as `AWAITED`. Both are 1.
    this.states = graph.isCertain.slice();
    this.edges = graph.isAwaited.slice();
    this.awaited = graph.awaited.slice();
    this.reads = graph.reads.slice();
    this.readers = graph.readers.slice();
  }

  /** Begins a run. `inputs` go by position, and `state` is what `nextState` gave in the step before. */
  start(inputs: readonly unknown[], state?: unknown[]): void {
    const { graph } = this;
    this.turns = turnsOf(graph, this);
    this.unfinished = graph.certain.length;
    for (let i = 0; i < inputs.length; i++) this.values[slotOf(graph.inputs[i].port)] = inputs[i];
    for (let i = 0; i < (state?.length ?? 0); i++)
      this.complete(graph.cells[i].initial, state?.[i]);
  }

  /** Prepares for another run, after one without errors. On a small body, loops are faster than `set`. */
  reset(): void {
    const { graph } = this;
    for (let slot = 0; slot < this.values.length; slot++) {
      this.values[slot] = graph.slots[slot];
      this.reads[slot] = graph.reads[slot];
    }
    for (let task = 0; task < this.states.length; task++) {
      this.states[task] = graph.isCertain[task];
      this.awaited[task] = graph.awaited[task];
      this.readers[task] = graph.readers[task];
    }
    for (let edge = 0; edge < this.edges.length; edge++) this.edges[edge] = graph.isAwaited[edge];
    this.lateEffects = this.choices = undefined;
    this.hasOverlapped = false;
  }

  /** The next task to run, or `NONE` for now. Selectors, subprograms and state are handled in here. */
  take(): number {
    if (this.latest !== NONE && !this.hasOverlapped) {
      this.hasOverlapped = true;
      for (const task of this.held?.keys() ?? []) this.releaseFailure(task);
    }
    for (let task = this.next(); task !== NONE; task = this.next()) {
      this.states[task] = RUNNING;
      const { role } = this.graph.steps[task];
      if (role === "run" || role === "control") {
        this.latest = task;
        return task;
      }
      try {
        this.perform(task);
      } catch (cause) {
        this.fail(task, cause);
      }
    }
    return NONE;
  }

  /** Hands over the operands of a task that was taken, once. */
  operands(task: number): unknown[] {
    const slots = this.graph.steps[task].operands;
    const operands = new Array<unknown>(slots.length);
    for (let i = 0; i < slots.length; i++) operands[i] = this.values[slots[i]];
    this.release(task, NONE);
    return operands;
  }

  complete(task: number, result: unknown): void {
    const { steps, firstReader, nextReader, edgeTask } = this.graph;
    const { firstResult, results } = steps[task];
    if (results > 1 && !(Array.isArray(result) && result.length === results)) {
      this.fail(task, wrongResults(results, result));
      return;
    }
    for (let i = 0; i < results; i++) {
      if (this.reads[firstResult + i] === 0) continue;
      this.values[firstResult + i] = results === 1 ? result : (result as unknown[])[i];
    }
    this.latest = NONE;
    this.end(task, DONE);
    for (let edge = firstReader[task]; edge !== NONE; edge = nextReader[edge]) {
      if (this.edges[edge] !== AWAITED) continue;
      if (--this.awaited[edgeTask[edge]] === 0) this.wake(edgeTask[edge]);
    }
  }

  fail(task: number, cause: unknown): void {
    this.latest = NONE;
    if (this.hasOverlapped) {
      this.failNow(task, cause);
      return;
    }
    this.held ??= new Map();
    this.held.set(task, cause);
    this.nextInTurn();
  }

  /** Fails a task whether or not its turn has come. */
  failNow(task: number, cause: unknown): EvaluationError {
    const { steps, isBody, isControl } = this.graph;
    const error = failureOf(steps[task], cause, isBody || isControl[task] === 1);
    this.errors.push(error);
    this.end(task, FAILED, error);
    this.skipReaders(task);
    if (!this.keepGoing) this.cancel(error);
    return error;
  }

  /** Ends every task that is waiting or running. */
  cancel(cause: Error): void {
    this.held?.clear();
    for (const task of this.graph.reachable) {
      if (this.states[task] !== WAITING && this.states[task] !== RUNNING) continue;
      this.end(task, CANCELLED, cause);
    }
  }

  isDone(task: number): boolean {
    return this.states[task] === DONE;
  }

  isRunning(task: number): boolean {
    return this.states[task] === RUNNING;
  }

  chosenEdge(task: number): number {
    return this.choices?.get(task) ?? NONE;
  }

  state(task: number): NodeState {
    return STATES[this.states[task]];
  }

  cause(task: number): Error | undefined {
    return this.causes?.get(task);
  }

  private end(task: number, state: number, cause?: Error): void {
    if (cause !== undefined) this.causes = (this.causes ?? new Map()).set(task, cause);
    this.states[task] = state;
    this.unfinished--;
    this.onEnd?.(task);
  }

  private next(): number {
    if (this.unfinished === 0) return NONE;
    return this.ready.pop() ?? this.lateEffects?.take() ?? this.nextInTurn();
  }

  /** Advances to the next turn of a ready task, and raises the held failures whose turns it passes. */
  private nextInTurn(): number {
    const { turns, states } = this;
    for (; this.unfinished > 0; turns.pass()) {
      const task = turns.current();
      if (task === NONE || (states[task] === WAITING && this.awaited[task] === 0)) return task;
      if (this.held?.has(task)) this.releaseFailure(task);
      else if (states[task] === WAITING && this.graph.keepsTurn[task]) {
        this.lateEffects ??= new LateEffects();
        this.lateEffects.add(task);
      }
    }
    return NONE;
  }

  private releaseFailure(task: number): void {
    const cause = this.held?.get(task);
    this.held?.delete(task);
    this.failNow(task, cause);
  }

  private wake(task: number): void {
    const { keepsTurn, isCertain } = this.graph;
    // Once tasks overlap, a selector's turn may pass before it chooses, so its branch cannot wait for a turn.
    if (keepsTurn[task] && (isCertain[task] || !this.hasOverlapped)) this.lateEffects?.wake(task);
    else this.ready.push(task);
  }

  /** Does a task that is not an op's `run`. */
  private perform(task: number): void {
    const { role, work } = this.graph.steps[task];
    if (role === "choose") {
      this.select(task);
      return;
    }
    const operands = this.operands(task);
    if (work === undefined) {
      this.complete(task, operands.length === 1 ? operands[0] : operands);
      return;
    }
    const result = work(...operands);
    if (isThenable(result)) throw new TypeError("the rules of state cannot be asynchronous");
    this.complete(task, result);
  }

  /** A selector is taken twice: to choose a branch, and to pass that branch's value on. */
  private select(task: number): void {
    const { operands, work } = this.graph.steps[task];
    const first = this.graph.firstEdge[task];
    const chosen = this.choices?.get(task);
    if (chosen !== undefined) {
      this.complete(task, this.operands(task)[chosen - first]);
      return;
    }
    const edge = first + checkedChoice((work as Work)(this.values[operands[0]]), operands.length);
    const [needed, doomed]: number[][] = [[], []];
    this.choices ??= new Map();
    this.choices.set(task, edge);
    this.states[task] = WAITING;
    this.release(task, edge);
    this.awaitEdge(edge, needed, doomed);
    if (this.awaited[task] === 0) this.wake(task);
    else for (const leaf of this.demand(needed, doomed).reverse()) this.wake(leaf);
  }

  /**
   * Marks tasks as needed, with all that they are sure to need, and gives those that are ready.
   * `doomed` collects the edges that read a task that has already failed.
   */
  private demand(stack: number[], doomed: number[]): number[] {
    const { edgeTask, edgeSource } = this.graph;
    const leaves: number[] = [];
    for (let task = stack.pop(); task !== undefined; task = stack.pop()) {
      if (this.need(task, stack, doomed) && this.awaited[task] === 0) leaves.push(task);
    }
    for (const edge of doomed) {
      if (this.skip(edgeTask[edge], edgeSource[edge])) this.skipReaders(edgeTask[edge]);
    }
    return leaves;
  }

  /** Has a task wait for what it is sure to read. False if it was needed before. */
  private need(task: number, needed: number[], doomed: number[]): boolean {
    if (this.states[task] !== UNNEEDED) return false;
    this.states[task] = WAITING;
    this.unfinished++;
    const first = this.graph.firstEdge[task];
    for (let edge = this.graph.sureEnd(task) - 1; edge >= first; edge--)
      this.awaitEdge(edge, needed, doomed);
    return true;
  }

  private awaitEdge(edge: number, needed: number[], doomed: number[]): void {
    const source = this.graph.edgeSource[edge];
    if (source === NONE || this.states[source] === DONE) return;
    this.edges[edge] = AWAITED;
    this.awaited[this.graph.edgeTask[edge]]++;
    if (this.states[source] === UNNEEDED) needed.push(source);
    else if (this.states[source] > DONE) doomed.push(edge);
  }

  /** Ends a task that waits for one that failed or was skipped. False if it had ended already. */
  private skip(task: number, failed: number): boolean {
    if (this.states[task] !== WAITING) return false;
    this.end(task, SKIPPED, this.cause(failed));
    return true;
  }

  private skipReaders(failed: number): void {
    const { firstReader, nextReader, edgeTask } = this.graph;
    const stack = [failed];
    for (let task = stack.pop(); task !== undefined; task = stack.pop()) {
      this.release(task, NONE);
      for (let edge = firstReader[task]; edge !== NONE; edge = nextReader[edge]) {
        const reader = edgeTask[edge];
        if (this.edges[edge] === AWAITED && this.skip(reader, task)) stack.push(reader);
      }
    }
  }

  /** Releases a task's edges except `spared`, and those of tasks that now can never be needed. */
  private release(start: number, spared: number): void {
    const { firstEdge, edgeSlot, edgeSource } = this.graph;
    for (let task: number | undefined = start; task !== undefined; task = this.dropped.pop()) {
      for (let edge = firstEdge[task]; edge < firstEdge[task + 1]; edge++) {
        if (edge === spared || this.edges[edge] === RELEASED) continue;
        this.edges[edge] = RELEASED;
        const slot = edgeSlot[edge];
        const source = edgeSource[edge];
        if (--this.reads[slot] === 0) this.values[slot] = undefined;
        if (source === NONE || --this.readers[source] > 0) continue;
        if (this.states[source] !== UNNEEDED) continue;
        this.dropped.push(source);
        this.onEnd?.(source);
      }
    }
  }
}
