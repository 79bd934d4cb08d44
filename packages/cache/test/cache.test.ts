import * as fs from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { cacheIn, folderCache, memoryCache } from "portloom/cache";
import { redisCache } from "portloom/cluster";
import { evaluateAsync, evaluateWithReport, Live, stream } from "portloom/dataflow";
import { defineOp, map, program, types as t } from "portloom/program";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../../../test/support/environment.js";
import { redisServer, startRedis } from "../../../test/support/redis.js";

const cached = (run, traits) =>
  defineOp({ name: "work", inputs: [t.unknown], outputs: [t.unknown], cache: "1", run, ...traits });
const through = (op) => program({ x: t.unknown }, ({ x }) => ({ y: op(x) }));
const echo = cached((x) => x);
const keyOf = (value, op = echo) => memoryCache().keyOf(op, [value]);

describe("keys", () => {
  const anything = (options) =>
    fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withNullPrototype: true,
      withUnicodeString: true,
      ...options,
    });

  test("a value comes back whole, so no two share their bytes", () => {
    fc.assert(
      fc.property(anything(), (value) => {
        const cache = memoryCache();
        cache.set("key", value);
        const { result } = cache.get("key");
        expect(keyOf(result)).toBe(keyOf(value));
        // Node takes two invalid dates to differ.
        return isDeepStrictEqual(result, value) || fc.stringify(result) === fc.stringify(value);
      }),
      { numRuns: 500 },
    );
  });

  test("differ for values that differ deep down, in type or in order", () => {
    const values = [
      ...[
        0,
        -0,
        "0",
        0n,
        false,
        null,
        undefined,
        Number.NaN,
        "NaN",
        "\ud800",
        "\ud801",
        "\ufffd",
        new Date(0),
        ["Date", 0],
      ],
      ...[
        [],
        {},
        Object.create(null),
        new Map(),
        new Set(),
        [[]],
        [undefined],
        [null],
        { a: undefined },
        ["a", "b"],
        ["ab"],
      ],
      ...[
        { a: 1, b: 2 },
        { b: 2, a: 1 },
        new Map([["a", 1]]),
        { a: 1 },
        new Set([1, 2]),
        new Set([2, 1]),
        JSON.parse('{"__proto__":1}'),
      ],
      ...[
        Uint8Array.of(1),
        Int8Array.of(1),
        Buffer.of(1),
        Uint8Array.of(1).buffer,
        [Uint8Array.of(1), Uint8Array.of()],
        [Uint8Array.of(), Uint8Array.of(1)],
      ],
    ];
    expect(new Set(values.map((value) => keyOf({ deep: [value] }))).size).toBe(values.length);
  });

  test("differ by name, version, data and which operand is left out", () => {
    const gappy = cached(undefined, { inputs: [t.optional(t.number), t.optional(t.number)] });
    const ops = [
      ...[
        echo,
        cached(undefined, { cache: "2" }),
        cached(undefined, { name: "other" }),
        cached(undefined, { inputs: [], data: t.number }),
      ],
      ...[
        gappy.member({ inputs: [t.number, undefined] }),
        gappy.member({ inputs: [undefined, t.number] }),
      ],
    ];
    expect(new Set(ops.map((op) => keyOf(1, op))).size).toBe(ops.length);
  });

  test("stay the same from release to release", () => {
    const fixture = new URL("../../../test/fixtures/cache/entry.json", import.meta.url);
    const { key, entry } = JSON.parse(fs.readFileSync(fixture, "utf8"));
    const value = { list: [1, "two", 3n], bytes: Uint8Array.of(4), when: new Date(5) };
    expect(keyOf(value)).toBe(key);
    expect(cacheIn({ get: () => Buffer.from(entry, "base64") }).get(key)).toEqual({
      result: value,
    });
  });

  const ring = [];
  ring.push(ring);
  test.each([
    [{ a: [() => 1] }, "its input 0, at a.0, cannot be hashed for the cache: it is a function"],
    [new URL("http://localhost"), "it is an instance of URL"],
    [
      {
        get now() {
          return 1;
        },
      },
      "its field now is a symbol, a getter or hidden",
    ],
    [{ [Symbol("s")]: 1 }, "is a symbol"],
    [Object.assign([1], { name: 1 }), "holes or named fields"],
    [Object.assign(new Map(), { name: 1 }), "a Map with fields of its own"],
    [ring, "it contains itself"],
  ])("are not guessed: %#", async (x, message) => {
    await expect(evaluateAsync(through(echo), { x }, { cache: memoryCache() })).rejects.toThrow(
      message,
    );
  });
});

async function redis() {
  const server = await startRedis();
  const cache = redisCache({ redis: server.url, redisTimeout: 0.3 });
  onTestFinished(() => cache.close().then(server.stop));
  return Object.assign(cache, { server });
}

describe.each([
  ["memory", () => memoryCache()],
  ["a folder", () => folderCache(scratchFolder())],
  ["Redis", redis],
])("in %s", (name, make) => {
  const skip = name === "Redis" && !redisServer;

  test("a result is kept, is a copy, is reported, and can be cleared", { skip }, async () => {
    const [cache, run] = [await make(), vi.fn((x) => [x])];
    const subject = through(cached(run));
    (await evaluateAsync(subject, { x: 1 }, { cache })).y.push("spoilt");
    expect(await evaluateWithReport(subject, { x: 1 }, { cache })).toMatchObject({
      outputs: { y: [1] },
      nodes: [{ state: "done", cached: 1, attempts: 0 }],
    });
    expect(await new Live(subject, { x: 1 }, { cache }).settled()).toEqual({ y: [1] });
    await cache.clear();
    expect((await evaluateWithReport(subject, { x: 1 }, { cache })).nodes).toMatchObject([
      { cached: 0, attempts: 1 },
    ]);
    expect([run.mock.calls.length, cache.hits, cache.misses]).toEqual([2, 2, 2]);
  });

  test("equal calls in flight run once, and a failure is not kept", { skip }, async () => {
    const cache = await make();
    const run = vi.fn(async (x) => x).mockRejectedValueOnce(new Error("once"));
    const op = cached(run);
    const subject = program({ xs: t.list(t.unknown) }, ({ xs }) => ({ ys: map(xs, (x) => op(x)) }));
    await expect(evaluateAsync(subject, { xs: [0, 0] }, { cache })).rejects.toThrow("once");
    const xs = Array.from({ length: 600 }, (_, at) => at % 200);
    expect([await evaluateAsync(subject, { xs }, { cache }), run.mock.calls.length]).toEqual([
      { ys: xs },
      201,
    ]);
  });
});

test("a shared call outlives the run that began it, and is aborted with the last", async () => {
  const calls = [];
  const subject = through(
    cached(function () {
      return new Promise((resolve) => calls.push({ resolve, signal: this.signal }));
    }),
  );
  const cache = memoryCache();
  const start = (x, seconds) =>
    evaluateAsync(subject, { x }, { cache, seconds }).catch(({ code }) => code);
  const [first, second, others] = [start(1, 0.01), start(1), [start(2, 0.01), start(2, 0.02)]];
  expect(await Promise.all([first, ...others])).toEqual(["timed-out", "timed-out", "timed-out"]);
  calls[0].resolve("done");
  expect([await second, calls.map(({ signal }) => signal.aborted)]).toEqual([
    { y: "done" },
    [false, true],
  ]);
});

test("after a new version, only that op and what its new values reach run again", async () => {
  const cache = memoryCache();
  const log = [];
  const step = (name, version, work) =>
    cached((x) => log.push(`${name} ${x}`) && work(x), { name, cache: version });
  const run = async (middle) => {
    const [first, last] = [step("first", "1", (x) => x), step("last", "1", (x) => x)];
    for await (const _ of stream(
      through((x) => last(middle(first(x)))),
      [{ x: 1 }, { x: 2 }],
      { cache },
    ));
    return log.splice(0).sort();
  };
  await run(step("middle", "1", (x) => x));
  expect(await run(step("middle", "2", (x) => x * x))).toEqual(["last 4", "middle 1", "middle 2"]);
});

test("only the rows that miss go into a batch", async () => {
  const [cache, run] = [memoryCache(), vi.fn((rows) => rows.map(([x]) => x))];
  const subject = through(cached(undefined, { batch: { size: 9, run } }));
  for (const xs of [
    [1, 2],
    [1, 3, 2, 4, 3],
  ])
    for await (const _ of stream(
      subject,
      xs.map((x) => ({ x })),
      { cache },
    ));
  expect(run.mock.calls.map(([rows]) => rows.flat())).toEqual([
    [1, 2],
    [3, 4],
  ]);
});

test("memory drops what was used longest ago", () => {
  const cache = memoryCache({ bytes: 3000 });
  for (const key of ["a", "b", "c", "huge"]) {
    cache.set(key, "x".repeat(key === "huge" ? 5000 : 1000));
    cache.get("a");
  }
  expect(["a", "b", "c", "huge"].filter((key) => cache.get(key))).toEqual(["a", "c"]);
});

test.each([
  ["changed", (bytes) => bytes.map((byte, at) => (at === bytes.length - 3 ? byte ^ 1 : byte))],
  ["cut", (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ["emptied", () => ""],
])("an entry whose index or content was %s is a miss, once", async (_, damage) => {
  for (const part of ["index", "content"]) {
    const [folder, run] = [scratchFolder(), vi.fn(() => "value")];
    const once = () =>
      evaluateAsync(through(cached(run)), { x: 1 }, { cache: folderCache(folder) });
    await once();
    for (const name of fs.readdirSync(folder, { recursive: true })) {
      const path = join(folder, name);
      if (name.includes(part) && fs.statSync(path).isFile())
        fs.writeFileSync(path, damage(fs.readFileSync(path)));
    }
    expect([await once(), await once(), run.mock.calls.length]).toEqual([
      { y: "value" },
      { y: "value" },
      2,
    ]);
  }
});

test("an entry of a user's store that is damaged or under another key is a miss", () => {
  const entries = new Map();
  const cache = cacheIn(entries);
  cache.set("a", 1);
  entries.set("b", entries.get("a")).set("c", entries.get("a").subarray(0, 9));
  expect(["a", "b", "c"].map(cache.get)).toEqual([{ result: 1 }, undefined, undefined]);
});

describe("a store that does not work ends a stream, even with keepGoing", () => {
  const drain = (cache) => stream(through(echo), [{ x: 1 }], { cache, keepGoing: true }).next();

  test("a folder", async () => {
    const file = join(scratchFolder(), "file");
    fs.writeFileSync(file, "");
    await expect(drain(folderCache(file))).rejects.toMatchObject({ code: "cache-unavailable" });
  });

  test.skipIf(!redisServer)("Redis", async () => {
    const cache = await redis();
    await cache.server.stop();
    await expect(drain(cache)).rejects.toMatchObject({
      code: "cache-unavailable",
      message: expect.stringContaining("has not been usable"),
    });
  });
});
