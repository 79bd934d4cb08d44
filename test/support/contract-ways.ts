// Every way of evaluating, behind one signature.
import { fileURLToPath } from "node:url";
import {
  compile,
  compileBatch,
  type Executor,
  evaluate,
  evaluateAsync,
  type Kernels,
  Live,
  Machine,
  Plan,
  type Program,
  RowError,
  Schedule,
  stream,
  type Task,
  types,
  type Values,
} from "portloom";
import { clusterExecutor, startWorker, threadExecutor } from "portloom/cluster";
import { vi } from "vitest";
import * as op from "./contract-ops.js";
import { redisServer, startRedis } from "./redis.js";

/** The outputs for each row of inputs. */
type Run = (program: Program, rows: Values[], outputs?: string[]) => Promise<Values[]>;

export interface Way {
  readonly name: string;
  readonly run: Run;
  /** What it is documented to refuse. "objects" are all values but numbers and booleans. */
  readonly refuses?: readonly ("impure" | "async" | "state" | "objects")[];
  /** Whether state lasts from row to row. Otherwise each row is a first step. */
  readonly steps?: boolean;
  /** It takes values by position and is documented not to check their types. */
  readonly unchecked?: boolean;
  /** Which ops it has under way together: all that are ready, or the asynchronous ones. */
  readonly overlaps?: "all" | "async";
  /** An effect that fails does not stop the others. */
  readonly goesOn?: boolean;
  /** Each op is a round trip, so it gets smaller cases. */
  readonly remote?: boolean;
  readonly skip?: boolean;
}

const ops = fileURLToPath(new URL("contract-ops.ts", import.meta.url));
const cleanups: (() => Promise<void>)[] = [];

export async function closeWays(): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

const threads = once(async () => {
  const executor = threadExecutor({ ops, threads: 1 });
  cleanups.push(() => executor.close());
  return executor;
});

const cluster = once(async () => {
  const redis = await startRedis();
  cleanups.push(() => redis.stop());
  const worker = await startWorker({ redis: redis.url, ops, concurrency: 1 });
  cleanups.push(() => worker.close());
  const executor = clusterExecutor({ redis: redis.url });
  cleanups.push(() => executor.close());
  return executor;
});

function eachRow(one: (program: Program, row: Values, outputs?: string[]) => unknown): Run {
  return async (program, rows, outputs) => {
    const results: Values[] = [];
    for (const row of rows) results.push((await one(program, row, outputs)) as Values);
    return results;
  };
}

/** An executor as a user might write one. */
async function own(): Promise<Executor> {
  return {
    concurrency: 1,
    runOp: async (op, operands, context) => op.run?.apply(context, operands as never[]),
    prepare: (program, outputs) => async (rows) => {
      const named = rows.map((row) =>
        Object.fromEntries(program.inputs.map(({ name }, index) => [name, row[index]])),
      );
      const results = await awaited(undefined, 1)(program, named, [...outputs]);
      return results.map((result) => outputs.map((name) => result[name]));
    },
  };
}

function awaited(executor?: () => Promise<Executor>, concurrency?: number): Run {
  return eachRow(async (program, row, outputs) =>
    evaluateAsync(program, row, { outputs, concurrency, executor: executor && (await executor()) }),
  );
}

function streamed(executor?: () => Promise<Executor>, concurrency?: number): Run {
  return async (program, rows, outputs) => {
    const results: Values[] = [];
    const options = { outputs, concurrency, executor: executor && (await executor()) };
    try {
      for await (const row of stream(program, rows, options)) results.push(row);
    } catch (error) {
      throw error instanceof RowError ? error.cause : error;
    }
    return results;
  };
}

const planned: Run = async (program, rows, outputs) => {
  const plan = new Plan(program, { outputs });
  return rows.map((row) => {
    const given = plan.inputs.filter(({ name }) => Object.hasOwn(row, name));
    const values = plan.run(given.map(({ name }) => row[name]));
    return Object.fromEntries(plan.outputs.map(({ name }, index) => [name, values[index]]));
  });
};

const stepped: Run = async (program, rows, outputs) => {
  const machine = new Machine(program, { outputs });
  return rows.map((row) => machine.step(row));
};

const lively: Run = async (program, rows, outputs) => {
  const live = new Live(program, rows[0]);
  try {
    const results: Values[] = [];
    for (const [index, row] of rows.entries()) {
      if (index > 0) live.set(row);
      // Only this waits for the impure nodes too.
      const all = outputs === undefined ? await live.settled() : undefined;
      const named = [];
      for (const name of outputs ?? []) named.push([name, await live.settled(name)]);
      results.push(all ?? Object.fromEntries(named));
    }
    return results;
  } finally {
    live.dispose();
  }
};

/** Takes all that is ready, up to `most` tasks, and hands it back in the opposite order. */
async function byHand(
  most: number,
  program: Program,
  row: Values,
  outputs?: string[],
): Promise<Values> {
  const schedule = new Schedule(program, row, { outputs });
  while (!schedule.finished) {
    const tasks: Task[] = [];
    for (let task = schedule.take(); task; task = schedule.take()) {
      if (tasks.unshift(task) === most) break;
    }
    if (tasks.length === 0 && !schedule.finished) throw new Error("The schedule is stuck.");
    for (const task of tasks) {
      try {
        schedule.complete(task, await task.op.run?.(...(task.operands as never[])));
      } catch (error) {
        schedule.fail(task, error);
      }
    }
  }
  if (schedule.errors.length > 0) throw schedule.errors[0];
  return schedule.outputs;
}

function compiled(engine: "generated" | "scheduler"): Run {
  return async (program, rows, outputs) => {
    const construct = (): never => {
      throw new EvalError("Generated code is forbidden.");
    };
    if (engine === "scheduler") vi.stubGlobal("Function", new Proxy(Function, { construct }));
    try {
      const run = compile(program, { outputs });
      if (run.engine !== engine) throw new Error(`The wrong engine ran. ${run.reason}`);
      return rows.map((row) => run(row));
    } finally {
      vi.unstubAllGlobals();
    }
  };
}

export const kernels: Kernels = [
  [op.add, ["add", 0, 1]],
  [op.sub, ["sub", 0, 1]],
  [op.div, ["div", 0, 1]],
  [op.neg, ["neg", 0]],
  [op.scale, ["mul", 0, 1]],
  [op.constant, 0],
  [op.less, ["less", 0, 1]],
  [op.pick, ["select", 0, 1, 2]],
];

/** A column of the kind that the values call for, whatever the input's type. */
function columnOf(values: unknown[]): Float64Array | Uint32Array {
  if (typeof values[0] === "number") return Float64Array.from(values as number[]);
  const words = new Uint32Array(Math.ceil(values.length / 32));
  for (const [row, value] of values.entries()) if (value) words[row >>> 5] |= 1 << row;
  return words;
}

function batched(kernels?: Kernels): Run {
  return async (program, rows, outputs) => {
    const batch = compileBatch(program, { outputs, kernels });
    const given = Object.keys(rows[0]).map((name) => [name, columnOf(rows.map((r) => r[name]))]);
    const columns = batch.run(Object.fromEntries(given), rows.length);
    return rows.map((_, row) => {
      const named = batch.outputs.map(({ name, type }) => [
        name,
        type === types.number ? columns[name][row] : ((columns[name][row >>> 5] >>> row) & 1) === 1,
      ]);
      return Object.fromEntries(named);
    });
  };
}

const pureOnly = ["impure", "async", "state"] as const;
const skip = redisServer === undefined;

export const ways: Way[] = [
  {
    name: "evaluate",
    run: eachRow((program, row, outputs) => evaluate(program, row, { outputs })),
    refuses: ["async"],
  },
  { name: "Plan", run: planned, refuses: ["async"], unchecked: true },
  { name: "Machine", run: stepped, refuses: ["async"], steps: true },
  { name: "Live", run: lively, refuses: ["state"], goesOn: true, overlaps: "async" },
  { name: "evaluateAsync", run: awaited(), overlaps: "async" },
  { name: "evaluateAsync, one op at a time", run: awaited(undefined, 1) },
  { name: "evaluateAsync, two ops at a time", run: awaited(undefined, 2), overlaps: "async" },
  { name: "Schedule", run: eachRow(byHand.bind(null, Number.POSITIVE_INFINITY)), overlaps: "all" },
  { name: "Schedule, one task at a time", run: eachRow(byHand.bind(null, 1)) },
  { name: "stream", run: streamed(), steps: true, overlaps: "async" },
  { name: "stream, one op at a time", run: streamed(undefined, 1), steps: true },
  { name: "compile", run: compiled("generated"), refuses: pureOnly },
  { name: "compile without generated code", run: compiled("scheduler"), refuses: pureOnly },
  { name: "compileBatch", run: batched(kernels), refuses: [...pureOnly, "objects"] },
  { name: "compileBatch without kernels", run: batched(), refuses: [...pureOnly, "objects"] },
  { name: "ops on a user's executor", run: awaited(own) },
  { name: "rows on a user's executor", run: streamed(own), steps: true },
  { name: "ops on threads", run: awaited(threads), remote: true },
  { name: "rows on threads", run: streamed(threads), steps: true, overlaps: "async" },
  { name: "ops on a cluster", run: awaited(cluster), remote: true, overlaps: "all", skip },
  { name: "rows on a cluster", run: streamed(cluster), steps: true, overlaps: "all", skip },
];
