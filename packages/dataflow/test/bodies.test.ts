import { setTimeout as sleep } from "node:timers/promises";
import { PortloomError } from "portloom/core";
import {
  compileBatch,
  evaluate,
  evaluateAsync,
  evaluateWithReport,
  Live,
  Plan,
  stream,
} from "portloom/dataflow";
import {
  defineAnalysis,
  defineOp,
  ifElse,
  many,
  map,
  program,
  types as t,
  whileLoop,
} from "portloom/program";
import { expect, test, vi } from "vitest";

const unary = (run, more = {}) =>
  defineOp({ name: "f", inputs: [t.number], outputs: [t.number], run, ...more });
const holder = (control) =>
  defineOp({
    name: "holder",
    inputs: [t.number],
    outputs: [t.number],
    bodies: [{ inputs: [t.number], outputs: [t.number] }],
    control,
  });
const mapping = (body) => program({ xs: t.list(t.number) }, ({ xs }) => ({ ys: map(xs, body) }));
const through = (make) => program({ x: t.number }, ({ x }) => ({ y: make(x) }));
const range = (length) => Array.from({ length }, (_, at) => at);
const endless = program({ on: t.boolean }, ({ on }) => ({
  on: whileLoop(
    on,
    (a) => a,
    (a) => a,
  ),
}));

test.each([
  [false, 3, 3],
  [false, undefined, 4096],
  [true, undefined, 1],
])(
  "rows overlap as far as they may (impure: %s, concurrency: %s)",
  async (impure, concurrency, expected) => {
    let [now, most] = [0, 0];
    let open = () => {};
    const gate = new Promise((resolve) => {
      open = resolve;
    });
    const wait = unary(
      async (a) => {
        most = Math.max(most, ++now);
        if (now === expected) setImmediate(open);
        await gate;
        now--;
        return a;
      },
      { impure },
    );
    const xs = range(5000);
    expect(await evaluateAsync(mapping(wait), { xs }, { concurrency })).toEqual({ ys: xs });
    expect(most).toBe(expected);
  },
);

test("time-outs and retries work in nested bodies, one op at a time", async () => {
  const flaky = unary(
    function (a) {
      return this.attempt === 0 ? new Promise(() => {}) : -a;
    },
    { timeout: 0.001, retries: 1 },
  );
  const model = program({ xs: t.list(t.list(t.number)) }, ({ xs }) => ({
    ys: map(xs, (row) => map(row, flaky)),
  }));
  const { ys } = await evaluateAsync(model, { xs: [[1, 2], [], [3]] }, { concurrency: 1 });
  expect(ys).toEqual([[-1, -2], [], [-3]]);
});

test("a body runs in a branch that is chosen after its selector's turn has passed", async () => {
  const pick = defineOp({
    name: "pick",
    inputs: [t.number, t.number],
    outputs: [t.number],
    choose: (at) => at,
  });
  const once = holder(function* (a, body) {
    return yield* body(a);
  });
  const model = through((x) =>
    pick(
      unary(async (a) => a)(x),
      once(
        x,
        unary((a) => -a),
      ),
    ),
  );
  expect(await evaluateAsync(model, { x: 1 })).toEqual({ y: -1 });
});

test("a failed row aborts those after it and waits for those before it", async () => {
  const aborted = [];
  const work = unary(function (a) {
    if (a < 2) return sleep(20 - 20 * a).then(() => Promise.reject(new Error(`row ${a}`)));
    this.signal.addEventListener("abort", () => aborted.push(a));
    return new Promise(() => {});
  });
  await expect(evaluateAsync(mapping(work), { xs: range(4) })).rejects.toThrow(/row 0$/);
  expect(aborted.sort()).toEqual([2, 3]);
});

test("a loop that runs no op lets timers run, and can be stopped", async () => {
  const signal = AbortSignal.timeout(20);
  await expect(evaluateAsync(endless, { on: true }, { signal })).rejects.toMatchObject({
    code: "aborted",
  });
  const stop = new AbortController();
  const rows = stream(endless, [{ on: false }, { on: false }, { on: true }], {
    signal: stop.signal,
  });
  expect([(await rows.next()).value, (await rows.next()).value]).toEqual([
    { on: false },
    { on: false },
  ]);
  setTimeout(() => stop.abort(), 20);
  await expect(rows.next()).rejects.toMatchObject({ code: "aborted" });
});

test("an endless loop keeps neither an earlier row nor a failure waiting", async () => {
  const slow = unary((a) => sleep(15, a));
  const positive = defineOp({
    name: "positive",
    inputs: [t.number],
    outputs: [t.boolean],
    run: (a) => a > 0,
  });
  const spin = (x) => whileLoop(x, positive, (a) => a);
  for await (const row of stream(
    through((x) => slow(slow(spin(x)))),
    [{ x: 0 }, { x: 1 }],
  )) {
    expect(row).toEqual({ y: 0 });
    break;
  }
  const fail = unary(() => JSON.parse("{"));
  const model = program({ x: t.number }, ({ x }) => ({ a: fail(slow(x)), b: spin(x) }));
  await expect(evaluateAsync(model, { x: 1 })).rejects.toMatchObject({ code: "op-failed" });
});

test("an abort or a broken executor closes each control, innermost first, and none can catch it", async () => {
  const heard = [];
  const noting = (label) =>
    holder(function* (a, body) {
      try {
        return yield* body(a);
      } catch {
        return heard.push("caught");
      } finally {
        heard.push(label);
      }
    });
  const stop = new AbortController();
  const model = through((x) =>
    noting("outer")(x, (a) =>
      noting("inner")(
        a,
        unary(() => stop.abort()),
      ),
    ),
  );
  await expect(evaluateAsync(model, { x: 0 }, { signal: stop.signal })).rejects.toMatchObject({
    code: "aborted",
  });
  const executor = {
    concurrency: 1,
    runOp: () => Promise.reject(new PortloomError("offline", "gone")),
  };
  await expect(evaluateAsync(model, { x: 0 }, { executor, keepGoing: true })).rejects.toThrow(
    /holder.*holder.*f .*gone/,
  );
  expect(heard).toEqual(["inner", "outer", "inner", "outer"]);
});

test.each([
  [
    function* (a, body) {
      return yield body(a);
    },
    "as in yield* body(value)",
  ],
  [
    function* (_, body) {
      return yield* body();
    },
    "takes a row of 1 value(s), not 0",
  ],
  [
    function* (a, body) {
      return Promise.resolve(yield* body(a));
    },
    "cannot return a promise",
  ],
])("a mistake in control is named (%#)", async (control, message) => {
  const model = through((x) => holder(control)(x, () => x));
  expect(() => evaluate(model, { x: 0 })).toThrow(message);
  await expect(evaluateAsync(model, { x: 0 })).rejects.toThrow(message);
});

test("an op without run is refused in a body before anything runs, unless it is interpreted", async () => {
  const bare = unary(undefined);
  const model = mapping(bare);
  const message = /^In map \(node \d+\): f \(node \d+\) cannot run/;
  expect(() => evaluate(model, { xs: [] })).toThrow(message);
  await expect(evaluateAsync(model, { xs: [] })).rejects.toThrow(message);
  expect(() => new Live(model, { xs: [] })).toThrow("in f, its op has no run");
  const plan = new Plan(model, { interpret: (op) => (op === bare ? (a) => a + 1 : undefined) });
  expect(plan.run([[1, 2]])).toEqual([[2, 3]]);
});

test("a report has one entry for each node of a body, over all its rows", async () => {
  const root = unary((a) => (a < 0 ? JSON.parse("{") : a), { name: "root" });
  const model = program({ xs: t.list(t.number), on: t.boolean }, ({ xs, on }) => ({
    ys: map(xs, (a) =>
      ifElse(
        on,
        () => root(a),
        () => unary(Math.abs)(a),
      ),
    ),
  }));
  const onProgress = vi.fn();
  const { nodes } = await evaluateWithReport(
    model,
    { xs: [1, 2, -1, 3], on: true },
    { onProgress },
  );
  expect(
    nodes.map(({ op, inner, body, state, attempts }) => [
      op.name,
      inner.length,
      body,
      state,
      attempts,
    ]),
  ).toEqual([
    ["map", 0, undefined, "failed", 1],
    ["if", 1, 0, "failed", 3],
    ["root", 2, 0, "failed", 3],
    ["f", 2, 1, "unneeded", 0],
  ]);
  expect(onProgress).toHaveBeenCalledTimes(14);
  expect(onProgress.mock.lastCall[0]).toMatchObject({ state: "failed", finished: 1, total: 1 });
});

test("a live model keeps an input's value when what is assumed of it changes", () => {
  const run = vi.fn((a) => -a);
  const model = through(unary(run));
  const live = new Live(model, { x: 1 });
  live.get("y");
  model.transact((tx) =>
    tx.assume(
      model.input("x").port,
      defineAnalysis("most", () => 0),
      9,
    ),
  );
  expect([live.get("y"), run.mock.calls.length]).toEqual([-1, 1]);
});

test("a family's kernel serves its members, unless they have other numbers of inputs", () => {
  const same = defineOp({ name: "same", inputs: [t.T], outputs: [t.T], run: (a) => a });
  const sum = defineOp({
    name: "sum",
    inputs: [many(t.number)],
    outputs: [t.number],
    run: (...terms) => terms.reduce((a, b) => a + b),
  });
  const kernels = [
    [same, 0],
    [sum, ["add", 0, 1]],
  ];
  expect(compileBatch(through(same), { kernels }).engine).toBe("simd");
  const batch = compileBatch(
    through((x) => sum(x, x, x)),
    { kernels },
  );
  expect([batch.engine, ...batch.run({ x: Float64Array.of(2) }, 1).y]).toEqual(["scheduler", 6]);
});
