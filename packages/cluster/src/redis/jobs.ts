import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import { asBuffer } from "../encoding.js";
import { ClusterError, reasonOf } from "../errors.js";
import { failureReply, type SavedProgram } from "../protocol.js";
import { Recent } from "../recent.js";
import type { Pool } from "../threads/pool.js";
import { KEY_LIFETIME, type Site, TICK, type Ticket } from "./site.js";

/** A job that has outlived this many workers is taken to be what kills them. */
const MOST_STARTS = 5;

/** Trades a task for its reply in one step, so a task that ran twice is answered once. */
const DELIVER = `
  if redis.call("HEXISTS", KEYS[1], ARGV[1]) == 1 then
    redis.call("XADD", KEYS[2], "*", ARGV[1], ARGV[2])
    redis.call("PEXPIRE", KEYS[2], ${KEY_LIFETIME})
    redis.call("HDEL", KEYS[1], ARGV[1])
  end`;

/**
 * How a worker does a job. Ops run on the pool, which leaves this thread free to renew the job's
 * lock however long they compute.
 */
export function jobProcessor(
  site: Site,
  redis: Redis,
  pool: Pool,
): (job: Job<Ticket>) => Promise<void> {
  const programs = new Recent<SavedProgram>();

  async function fetchProgram(tasksKey: string, digest: string): Promise<SavedProgram> {
    const text = await redis.hget(tasksKey, digest);
    if (text === null) throw new ClusterError("redis-unavailable", "Redis lost the job's program.");
    return programs.set(digest, { digest, text });
  }

  /** The reply, unless the task was withdrawn or answered, or its executor is gone. */
  async function run(job: Job<Ticket>, id: string): Promise<Uint8Array | undefined> {
    const { executor, program: digest } = job.data;
    const tasksKey = site.tasksKey(executor);
    const body = await redis.hgetBuffer(tasksKey, id);
    if (body === null) return undefined;
    if (job.attemptsStarted > MOST_STARTS) {
      throw new ClusterError("worker-crashed", `${MOST_STARTS} workers died running this job.`);
    }
    const program =
      digest === undefined
        ? undefined
        : (programs.get(digest) ?? (await fetchProgram(tasksKey, digest)));
    const unwanted = new AbortController();
    const watch = setInterval(() => {
      if (redis.status !== "ready") return;
      redis.hexists(tasksKey, id).then((wanted) => wanted || unwanted.abort(), site.noteFault);
    }, TICK);
    try {
      return await pool.send({ body, program }, unwanted.signal);
    } catch (error) {
      // A task that Redis lost is posted again, and must not be answered with the abort.
      if (unwanted.signal.aborted) return await run(job, id);
      throw error;
    } finally {
      clearInterval(watch);
    }
  }

  return async (job) => {
    const { id = "", data } = job;
    const keys = [site.tasksKey(data.executor), site.repliesKey(data.executor)];
    const deliver = (reply: Uint8Array): Promise<unknown> =>
      redis.eval(DELIVER, keys.length, ...keys, id, asBuffer(reply));
    try {
      const reply = await run(job, id);
      if (reply !== undefined) await deliver(reply);
    } catch (error) {
      const message = `A worker could not exchange a job with Redis: ${reasonOf(error)}`;
      const known = error instanceof ClusterError;
      await deliver(failureReply(known ? error : new ClusterError("redis-unavailable", message)));
    }
  };
}
