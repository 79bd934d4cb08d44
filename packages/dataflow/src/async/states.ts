/** The states of a task, in the order of their numbers. */
export const STATES = [
  "unneeded",
  "waiting",
  "running",
  "done",
  "failed",
  "skipped",
  "cancelled",
] as const;

/** Where a node stands. `skipped` follows a failure upstream, and `cancelled` the end of the run. */
export type NodeState = (typeof STATES)[number];
