// With keepGoing, a stream blames a row only for what that row caused.
import { join } from "node:path";
import { defineOp, delay, program, RowError, stream, types as t } from "portloom";
import { clusterExecutor, threadExecutor } from "portloom/cluster";
import { describe, expect, test } from "vitest";
import { failureOf, ops, owned } from "./support/cluster.js";
import { scratchFolder } from "./support/environment.js";
import { redisServer, startListener, startRedis } from "./support/redis.js";

/** A program that is sent whole, and two that are sent op by op. */
function programsOf(name, type = t.number, more = {}) {
  const op = (traits?) => defineOp({ name, inputs: [type], outputs: [type], ...traits, ...more });
  const bodies = [op(), op({ retries: 1 }), (x) => delay(type)(0, op()(x))];
  return bodies.map((body) => program({ x: type }, ({ x }) => ({ y: body(x) })));
}

async function outcomes(whole, executor, values) {
  const rows = values.map((x) => ({ x }));
  const all: unknown[] = [];
  for await (const row of stream(whole, rows, { executor, keepGoing: true, concurrency: 1 })) {
    all.push(row instanceof RowError ? "failed" : "done");
  }
  return all;
}

async function expectBreakdown(code, executor, programs = programsOf("double")) {
  for (const whole of programs) {
    const error = await failureOf(outcomes(whole, executor, new Array(200).fill(1)));
    expect(error).toMatchObject({ name: "ClusterError", code });
  }
}

/** Each attempt gives up long before the executor does. */
const hasty = programsOf("double", t.number, { timeout: 0.3 }).slice(0, 2);

test("trouble with threads ends the stream, and trouble with a value fails its row", async () => {
  const executor = owned(threadExecutor({ ops, threads: 1 }));
  for (const whole of programsOf("echo", t.unknown)) {
    expect(await outcomes(whole, executor, [1, () => {}, 2])).toEqual(["done", "failed", "done"]);
  }
  await expectBreakdown("unknown-op", executor, programsOf("absent"));
  await expectBreakdown("unknown-op", executor, programsOf("echo"));
  await expectBreakdown("worker-crashed", executor, programsOf("exit"));
  await executor.close();
  await expectBreakdown("closed", executor);
  const absent = join(scratchFolder(), "absent.js");
  await expectBreakdown("invalid-module", owned(threadExecutor({ ops: absent, threads: 1 })));
});

describe("an outage ends the stream, even if ops time out first:", () => {
  test("of Redis", async () => {
    const { url } = owned(await startListener());
    const executor = owned(clusterExecutor({ redis: url, redisTimeout: 0.5 }));
    await expectBreakdown("redis-unavailable", executor, [...hasty, ...programsOf("double")]);
  });

  test.skipIf(!redisServer)("of the workers", async () => {
    const { url } = owned(await startRedis());
    const executor = owned(clusterExecutor({ redis: url, workerTimeout: 0.5 }));
    await expectBreakdown("no-worker", executor, [...hasty, ...programsOf("double")]);
  });
});
