import fc from "fast-check";
import {
  evaluate,
  evaluateAsync,
  evaluateWithReport,
  Live,
  Machine,
  RowError,
  stream,
} from "portloom/dataflow";
import { defineOp, defineType, many, map, program, subprogram, types as t } from "portloom/program";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { failure } from "../../../test/support/failure.js";

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const unary = (traits) =>
  defineOp({ name: "service", inputs: [t.number], outputs: [t.number], ...traits });
const through = (op) => program({ x: t.number }, ({ x }) => ({ y: op(x) }));
const rowsOf = (count) => Array.from({ length: count }, (_, x) => ({ x }));

async function collect(rows) {
  const all = [];
  for await (const row of rows) all.push(row instanceof RowError ? `row ${row.row}` : row.y);
  return all;
}

describe("in time", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => {
    expect(vi.getTimerCount()).toBe(0);
    vi.useRealTimers();
  });

  /** What a promise gives, once all the time that it needs has passed. */
  async function finished(promise) {
    let isDone = false;
    promise.catch(() => undefined).finally(() => (isDone = true));
    while (!isDone) await vi.advanceTimersByTimeAsync(5);
    return promise;
  }

  test("retries wait twice as long each time, by a random share", async () => {
    const starts = rowsOf(20).map(() => []);
    const failing = unary({
      retries: 3,
      backoff: 0.1,
      run: async (x) => Promise.reject(new Error(`${starts[x].push(performance.now())}`)),
    });
    await finished(
      collect(stream(through(failing), rowsOf(20), { keepGoing: true, concurrency: 20 })),
    );
    for (const retry of [1, 2, 3]) {
      const waits = starts.map((times) => times[retry] - times[retry - 1]);
      expect(Math.min(...waits)).toBeGreaterThanOrEqual(25 * 2 ** retry - 1);
      expect(Math.max(...waits)).toBeLessThanOrEqual(50 * 2 ** retry);
      expect(new Set(waits).size).toBeGreaterThan(5);
    }
  });

  test("an error may say how long to wait, and an abort ends the wait", async () => {
    const run = vi.fn(async () =>
      Promise.reject(Object.assign(new Error("429"), { retryAfter: 30 })),
    );
    await expect(
      finished(evaluateAsync(through(unary({ retries: 9, run })), { x: 1 }, { seconds: 45 })),
    ).rejects.toMatchObject({ code: "timed-out" });
    expect(run).toHaveBeenCalledTimes(2);
  });

  test("synchronous effects keep their order across a retry", async () => {
    const log = [];
    const effect = unary({
      impure: true,
      retries: 1,
      run(x) {
        if (x === 0 && this.attempt === 0) throw new Error("not yet");
        return log.push(x);
      },
    });
    await finished(
      evaluateAsync(
        program({ a: t.number, b: t.number }, ({ a, b }) => ({ p: effect(a), q: effect(b) })),
        { a: 0, b: 1 },
      ),
    );
    expect(log).toEqual([0, 1]);
  });

  test("an op's concurrency and rate hold over all runs, retries included", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 4 }),
        fc.constantFrom(10, 50),
        fc.array(fc.nat(200), { minLength: 8, maxLength: 8 }),
        async (concurrency, rate, delays) => {
          const starts = [];
          let [active, most] = [0, 0];
          const service = through(
            unary({
              ...{ concurrency, rate, retries: 1, backoff: 0 },
              async run(x) {
                starts.push(performance.now());
                most = Math.max(most, ++active);
                await sleep(delays[x]);
                active--;
                if (x % 3 === 0 && this.attempt === 0) throw new Error("once");
                return x;
              },
            }),
          );
          const live = new Live(service, { x: 1 });
          const results = await finished(
            Promise.all([
              collect(stream(service, rowsOf(8))),
              evaluateAsync(service, { x: 2 }),
              live.settled(),
            ]),
          );
          expect(results).toEqual([[0, 1, 2, 3, 4, 5, 6, 7], { y: 2 }, { y: 1 }]);
          expect(most).toBeLessThanOrEqual(concurrency);
          expect(starts).toHaveLength(13);
          expect(
            Math.min(...starts.slice(1).map((start, at) => start - starts[at])),
          ).toBeGreaterThanOrEqual(1000 / rate);
        },
      ),
      { numRuns: 12 },
    );
  });

  test("a wait for a limit is no part of the time-out, and an aborted run leaves the queue", async () => {
    const run = vi.fn((x) => sleep(60).then(() => x));
    const service = through(unary({ concurrency: 1, timeout: 0.1, run }));
    expect(await finished(collect(stream(service, rowsOf(4))))).toEqual([0, 1, 2, 3]);
    await expect(
      finished(collect(stream(service, rowsOf(9), { seconds: 0.09 }))),
    ).rejects.toMatchObject({ code: "timed-out" });
    expect(await finished(evaluateAsync(service, { x: 5 }))).toEqual({ y: 5 });
    expect(run).toHaveBeenCalledTimes(7);
  });

  describe("batches", () => {
    function bulk(
      traits,
      answer = (rows) => rows.map(([x]) => (x === 13 ? new Error("unlucky") : -x)),
    ) {
      const seen = { sizes: [], active: 0, most: 0 };
      const op = unary({
        ...traits,
        batch: {
          size: 10,
          async run(rows) {
            seen.sizes.push(rows.length);
            seen.most = Math.max(seen.most, ++seen.active);
            await sleep(20);
            seen.active--;
            return answer(rows, this);
          },
        },
      });
      return { op, seen };
    }

    test.each([1, 3])(
      "are full, in order and %i at once, and an error fails its row alone",
      async (concurrency) => {
        const { op, seen } = bulk({});
        const results = await finished(
          collect(stream(through(op), rowsOf(95), { concurrency, keepGoing: true })),
        );
        expect(results).toEqual(rowsOf(95).map(({ x }) => (x === 13 ? "row 14" : -x)));
        expect(seen).toMatchObject({ sizes: [...new Array(9).fill(10), 5], most: concurrency });
      },
    );

    test("take the rows that came while they waited for the rate", async () => {
      const { op, seen } = bulk({ rate: 2 });
      async function* trickle() {
        for (const row of rowsOf(11)) yield await sleep(30).then(() => row);
      }
      await finished(collect(stream(through(op), trickle())));
      expect(seen.sizes).toEqual([1, 10]);
    });

    test("are retried whole, and must give a result for each row", async () => {
      const { op, seen } = bulk({ retries: 1 }, (rows, { attempt }) =>
        attempt === 0 ? Promise.reject(new Error("503")) : rows.slice(1),
      );
      const { error, nodes } = await finished(evaluateWithReport(through(op), { x: 1 }));
      expect([error.message, seen.sizes, nodes[0].attempts]).toEqual([
        expect.stringMatching(/list of 1 result\(s\), one for each row, not 0/),
        [1, 1],
        2,
      ]);
    });

    test("gather the rows of a map, and are aborted with the last row that wants them", async () => {
      const signals = [];
      const { op, seen } = bulk(
        {},
        (rows, { signal }) => signals.push(signal) && rows.map(([x]) => x),
      );
      const each = program({ xs: t.list(t.number) }, ({ xs }) => ({ ys: map(xs, (x) => op(x)) }));
      const xs = rowsOf(25).map(({ x }) => x);
      expect([await finished(evaluateAsync(each, { xs })), seen.sizes]).toEqual([
        { ys: xs },
        [10, 10, 5],
      ]);
      await expect(finished(evaluateAsync(each, { xs }, { seconds: 0.005 }))).rejects.toMatchObject(
        { code: "timed-out" },
      );
      await vi.advanceTimersByTimeAsync(100);
      expect(signals.map(({ aborted }) => aborted)).toEqual([false, false, false, true, true]);
    });

    test("read only a bounded way ahead", async () => {
      let read = 0;
      function* endless() {
        for (;;) yield { x: 100 + read++ };
      }
      const results = stream(through(bulk({}).op), endless(), { concurrency: 2 });
      await finished(results.next());
      await vi.advanceTimersByTimeAsync(1000);
      expect(read).toBeLessThanOrEqual(21);
      await finished(results.return());
    });
  });
});

test.each([
  [{ cache: 1 }, /cache must be a version/],
  [{ cache: "1", impure: true }, /must run each time/],
  [{ rate: 0 }, /rate must be/],
  [{ concurrency: 1.5 }, /concurrency must be/],
  [{ backoff: -1 }, /backoff must be/],
  [{ batch: { size: 0, run() {} } }, /batch needs a whole size/],
  [{ batch: { size: 2, run() {} }, run() {} }, /run or batch/],
])("defineOp refuses %j", (traits, message) => {
  expect(() => unary(traits)).toThrow(message);
});

describe("the checking mode", () => {
  const list = t.list(t.record({ n: t.number }));
  const ports = { inputs: [t.number, list], inputNames: ["by", "items"], outputs: [t.number] };
  const count = defineOp({ name: "count", ...ports, run: (_, items) => items.length });
  const spoil = defineOp({ name: "spoil", ...ports, run: (by, items) => (items[0].n += by) });
  const text = defineOp({
    name: "text",
    inputs: [t.number],
    outputs: [t.number, many(t.number)],
    outputCount: () => 1,
    run: (x) => [x, `${x}`],
  });
  const using = (op) =>
    program({ x: t.number, items: list }, ({ x, items }) => ({
      a: count(x, items),
      y: op(x, items),
    }));
  const inputs = () => ({ x: 1, items: [{ n: 1 }] });
  const ways = {
    evaluate: async (subject, options) => evaluate(subject, inputs(), options),
    Machine: async (subject, options) => new Machine(subject, options).step(inputs()),
    Live: async (subject, options) => new Live(subject, inputs(), options).values(),
    evaluateAsync: (subject, options) => evaluateAsync(subject, inputs(), options),
    stream: async (subject, options) => (await stream(subject, [inputs()], options).next()).value,
  };

  describe.each(Object.entries(ways))("in %s", (_, run) => {
    test("names the op that changed an input, inside a subprogram too", async () => {
      const inner = subprogram("inner", using(spoil));
      for (const subject of [using(spoil), using((x, items) => inner({ x, items }).y)]) {
        await expect(run(subject, { check: true })).rejects.toThrow(
          /spoil \(node \d+\).* it changed its input 1 \(items\) in place/,
        );
        expect(await run(subject, {})).toEqual({ a: 1, y: 2 });
      }
    });

    test("names the op that returned another type, and passes sound ones", async () => {
      await expect(
        run(
          using((x) => text(x)[1]),
          { check: true },
        ),
      ).rejects.toThrow(/text .* its output 1 must be a number, not "1"/);
      expect(await run(using(count), { check: true })).toEqual({ a: 1, y: 1 });
    });
  });

  test("blames the op that made the change, and not one that was in flight with it", async () => {
    const late = (name, ms, work) =>
      defineOp({
        name,
        ...ports,
        run: (by, items) =>
          sleep(1)
            .then(() => work(by, items))
            .then((n) => sleep(ms).then(() => n)),
      });
    const [slowSpoil, quickCount] = [late("spoil", 20, spoil.run), late("count", 2, count.run)];
    const subject = program({ x: t.number, items: list }, ({ x, items }) => ({
      a: slowSpoil(x, items),
      b: quickCount(x, items),
    }));
    await expect(evaluateAsync(subject, inputs(), { check: true })).rejects.toThrow(/^spoil/);
  });

  test("lets an op change a single-use value", () => {
    const buffer = defineType({ name: "buffer", singleUse: true });
    const fill = defineOp({
      name: "fill",
      inputs: [buffer],
      outputs: [buffer],
      run: (bytes) => bytes.fill(1),
    });
    const subject = program({ b: buffer }, ({ b }) => ({ b: fill(b) }));
    expect(evaluate(subject, { b: [0] }, { check: true })).toEqual({ b: [1] });
    expect(failure(() => evaluate(using(spoil), inputs(), { check: true }))).toMatchObject({
      code: "op-failed",
    });
  });
});
