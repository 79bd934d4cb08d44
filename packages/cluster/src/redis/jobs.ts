import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import { asBuffer } from "../encoding.js";
import { ClusterError } from "../errors.js";
import { failureReply, type SavedProgram } from "../protocol.js";
import { Recent } from "../recent.js";
import type { Pool } from "../threads/pool.js";
import { DELIVER, KEY_LIFETIME } from "./scripts.js";
import { type Site, TICK, type Ticket } from "./site.js";

/** A job on which this many workers have died is taken to be what kills them. */
const MOST_STARTS = 5;

/**
 * How a worker does a job. Ops run on the pool, which leaves this thread free to renew the job's
 * lock however long they compute. A job that cannot be done or answered just ends: its executor
 * finds it lost, and posts it again.
 */
export function jobProcessor(
  site: Site,
  redis: Redis,
  pool: Pool,
  warn: (error: unknown) => void,
): (job: Job<Ticket>) => Promise<void> {
  const programs = new Recent<SavedProgram>();

  /**
   * Tries a command until it has failed for the site's timeout. Without a connection it waits for
   * as long as a task could last, and then gives `null`, as for a task that is gone.
   */
  async function persist<Result>(command: () => Promise<Result>): Promise<Result | null> {
    let [failing, apart] = [0, 0];
    while (!site.closed && apart < KEY_LIFETIME) {
      try {
        if (redis.status === "ready") return await command();
        apart += TICK;
      } catch (error) {
        warn(error);
        if (failing >= site.timeout * 1000) {
          const message = `A worker could not exchange a job with Redis at ${site.address}: ${site.explain(error)}`;
          throw new ClusterError("redis-unavailable", message);
        }
        failing += TICK;
      }
      await sleep(TICK, undefined, { ref: false });
    }
    return null;
  }

  async function fetchProgram(tasksKey: string, digest: string): Promise<SavedProgram | null> {
    const text = await persist(() => redis.hget(tasksKey, digest));
    return text === null ? null : programs.set(digest, { digest, text });
  }

  /** The reply, unless the task was withdrawn, answered or lost, or its executor is gone. */
  async function run(job: Job<Ticket>, id: string): Promise<Uint8Array | undefined> {
    const { executor, program: digest } = job.data;
    const tasksKey = site.tasksKey(executor);
    const body = await persist(() => redis.hgetBuffer(tasksKey, id));
    if (body === null) return undefined;
    if (job.attemptsStarted > MOST_STARTS) {
      throw new ClusterError("worker-crashed", `${MOST_STARTS} workers died running this job.`);
    }
    const program =
      digest === undefined
        ? undefined
        : (programs.get(digest) ?? (await fetchProgram(tasksKey, digest)));
    if (program === null) return undefined;
    const unwanted = new AbortController();
    const watch = setInterval(() => {
      if (redis.status !== "ready") return;
      redis.hexists(tasksKey, id).then((wanted) => wanted || unwanted.abort(), warn);
    }, TICK);
    try {
      return await pool.send({ body, program }, unwanted.signal);
    } catch (error) {
      if (unwanted.signal.aborted) return undefined;
      throw error;
    } finally {
      clearInterval(watch);
    }
  }

  return async (job) => {
    const { id = "", data } = job;
    const keys = [site.tasksKey(data.executor), site.repliesKey(data.executor)];
    const deliver = (reply: Uint8Array): Promise<unknown> =>
      persist(() => redis.eval(DELIVER, keys.length, ...keys, id, asBuffer(reply)));
    try {
      const reply = await run(job, id);
      if (reply !== undefined) await deliver(reply);
    } catch (error) {
      await deliver(failureReply(error));
    }
  };
}
