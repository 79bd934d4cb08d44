import { availableParallelism } from "node:os";
import { reasonOf } from "../errors.js";
import { pathOf } from "../ops-module.js";
import { checkCount, checkSeconds, type RedisOptions } from "../options.js";
import { Pool } from "../threads/pool.js";
import { jobProcessor } from "./jobs.js";
import { loadPeers, PREFIX, Site, succeedsWithin, TICK, type Ticket } from "./site.js";

/** What `startWorker` takes. */
export interface WorkerOptions extends RedisOptions {
  /** The path or `file:` URL of the module that exports the only ops this worker runs. */
  readonly ops: string | URL;
  /** How many jobs it runs at once, each on a thread. The default is one for each core. */
  readonly concurrency?: number;
  /** The seconds of silence after which it counts as dead and loses its jobs. The default is 10. */
  readonly lease?: number;
  /** Hears of trouble that the worker outlives, such as a lost connection, once for each spell. */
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
  const redis = site.connect(Redis);
  const announce = (): Promise<unknown> => redis.set(site.presenceKey, 1, "PX", leaseTime);
  const release = (): Promise<void> => {
    site.disconnect();
    return pool.close();
  };
  try {
    const reached = succeedsWithin(site.timeout, redis.ping()).then((answered) => {
      if (!answered) throw site.unavailable();
    });
    await Promise.all([pool.ready(), reached]);
    if (!(await succeedsWithin(site.timeout, announce()))) throw site.unavailable();
  } catch (error) {
    await release();
    throw error;
  }

  let lastWarning: string | undefined;
  const warn = (error: unknown): void => {
    const message = `Trouble with Redis at ${site.address}: ${reasonOf(error)}`;
    if (message !== lastWarning) onWarning?.(message);
    lastWarning = message;
  };
  redis.on("ready", () => {
    lastWarning = undefined;
  });
  const worker = new Worker<Ticket>(site.queue, jobProcessor(site, redis, pool), {
    connection: redis,
    prefix: PREFIX,
    concurrency,
    lockDuration: leaseTime,
    stalledInterval: Math.ceil(leaseTime / 2),
    runRetryDelay: TICK,
    drainDelay: 1,
    // The processor gives up on a job itself, as only it can tell the executor.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
  }).on("error", warn);
  const heartbeat = setInterval(() => {
    if (redis.status === "ready") announce().catch(warn);
  }, leaseTime / 3);

  async function leave(): Promise<void> {
    const answers = async (): Promise<boolean> =>
      redis.status === "ready" && (await succeedsWithin(site.timeout, redis.ping()));
    // Pausing stops the intake, and resolves when the jobs in hand are done.
    const paused = worker.pause().catch(warn);
    let drained = false;
    while (!drained && (await answers())) drained = await succeedsWithin(TICK / 1000, paused);
    clearInterval(heartbeat);
    await succeedsWithin(site.timeout, worker.close(true));
    await release();
  }

  let leaving: Promise<void> | undefined;
  return { address: site.address, close: () => (leaving ??= leave()) };
}
