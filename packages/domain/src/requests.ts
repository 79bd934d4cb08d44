// What the commands ask of a domain, and what it answers.
import type { Limits } from "portloom/core";
import type { Values } from "portloom/program";
import type { Effort, Progress } from "portloom/rewrite";

/** What `optimize` is asked for. It can be passed to `rewrite` and `search` as their options. */
export interface OptimizeRequest<Flags = Values> extends Limits<Progress> {
  readonly effort: Effort;
  readonly seed: number;
  readonly flags: Flags;
}

/** What `run` is asked for. */
export interface RunRequest<Flags = Values> {
  /** The inputs that were set. Those named `a[0]`, `a[1]`, ... may be set as one bigint, `a`. */
  readonly inputs: Values;
  readonly seed: number;
  readonly flags: Flags;
}

/** What one run gave. */
export interface RunResult {
  readonly outputs: Values;
  /** Further fields for `--json`. */
  readonly details?: Values;
  /** What to print in place of NAME = VALUE for each output. */
  readonly lines?: readonly string[];
}

/** A program that is ready for the rows of one table. It may keep state from each to the next. */
export interface TableRunner {
  /** Appends a result for each row, in order. If it throws, the first row without one failed. */
  run(rows: readonly Values[], results: Values[]): void | Promise<void>;
  /** The names of the columns to print. By default, the program's outputs. */
  readonly outputs?: readonly string[];
  /** Whether boolean inputs named `a[0]`, `a[1]`, ... may come as one bigint, `a`. */
  readonly buses?: boolean;
  /** The inputs, or buses, that a row may go without. */
  readonly optional?: readonly string[];
  readonly warnings?: readonly string[];
  /** A file that grows with the rows, such as a waveform. It is written whole or not at all. */
  readonly recording?: {
    readonly path: string;
    /** What messages call it. */
    readonly noun: string;
    /** Its text since this was last called. */
    take(isLast: boolean): string;
  };
}

/** What a comparison is asked for. `comparePrograms` takes it as its options. */
export interface CompareRequest<Flags = Values> {
  readonly seed: number;
  readonly prove?: boolean;
  /** The most time to spend on a proof. */
  readonly seconds?: number;
  /** Whether it is the check after `optimize`, which should cost far less than the rewriting. */
  readonly brief?: boolean;
  /** Call it now and then during long work. */
  readonly onProgress?: () => void;
  readonly flags: Flags;
}
