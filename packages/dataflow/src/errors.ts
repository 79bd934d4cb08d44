import { messageOf, type NodeIndex, PortloomError } from "portloom/core";
import { showValue, type Terminal } from "portloom/program";

/** A run that could not start or did not finish. What an op threw is the `cause`. */
export class EvaluationError extends PortloomError<
  "missing-input" | "invalid-input" | "not-runnable" | "op-failed" | "too-large" | "asynchronous"
> {
  override name = "EvaluationError";
  readonly node: NodeIndex;

  constructor(
    code: EvaluationError["code"],
    message: string,
    node: NodeIndex,
    options?: ErrorOptions,
  ) {
    super(code, message, options);
    this.node = node;
  }
}

/** The cause of a failure when an op with several outputs returns anything but a list of them. */
export function wrongResults(count: number, returned: unknown): TypeError {
  return new TypeError(`it must return a list of ${count} values, not ${showValue(returned)}`);
}

/** The input that a selector chose, if it has one of that number. */
export function checkedChoice(chosen: unknown, inputs: number): number {
  const index = chosen as number;
  if (Number.isInteger(index) && index >= 0 && index < inputs) return index;
  throw new RangeError(`it chose ${showValue(chosen)}, and has inputs 0 to ${inputs - 1}`);
}

/** Wraps what an op threw. `subject` names its node. */
export function opFailed(subject: string, node: NodeIndex, cause: unknown): EvaluationError {
  return new EvaluationError("op-failed", `${subject} failed: ${reasonOf(cause)}`, node, { cause });
}

/** What keeps a body from running, as an error of the node that holds it. */
export function inBody(subject: string, node: NodeIndex, cause: unknown): unknown {
  if (!(cause instanceof EvaluationError)) return cause;
  return new EvaluationError(cause.code, `In ${subject}: ${cause.message}`, node, { cause });
}

/** An op may throw anything, even an object that cannot be made a string. */
function reasonOf(cause: unknown): string {
  try {
    return messageOf(cause);
  } catch {
    return showValue(cause);
  }
}

/** The error for an input that was given no value. */
export function missingInput({ name, node }: Terminal): EvaluationError {
  return new EvaluationError(
    "missing-input",
    `No value for the input ${JSON.stringify(name)}.`,
    node,
  );
}
