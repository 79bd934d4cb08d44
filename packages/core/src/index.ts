// The graph
export type { Arc, Graph } from "./graph.js";
export type { Direction, Link, NodeIndex, NodeRef, PortIndex, PortOffset } from "./indices.js";
export { PortGraph, type PortGraphOptions, type PortRekey } from "./port-graph.js";
export type { ReadonlyPortGraph } from "./readonly-port-graph.js";
export type {
  InsertOptions,
  OpenGraph,
  ReplaceOptions,
  Subgraph,
  TablePair,
} from "./substitute.js";
export type { OrderOptions } from "./topological-order.js";

// Data and history
export type { EditVisitor, Journal, Patch } from "./journal.js";
export type { SideTable, TableWatcher } from "./side-table.js";

// Failure
export { attempt } from "./attempt.js";
export { checkCopy, CycleError, GraphError, LinkError, PortloomError } from "./errors.js";

// Building blocks for algorithms
export { Budget, type Limits } from "./budget.js";
export { checkOption } from "./check-option.js";
export { MinHeap } from "./min-heap.js";
export { Random } from "./random.js";

// For the engine's other packages alone
/** @internal */
export type { Recorder } from "./recorder.js";
/** @internal */
export type { Table } from "./side-table.js";
/** @internal */
export type { Storage } from "./storage.js";
/** @internal */
export { NumberColumn } from "./side-table.js";
/** @internal */
export { MOST_PORTS, shapeOf } from "./storage.js";
/** @internal */
export { markCopy } from "./copies.js";
/** @internal */
export { messageOf } from "./errors.js";
/** @internal */
export { nextTask } from "./next-task.js";
