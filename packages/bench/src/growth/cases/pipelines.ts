import { memoryCache } from "portloom/cache";
import { evaluateAsync, Live, stream } from "portloom/dataflow";
import { constant } from "portloom/math";
import {
  defineOp,
  keepIf,
  type Program,
  program,
  type Type,
  types,
  unnest,
} from "portloom/program";
import { readCsv, readJsonLines, writeCsv, writeJsonLines } from "portloom/tables";
import { after, type Case, over, times } from "../case.js";
import { chainOf, inputsOf, programsOf } from "./programs.js";

const { number } = types;
const unary = { inputs: [number], outputs: [number] } as const;
const later = defineOp({ name: "later", ...unary, run: async (x) => x });
const cached = defineOp({ name: "cached", ...unary, cache: "1", run: async (x) => x + 1 });
const limited = defineOp({ name: "limited", ...unary, concurrency: 2, run: async (x) => x });
const bulk = defineOp({
  name: "bulk",
  ...unary,
  batch: { size: 10, wait: 0, run: async (rows) => rows.flat() },
});
const isSmall = defineOp({
  name: "isSmall",
  inputs: [number],
  outputs: [types.boolean],
  run: (x) => x < 1e9,
});
const upTo = defineOp({
  name: "upTo",
  inputs: [number],
  outputs: [types.list(number)],
  run: (n) => times(n, Number),
});

const orElse = defineOp({
  name: "orElse",
  ...unary,
  bodies: [unary],
  *control(x, body) {
    try {
      return yield* body(x);
    } catch {
      return x;
    }
  },
});

/** Each of n bodies waits. Once all do, they fail one by one, each in a turn of the event loop. */
function failingInTurn(n: number): Program {
  const failure = new Error("It fails late.");
  const rejections: ((reason: Error) => void)[] = [];
  const failNext = (): void => {
    rejections.pop()?.(failure);
    if (rejections.length > 0) setImmediate(failNext);
  };
  const failing = defineOp({
    name: "failing",
    ...unary,
    run: () =>
      new Promise<number>((_, reject) => rejections.push(reject) === n && setImmediate(failNext)),
  });
  return programsOf((x) => orElse(x, (inner) => failing(inner))).hub(n);
}

/** Filters and expansions by turns. */
const stages = (n: number): Program =>
  program({ x: number }, ({ x }) => ({
    y: chainOf(x, n, (value, index) => {
      if (index % 2 === 0) return unnest(upTo(value));
      keepIf(isSmall(value));
      return constant(1);
    }),
  }));

async function all<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const list: Item[] = [];
  for await (const item of items) list.push(item);
  return list;
}

function allOfType(names: readonly string[], type: Type): Record<string, Type> {
  return Object.fromEntries(names.map((name) => [name, type]));
}

const rows = { "n rows": (n: number) => times(n, (x) => ({ x })) };
const columns = { "n columns": (n: number) => [Object.fromEntries(times(n, (x) => [`x${x}`, x]))] };
const tables = { ...rows, ...columns };
const staged = program({ x: number }, ({ x }) => {
  const item = unnest(upTo(x));
  keepIf(isSmall(item));
  return { y: later(item) };
});

export const pipelineCases: Case[] = [
  ...over(
    programsOf((x) => later(x)),
    {
      "Live.settled, Live.state: a change in flight": (subject) => {
        const live = new Live(subject, inputsOf(subject));
        for (const { name } of subject.outputs) live.state(name);
        live.set(inputsOf(subject, 0.5));
        return live.settled();
      },
      "evaluateAsync: checking": (subject) =>
        evaluateAsync(subject, inputsOf(subject), { check: true }),
      "stream: cut by keepIf": (subject) => {
        subject.transact((tx) =>
          tx.add(keepIf, subject.graph.outputs(tx.add(isSmall, [subject.inputs[0].port]))),
        );
        return all(stream(subject, [inputsOf(subject)]));
      },
    },
  ),
  ...over(
    programsOf((x) => limited(x)),
    { "evaluateAsync: an op's own limit": (subject) => evaluateAsync(subject, inputsOf(subject)) },
  ),
  ...over(
    { wide: programsOf((x) => later(x)).wide },
    {
      "Live.set: each input, with n calls in flight": (subject) => {
        const live = new Live(subject, inputsOf(subject));
        for (const { name } of subject.outputs) live.subscribe(name, () => {});
        for (const { name } of subject.inputs) live.set(name, 2);
        return live.settled();
      },
    },
    { size: 200 },
  ),
  ...over(
    { hub: failingInTurn },
    { "evaluateAsync: n failures that are caught": (subject) => evaluateAsync(subject, { x: 1 }) },
    { size: 100 },
  ),
  ...over(
    { chain: stages },
    { "stream: n stages": (subject) => all(stream(subject, [{ x: 1 }])) },
    { size: 40 },
  ),
  ...over(rows, {
    "stream: batches": (given) =>
      all(
        stream(
          program({ x: number }, ({ x }) => ({ y: bulk(x) })),
          given,
        ),
      ),
    "stream: one row made into n": (_, n) => all(stream(staged, [{ x: n }])),
  }),
];

export const cacheCases: Case[] = over(
  programsOf((x) => cached(x)),
  {
    async memoryCache(subject) {
      const cache = memoryCache();
      for (const _ of ["misses", "hits"])
        await evaluateAsync(subject, inputsOf(subject), { cache });
    },
  },
);

export const tablesCases: Case[] = [
  ...over<object[]>(tables, {
    writeCsv: (given) => all(writeCsv(given)),
    writeJsonLines: (given) => all(writeJsonLines(given)),
  }),
  ...over(
    after(rows, (given) => all(writeCsv(given))),
    { readCsv: (lines) => all(readCsv(lines, { x: number })) },
  ),
  ...over(
    after<object[], string[]>(tables, (given) => all(writeJsonLines(given))),
    { readJsonLines: (lines) => all(readJsonLines(lines)) },
  ),
  ...over(
    after(columns, ([row]) => Object.keys(row)),
    {
      "readCsv: a warning for each": (names) => {
        const text = `${names.join()}\n${names.map(() => "1e999").join()}`;
        return all(readCsv(text, allOfType(names, number), { onWarning: () => {} }));
      },
      "readJsonLines: bigints": (names) => {
        const text = `{${names.map((name) => `"${name}":1`).join()}}`;
        return all(readJsonLines(text, allOfType(names, types.bigint)));
      },
    },
    { size: 200 },
  ),
  ...over(
    {
      "one cell": (n) => [
        `a,b\n1,${"x".repeat(2 ** 16)}\n1,"`,
        ...times(n, () => `${"x".repeat(200)}""\n`),
        '"',
      ],
    },
    { "readCsv: in n pieces": (pieces) => all(readCsv(pieces)) },
  ),
];
