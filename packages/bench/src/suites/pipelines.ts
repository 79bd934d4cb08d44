// With the path of a build's root module as its argument, times some plain programs on it and prints that.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as Engine from "portloom";
import { median } from "../measure.js";
import { buildRelease, RELEASE } from "../release.js";
import { withRedis } from "../servers.js";
import { duration, printComparisons, printTable, speedRow } from "../table.js";

const PROCESSES = 5;
const KEYS = 2000;

async function drain(rows: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of rows);
}

/** The least milliseconds for one of the `count` things that some work does. */
async function least(count: number, work: () => unknown, runs = 15): Promise<number> {
  let best = Number.POSITIVE_INFINITY;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, performance.now() - start);
  }
  return best / count;
}

async function plainTimes({
  defineOp,
  evaluate,
  evaluateAsync,
  Live,
  program,
  stream,
  types: t,
}: typeof Engine): Promise<Record<string, number>> {
  const ports = { inputs: [t.number, t.number], outputs: [t.number] } as const;
  const now = defineOp({ name: "now", ...ports, run: (a, b) => (a + b) / 2 });
  const later = defineOp({ name: "later", ...ports, run: async (a, b) => (a + b) / 2 });
  const chain = (op: typeof now, length: number) =>
    program({ x: t.number }, ({ x }) => ({
      y: Array.from({ length }).reduce<typeof x>((wire) => op(wire, x), x),
    }));
  const rows = Array.from({ length: 20_000 }, (_, x) => ({ x }));
  const [long, longLater, short, shortLater] = [
    chain(now, 10_000),
    chain(later, 10_000),
    chain(now, 8),
    chain(later, 2),
  ];
  const live = new Live(short, { x: 0 });
  const change = ({ x }: { x: number }): unknown => [live.set("x", x + 0.5), live.get("y")];
  return {
    "`evaluate`, a node": await least(10_000, () => evaluate(long, { x: 1 }), 200),
    "`evaluateAsync`, a node": await least(10_000, () => evaluateAsync(longLater, { x: 1 }), 50),
    "`stream`, a row through 8 ops": await least(rows.length, () => drain(stream(short, rows))),
    "`stream`, a row through 2 async ops": await least(rows.length, () =>
      drain(stream(shortLater, rows)),
    ),
    "`Live`, a change that reaches 8 ops": await least(rows.length, () => rows.forEach(change)),
  };
}

function besideRelease(): void {
  const release = buildRelease();
  if (release === undefined) {
    console.error(`${RELEASE} is not in this clone, so there is nothing to compare with.`);
    return;
  }
  const roots = [
    fileURLToPath(new URL("../../../portloom/src/index.js", import.meta.url)),
    release,
  ];
  const runs = Array.from({ length: PROCESSES }, () =>
    roots.map(
      (root): Record<string, number> =>
        JSON.parse(execFileSync(process.execPath, [process.argv[1], root], { encoding: "utf8" })),
    ),
  );
  printComparisons(
    Object.keys(runs[0][0]).map((name) => {
      const [ours, theirs] = [0, 1].map((side) => median(runs.map((run) => run[side][name])));
      return speedRow(name, ours, RELEASE, theirs, { atLeast: 0.9 });
    }),
  );
}

async function costsOfCaches(redis: string): Promise<void> {
  const { defineOp, evaluateAsync, program, stream, types: t } = await import("portloom");
  const [{ folderCache, memoryCache }, { redisCache }] = await Promise.all([
    import("portloom/cache"),
    import("portloom/cluster"),
  ]);
  const lookUp = defineOp({
    name: "lookUp",
    inputs: [t.number],
    outputs: [t.unknown],
    cache: "1",
    run: async (id) => ({ id, name: `customer ${id}` }),
  });
  const job = program({ id: t.number }, ({ id }) => ({ customer: lookUp(id) }));
  const rows = Array.from({ length: KEYS }, (_, id) => ({ id }));
  const [folder, remote] = [mkdtempSync(join(tmpdir(), "portloom-cache-")), redisCache({ redis })];
  const table: string[][] = [];
  try {
    for (const [name, cache] of Object.entries({
      memory: memoryCache(),
      "a folder": folderCache(folder),
      "Redis, on loopback": remote,
    })) {
      const miss = await least(KEYS, () => drain(stream(job, rows, { cache })), 1);
      const hit = await least(KEYS, () => drain(stream(job, rows, { cache })), 5);
      const alone = await least(
        KEYS,
        async () => {
          for (const row of rows) await evaluateAsync(job, row, { cache });
        },
        3,
      );
      assert.equal(cache.misses, KEYS);
      table.push([name, ...[hit, alone, miss].map(duration)]);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
    await remote.close();
  }
  printTable(
    ["Cache in", "A hit, in a stream", "A hit, in a run of its own", "A miss, in a stream"],
    table,
  );
}

const [root] = process.argv.slice(2);
if (root !== undefined)
  console.log(JSON.stringify(await plainTimes(await import(pathToFileURL(root).href))));
else {
  besideRelease();
  await withRedis(costsOfCaches);
}
