// Redis refuses, loses and ignores things. Work must end all the same: with its result, or an error.
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { program, types as t } from "portloom";
import { clusterExecutor, startWorker } from "portloom/cluster";
import { describe, expect, onTestFinished, test } from "vitest";
import * as op from "../packages/cluster/test/ops.js";
import { call, eventually, failureOf, heldJob, ops, owned, signal } from "./support/cluster.js";
import { redisServer, startRedis, startRelay } from "./support/redis.js";

const MEBIBYTE = 2 ** 20;

/** A Redis of the test's own, and ways to add a patient worker or executor to it. */
async function cluster(...settings) {
  const redis = owned(await startRedis({ settings }));
  const admin = new Redis(redis.url);
  onTestFinished(() => admin.disconnect());
  const common = { redis: redis.url, redisTimeout: 30 };
  const warnings: string[] = [];
  const onWarning = (message) => warnings.push(message);
  return {
    redis,
    admin,
    warned: (reason) => eventually(() => expect(warnings.join()).toMatch(reason)),
    executor: (options?) => owned(clusterExecutor({ ...common, ...options })),
    worker: async (options?) =>
      owned(await startWorker({ ...common, ops, concurrency: 1, onWarning, ...options })),
    queued: (count) =>
      eventually(async () => expect(await admin.llen("portloom:default:wait")).toBe(count)),
    /** The URL of a new user, who may do all but what `rules` say. */
    async user(...rules) {
      await admin.acl("SETUSER", "limited", "on", ">hunter2", "~*", "+@all", ...rules);
      return redis.url.replace("//", "//limited:hunter2@");
    },
  };
}

describe.skipIf(!redisServer)("a cluster", () => {
  test("keeps a reply that Redis refuses for a moment, and runs the op once", async () => {
    const { admin, executor, worker, warned } = await cluster();
    await worker();
    const job = await heldJob(executor());
    await admin.config("SET", "maxmemory", 1);
    job.finish();
    await warned(/OOM/);
    await sleep(500);
    await admin.config("SET", "maxmemory", 0);
    expect([await job.outcome, job.runs()]).toEqual(["through", 1]);
  });

  test("runs a job again when the worker has given up on its reply", async () => {
    const { admin, executor, worker } = await cluster();
    await worker({ redisTimeout: 1 });
    const job = await heldJob(executor());
    await admin.acl("SETUSER", "default", "-xadd");
    job.finish();
    await eventually(async () => expect(await admin.llen("portloom:default:active")).toBe(0));
    await admin.acl("SETUSER", "default", "+xadd");
    expect(await job.outcome).toBe("through");
  });

  test("fails while Redis stays full, says why, and works again afterwards", async () => {
    const { admin, executor, worker } = await cluster();
    await worker();
    const hasty = executor({ redisTimeout: 2 });
    const job = await heldJob(hasty);
    await admin.config("SET", "maxmemory", 1);
    job.finish();
    for (const error of [await job.outcome, await failureOf(call(hasty, op.double, 1))]) {
      expect(error).toMatchObject({
        code: "redis-unavailable",
        message: expect.stringMatching(/OOM/),
      });
    }
    await admin.config("SET", "maxmemory", 0);
    expect(await call(hasty, op.double, 1)).toBe(2);
  });

  test("fails a value that Redis hangs up on, in either direction, and carries on", async () => {
    const { executor, worker } = await cluster("--proto-max-bulk-len", "1mb");
    await worker({ redisTimeout: 1 });
    const sender = executor();
    const failures = [
      failureOf(call(executor(), op.bytes, 2 * MEBIBYTE)),
      failureOf(call(sender, op.echo, new Uint8Array(2 * MEBIBYTE))),
    ];
    for (const { code } of await Promise.all(failures)) expect(code).toBe("redis-unavailable");
    expect(await call(sender, op.double, 1)).toBe(2);
  });

  test("posts again whatever key Redis loses", async () => {
    const { admin, executor, worker, queued } = await cluster();
    const doubling = program({ x: t.number }, ({ x }) => ({ y: op.double(x) }));
    const run = executor().prepare(doubling, ["y"]);
    const chunks = [run([[1]], signal), run([[2]], signal)];
    const keys = (pattern) => admin.keys(`portloom:default:${pattern}`);
    for (const pattern of ["wait", "tasks:*", "*"]) {
      await queued(2);
      await admin.del(await keys(pattern));
      await eventually(async () => expect(await keys(pattern)).not.toEqual([]));
    }
    await queued(2);
    const [tasks] = await keys("tasks:*");
    const [digest] = (await admin.hkeys(tasks)).filter((field) => field.length === 64);
    expect(await admin.hdel(tasks, digest)).toBe(1);
    expect(
      await admin.del(`portloom:default:${await admin.lindex("portloom:default:wait", 0)}`),
    ).toBe(1);
    await worker();
    expect(await Promise.all(chunks)).toEqual([[[2]], [[4]]]);
  });

  test("posts a long queue again after Redis is emptied", async () => {
    const { admin, executor, queued } = await cluster();
    const sender = executor();
    for (let x = 0; x < 1200; x++) call(sender, op.double, x).catch(() => {});
    await queued(1200);
    await admin.flushall();
    await queued(1200);
  });

  test("fails when the executor may not read its replies", async () => {
    const { executor, user } = await cluster();
    const deaf = executor({ redis: await user("-xread"), redisTimeout: 2 });
    await expect(call(deaf, op.double, 1)).rejects.toThrow(/NOPERM.*xread/);
  });

  test("does not wait for a worker that may not take jobs", async () => {
    const { executor, worker, user, warned } = await cluster();
    await worker({ redis: await user("-bzpopmin"), lease: 1 });
    await warned(/NOPERM/);
    const failure = await failureOf(call(executor({ workerTimeout: 0.5 }), op.double, 1));
    expect(failure.code).toBe("no-worker");
  });

  test("replaces a connection that has gone silent", async () => {
    const { redis, executor, worker } = await cluster();
    const relay = owned(await startRelay(redis));
    const options = { redis: relay.url, redisTimeout: 2 };
    await worker(options);
    const sender = executor(options);
    // A connection that has never answered counts as an outage, and would fail the job.
    await sender.ready();
    const job = await heldJob(sender);
    expect([relay.silence("xread"), relay.silence("hget")]).toEqual([1, 1]);
    job.finish();
    expect([await job.outcome, job.runs()]).toEqual(["through", 1]);
  });

  test("takes back an aborted job, even if Redis refuses that at first", async () => {
    const { admin, executor, queued } = await cluster();
    const stop = new AbortController();
    const aborted = failureOf(call(executor(), op.double, 1, stop.signal));
    await queued(1);
    await admin.config("SET", "min-replicas-to-write", 1);
    stop.abort();
    await aborted;
    await sleep(300);
    await admin.config("SET", "min-replicas-to-write", 0);
    await queued(0);
    const [tasks] = await admin.keys("portloom:default:tasks:*");
    await eventually(async () => expect(await admin.hkeys(tasks)).toEqual(["open"]));
  });

  test("lets the replies to a dead caller expire with its tasks", async () => {
    const { redis, admin, executor, worker } = await cluster();
    await worker();
    const relay = owned(await startRelay(redis));
    const job = await heldJob(executor({ redis: relay.url }));
    await relay.stop();
    const [tasks] = await admin.keys("portloom:default:tasks:*");
    await admin.pexpire(tasks, 20_000);
    job.finish();
    const replies = tasks.replace("tasks", "replies");
    await eventually(async () => expect(await admin.pttl(replies)).toBeGreaterThan(0));
    expect(await admin.pttl(replies)).toBeLessThanOrEqual(20_000);
  });

  test("counts a worker alive for its own lease, whatever the leases of others", async () => {
    const { admin, worker } = await cluster();
    await worker({ lease: 600 });
    await worker({ lease: 1 });
    expect(await admin.pttl("portloom:default:presence")).toBeGreaterThan(300_000);
  });
});
