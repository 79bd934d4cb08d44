// One pass over a trace, for all that a replay needs to know in advance.
import type { Op, TraceData, TraceNode, TraceStep } from "portloom/program";
import type { Work } from "../layout/slices.js";

/** What one node costs, as `nodeCost` takes it. */
export type Weight = (op: Op, data: unknown) => number;

/** A program of up to this many nodes is shown whole. */
export const WHOLE = 150;
/** How many nodes the steps of one chapter may touch. More would leave wide gaps in each frame. */
const CHAPTER_TOUCHES = 60;
const NODES_A_TURN = 256;

/** The positions after `first` and up to `last`, which share a layout. */
export interface Chapter {
  readonly first: number;
  last: number;
  /** Whether the program is small enough to be shown whole. */
  readonly whole: boolean;
}

export interface Survey {
  /** The summed weight of the nodes besides inputs and outputs, at each position. */
  readonly costs: readonly number[];
  readonly chapters: readonly Chapter[];
  /** For each node, those that read it at any time. */
  readonly readers: ReadonlyMap<number, readonly number[]>;
  /** Every output, and every op, that the program ever has. */
  readonly outputs: readonly number[];
  readonly ops: ReadonlySet<Op>;
}

export function* surveyOf({ start, steps }: TraceData, weight: Weight = () => 1): Work<Survey> {
  const readers = new Map<number, number[]>();
  const outputs: number[] = [];
  const ops = new Set<Op>();
  const present = new Map<number, { op: Op; cost: number }>();
  let total = 0;
  const link = (id: number, source: TraceNode["from"][number]): void => {
    if (source === null) return;
    const list = readers.get(source[0]);
    if (list === undefined) readers.set(source[0], [id]);
    else if (list.at(-1) !== id) list.push(id);
  };
  const remove = (id: number): void => {
    total -= present.get(id)?.cost ?? 0;
    present.delete(id);
  };
  const weigh = (id: number, op: Op, data: unknown): void => {
    remove(id);
    const cost = op.terminal ? 0 : weight(op, data);
    present.set(id, { op, cost });
    total += cost;
  };
  const add = ({ id, op, data, from }: TraceNode): void => {
    weigh(id, op, data);
    ops.add(op);
    if (op.terminal === "output") outputs.push(id);
    for (const source of from) link(id, source);
  };
  for (const [at, node] of start.entries()) {
    add(node);
    if (at % NODES_A_TURN === 0) yield;
  }
  const costs = [total];
  const chapters: Chapter[] = [];
  let touched = new Set<number>();
  for (const [at, step] of steps.entries()) {
    const ids = touchedBy(step);
    const whole = present.size + step.added.length <= WHOLE;
    const chapter = chapters.at(-1);
    const follows = whole === chapter?.whole && (whole || ids.some((id) => touched.has(id)));
    if (
      follows &&
      touched.size + ids.length <= CHAPTER_TOUCHES &&
      at - chapter.first < CHAPTER_TOUCHES
    )
      chapter.last = at + 1;
    else {
      chapters.push({ first: at, last: at + 1, whole });
      touched = new Set();
    }
    for (const id of ids) touched.add(id);
    step.removed.forEach(remove);
    step.added.forEach(add);
    for (const { id, data } of step.updated) weigh(id, present.get(id)?.op as Op, data);
    for (const { id, from } of step.relinked) link(id, from);
    costs.push(total);
    yield;
  }
  if (steps.length === 0) chapters.push({ first: 0, last: 0, whole: start.length <= WHOLE });
  return { costs, chapters, readers, outputs, ops };
}

export function touchedBy({ matched, removed, added, relinked, updated }: TraceStep): number[] {
  const changed = [...added, ...updated, ...relinked].map(({ id }) => id);
  return [...new Set([...matched, ...removed, ...changed])];
}
