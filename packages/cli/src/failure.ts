import { PortloomError } from "portloom/core";
import { EXIT } from "./exit.js";

/** A command that cannot go on, with a message that is ready to print. */
export class CommandError extends PortloomError<"bad-input" | "bad-output" | "check-failed"> {
  override name = "CommandError";
}

/** A flag with a value that it cannot take. */
export class UsageError extends CommandError {}

/** As in "a, b and c". */
export function listed(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}

/** Errors that arise when the input was good and the work itself failed. */
const FAILURES: ReadonlySet<string> = new Set([
  "check-failed",
  "op-failed",
  "timed-out",
  "redis-unavailable",
  "cache-unavailable",
]);

/** The exit code for an error. */
export function exitCodeOf({ code }: PortloomError): number {
  return FAILURES.has(code) ? EXIT.failed : EXIT.badInput;
}

const SYSTEM_REASONS: ReadonlyMap<string | undefined, string> = new Map([
  ["ENOENT", "no such file or folder"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "part of the path is not a folder"],
  ["EACCES", "permission denied"],
  ["EADDRINUSE", "the port is in use"],
  ["ENOSPC", "the disk is full"],
]);

/** Why something failed, in plain words. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_REASONS.get((error as NodeJS.ErrnoException).code) ?? error.message;
}
