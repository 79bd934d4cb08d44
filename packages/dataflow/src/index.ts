export { EvaluationError } from "./errors.js";
export { type EvaluateOptions, evaluate, tryEvaluate } from "./evaluate.js";
export { Machine } from "./machine.js";
export { Plan, type PlanOptions } from "./plan.js";
export type { Cache } from "./calls/caching.js";
export type { CallOptions } from "./calls/caller.js";
export type { Executor } from "./executor.js";
export * from "./live/index.js";
export * from "./async/index.js";
export * from "./compile/index.js";
/** @internal */
export { iterableOf } from "./async/feed.js";
/** @internal */
export { Context } from "./calls/context.js";
/** @internal */
export { Gate } from "./calls/gate.js";
/** @internal */
export { columnOf, valueAt } from "./compile/columns.js";
export type { RunLimits } from "./async/limits.js";
export type { WebStream } from "./async/feed.js";
