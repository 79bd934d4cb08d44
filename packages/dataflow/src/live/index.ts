export type { OutputState } from "./audience.js";
export { LiveError } from "./errors.js";
export { Live, type LiveOptions } from "./live.js";
