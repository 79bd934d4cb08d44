import { MinHeap } from "portloom/core";
import { NONE } from "./flatten.js";
import type { TaskGraph } from "./task-graph.js";

/** What the order of turns needs to know of a run. */
export interface Progress {
  isDone(task: number): boolean;
  /** The edge that a selector has chosen, or `NONE`. */
  chosenEdge(task: number): number;
}

/** Goes through the tasks of a run in the order of `evaluate`. */
export interface Turns {
  /** The task whose turn it is, or `NONE` once all have had theirs. It may be one that is done. */
  current(): number;
  /** Ends the turn of the current task, whether or not it has run. */
  pass(): void;
}

/** The turns of one run of a graph. */
export function turnsOf(graph: TaskGraph, progress: Progress): Turns {
  return graph.hasSelectors ? new Walk(graph, graph.certain, progress) : new Line(graph.certain);
}

/** Without selectors, the order is known before the run. */
class Line implements Turns {
  private readonly tasks: readonly number[];
  private at = 0;

  constructor(tasks: readonly number[]) {
    this.tasks = tasks;
  }

  current(): number {
    return this.at < this.tasks.length ? this.tasks[this.at] : NONE;
  }

  pass(): void {
    this.at++;
  }
}

/**
 * Finds the order as it goes: depth first from each root, and into the chosen branch of a selector.
 * Tasks that are done are left out, with all that they needed.
 */
export class Walk implements Turns {
  private readonly graph: TaskGraph;
  private readonly roots: readonly number[];
  private readonly progress: Progress;
  private readonly isSeen: Uint8Array;
  /** The tasks on the way down from a root, each followed by the next of its edges to look at. */
  private readonly path: number[] = [];
  private nextRoot = 0;

  constructor(graph: TaskGraph, roots: readonly number[], progress: Progress) {
    this.graph = graph;
    this.roots = roots;
    this.progress = progress;
    this.isSeen = new Uint8Array(graph.steps.length);
  }

  current(): number {
    const { path, graph } = this;
    for (;;) {
      if (path.length === 0) {
        if (this.nextRoot === this.roots.length) return NONE;
        this.visit(this.roots[this.nextRoot++]);
        continue;
      }
      const task = path[path.length - 2];
      if (this.progress.isDone(task)) {
        this.pass();
        continue;
      }
      const end = graph.firstEdge[task + 1];
      let edge = path[path.length - 1];
      if (edge === end) return task;
      if (edge > graph.firstEdge[task] && graph.isSelector[task]) {
        edge = this.progress.chosenEdge(task);
        if (edge === NONE) return task;
        path[path.length - 1] = end;
      } else path[path.length - 1] = edge + 1;
      this.visit(graph.edgeSource[edge]);
    }
  }

  pass(): void {
    this.path.pop();
    this.path.pop();
  }

  private visit(task: number): void {
    if (task === NONE || this.isSeen[task] || this.progress.isDone(task)) return;
    this.isSeen[task] = 1;
    this.path.push(task, this.graph.firstEdge[task]);
  }
}

/** The effects that were not ready in their turn. `take` gives the earliest that has since become ready. */
export class LateEffects {
  private readonly places = new Map<number, number>();
  private readonly ready = new MinHeap<number>();

  /** Notes an effect whose turn is passing. */
  add(task: number): void {
    this.places.set(task, this.places.size);
  }

  /** Notes that an effect is ready. One whose turn is yet to come is left for that. */
  wake(task: number): void {
    const place = this.places.get(task);
    if (place !== undefined) this.ready.push(task, place);
  }

  take(): number | undefined {
    return this.ready.pop();
  }
}
