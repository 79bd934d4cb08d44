/** The `format` field of a saved program. */
export const FORMAT = "loom";

/** The `format` field of a saved trace. */
export const TRACE_FORMAT = "loom-trace";

/** The `version` that is written, and the newest that is read. */
export const VERSION = 1;

/** The most outputs that a file's nodes may have in all. One short line can add a node with thousands. */
export const MOST_OUTPUTS = 2 ** 26;

/** How many lists and objects may surround a value in node data or metadata. */
export const DEEPEST_VALUE = 100;

/** Whether parsed JSON is an object rather than a list or a scalar. */
export function isRecord(json: unknown): json is Record<string, unknown> {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}
