import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Job, Worker } from "bullmq";
import { pathOf } from "../modules/import-module.js";
import { checkCount, checkSeconds, type RedisOptions } from "../options.js";
import { Pool } from "../threads/pool.js";
import { jobProcessor } from "./jobs.js";
import { ANNOUNCE } from "./scripts.js";
import {
  isRefusal,
  LONGEST_BLOCK,
  loadPeers,
  PREFIX,
  Site,
  succeedsWithin,
  TICK,
  type Ticket,
} from "./site.js";

/** What `startWorker` takes. */
export interface WorkerOptions extends RedisOptions {
  /** The path or `file:` URL of the module that exports the only ops this worker runs. */
  readonly ops: string | URL;
  /** How many jobs it runs at once, each on a thread. The default is one for each core. */
  readonly concurrency?: number;
  /** The seconds of silence after which it counts as dead and loses its jobs. The default is 10. */
  readonly lease?: number;
  /**
   * Hears of trouble that the worker survives, such as a lost connection. Each is told once until it
   * recovers.
   */
  readonly onWarning?: (message: string) => void;
}

/** A member of a cluster. */
export interface ClusterWorker {
  /** The URL of its Redis, without credentials. */
  readonly address: string;
  /** Finishes the jobs in hand and leaves. If Redis is away, it leaves them to other workers. */
  close(): Promise<void>;
}

/** Joins a cluster. Resolves once the ops are loaded and Redis has answered. */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  const { concurrency = availableParallelism(), lease = 10, onWarning } = options;
  checkCount("concurrency", concurrency);
  checkSeconds("lease", lease);
  const leaseTime = Math.ceil(lease * 1000);
  const site = new Site(options);
  const ops = pathOf(options.ops);
  const { Worker, Redis } = await loadPeers();

  const pool = new Pool(ops, concurrency);
  // Values have a connection of their own, so that a large one does not hold up BullMQ's locks.
  const values = site.connect(Redis, "fail");
  const redis = site.connect(Redis, "resend");
  const warnings = new Set<string>();
  const warn = (error: unknown): void => {
    const message = `Trouble with Redis at ${site.address}: ${site.explain(error)}`;
    if (!warnings.has(message) && !site.closed) onWarning?.(message);
    warnings.add(message);
  };
  const worker = new (patient(Worker))(site.queue, jobProcessor(site, values, pool, warn), {
    connection: redis,
    prefix: PREFIX,
    concurrency,
    lockDuration: leaseTime,
    stalledInterval: Math.ceil(leaseTime / 2),
    runRetryDelay: TICK,
    drainDelay: LONGEST_BLOCK / 1000,
    // The processor gives up on a job itself, as only it can tell the executor.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
    autorun: false,
  }).on("error", site.noteFault);
  const announce = (): Promise<unknown> => redis.eval(ANNOUNCE, 1, site.presenceKey, leaseTime);
  const release = async (): Promise<void> => {
    const closing = worker.close(true);
    await succeedsWithin(site.connected ? site.timeout : TICK / 1000, closing);
    site.disconnect();
    await pool.close();
  };
  const inTime = async (work: Promise<unknown>): Promise<void> => {
    work.catch(site.noteFault);
    if (!(await succeedsWithin(site.timeout, work))) throw site.unavailable();
  };
  try {
    await Promise.all([pool.ready(), inTime(worker.waitUntilReady())]);
    await inTime(announce());
  } catch (error) {
    await release();
    throw error;
  }

  // A worker that cannot take jobs falls silent, so that executors do not wait for it.
  let refused = false;
  const beat = (): void => {
    if (site.connected && !refused) announce().then(() => warnings.clear(), warn);
    refused = false;
  };
  const heartbeat = setInterval(beat, leaseTime / 3);
  values.on("error", warn);
  worker.on("error", (error) => {
    refused ||= isRefusal(error);
    warn(error);
  });
  worker.run().catch((error) => {
    clearInterval(heartbeat);
    warn(error);
  });

  async function leave(): Promise<void> {
    const answers = async (): Promise<boolean> =>
      redis.status === "ready" && (await succeedsWithin(site.timeout, redis.ping()));
    // Pausing stops the intake, and resolves when the jobs in hand are done.
    const paused = worker.pause().catch(warn);
    let drained = false;
    while (!drained && (await answers())) drained = await succeedsWithin(TICK / 1000, paused);
    clearInterval(heartbeat);
    await release();
  }

  let leaving: Promise<void> | undefined;
  return { address: site.address, close: () => (leaving ??= leave()) };
}

/** BullMQ's worker, with a pause after it is refused a job. It would ask a full Redis non-stop. */
function patient(Base: typeof Worker<Ticket>): typeof Worker<Ticket> {
  return class extends Base {
    protected override moveToActive(token: string, name?: string): Promise<Job<Ticket>> {
      return super.moveToActive(token, name).catch(async (error) => {
        await sleep(TICK);
        throw error;
      });
    }
  };
}
