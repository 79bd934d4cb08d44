import { Readable } from "node:stream";
import fc from "fast-check";
import { evaluate, evaluateAsync, RowError, stream } from "portloom/dataflow";
import {
  defineOp,
  delay,
  feedback,
  keepIf,
  program,
  readProgram,
  subprogram,
  types as t,
  unnest,
  writeProgram,
} from "portloom/program";
import { expect, test, vi } from "vitest";

const define = (name, inputs, output, traits) =>
  defineOp({ name, inputs, outputs: [output], ...traits });
const { number, boolean } = t;
const add = define("add", [number, number], number, { run: (a, b) => a + b });
const isOdd = define("isOdd", [number], boolean, { run: (a) => a % 2 === 1 });
const differs = define("differs", [number, number], boolean, { run: (a, b) => a !== b });
const below = define("below", [number], t.list(number), {
  run: (a) => Array.from({ length: a % 4 }, (_, at) => at),
});
const risky = define("risky", [number], number, {
  run: async (a) => (a % 7 === 6 ? undefined.fails : a + 1),
});
const pick = define("pick", [number, number, number], number, { choose: (a) => 1 + (a % 2) });
const rowsOf = (...xs) => xs.map((x) => ({ x }));

async function collect(rows) {
  const all = [];
  for await (const row of rows) all.push(row instanceof RowError ? `row ${row.row}` : row);
  return all;
}

test("random pipelines give the rows, in order, of nested loops", async () => {
  const step = fc.tuple(
    fc.constantFrom("add", "add", "pick", "risky", "keep", "unnest"),
    fc.nat(9),
    fc.nat(9),
    fc.nat(9),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(step, { maxLength: 9 }),
      fc.array(fc.nat(20), { maxLength: 12 }),
      fc.constantFrom(1, 16),
      async (steps, xs, concurrency) => {
        // Effects fail in their turn, so the loops can be naive about when a value is computed.
        const effect = define("effect", [number], number, { impure: true, run: risky.run });
        const subject = program({ x: number }, ({ x }) => {
          const wires = [x];
          for (const [kind, ...places] of steps) {
            const [a, b, c] = places.map((at) => wires[at % wires.length]);
            if (kind === "keep") keepIf(isOdd(a));
            else
              wires.push(
                {
                  add: () => add(a, b),
                  pick: () => pick(a, b, c),
                  risky: () => effect(a),
                  unnest: () => unnest(below(a)),
                }[kind](),
              );
          }
          return { first: x, middle: wires[wires.length >> 1], last: wires.at(-1) };
        });
        const naive = (values, [step, ...rest], row) => {
          if (step === undefined)
            return [{ first: values[0], middle: values[values.length >> 1], last: values.at(-1) }];
          const [a, b, c] = step.slice(1).map((at) => values[at % values.length]);
          if (step[0] === "keep") return a % 2 === 1 ? naive(values, rest, row) : [];
          if (step[0] === "risky" && a % 7 === 6) return [`row ${row}`];
          const made = {
            add: [a + b],
            pick: [a % 2 ? c : b],
            risky: [a + 1],
            unnest: below.run(a),
          }[step[0]];
          return made.flatMap((value) => naive([...values, value], rest, row));
        };
        const expected = xs.flatMap((x, at) => naive([x], steps, at + 1));
        expect(
          await collect(stream(subject, rowsOf(...xs), { concurrency, keepGoing: true })),
        ).toEqual(expected);

        const seen = [];
        await (async () => {
          for await (const row of stream(subject, rowsOf(...xs), { concurrency })) seen.push(row);
        })().catch(({ row }) => seen.push(`row ${row}`));
        expect(seen).toEqual(
          expected.slice(0, expected.findIndex((row) => typeof row === "string") + 1 || undefined),
        );
      },
    ),
  );
});

test("a node runs once for a source row, or for an item if it reads one, and not for a dropped row", async () => {
  const [perRow, perItem] = [vi.fn((a) => 10 * a), vi.fn((a) => a)];
  const subject = program({ x: number }, ({ x }) => {
    const tens = define("perRow", [number], number, { run: perRow })(x);
    keepIf(isOdd(x));
    return {
      y: add(tens, define("perItem", [number], number, { run: perItem })(unnest(below(x)))),
    };
  });
  expect((await collect(stream(subject, rowsOf(1, 2, 3)))).map(({ y }) => y)).toEqual([
    10, 30, 31, 32,
  ]);
  expect([perRow.mock.calls.length, perItem.mock.calls.length]).toEqual([2, 4]);
});

test("an error names the source's row and the program's own node", async () => {
  const subject = program({ x: number }, ({ x }) => ({ y: risky(add(x, unnest(below(x)))) }));
  const [node] = subject.nodesOf(risky);
  await expect(collect(stream(subject, rowsOf(3, 4, 6)))).rejects.toMatchObject({
    row: 3,
    cause: { node, message: expect.stringContaining(`risky (node ${node})`) },
  });
});

test("an error in a later stage is that of evaluateAsync, even inside a subprogram of the op's name", async () => {
  const fails = define("fails", [number], number, { run: () => undefined.fails });
  const wrapped = subprogram(
    "fails",
    program({ x: number }, ({ x }) => ({ y: fails(x) })),
  );
  const subject = program({ x: number }, ({ x }) => keepIf(isOdd(x)) ?? wrapped({ x }));
  const { message, node, code } = await evaluateAsync(subject, { x: 1 }).catch((error) => error);
  await expect(collect(stream(subject, rowsOf(1)))).rejects.toMatchObject({
    cause: { message, node, code, cause: expect.any(TypeError) },
  });
  const bare = define("bare", [number], number);
  const unrunnable = program({ x: number }, ({ x }) => keepIf(isOdd(x)) ?? { y: bare(x) });
  expect(() => stream(unrunnable, [])).toThrow(`bare (node ${unrunnable.nodesOf(bare)[0]}) cannot`);
});

test("a long line of stages neither overflows the stack nor makes Node warn", async () => {
  const warn = vi.spyOn(process, "emitWarning");
  const subject = program({ x: number }, ({ x }) => {
    for (let stage = 0; stage < 1500; stage++) keepIf(isOdd(x));
    return { x };
  });
  expect(await collect(stream(subject, rowsOf(1, 2, 3)))).toEqual(rowsOf(1, 3));
  expect(warn).not.toHaveBeenCalled();
  warn.mockRestore();
});

test("state steps once for each row that reaches it, and cannot reach across", async () => {
  const looped = (tx, start, next) => {
    const [last, close] = feedback(tx, delay(number), start);
    const value = next(last);
    close(value);
    return value;
  };
  const changes = program({ x: number }, ({ x }, tx) => {
    keepIf(differs(x, delay(number)(-1, x)));
    return { y: looped(tx, 0, (sofar) => add(sofar, x)) };
  });
  expect((await collect(stream(changes, rowsOf(1, 1, 2, 2, 5)))).map(({ y }) => y)).toEqual([
    1, 3, 8,
  ]);
  const across = program({ x: number }, (_, tx) => ({
    y: looped(tx, 3, (last) => unnest(below(last))),
  }));
  expect(() => stream(across, [])).toThrow(/A state is read before unnest/);
});

test("a slow consumer holds the source back, and leaving closes it and aborts what is in flight", async () => {
  const signals = [];
  const slow = define("slow", [number], number, {
    async run(a) {
      return a < 40 ? a : new Promise(() => signals.push(this.signal));
    },
  });
  const subject = program({ x: number }, ({ x }) => ({ y: risky(unnest(below(slow(x)))) }));
  let [read, isClosed] = [0, false];
  function* endless() {
    try {
      for (;;) yield { x: read++ };
    } finally {
      isClosed = true;
    }
  }
  const results = stream(subject, endless(), { concurrency: 2 });
  await results.next();
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(read).toBeLessThan(10);
  for (let count = 1; count < 60; count++) await results.next();
  await results.return();
  expect([isClosed, signals.length > 0, signals.every(({ aborted }) => aborted)]).toEqual([
    true,
    true,
    true,
  ]);
});

test("a stream that drops every row can be stopped", async () => {
  const subject = program({ x: number }, ({ x }) => keepIf(isOdd(x)) ?? { x });
  const evens = { [Symbol.iterator]: () => ({ next: () => ({ value: { x: 2 } }) }) };
  await expect(collect(stream(subject, evens, { seconds: 0.05 }))).rejects.toMatchObject({
    code: "timed-out",
  });
});

test("they are saved by name, and outside a stream must leave one row", () => {
  const subject = readProgram(
    writeProgram(program({ x: number }, ({ x }) => keepIf(isOdd(x)) ?? { y: unnest(below(x)) })),
    { ops: [isOdd, below] },
  );
  expect(evaluate(subject, { x: 1 })).toEqual({ y: 0 });
  expect(() => evaluate(subject, { x: 2 })).toThrow(/dropping a row works only in a stream/);
  expect(() => evaluate(subject, { x: 3 })).toThrow(/making 3 rows of one works only in a stream/);
});

test("Node streams and web streams are sources, and are closed", async () => {
  const subject = program({ x: number }, ({ x }) => ({ y: add(x, x) }));
  const node = Readable.from(rowsOf(1, 2, 3));
  const cancel = vi.fn();
  const web = new ReadableStream({ start: (controller) => controller.enqueue({ x: 1 }), cancel });
  for (const source of [node, web]) {
    const results = stream(subject, source);
    expect((await results.next()).value).toEqual({ y: 2 });
    await results.return();
  }
  expect([node.destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
});
