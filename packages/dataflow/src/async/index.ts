export { RowError, RunError } from "./errors.js";
export {
  type AsyncOptions,
  evaluateAsync,
  evaluateWithReport,
  tryEvaluateAsync,
} from "./evaluate-async.js";
export type { Source } from "./feed.js";
export type { NodeReport, RunProgress, RunReport } from "./report.js";
export { Schedule, type ScheduleOptions, type Task } from "./schedule.js";
export type { NodeState } from "./states.js";
export { type StreamOptions, stream } from "./stream.js";
