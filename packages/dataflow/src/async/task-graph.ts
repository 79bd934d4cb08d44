import type { Op, Program, Terminal } from "portloom/program";
import { hasCallTraits } from "../calls/caller.js";
import { EvaluationError, inBody } from "../errors.js";
import { neededNodes, sourceOf } from "../layout.js";
import { describe, EMPTY_SLOT, flatten, NONE, pathOf, type Step, slotOf } from "./flatten.js";
import { Walk } from "./turns.js";

/**
 * What every run of a program shares: a snapshot of its steps and who reads whom. Tasks are
 * numbers into `steps`. A task has an edge for each step that it comes after, and then for each operand.
 */
export class TaskGraph {
  readonly inputs: readonly Terminal[];
  readonly outputs: readonly Terminal[];
  readonly outputSlots: readonly number[];
  readonly steps: readonly Step[];
  readonly slots: readonly unknown[];
  /** The tasks that run whatever the selectors choose, in the order of their turns. */
  readonly certain: number[] = [];
  /** The tasks that may run. */
  readonly reachable: number[] = [];
  /** The tasks that make and that advance each state. */
  readonly cells: readonly { readonly initial: number; readonly next: number }[];
  /** By slot: the task that writes it, and how many reads it may have. */
  readonly writer: Int32Array;
  readonly reads: Int32Array;
  /** By task: 1 if it may not run ahead of its turn, as it is impure or may never end. */
  readonly keepsTurn: Uint8Array;
  /** By task: 1 if it runs bodies, and 1 if it chooses a branch. */
  readonly isControl: Uint8Array;
  readonly isSelector: Uint8Array;
  /** By task: 1 if its op has limits, retries, a batch or a cache version. */
  readonly hasTraits: Uint8Array;
  /** By task: its first edge, how many edges may read it, and the first of those. */
  readonly firstEdge: Int32Array;
  readonly readers: Int32Array;
  readonly firstReader: Int32Array;
  /** By edge: its task, its slot, the task that it reads, and the next edge that reads the same task. */
  readonly edgeTask: Int32Array;
  readonly edgeSlot: Int32Array;
  readonly edgeSource: Int32Array;
  readonly nextReader: Int32Array;
  /**
   * Initial state of a run. By task: 1 if it is certain, and its number of awaited edges. By edge: 1 if
   * awaited.
   */
  readonly isCertain: Uint8Array;
  readonly awaited: Int32Array;
  readonly isAwaited: Uint8Array;
  readonly isPure: boolean;
  readonly hasSelectors: boolean;
  /** Whether it is the body of an op with `control`. */
  readonly isBody: boolean;
  private readonly bodies = new Map<number, TaskGraph[]>();
  private isRunnable = false;

  constructor(program: Program, names: readonly string[] | undefined, isBody = false) {
    this.isBody = isBody;
    this.inputs = program.inputs;
    this.outputs = names ? [...new Set(names)].map((n) => program.output(n)) : program.outputs;
    const needed = neededNodes(program, this.outputs);
    const { steps, slots, stepOf } = flatten(program);
    this.steps = steps;
    this.slots = slots;
    this.outputSlots = this.outputs.map(({ node }) => slotOf(sourceOf(program, node, 0)));
    this.writer = new Int32Array(slots.length).fill(NONE);
    this.reads = new Int32Array(slots.length);
    this.keepsTurn = new Uint8Array(steps.length);
    this.isControl = new Uint8Array(steps.length);
    this.isSelector = new Uint8Array(steps.length);
    this.hasTraits = new Uint8Array(steps.length);
    this.firstEdge = new Int32Array(steps.length + 1);
    this.readers = new Int32Array(steps.length);
    this.firstReader = new Int32Array(steps.length).fill(NONE);
    for (let task = 0; task < steps.length; task++) {
      const { op, role, after, operands, firstResult, results } = steps[task];
      this.isControl[task] = Number(role === "control");
      this.isSelector[task] = Number(role === "choose");
      this.hasTraits[task] = Number(hasCallTraits(op) || op.cache !== undefined);
      this.keepsTurn[task] = Number(op.impure || role === "control");
      for (let i = 0; i < results; i++) this.writer[firstResult + i] = task;
      this.firstEdge[task + 1] = this.firstEdge[task] + after.length + operands.length;
    }
    const edges = this.firstEdge[steps.length];
    this.edgeTask = new Int32Array(edges);
    this.edgeSlot = new Int32Array(edges);
    this.edgeSource = new Int32Array(edges);
    this.nextReader = new Int32Array(edges);
    for (let task = 0; task < steps.length; task++) this.addEdges(task);

    const effects: number[] = [];
    const cells: { initial: number; next: number }[] = [];
    for (const node of needed) {
      const { impure, state } = program.op(node);
      if (impure) effects.push(stepOf[node]);
      if (state) cells.push({ initial: stepOf[node] - 1, next: stepOf[node] + 1 });
    }
    this.cells = cells;
    // The outputs and next states get one extra read, so they are never released.
    for (const slot of this.outputSlots) this.reads[slot]++;
    for (const { next } of cells) this.reads[steps[next].firstResult]++;
    const wanted = [...this.outputSlots, ...cells.flatMap(({ next }) => steps[next].operands)];
    const roots = [
      ...cells.map(({ initial }) => initial),
      ...effects,
      ...wanted.map((slot) => this.writer[slot]).filter((task) => task !== NONE),
      ...cells.map(({ next }) => next),
    ];
    this.link(this.reach(roots));
    this.isPure = effects.length === 0;
    this.hasSelectors = this.isSelector.includes(1);
    for (const task of this.reachable) {
      if (!this.isControl[task]) continue;
      this.bodies.set(
        task,
        this.within(task, () => steps[task].op.bodies.map(bodyGraphOf)),
      );
    }
    this.isCertain = new Uint8Array(steps.length);
    this.awaited = new Int32Array(steps.length);
    this.isAwaited = new Uint8Array(edges);
    const turns = new Walk(this, roots, { isDone: () => false, chosenEdge: () => NONE });
    for (let task = turns.current(); task !== NONE; turns.pass(), task = turns.current()) {
      this.addCertain(task);
    }
  }

  private addCertain(task: number): void {
    this.certain.push(task);
    this.isCertain[task] = 1;
    for (let edge = this.firstEdge[task], end = this.sureEnd(task); edge < end; edge++) {
      if (this.edgeSource[edge] === NONE) continue;
      this.isAwaited[edge] = 1;
      this.awaited[task]++;
    }
  }

  /** The end of the edges that a task is sure to read, which for a selector is only its first. */
  sureEnd(task: number): number {
    return this.isSelector[task] ? this.firstEdge[task] + 1 : this.firstEdge[task + 1];
  }

  private addEdges(task: number): void {
    const { after, operands } = this.steps[task];
    for (let i = 0, edge = this.firstEdge[task]; edge < this.firstEdge[task + 1]; i++, edge++) {
      const slot = i < after.length ? EMPTY_SLOT : operands[i - after.length];
      this.edgeTask[edge] = task;
      this.edgeSlot[edge] = slot;
      this.edgeSource[edge] = i < after.length ? after[i] : this.writer[slot];
    }
  }

  /** Marks the tasks that the roots may need. */
  private reach(roots: readonly number[]): Uint8Array {
    const reached = new Uint8Array(this.steps.length);
    const stack = [...roots];
    for (let task = stack.pop(); task !== undefined; task = stack.pop()) {
      if (task === NONE || reached[task]) continue;
      reached[task] = 1;
      for (let edge = this.firstEdge[task]; edge < this.firstEdge[task + 1]; edge++) {
        stack.push(this.edgeSource[edge]);
      }
    }
    return reached;
  }

  /** Lists readers last to first, so that the first ends on top of a stack. */
  private link(reached: Uint8Array): void {
    for (let task = 0; task < reached.length; task++) {
      if (!reached[task]) continue;
      this.reachable.push(task);
      for (let edge = this.firstEdge[task]; edge < this.firstEdge[task + 1]; edge++) {
        const source = this.edgeSource[edge];
        this.reads[this.edgeSlot[edge]]++;
        if (source === NONE) continue;
        this.readers[source]++;
        this.nextReader[edge] = this.firstReader[source];
        this.firstReader[source] = edge;
      }
    }
  }

  /** The graph of one of the bodies that a task runs. */
  bodyOf(task: number, body: number): TaskGraph {
    return (this.bodies.get(task) as TaskGraph[])[body];
  }

  /** The ops that may run or run bodies, at any depth. */
  ops(): Set<Op> {
    const ops = new Set<Op>();
    const graphs = new Set<TaskGraph>([this]);
    for (const { reachable, steps, bodies } of graphs) {
      for (const task of reachable) {
        const { role, op } = steps[task];
        if (role === "run" || role === "control") ops.add(op);
      }
      for (const body of [...bodies.values()].flat()) graphs.add(body);
    }
    return ops;
  }

  /** Throws unless every task that may run has a function to call. */
  requireRunnable(): void {
    if (this.isRunnable) return;
    for (const task of this.reachable) {
      const step = this.steps[task];
      if (step.role === "control") {
        for (const body of this.bodies.get(task) ?? [])
          this.within(task, () => body.requireRunnable());
      } else if (step.role === "run" && step.work === undefined) {
        const message = `${describe(step)} cannot run: its op has no run function.`;
        throw new EvaluationError("not-runnable", message, pathOf(step.scope, step.node)[0]);
      }
    }
    this.isRunnable = true;
  }

  /** Does something to the bodies of a task, and blames its node for an error. */
  private within<Result>(task: number, work: () => Result): Result {
    try {
      return work();
    } catch (cause) {
      const step = this.steps[task];
      throw inBody(describe(step), pathOf(step.scope, step.node)[0], cause);
    }
  }
}

const bodyGraphs = new WeakMap<Program, TaskGraph>();

/** A body is frozen, so one graph serves every node that holds it. */
function bodyGraphOf(body: Program): TaskGraph {
  const graph = bodyGraphs.get(body) ?? new TaskGraph(body, undefined, true);
  bodyGraphs.set(body, graph);
  return graph;
}

const latest = new WeakMap<Program, { revision: number; selection: string; graph: TaskGraph }>();

/** The task graph for single runs of a program, kept until the program changes. */
export function taskGraphOf(program: Program, outputs: readonly string[] | undefined): TaskGraph {
  const { revision } = program.journal;
  const selection = outputs === undefined ? "" : JSON.stringify(outputs);
  const known = latest.get(program);
  if (known?.revision === revision && known.selection === selection) return known.graph;
  const graph = new TaskGraph(program, outputs);
  latest.set(program, { revision, selection, graph });
  return graph;
}
