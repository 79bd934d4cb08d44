import { nextTask } from "portloom/core";
/** Long work that yields wherever it can be interrupted. */
export type Work<Result> = Generator<void, Result>;

const SLICE_MILLISECONDS = 20;

/** Does the work at once. */
export function atOnce<Result>(work: Work<Result>): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
  }
}

/** Does the work in short slices, between which a page can paint and handle input. */
export async function inSlices<Result>(work: Work<Result>): Promise<Result> {
  let since = performance.now();
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
    if (performance.now() - since < SLICE_MILLISECONDS) continue;
    await nextTask();
    since = performance.now();
  }
}
