import type { Program } from "../program.js";
import {
  type Committer,
  committerOf,
  type Listener,
  type Span,
} from "../transactions/committer.js";
import type { TraceData, TraceNode, TraceStep } from "./step.js";
import { Transcriber } from "./transcriber.js";

/**
 * Records a program's committed edits until `stop`. An edit belongs to the innermost labelled
 * transaction around it, or else to a step named "edit".
 */
export class Trace implements TraceData {
  private readonly recorded: TraceStep[] = [];
  private readonly committer: Committer;
  private readonly transcriber: Transcriber;
  private readonly listener: Listener;
  private notes: ReadonlyMap<string, unknown>;

  constructor(program: Program) {
    this.committer = committerOf(program);
    this.committer.refuseInTransaction("start a trace");
    this.transcriber = new Transcriber(this.committer.store);
    this.notes = program.metadata;
    this.listener = {
      needsSteps: true,
      committing: () => this.record(),
      compacted: () => this.transcriber.compacted(),
    };
    this.committer.listeners.add(this.listener);
  }

  /** The nodes when the recording began. */
  get start(): readonly TraceNode[] {
    return this.transcriber.start;
  }

  /** The steps so far. A step appears when its outermost transaction commits. */
  get steps(): readonly TraceStep[] {
    return this.recorded;
  }

  get metadata(): ReadonlyMap<string, unknown> {
    return this.notes;
  }

  /** Ends the recording. */
  stop(): void {
    this.committer.refuseInTransaction("stop a trace");
    this.committer.listeners.delete(this.listener);
    this.notes = new Map(this.notes);
  }

  private record(): void {
    const { transcriber } = this;
    const { journal } = this.committer.store.graph;
    const spans: Span[] = [];
    journal.visit({ noted: (span) => spans.push(span as Span) }, 0);
    spans.sort((a, b) => a.start - b.start || b.end - a.end);

    const open = [{ name: "edit", nodes: [] as number[], end: journal.length }];
    let position = 0;
    const advance = (to: number): void => {
      if (to === position) return;
      const { name, nodes } = open[open.length - 1];
      const matched = nodes.filter((id) => transcriber.has(id));
      journal.visit(transcriber, position, to);
      position = to;
      const step = transcriber.step(name, matched);
      if (step !== undefined) this.recorded.push(step);
    };
    const closeUpTo = (limit: number): void => {
      for (; open.length > 0 && open[open.length - 1].end <= limit; open.pop()) {
        advance(open[open.length - 1].end);
      }
    };
    for (const { name, nodes, start, end } of spans) {
      closeUpTo(start);
      advance(start);
      open.push({ name, nodes: transcriber.idsOf(nodes), end });
    }
    closeUpTo(journal.length);
  }
}
