import { hasOtherCopies, isFromOtherCopy, markCopy } from "./copies.js";
import type { NodeIndex, PortIndex } from "./indices.js";

const COPIES_ADVICE =
  "Two copies of portloom are loaded, and one cannot use what the other made. Find them with: npm ls portloom";

/** The base of every error that portloom throws. Messages may improve; `code` is stable. */
export class PortloomError<Code extends string = string> extends Error {
  override name = "PortloomError";
  readonly code: Code;

  constructor(code: Code, message: string, options?: ErrorOptions) {
    // A value from another copy can cause errors, such as "must be a wire", that do not name the real cause.
    const needsAdvice = hasOtherCopies() && !message.includes(COPIES_ADVICE);
    super(needsAdvice ? `${message} (${COPIES_ADVICE})` : message, options);
    this.code = code;
  }
}
markCopy(PortloomError);

/**
 * Refuses an op, type or program of another copy of portloom. Call it on entry to whatever would
 * otherwise compare such a value with this copy's, find them unequal and carry on.
 */
export function checkCopy(value: unknown): void {
  if (!isFromOtherCopy(value)) return;
  const { name } = value as { name?: string };
  const kind = typeof value === "function" ? "op" : "type";
  const subject = name === undefined ? "The program" : `The ${kind} ${JSON.stringify(name)}`;
  const message = `${subject} comes from another copy. ${COPIES_ADVICE}`;
  throw new PortloomError("two-copies", message);
}

/** A request that the graph refused. Nothing was changed. */
export class GraphError extends PortloomError<
  | "unknown-node"
  | "unknown-port"
  | "invalid-count"
  | "invalid-boundary"
  | "stale"
  | "in-transaction"
  | "no-transaction"
  | "async-transaction"
  | "corrupt"
> {
  override name = "GraphError";
}

/** A link that cannot be made. Nothing was changed. */
export class LinkError extends PortloomError<"unknown-port" | "same-direction" | "already-linked"> {
  override name = "LinkError";
  /** The ports at fault; none when a node has no port at the offset asked for. */
  readonly ports: readonly PortIndex[];

  constructor(code: LinkError["code"], message: string, ports: readonly PortIndex[]) {
    super(code, message);
    this.ports = ports;
  }
}

const MOST_NODES_SHOWN = 12;

/** A loop where none is allowed. */
export class CycleError extends PortloomError<"cycle"> {
  override name = "CycleError";
  /** The loop alone: each node feeds the next, and the last feeds the first. */
  readonly cycle: readonly NodeIndex[];

  constructor(cycle: readonly NodeIndex[], describe = (node: NodeIndex): string => `node ${node}`) {
    const shown = cycle.slice(0, MOST_NODES_SHOWN).map(describe);
    if (cycle.length > shown.length) shown.push(`(${cycle.length - shown.length} more)`);
    super("cycle", `These nodes form a loop: ${[...shown, shown[0]].join(" -> ")}`);
    this.cycle = cycle;
  }
}

/** The error for an index that holds no node. */
export function unknownNode(node: NodeIndex): GraphError {
  return new GraphError("unknown-node", `There is no node ${node}. Was it removed or moved?`);
}

/** The error for an index that holds no port. */
export function unknownPort(port: PortIndex): GraphError {
  return new GraphError("unknown-port", `There is no port ${port}. Was it removed or moved?`);
}

/**
 * What was thrown, in words.
 * @internal
 */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
