import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import {
  defineOp,
  defineType,
  evaluate,
  evaluateAsync,
  program,
  subprogram,
  types as t,
} from "portloom";
import {
  type ClusterWorker,
  clusterExecutor,
  type RemoteExecutor,
  startWorker,
  threadExecutor,
} from "portloom/cluster";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as op from "../packages/cluster/test/ops.js";
import { cliSource } from "./support/cli.js";
import { call, eventually, failureOf, node, ops, owned, signal } from "./support/cluster.js";
import { scratchFolder } from "./support/environment.js";
import { redisServer, startListener, startRedis, type TestRedis } from "./support/redis.js";

let redis: TestRedis;
let admin: Redis;
beforeAll(async () => {
  if (!redisServer) return;
  redis = await startRedis();
  admin = new Redis(redis.url);
});
afterAll(async () => {
  admin?.disconnect();
  await redis?.stop();
});

/** The keys of a queue, other than the few that stand however many jobs have run. */
async function leftovers(queue) {
  const keys = await admin.keys(`portloom:${queue}:*`);
  return keys.filter((key) => !/:(meta|id|events|marker|stalled-check|presence)$/.test(key));
}

describe.for(["threads", "cluster"])("on %s", (kind) => {
  if (kind === "cluster" && !redisServer) return test.skip("needs redis-server");
  let executor: RemoteExecutor;
  let worker: ClusterWorker | undefined;
  beforeAll(async () => {
    if (kind === "cluster") worker = await startWorker({ redis: redis.url, ops, concurrency: 1 });
    executor = worker ? clusterExecutor({ redis: redis.url }) : threadExecutor({ ops, threads: 1 });
    await executor.ready();
  });
  afterAll(() => Promise.all([executor.close(), worker?.close()]), 60_000);

  test("values cross intact", async () => {
    const view = new Float64Array([1, -0, Number.NaN, 4]).subarray(1, 3);
    const value = [2n ** 99n, -0, Number.NaN, undefined, view, new Map([[1n, "\ud800"]])];
    const back = await call(executor, op.echo, value);
    expect(back).toStrictEqual(value);
    expect(back[4].buffer.byteLength).toBe(16);
  });

  test("what cannot cross is refused, in either direction", async () => {
    const codeOf = async (...args) => (await failureOf(call(executor, ...args))).code;
    expect(await codeOf(op.echo, () => 1)).toBe("unsendable");
    expect(await codeOf(op.echo, new Uint8Array(2 ** 26))).toBe("too-large");
    expect(await codeOf(op.bytes, 2 ** 26)).toBe("too-large");
  });

  test("only the module's ops run", async () => {
    const other = defineOp({
      name: "other",
      inputs: [t.number],
      outputs: [t.number],
      run: (x) => x,
    });
    await expect(call(executor, other, 1)).rejects.toMatchObject({ code: "unknown-op" });
    const whole = program({ x: t.number }, ({ x }) => ({ y: other(x) }));
    await expect(executor.prepare(whole, ["y"])([[1]], signal)).rejects.toThrow(/"other"/);
  });

  const { number, string } = t;
  const token = defineType({ name: "number", singleUse: true });
  test.for([
    ["more inputs", { inputs: [number, number] }, "(number, number) -> (number)"],
    ["more outputs", { outputs: [number, number] }, "(number) -> (number, number)"],
    ["another input", { inputs: [string] }, "(string) -> (number)"],
    ["another output", { outputs: [string] }, "(number) -> (string)"],
    ["data for an input", { data: number, inputs: [] }, "[data: number] () -> (number)"],
    ["single-use ports", { inputs: [token], outputs: [token] }, "(single-use number) -> ("],
  ])(
    "an op with %s is refused: alone, in a program and in a subprogram",
    async ([, ports, text]) => {
      const other = defineOp({ name: "double", inputs: [number], outputs: [number], ...ports });
      const inputs = Object.fromEntries(other.inputs.map((type, at) => [`x${at}`, type]));
      const flat = program(inputs, (wires) => ({
        y: [other(...(other.data ? [1] : Object.values(wires)))].flat()[0],
      }));
      const nested = program(inputs, (wires) => subprogram("inner", flat)(wires));
      const chunks = [flat, nested].map((whole) =>
        executor.prepare(whole, ["y"])([[1, 1]], signal),
      );
      for (const error of await Promise.all([call(executor, other, 1), ...chunks].map(failureOf))) {
        expect(error.code).toBe("unknown-op");
        expect(error.message).toContain(`"double" is ${text}`);
        expect(error.message).toContain("but (number) -> (number) in the ops module");
      }
    },
  );

  test("a program that ran is refused when its op has other data, or gains an effect", async () => {
    const ports = { name: "scale", inputs: [number], outputs: [number] };
    const run = (scale) => {
      const whole = program({ x: number }, ({ x }) => ({ y: scale(3, x) }));
      return executor.prepare(whole, ["y"])([[2]], signal);
    };
    expect(await run(op.scale)).toEqual([[6]]);
    await expect(run(defineOp({ ...ports, data: t.unknown }))).rejects.toThrow(/data: unknown/);
    await expect(run(defineOp({ ...ports, data: number, impure: true }))).rejects.toThrow(/impure/);
  });

  test("an error keeps its message, node and cause", async () => {
    const roots = program({ x: t.number }, ({ x }) => {
      op.double(op.double(x)); // Saving moves these nodes to the end, and so renumbers the rest.
      return { y: op.root(op.double(x)) };
    });
    const { message, node } = await failureOf((async () => evaluate(roots, { x: -1 }))());
    const single = await failureOf(evaluateAsync(roots, { x: -1 }, { executor }));
    const chunk = await failureOf(executor.prepare(roots, ["y"])([[2], [-1]], signal));
    for (const error of [single, chunk]) {
      expect(error).toMatchObject({ code: "op-failed", message, node });
      expect(error.cause).toBeInstanceOf(RangeError);
      expect(error.cause.code).toBe("NEGATIVE");
    }
  });

  test("chunks of different programs run side by side, promises included", async () => {
    const chunks = [op.double, op.pause, op.root].flatMap((which) => {
      const whole = program({ x: t.number }, ({ x }) => ({ x, y: which(x) }));
      const run = executor.prepare(whole, ["y", "x"]);
      return [run([[4], [9]], signal), run([[1]], signal)];
    });
    expect((await Promise.all(chunks)).flat(2)).toEqual(
      [8, 4, 18, 9, 2, 1].concat([4, 4, 9, 9, 1, 1], [2, 4, 3, 9, 1, 1]),
    );
  });

  test("a time-out, an abort and a crash each leave it working", async () => {
    const endless = program({ x: t.number }, ({ x }) => ({ y: op.spin(x) }));
    await expect(evaluateAsync(endless, { x: 1 }, { executor })).rejects.toThrow(/spin/);
    const [stop, mark] = [new AbortController(), join(scratchFolder(), "mark")];
    const aborted = failureOf(call(executor, op.hangOnce, mark, stop.signal));
    await eventually(() => expect(existsSync(mark)).toBe(true));
    stop.abort("enough");
    expect(await aborted).toBe("enough");
    await expect(call(executor, op.exit, 3)).rejects.toMatchObject({ code: "worker-crashed" });
    expect(await call(executor, op.double, 2)).toBe(4);
  });

  test("jobs start in the order they came", async () => {
    const order: number[] = [];
    const numbers = Array.from({ length: 30 }, (_, index) => index);
    await Promise.all(numbers.map(async (x) => order.push(await call(executor, op.echo, x))));
    expect(order).toEqual(numbers);
  });

  test("a rejection that an op leaves unhandled fails that job, and not the next", async () => {
    const [stray, next] = [failureOf(call(executor, op.stray, 1)), call(executor, op.pause, 50)];
    expect(await stray).toMatchObject({ message: "The thread died: forgotten" });
    expect(await next).toBe(50);
  });

  test("closing fails what is left, and leaves no keys", async () => {
    const left = failureOf(call(executor, op.pause, 60_000));
    await sleep(100);
    await executor.close();
    expect((await left).code).toBe("closed");
    await expect(call(executor, op.double, 1)).rejects.toMatchObject({ code: "closed" });
    if (worker) await eventually(async () => expect(await leftovers("default")).toEqual([]));
  });
});

test("bad options and modules are named", async () => {
  expect(() => threadExecutor({ ops, threads: 0 })).toThrow(/threads/);
  expect(() => clusterExecutor({ redis: "" })).toThrow(/must be a URL/);
  const executor = owned(threadExecutor({ ops: join(scratchFolder(), "absent.js"), threads: 1 }));
  await expect(executor.ready()).rejects.toThrow(/Cannot load ops from .*absent/);
});

test("without Redis at the start, the error comes in time and hides the password", async () => {
  const { url } = owned(await startListener());
  const options = { redis: url.replace("//", "//:hunter2@"), redisTimeout: 0.5 };
  const errors = await Promise.all([
    failureOf(call(owned(clusterExecutor(options)), op.double, 1)),
    failureOf(startWorker({ ...options, ops, concurrency: 1 })),
  ]);
  for (const error of errors) {
    expect(error.code).toBe("redis-unavailable");
    expect(error.message).toContain(url);
    expect(error.stack + JSON.stringify(error)).not.toContain("hunter2");
  }
});

describe.skipIf(!redisServer)("a cluster", () => {
  test("loses nothing when a worker is killed mid-job", async () => {
    const options = { redis: redis.url, queue: "killed", ops, concurrency: 1, lease: 1 };
    const code = `import("portloom/cluster").then((m) => m.startWorker(${JSON.stringify(options)}))`;
    const victim = node("-e", code);
    const [executor, mark] = [owned(clusterExecutor(options)), join(scratchFolder(), "mark")];
    const results = Promise.all([call(executor, op.hangOnce, mark), call(executor, op.double, 2)]);
    await eventually(() => expect(existsSync(mark)).toBe(true));
    victim.kill("SIGKILL");
    owned(await startWorker(options));
    expect(await results).toEqual(["recovered", 4]);
  });

  test("keeps executors apart, and the command finishes its job on SIGTERM", async () => {
    const command = node(
      cliSource,
      "worker",
      "--redis",
      redis.url,
      "--ops",
      ops,
      "--concurrency=1",
    );
    const executors = [0, 1].map(() => owned(clusterExecutor({ redis: redis.url })));
    const numbers = Array.from({ length: 60 }, (_, index) => index);
    const doubled = await Promise.all(numbers.map((x) => call(executors[x % 2], op.double, x)));
    expect(doubled).toEqual(numbers.map((x) => 2 * x));
    await eventually(async () => expect(await admin.llen("portloom:default:active")).toBe(0));
    const last = call(executors[0], op.pause, 1000);
    await eventually(async () => expect(await admin.llen("portloom:default:active")).toBe(1));
    command.kill("SIGTERM");
    expect(await Promise.all([last, once(command, "exit")])).toEqual([1000, [0, null]]);
  });

  test.for(["up", "hung", "dead"])(
    "lets the process exit after close, Redis being %s",
    async (state) => {
      const own = owned(await startRedis());
      const options = JSON.stringify({ redis: own.url, ops, concurrency: 1, redisTimeout: 1 });
      const child = node(
        "-e",
        `import("portloom/cluster").then(async (m) => {
        const [worker, executor] = [await m.startWorker(${options}), m.clusterExecutor(${options})];
        await executor.ready();
        console.log("ready");
        process.stdin.resume().on("end", () => Promise.all([worker.close(), executor.close()]));
      })`,
      );
      const stderr = child.stderr.toArray();
      await once(child.stdout, "data");
      if (state !== "up") own.signal(state === "hung" ? "SIGSTOP" : "SIGKILL");
      await sleep(300);
      child.stdin.end();
      expect(await once(child, "exit")).toEqual([0, null]);
      expect((await stderr).join("")).toBe("");
    },
  );

  test("without a worker says so, and takes its job back", async () => {
    const executor = clusterExecutor({ redis: redis.url, queue: "idle", workerTimeout: 0.5 });
    await expect(call(executor, op.double, 1)).rejects.toMatchObject({ code: "no-worker" });
    await executor.close();
    expect(await leftovers("idle")).toEqual([]);
  });

  test("gives up on a job that five workers died on", async () => {
    const options = { redis: redis.url, queue: "poison" };
    const failure = failureOf(call(owned(clusterExecutor(options)), op.double, 1));
    await eventually(async () => expect(await admin.llen("portloom:poison:wait")).toBe(1));
    const id = await admin.lindex("portloom:poison:wait", 0);
    await admin.hset(`portloom:poison:${id}`, "ats", 5); // BullMQ's count of attempts started.
    owned(await startWorker({ ...options, ops, concurrency: 1 }));
    expect(await failure).toMatchObject({ code: "worker-crashed" });
  });

  test("forgets the jobs of a caller that died", async () => {
    const options = { redis: redis.url, queue: "orphan" };
    const caller = node(
      "-e",
      `import("portloom/cluster").then((m) => m.clusterExecutor(${JSON.stringify(options)})
        .runOp({ name: "pause" }, [600000], { signal: new AbortController().signal }))`,
    );
    await eventually(async () => expect(await admin.llen("portloom:orphan:wait")).toBe(1));
    caller.kill("SIGKILL");
    await once(caller, "exit");
    const [tasks] = await admin.keys("portloom:orphan:tasks:*");
    expect(await admin.pexpire(tasks, 1, "XX")).toBe(1); // Hastens an expiry only if one is set.
    owned(await startWorker({ ...options, ops, concurrency: 1 }));
    await eventually(async () => expect(await leftovers("orphan")).toEqual([]));
  });

  test("outlives a restart of Redis, and reports a hang, a death and a wrong password", async () => {
    const first = owned(await startRedis({ password: "hunter2" }));
    owned(await startWorker({ redis: first.url, ops, concurrency: 1 }));
    const patient = owned(clusterExecutor({ redis: first.url, redisTimeout: 30 }));
    const hasty = owned(clusterExecutor({ redis: first.url, redisTimeout: 0.5 }));
    const wrong = owned(clusterExecutor({ redis: first.url.replace("2@", "3@"), redisTimeout: 1 }));
    const refusal = await failureOf(wrong.ready());
    expect(refusal.message).toMatch(/WRONGPASS/);
    expect(refusal.message).not.toMatch(/hunter/);

    const survivor = call(patient, op.pause, 1000);
    await sleep(100);
    first.signal("SIGSTOP");
    await expect(call(hasty, op.double, 1)).rejects.toMatchObject({ code: "redis-unavailable" });
    await first.stop();
    const second = owned(await startRedis({ port: first.port, password: "hunter2" }));
    expect(await survivor).toBe(1000);

    const doomed = failureOf(call(hasty, op.pause, 60_000));
    await sleep(100);
    await second.stop();
    expect((await doomed).code).toBe("redis-unavailable");
  });
});
