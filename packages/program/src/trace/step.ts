import type { Op } from "../ops/op.js";

/** An output in a trace: the id of a node and the position of the output. */
export type TraceSource = readonly [node: number, output: number];

/** A node in a trace. Its id is never given to another node of that trace. */
export interface TraceNode {
  readonly id: number;
  readonly op: Op;
  readonly data: unknown;
  /** The name of a program's input or output. */
  readonly name: string | undefined;
  /**
   * A sort key. It compares terminals with terminals, effects with effects, and other nodes with each other.
   */
  readonly order: number;
  /** What each input reads: `null` only between two steps of one transaction. */
  readonly from: readonly (TraceSource | null)[];
}

/** The net effect of a rule application or another edit, by node id. */
export interface TraceStep {
  readonly name: string;
  /** The nodes of the step's label, which exist before the step. */
  readonly matched: readonly number[];
  readonly removed: readonly number[];
  readonly added: readonly TraceNode[];
  /** Inputs of nodes that stayed, with what they read after the step. */
  readonly relinked: readonly { id: number; input: number; from: TraceSource | null }[];
  /** Nodes that stayed, with their data after the step, and their `order` if that changed. */
  readonly updated: readonly { id: number; data: unknown; order?: number }[];
}

/** A program and the steps that changed it: what `Trace` records and `readTrace` returns. */
export interface TraceData {
  readonly start: readonly TraceNode[];
  readonly steps: readonly TraceStep[];
  /** The program's metadata when the recording ended. */
  readonly metadata: ReadonlyMap<string, unknown>;
}
