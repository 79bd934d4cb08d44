import { PortloomError } from "portloom/core";
import { showValue } from "portloom/program";

/** Work that could not be handed to a thread or a cluster, or that did not come back. */
export class ClusterError extends PortloomError<
  | "invalid-option"
  | "invalid-module"
  | "missing-dependency"
  | "unknown-op"
  | "unsendable"
  | "unreadable"
  | "too-large"
  | "redis-unavailable"
  | "no-worker"
  | "worker-crashed"
  | "closed"
> {
  override name = "ClusterError";
}

/** The message of whatever was thrown. */
export function reasonOf(error: unknown): string {
  if (error instanceof Error) return error.message;
  return Object(error) === error ? showValue(error) : String(error);
}

/** The failure of work that meets a closed executor. */
export function closedError(): ClusterError {
  return new ClusterError("closed", "The executor is closed.");
}
