import { inspect } from "node:util";
import { printable, type Stream } from "./streams.js";

/** The exit codes. */
export const EXIT = { done: 0, failed: 1, badInput: 2, unproved: 3, crashed: 4 } as const;

const HEAP_ADVICE = "Allow more, as with NODE_OPTIONS=--max-old-space-size=8192.";

/** Prints an error that no command foresaw, with its stack, and returns the exit code. */
export function reportUnexpected(error: unknown, stderr: Stream): number {
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY") {
    stderr.write(`portloom: Out of memory. ${HEAP_ADVICE}\n`);
  } else {
    const lines = inspect(error).split("\n").map(printable);
    stderr.write(`portloom: Unexpected error: ${lines.join("\n")}\n`);
  }
  return EXIT.crashed;
}
