import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { evaluateAsync, evaluateWithReport, Schedule } from "portloom/dataflow";
import { defineOp, defineType, program, types as t } from "portloom/program";
import { expect, test } from "vitest";

const n = t.number;
const pick = defineOp({
  name: "pick",
  inputs: [n, n, n],
  outputs: [n],
  choose: (s) => 1 + (s % 2),
});
const add = defineOp({ name: "add", inputs: [n, n], outputs: [n], run: (a, b) => a + b });

function mix(id, a, b) {
  if ((id + a + b) % 11 === 0) throw new Error("unlucky");
  return (id + 3 * a + b) % 101;
}

/** Value 0 is the input. Each recipe makes one more value from three earlier ones. */
const recipes = fc.array(fc.tuple(fc.boolean(), fc.nat(), fc.nat(), fc.nat()), { size: "medium" });

function build(recipe, run) {
  const op = defineOp({ name: "mix", data: n, inputs: [n, n], outputs: [n], run });
  return program({ x: n }, ({ x }) => {
    const wires = [x];
    for (const [id, [selects, ...from]] of recipe.entries()) {
      const [a, b, c] = from.map((index) => wires[index % wires.length]);
      wires.push(selects ? pick(a, b, c) : op(id, a, b));
    }
    return { p: wires.at(-1), q: wires[wires.length >> 1] };
  });
}

/** A recursive interpreter, in which a failed value is `undefined`. */
function interpret(recipe, x) {
  const known = new Map([[0, x]]);
  const ran = [];
  const compute = (id) => {
    const [selects, ...from] = recipe[id];
    const operand = (index) => value(from[index] % (id + 1));
    if (selects) return operand(0) === undefined ? undefined : operand(1 + (operand(0) % 2));
    const [a, b] = [operand(0), operand(1)];
    if (a === undefined || b === undefined) return undefined;
    ran.push(id);
    return (id + a + b) % 11 === 0 ? undefined : mix(id, a, b);
  };
  const value = (at) => (known.has(at) ? known : known.set(at, compute(at - 1))).get(at);
  const outputs = { p: value(recipe.length), q: value((recipe.length + 1) >> 1) };
  return { outputs, ran: ran.sort() };
}

test("a schedule agrees with a naive interpreter in any order of completion", () => {
  const order = fc.infiniteStream(fc.nat());
  const property = fc.property(recipes, fc.nat(50), order, (recipe, x, picks) => {
    const schedule = new Schedule(build(recipe, undefined), { x }, { keepGoing: true });
    const [open, ran] = [[], []];
    for (;;) {
      for (let task = schedule.take(); task; task = schedule.take()) open.push(task);
      if (schedule.finished) break;
      const [task] = open.splice(picks.next().value % open.length, 1);
      ran.push(task.operands[0]);
      try {
        schedule.complete(task, mix(...task.operands));
      } catch (error) {
        schedule.fail(task, error);
      }
    }
    expect({ outputs: schedule.outputs, ran: ran.sort() }).toEqual(interpret(recipe, x));
  });
  fc.assert(property, { numRuns: 500 });
});

test("so does an asynchronous run, at any concurrency", async () => {
  const limits = fc.integer({ min: 1, max: 4 });
  const check = async (recipe, concurrency, clock) => {
    const ran = [];
    const built = build(recipe, (id, a, b) => {
      ran.push(id);
      return id % 3 ? clock.schedule(Promise.resolve()).then(() => mix(id, a, b)) : mix(id, a, b);
    });
    const running = evaluateWithReport(built, { x: 1 }, { concurrency, keepGoing: true });
    const { outputs, nodes } = await clock.waitFor(running);
    expect({ outputs, ran: ran.sort() }).toEqual(interpret(recipe, 1));
    expect(nodes.filter(({ state }) => /waiting|running|cancelled/.test(state))).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(recipes, limits, fc.scheduler(), check));
});

test("schedules of one program are independent, and a task is handed back once", () => {
  const double = program({ x: n }, ({ x }) => ({ y: add(x, x) }));
  const [first, second] = [new Schedule(double, { x: 1 }), new Schedule(double, { x: 2 })];
  const task = first.take();
  expect(second.take().operands).toEqual([2, 2]);
  expect(() => second.complete(task, 0)).toThrow("another schedule");
  first.complete(task, 2);
  expect(() => first.complete(task, 2)).toThrow("already");
  expect([first.outputs, first.finished, second.finished]).toEqual([{ y: 2 }, true, false]);
});

test("1,000 chains at concurrency 2 keep few values alive, even for branches not taken", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const blob = defineType({ name: "blob", is: (value) => typeof value === "object" });
  const loaded = [];
  let most = 0;
  const load = defineOp({
    name: "load",
    inputs: [n],
    outputs: [blob],
    run: async () => {
      await new Promise(setImmediate);
      if (loaded.length % 333 === 332) {
        collect();
        most = Math.max(most, loaded.filter((value) => value.deref()).length);
      }
      const value = { size: 2 };
      loaded.push(new WeakRef(value));
      return value;
    },
  });
  const reduce = defineOp({
    name: "reduce",
    inputs: [blob],
    outputs: [n],
    run: async (b) => b.size,
  });
  const chains = program({ x: n }, ({ x }) => {
    const blobs = Array.from({ length: 1000 }, () => load(x));
    return { sum: blobs.map((b) => pick(x, reduce(b), reduce(b))).reduce((a, b) => add(a, b)) };
  });
  expect(await evaluateAsync(chains, { x: 0 }, { concurrency: 2 })).toEqual({ sum: 2000 });
  expect(most).toBeLessThan(5);
});
