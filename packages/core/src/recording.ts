import type { Journal, Patch } from "./journal.js";
import type { Log } from "./log.js";
import type { Snapshot } from "./snapshot.js";

/** What a `Patch` is inside: some records of one journal, and the revisions at their two ends. */
export class Recording implements Patch {
  constructor(
    readonly recorder: Journal,
    readonly log: Log,
    /** The states at both ends of the edits after `log`, if a snapshot stood in for those. */
    readonly leap: readonly [Snapshot, Snapshot] | undefined,
    readonly before: number,
    readonly after: number,
    readonly inverted: boolean,
  ) {}

  invert(): Patch {
    const { recorder, log, leap, before, after, inverted } = this;
    return new Recording(recorder, log, leap, after, before, !inverted);
  }
}
