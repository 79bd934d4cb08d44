import { getEventListeners } from "node:events";
import { evaluateAsync, evaluateWithReport, tryEvaluateAsync } from "portloom/dataflow";
import { defineOp, program, subprogram, types as t } from "portloom/program";
import { afterEach, expect, test, vi } from "vitest";

const unary = (name, run, more = {}) =>
  defineOp({ name, inputs: [t.number], outputs: [t.number], run, ...more });
const add = defineOp({
  name: "add",
  inputs: [t.number, t.number],
  outputs: [t.number],
  run: (a, b) => a + b,
});
const inc = unary("inc", async (x) => x + 1);
const boom = unary("boom", async () => Promise.reject(new Error("no")));
const hang = unary("hang", () => new Promise(() => {}));
const through = (op) => program({ x: t.number }, ({ x }) => ({ y: op(x) }));
const statesOf = ({ nodes }) => Object.fromEntries(nodes.map(({ op, state }) => [op.name, state]));

afterEach(() => vi.useRealTimers());

test("a chain of 200,000 nodes does not overflow the stack, done or skipped", async () => {
  const plain = unary("plain", (x) => x + 1);
  const first = unary("first", async (x) => (x < 0 ? Promise.reject("negative") : x));
  const chain = program({ x: t.number }, ({ x }) => {
    let y = first(x);
    for (let i = 0; i < 200_000; i++) y = plain(y);
    return { y };
  });
  expect(await evaluateAsync(chain, { x: 1 })).toEqual({ y: 200_001 });
  await expect(evaluateAsync(chain, { x: -1 })).rejects.toThrow("negative");
});

test("runs of one program do not meet, whether they follow each other, overlap or fail", async () => {
  const pick = defineOp({
    name: "pick",
    inputs: [t.number, t.number, t.number],
    outputs: [t.number],
    choose: (x) => (x < 0 ? 2 : 1),
  });
  const model = program({ x: t.number }, ({ x }) => ({ y: pick(x, inc(x), boom(x)) }));
  const run = (x) =>
    evaluateAsync(model, { x }).then(
      ({ y }) => y,
      ({ code }) => code,
    );
  const [inputs, expected] = [
    [1, -1, 2, 3, -2, 4],
    [2, "op-failed", 3, 4, "op-failed", 5],
  ];
  for (const [at, x] of inputs.entries()) expect(await run(x)).toBe(expected[at]);
  expect(await Promise.all(inputs.map(run))).toEqual(expected);
  const { nodes } = await evaluateWithReport(model, { x: 1 });
  expect(statesOf({ nodes })).toMatchObject({ inc: "done", pick: "done" });
});

test("one arm of a diamond throws: each node has a state and a cause", async () => {
  const diamond = program({ x: t.number }, ({ x }) => {
    const arm = inc(x);
    return { arm, y: add(boom(x), arm) };
  });
  const kept = await evaluateWithReport(diamond, { x: 1 }, { keepGoing: true });
  expect(statesOf(kept)).toEqual({ inc: "done", boom: "failed", add: "skipped" });
  expect(kept.outputs).toEqual({ arm: 2 });
  expect(kept.error).toMatchObject({ code: "op-failed", cause: { message: "no" } });
  expect(kept.nodes.map(({ cause }) => cause)).toEqual([undefined, kept.error, kept.error]);

  const stuck = program({ x: t.number }, ({ x }) => ({ y: add(boom(x), hang(x)) }));
  const fast = await evaluateWithReport(stuck, { x: 1 });
  expect(statesOf(fast)).toEqual({ hang: "cancelled", boom: "failed", add: "skipped" });
});

test("an attempt that times out is aborted and retried, and leaves no timer", async () => {
  vi.useFakeTimers();
  const signals = [];
  function run(x) {
    signals.push(this.signal);
    if (this.attempt === 0) throw new Error("at once");
    return this.attempt === 1 ? new Promise((_, no) => setTimeout(no, 1500)) : Promise.resolve(x);
  }
  const flaky = through(unary("flaky", run, { timeout: 1, retries: 5, backoff: 0 }));
  const running = evaluateWithReport(flaky, { x: 7 }, { seconds: 60 });
  await vi.advanceTimersByTimeAsync(1500);
  expect(await running).toMatchObject({ outputs: { y: 7 }, nodes: [{ attempts: 3, seconds: 1 }] });
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, true, false]);
  expect(vi.getTimerCount()).toBe(0);
});

test("an op that ignores its signal cannot hang the run", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  await evaluateAsync(through(inc), { x: 1 }, { signal });
  expect(getEventListeners(signal, "abort")).toEqual([]);
  const running = evaluateAsync(through(hang), { x: 1 }, { signal });
  controller.abort("enough");
  await expect(running).rejects.toMatchObject({ code: "aborted", cause: "enough" });
  const late = evaluateAsync(through(hang), { x: 1 }, { seconds: 0.005 });
  await expect(late).rejects.toMatchObject({ code: "timed-out" });
  const bounded = through(unary("bounded", hang.run, { timeout: 0.005 }));
  await expect(evaluateAsync(bounded, { x: 1 })).rejects.toThrow("more than 0.005 s");
});

test("an aborted signal starts nothing, and endless retries obey the time limit", async () => {
  const run = vi.fn();
  const options = { signal: AbortSignal.abort() };
  const result = await tryEvaluateAsync(through(unary("spy", run)), { x: 1 }, options)();
  expect(result).toMatchObject({ _tag: "Left", left: { code: "aborted" } });
  expect(run).not.toHaveBeenCalled();
  const stubborn = through(unary("stubborn", boom.run, { retries: 1e9 }));
  const running = evaluateAsync(stubborn, { x: 1 }, { seconds: 0.01 });
  await expect(running).rejects.toMatchObject({ code: "timed-out" });
});

test("subprograms share the concurrency limit, and an edit does not reach the run", async () => {
  let [now, most] = [0, 0];
  const slow = unary("slow", async (x) => {
    most = Math.max(most, ++now);
    await new Promise(setImmediate);
    now--;
    return x;
  });
  const twice = subprogram(
    "twice",
    program({ x: t.number }, ({ x }) => ({ y: add(slow(x), slow(x)), x })),
  );
  const outer = program({ x: t.number }, ({ x }) => ({
    y: add(twice({ x }).y, twice({ x: twice({ x }).x }).y),
  }));
  const running = evaluateAsync(outer, { x: 3 }, { concurrency: 3 });
  outer.transact((tx) => tx.remove(outer.output("y").node));
  outer.compact();
  expect(await running).toEqual({ y: 12 });
  expect(most).toBe(3);
});

test("progress counts up to the total, and a listener's error ends the run", async () => {
  const events = [];
  const onProgress = ({ state, finished, total }) => events.push(`${state} ${finished}/${total}`);
  const pair = through((x) => inc(inc(x)));
  await evaluateAsync(pair, { x: 1 }, { onProgress });
  expect(events).toEqual(["running 0/2", "done 1/2", "running 1/2", "done 2/2"]);
  const broken = () => JSON.parse("{");
  await expect(evaluateAsync(pair, { x: 1 }, { onProgress: broken })).rejects.toThrow(SyntaxError);
});

test("an impure op runs every time, and an executor gets the ops", async () => {
  const log = unary("log", undefined, { impure: true });
  const logged = program({ x: t.number }, ({ x }) => log(x) && { x });
  const executor = { concurrency: 1, runOp: vi.fn(async () => 0) };
  for (const x of [1, 1]) await evaluateAsync(logged, { x }, { executor });
  expect(executor.runOp.mock.calls.map(([, operands]) => operands)).toEqual([[1], [1]]);
  await expect(evaluateAsync(logged, { x: 1 })).rejects.toMatchObject({ code: "not-runnable" });
});

test.each([{ concurrency: 0 }, { concurrency: 1.5 }, { seconds: Number.NaN }])(
  "%o is refused",
  (options) =>
    expect(evaluateAsync(through(inc), { x: 1 }, options)).rejects.toMatchObject({
      code: "invalid-option",
    }),
);
