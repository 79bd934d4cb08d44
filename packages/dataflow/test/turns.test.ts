import fc from "fast-check";
import { PortloomError } from "portloom/core";
import { evaluateAsync, evaluateWithReport, RowError, Schedule, stream } from "portloom/dataflow";
import {
  defineOp,
  delay,
  ParseError,
  program,
  readProgram,
  subprogram,
  types as t,
} from "portloom/program";
import { describe, expect, test } from "vitest";

const n = t.number;
const unary = (name, run, more = {}) => defineOp({ name, inputs: [n], outputs: [n], run, ...more });
const through = (body) => program({ x: n }, ({ x }) => ({ y: body(x) }));
const tick = () => new Promise(setImmediate);
const same = unary("same", (x) => x);
const slow = unary("slow", (x) => tick().then(() => x));

async function collect(rows) {
  const seen = [];
  for await (const row of rows) seen.push(row instanceof RowError ? "failed" : row.y);
  return seen;
}

describe("effects", () => {
  const recording = (heard) =>
    unary("say", async (label) => heard.push(label), { data: n, impure: true });

  test("that become ready together start in order, however far from what they waited for", async () => {
    const distances = fc.array(fc.nat(3), { size: "medium" });
    const check = async (distances, concurrency) => {
      const heard = [];
      const say = recording(heard);
      const model = through((x) => {
        const wires = [slow(x)];
        for (let i = 0; i < 3; i++) wires.push(same(wires[i]));
        for (const [label, distance] of distances.entries()) say(label, wires[distance]);
        return x;
      });
      await evaluateAsync(model, { x: 0 }, { concurrency });
      expect(heard).toEqual([...distances.keys()]);
    };
    await fc.assert(fc.asyncProperty(distances, fc.constantFrom(1, 2, 5, undefined), check));
  });

  test("overlap unless a wire orders them, and a wire from a subprogram waits for all of it", async () => {
    const heard = [];
    const say = recording(heard);
    const late = subprogram(
      "late",
      program({ x: n }, ({ x }) => say(1, slow(x)) && { x }),
    );
    await evaluateAsync(
      through((x) => say(2, late({ x }).x) && say(3, x)),
      { x: 0 },
    );
    expect(heard).toEqual([3, 1, 2]);
  });

  test("that load are each used up before the next, yet a failure waits for its turn", () => {
    const load = unary("load", undefined, { impure: true });
    const model = program({ x: n }, ({ x }) => ({ a: same(load(x)), b: same(load(x)) }));
    const schedule = new Schedule(model, { x: 0 });
    const taken = [];
    for (let task = schedule.take(); task; task = schedule.take()) {
      taken.push(task.op.name);
      if (task.op === load) schedule.complete(task, 0);
      else schedule.fail(task, "no");
    }
    expect(taken).toEqual(["load", "same", "load", "same"]);
    expect(schedule.errors.map(({ node }) => node)).toEqual([model.nodesOf(same)[0]]);
  });
});

test("a rule of state cannot be asynchronous, and an op may throw anything", async () => {
  const state = { initial: () => 0, read: (held) => held, next: async (_, x) => x };
  const lazy = through(unary("lazy", undefined, { state }));
  await expect(evaluateAsync(lazy, { x: 0 })).rejects.toThrow("cannot be asynchronous");
  const odd = through(unary("odd", () => Promise.reject(Object.create(null))));
  await expect(evaluateAsync(odd, { x: 0 })).rejects.toMatchObject({ code: "op-failed" });
});

describe("an executor", () => {
  const outage = new PortloomError("offline", "The machine is gone.");
  const executorOf = (runOp) => ({ concurrency: 1, runOp, prepare: () => () => runOp() });
  const rows = [{ x: 1 }, { x: 2 }];

  test.each([
    ["plain ops", same],
    ["retries", unary("again", same.run, { retries: 2 })],
    ["a time-out", unary("hasty", same.run, { timeout: 60 })],
    ["state", (x) => delay(n)(0, same(x))],
  ])("that breaks down ends a stream with %s", async (_, body) => {
    const executor = executorOf(() => Promise.reject(outage));
    for (const keepGoing of [true, false]) {
      await expect(collect(stream(through(body), rows, { executor, keepGoing }))).rejects.toBe(
        outage,
      );
    }
  });

  test("that breaks down ends a run, and an earlier failure does not hide that", async () => {
    const failures = [new Error("mine"), outage];
    const executor = executorOf(() => Promise.reject(failures.shift()));
    const model = program({ x: n }, ({ x }) => ({ a: same(x), b: same(x), c: same(x) }));
    const { error, nodes } = await evaluateWithReport(
      model,
      { x: 0 },
      { executor, keepGoing: true },
    );
    expect(error.cause).toBe(outage);
    expect(nodes.map(({ state }) => state)).toEqual(["failed", "failed", "cancelled"]);
  });

  test("may recover within the retries", async () => {
    const executor = executorOf(async (_, [x], { attempt }) =>
      attempt > 0 ? x : Promise.reject(outage),
    );
    const model = through(unary("again", same.run, { retries: 1 }));
    expect(await collect(stream(model, rows, { executor }))).toEqual([1, 2]);
  });

  test.each([
    ["a plain error", () => Promise.reject(new Error("mine"))],
    ["a value that is too large", () => Promise.reject(new PortloomError("too-large", ""))],
    [ParseError.name, async () => readProgram("{", { ops: [] })],
    ["a time-out", () => new Promise(() => {})],
  ])("has not broken down on %s", async (_, runOp) => {
    const model = through(unary("hasty", same.run, { timeout: 0.01 }));
    const options = { executor: executorOf(runOp), keepGoing: true };
    expect(await collect(stream(model, rows, options))).toEqual(["failed", "failed"]);
  });
});
