import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { evaluate, evaluateAsync, program, stream, types as t } from "portloom";
import { clusterExecutor, type RemoteExecutor, threadExecutor } from "portloom/cluster";
import { churn } from "../cluster-ops.js";
import { PORTLOOM } from "../command.js";
import { timeAsync } from "../measure.js";
import { launch, withRedis } from "../servers.js";
import { duration, printComparisons, printTable, speedRow } from "../table.js";

const OPS = fileURLToPath(new URL("../cluster-ops.js", import.meta.url));
const [HEAVY_OPS, ROUNDS, LIGHT_OPS, LIGHT_ROWS] = [32, 10_000_000, 500, 50_000];

const sideBySide = (count: number, rounds: number) =>
  program({ seed: t.number }, ({ seed }) =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`y${i}`, churn(rounds + i, seed)])),
  );
const [heavy, light, single] = [
  sideBySide(HEAVY_OPS, ROUNDS),
  sideBySide(LIGHT_OPS, 0),
  sideBySide(1, 1),
];
const expected = evaluate(heavy, { seed: 1 });
const rows = Array.from({ length: LIGHT_ROWS }, (_, seed) => ({ seed }));

function timeHeavy(executor: RemoteExecutor): Promise<number> {
  return timeAsync(async () => {
    assert.deepEqual(await evaluateAsync(heavy, { seed: 1 }, { executor }), expected);
  }, 3);
}

/** What it costs to send an op, and a row, that do next to nothing. */
async function overheads(executor: RemoteExecutor): Promise<string[]> {
  const ops = await timeAsync(() => evaluateAsync(light, { seed: 1 }, { executor }), 3);
  const streaming = await timeAsync(async () => {
    let count = 0;
    for await (const _ of stream(single, rows, { executor })) count++;
    assert.equal(count, LIGHT_ROWS);
  }, 3);
  return [duration(ops / LIGHT_OPS), duration(streaming / LIGHT_ROWS)];
}

async function using<Result>(
  executor: RemoteExecutor,
  work: (executor: RemoteExecutor) => Promise<Result>,
): Promise<Result> {
  try {
    await executor.ready();
    return await work(executor);
  } finally {
    await executor.close();
  }
}

async function compare(redis: string): Promise<void> {
  const onThreads = (threads: number): RemoteExecutor => threadExecutor({ ops: OPS, threads });
  const addWorker = (): Promise<void> => {
    const args = [PORTLOOM, "worker", "--redis", redis, "--ops", OPS, "--concurrency", "1"];
    return launch(process.execPath, args, "Working for");
  };
  const oneThread = await using(onThreads(1), timeHeavy);
  const twoThreads = await using(onThreads(2), timeHeavy);
  await addWorker();
  const oneWorker = await using(clusterExecutor({ redis }), timeHeavy);
  await addWorker();
  const twoWorkers = await using(clusterExecutor({ redis }), timeHeavy);

  const [work, target] = [`${HEAVY_OPS} CPU-bound ops`, { atLeast: 1.6 }];
  printComparisons([
    speedRow(`${work}, two threads`, twoThreads, "one thread", oneThread, target),
    speedRow(`${work}, two cluster workers`, twoWorkers, "one worker", oneWorker, target),
  ]);
  printTable(
    ["Overhead on", "For each op", "For each row of a stream"],
    [
      ["two threads", ...(await using(onThreads(2), overheads))],
      ["two cluster workers", ...(await using(clusterExecutor({ redis }), overheads))],
    ],
  );
}

await withRedis(compare);
