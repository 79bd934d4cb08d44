import fc from "fast-check";
import { evaluateAsync, Live } from "portloom/dataflow";
import {
  defineOp,
  History,
  many,
  map,
  Program,
  program,
  subprogram,
  types as t,
} from "portloom/program";
import { describe, expect, test, vi } from "vitest";

const turn = async (times = 20) => {
  for (let i = 0; i < times; i++) await undefined;
};
const numbers = (count) => new Array(count).fill(t.number);
const define = (name, count, traits) =>
  defineOp({ name, inputs: numbers(count), outputs: [t.number], ...traits });
const add = define("add", 2, { run: (a, b) => a + b });
const parity = define("parity", 1, { run: (a) => a % 2 });
const pick = define("pick", 3, { choose: (a) => 1 + (a % 2) });

/** An op whose calls the test ends by hand. It is no `async` function. */
function manual(traits) {
  const calls = [];
  const op = define("fetch", 1, {
    ...traits,
    run(x) {
      return new Promise((resolve, reject) =>
        calls.push({ x, resolve, reject, signal: this.signal }),
      );
    },
  });
  return { op, calls, aborted: () => calls.map(({ signal }) => signal.aborted) };
}

test("a newer change aborts the call that it supersedes, whose late answer is dropped", async () => {
  const { op, calls, aborted } = manual();
  const live = new Live(
    program({ x: t.number }, ({ x }) => ({ y: add(op(x), x) })),
    { x: 1 },
  );
  const heard = [];
  live.subscribe(
    "y",
    (y) => heard.push(y),
    undefined,
    () => heard.push("pending"),
  );
  const waiting = live.settled("y");
  live.set("x", 2);
  calls[0].resolve(100);
  await turn();
  expect([aborted(), live.state("y")]).toEqual([[true, false], { status: "pending" }]);
  expect(() => live.get("y")).toThrow(expect.objectContaining({ code: "pending" }));
  calls[1].resolve(200);
  expect(await waiting).toBe(202);
  expect(live.state("y")).toBe(live.state("y"));
  live.set("x", 3);
  calls[2].resolve(199);
  await turn();
  expect(heard).toEqual([202, "pending", 202]);
});

test("a call goes on through changes, edits and compaction that leave its operands as they were", async () => {
  const { op, calls, aborted } = manual();
  const model = program({ x: t.number }, ({ x }) => ({ junk: add(x, x), y: op(parity(x)) }));
  const live = new Live(model, { x: 1 });
  const waiting = live.settled("y");
  live.set("x", 3);
  model.transact((tx) => {
    tx.remove(model.output("junk").node);
    tx.remove(model.nodesOf(add)[0]);
  });
  model.compact();
  calls[0].resolve(7);
  expect([await waiting, aborted()]).toEqual([7, [false]]);
});

test("operands are fetched together, and a branch that is no longer chosen is given up", async () => {
  const { op, calls, aborted } = manual();
  const live = new Live(
    program({ on: t.number, x: t.number }, ({ on, x }) => ({
      y: pick(on, add(op(x), op(add(x, x))), x),
    })),
    { on: 0, x: 1 },
  );
  live.subscribe("y", () => undefined);
  expect(calls.map(({ x }) => x)).toEqual([1, 2]);
  live.set("on", 1);
  expect([live.get("y"), aborted()]).toEqual([1, [true, true]]);
  live.set("on", 0);
  live.dispose();
  expect(aborted()).toEqual([true, true, true, true]);
});

test("a shared call goes on until its last reader is unsubscribed, and starts none that is not", async () => {
  const { op, calls, aborted } = manual();
  const subject = program({ x: t.number, other: t.number }, ({ x }) => {
    const shared = op(x);
    return { a: op(shared), b: op(parity(shared)) };
  });
  const live = new Live(subject, { x: 1, other: 0 });
  const [stopA, stopB] = ["a", "b"].map((name) => live.subscribe(name, () => undefined));
  stopA();
  live.set("other", 1);
  expect(aborted()).toEqual([false]);
  calls[0].resolve(4);
  await turn();
  expect(calls.map(({ x }) => x)).toEqual([1, 0]);
  stopB();
  subject.compact();
  expect(aborted()).toEqual([false, true]);
});

describe("a failure that comes later", () => {
  const failing = define("failing", 1, {
    impure: true,
    run: async () => Promise.reject(new Error("no")),
  });
  const model = program({ x: t.number }, ({ x }) => ({ y: failing(x) }));

  test("goes to whoever waits, and otherwise to onError", async () => {
    const onError = vi.fn();
    const live = new Live(model, { x: 1 }, { onError });
    await expect(live.settled()).rejects.toThrow("failing (node 1) failed: no");
    expect([onError.mock.calls, live.state("y").status]).toEqual([[], "failed"]);
    live.set("x", 2);
    await turn();
    expect(onError).toHaveBeenCalledOnce();
  });

  test("is also that of a model which is disposed, or of an output which goes", async () => {
    const subject = program({ x: t.number }, ({ x }) => ({ y: manual().op(x), z: manual().op(x) }));
    const live = new Live(subject, { x: 1 });
    const [y, z] = [live.settled("y"), live.settled("z")];
    subject.transact((tx) => tx.remove(subject.output("y").node));
    await expect(y).rejects.toMatchObject({ code: "unknown-name" });
    live.dispose();
    await expect(z).rejects.toMatchObject({ code: "disposed" });
  });
});

test("time-outs and retries hold, and bodies may wait", async () => {
  const second = define("second", 1, {
    ...{ timeout: 0.01, retries: 1, backoff: 0 },
    async run(x) {
      return this.attempt === 0 ? new Promise(() => undefined) : -x;
    },
  });
  const plainly = define("plainly", 1, { run: (x) => Promise.resolve(x + 1) });
  const subject = program({ xs: t.list(t.number) }, ({ xs }) => ({
    a: map(xs, (x) => second(x)),
    b: map(xs, (x) => plainly(x)),
  }));
  expect(await new Live(subject, { xs: [1, 2] }).settled()).toEqual({ a: [-1, -2], b: [2, 3] });
});

test("a long chain and a wide hub of calls cost one pass", async () => {
  const size = 30_000;
  const next = define("next", 1, { run: async (x) => x + 1 });
  const sum = defineOp({
    name: "sum",
    inputs: [many(t.number)],
    outputs: [t.number],
    run: (...all) => all.reduce((a, b) => a + b),
  });
  const subject = program({ x: t.number }, ({ x }) => ({
    chain: Array.from({ length: size }).reduce((wire) => next(wire), x),
    hub: sum(...Array.from({ length: size }, () => next(x))),
  }));
  expect(await new Live(subject, { x: 0 }).settled()).toEqual({ chain: size, hub: size });
});

test("under random delays, changes, failures and rewrites it reports only right values, and ends as evaluateAsync does", async () => {
  const step = fc.record({ kind: fc.nat(9), a: fc.nat(40), b: fc.nat(40), c: fc.nat(40) });
  await fc.assert(
    fc.asyncProperty(
      fc.array(step, { minLength: 3, maxLength: 14 }),
      fc.array(step, { maxLength: 40, size: "max" }),
      async (nodes, steps) => {
        const open = new Set();
        let isManual = true;
        const later = (work) =>
          function (...values) {
            const answer = async () => work(...values);
            if (!isManual) return answer();
            return new Promise((resolve) =>
              open.add({ end: () => resolve(answer()), signal: this.signal }),
            );
          };
        const risky = (a) => (a % 5 === 4 ? undefined.fails : (a + 1) % 7);
        const slowly = later(risky);
        const fetch = define("fetch", 1, { run: slowly });
        const asked = define("asked", 1, {
          async run(a) {
            return slowly.call(this, a);
          },
        });
        const inner = subprogram(
          "inner",
          program({ a: t.number }, ({ a }) => ({ b: add(asked(a), a) })),
        );
        const ops = [
          add,
          parity,
          pick,
          pick,
          fetch,
          fetch,
          inner,
          define("risky", 1, { run: risky }),
          define("both", 2, { run: later((a, b) => (a * b) % 5) }),
        ];
        const model = new Program();
        const ports = [];
        const grow = (tx, { kind, a, b, c }, among) => {
          const op = ops[kind % ops.length];
          const sources = [a, b, c]
            .slice(0, op.inputs.length)
            .map((at) => among.at(-1 - (at % Math.min(among.length, 6))));
          return model.graph.output(tx.add(op, sources), 0);
        };
        model.transact((tx) => {
          ports.push(tx.addInput("x", t.number), tx.addInput("z", t.number));
          for (const node of nodes) ports.push(grow(tx, node, ports));
          for (const at of [0, 1, 2]) tx.addOutput(`y${at}`, ports.at(-1 - at));
        });
        const history = new History(model);
        const inputs = { x: 0, z: 1 };
        const live = new Live(model, inputs);
        /** Each thing that was reported, with the program and the inputs of that moment. */
        const claims = [];
        const claim = (name, outcome) =>
          claims.push({ name, outcome, inputs: { ...inputs }, model: new Program(model) });
        const last = new Map();
        for (const name of ["y0", "y1"]) {
          const hear = (outcome) => last.set(name, outcome) && news.push([name, outcome]);
          live.subscribe(
            name,
            (value) => hear(value),
            () => hear("failed"),
          );
        }
        const news = [];

        for (const { kind, a, b, c } of steps) {
          if (kind < 3) {
            inputs[a % 2 ? "x" : "z"] = b % 6;
            live.set(inputs);
          } else if (kind < 7) {
            const call = [...open][a % open.size];
            open.delete(call);
            call?.end();
          } else if (kind === 7) {
            const order = model.order().filter((node) => model.op(node).terminal !== "output");
            const at = 2 + (a % (order.length - 2));
            const earlier = order.slice(0, at).map((node) => model.graph.output(node, 0));
            if (model.op(order[at]).terminal) continue;
            model.transact((tx) => {
              tx.redirect(
                model.graph.output(order[at], 0),
                grow(tx, { kind: b, a: c, b: a, c: b }, earlier),
              );
              tx.remove(order[at]);
            });
          } else if (kind === 8) a % 2 ? model.compact() : history.undo();
          else {
            const { status, value } = live.state("y2");
            if (status !== "pending") claim("y2", value ?? status);
          }
          await turn(40);
          for (const [name, outcome] of news.splice(0)) claim(name, outcome);
        }

        let isSettled = false;
        const ends = Promise.all(
          ["y0", "y1", "y2"].map((name) =>
            live
              .settled(name)
              .catch(() => "failed")
              .then((outcome) => claim(name, outcome)),
          ),
        );
        void ends.then(() => (isSettled = true));
        for (let round = 0; !isSettled; round++) {
          expect(round).toBeLessThan(1000);
          // A call that was aborted never answers, and must not be waited for.
          for (const call of [...open]) if (open.delete(call) && !call.signal.aborted) call.end();
          await new Promise(setImmediate);
        }
        for (const [name, outcome] of last) claim(name, outcome);
        isManual = false;
        for (const { name, outcome, inputs: given, model: then } of claims) {
          const expected = await evaluateAsync(then, given, { outputs: [name] }).then(
            (values) => values[name],
            () => "failed",
          );
          expect(outcome, name).toBe(expected);
        }
        live.dispose();
      },
    ),
    { numRuns: Number(process.env.PORTLOOM_FUZZ_RUNS ?? 200) },
  );
});
