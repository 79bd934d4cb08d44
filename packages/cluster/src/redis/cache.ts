import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { cacheIn } from "portloom/cache";
import { checkOption } from "portloom/core";
import type { Cache } from "portloom/dataflow";
import { asBuffer } from "../encoding.js";
import { ClusterError, closedError } from "../errors.js";
import type { RedisOptions } from "../options.js";
import { isRefusal, PREFIX, Site, TICK } from "./site.js";

/** What `redisCache` takes. `queue` keeps caches apart. */
export interface RedisCacheOptions extends RedisOptions {
  /** The seconds after which an entry is dropped. By default it stays. */
  readonly expiry?: number;
}

/** A cache that holds a connection until it is closed. */
export interface RedisCache extends Cache {
  close(): Promise<void>;
}

/** A cache in Redis, which any number of processes may share. It needs ioredis. */
export function redisCache(options: RedisCacheOptions): RedisCache {
  const { expiry } = options;
  checkOption("expiry", expiry, { least: 0.001, most: 2 ** 31 });
  const site = new Site(options);
  const prefix = `${PREFIX}:${site.queue}:cache:`;
  let connecting: Promise<Redis> | undefined;

  async function connect(): Promise<Redis> {
    const { Redis: Client } = await import("ioredis").catch((cause) => {
      throw new ClusterError(
        "missing-dependency",
        "A cache in Redis needs ioredis. Run: npm install ioredis",
        { cause },
      );
    });
    if (site.closed) throw closedError();
    return site.connect(Client, "fail");
  }

  /** Every command here can safely be sent twice, so it is sent until Redis has been away too long. */
  async function ask<Answer>(command: (redis: Redis) => Promise<Answer>): Promise<Answer> {
    connecting ??= connect();
    const redis = await connecting;
    for (const deadline = performance.now() + 1000 * site.timeout; !site.closed; ) {
      try {
        return await command(redis);
      } catch (error) {
        site.noteFault(error);
        if (isRefusal(error)) throw new Error(site.explain(error));
        if (performance.now() > deadline) throw site.unavailable();
        await sleep(TICK);
      }
    }
    throw closedError();
  }

  const cache = cacheIn({
    get: async (key) => (await ask((redis) => redis.getBuffer(prefix + key))) ?? undefined,
    set: (key, entry) =>
      ask((redis) =>
        expiry === undefined
          ? redis.set(prefix + key, asBuffer(entry))
          : redis.set(prefix + key, asBuffer(entry), "PX", Math.ceil(1000 * expiry)),
      ),
    clear: () =>
      ask(async (redis) => {
        for await (const keys of redis.scanStream({ match: `${prefix}*`, count: 1000 }))
          if (keys.length > 0) await redis.unlink(keys);
      }),
  });
  return Object.assign(cache, { close: async () => site.disconnect() });
}
