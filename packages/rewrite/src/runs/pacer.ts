const MILLISECONDS_BETWEEN_PAUSES = 20;

/** Lets long work give the event loop a turn now and then, so that timers and signals work. */
export class Pacer {
  private due = performance.now() + MILLISECONDS_BETWEEN_PAUSES;

  isDue(): boolean {
    return performance.now() >= this.due;
  }

  async pause(): Promise<void> {
    await new Promise((resume) => setTimeout(resume));
    this.due = performance.now() + MILLISECONDS_BETWEEN_PAUSES;
  }
}
