/** How far a run has come. */
export interface Progress {
  /** Steps taken, including any that were undone. */
  readonly steps: number;
  readonly seconds: number;
  /** The program's size now. */
  readonly size: number;
}

/**
 * Why a run ended: no rule applied any more ("saturated"), its strategy came to its end ("done"),
 * or it met its limit on steps ("budget"), its time or its signal.
 */
export type Stop = "saturated" | "done" | "budget" | "time" | "aborted";

/** What a run did. */
export interface Report {
  /** How many steps were kept. */
  readonly applied: number;
  /** The steps kept, by rule name, in order of first use. */
  readonly byRule: ReadonlyMap<string, number>;
  readonly stop: Stop;
  /** The rules of the last few steps when a limit was met. Rules that undo each other show here. */
  readonly lastRules: readonly string[];
}
