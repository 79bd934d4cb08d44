import { checkOption } from "portloom/core";

/** Where executors and workers meet. */
export interface RedisOptions {
  /**
   * A `redis://` or `rediss://` URL. Its password appears in no message. To trust a private
   * authority, add `?ca=FILE`.
   */
  readonly redis: string;
  /** Keeps clusters with different ops apart on one Redis. The default is "default". */
  readonly queue?: string;
  /** The seconds that Redis may go without answering before that is an error. The default is 5. */
  readonly redisTimeout?: number;
}

/** More threads or jobs at once than this is a mistake. */
const MOST_AT_ONCE = 1_000_000;
/** A timer counts whole milliseconds in 31 bits. */
const TIMER_SECONDS = { least: 0.001, most: 2_147_483 };

/** Refuses an option that is no number of threads or jobs. */
export function checkCount(name: string, value: number): void {
  checkOption(name, value, { least: 1, most: MOST_AT_ONCE, whole: true });
}

/** Refuses an option that a timer cannot wait for. */
export function checkSeconds(name: string, value: number): void {
  checkOption(name, value, TIMER_SECONDS);
}
