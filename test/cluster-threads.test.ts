import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { threadExecutor } from "portloom/cluster";
import { expect, test } from "vitest";
import { decode } from "../packages/cluster/src/encoding.js";
import * as op from "../packages/cluster/test/ops.js";
import { call, eventually, failureOf, heldJob, node, ops, owned } from "./support/cluster.js";
import { root, scratchFolder } from "./support/environment.js";

/** A module with the usual ops, which runs `code` as it loads. `here` is a path beside it. */
function moduleWith(code) {
  const folder = scratchFolder();
  const [path, here] = [join(folder, "ops.mjs"), join(folder, "mark")];
  const head = `import * as fs from "node:fs"; const here = ${JSON.stringify(here)};`;
  writeFileSync(path, `${head}\nexport * from "${pathToFileURL(ops)}";\n${code}`);
  return { path, here };
}

test("after any mix of aborts and crashes, every job has ended as it should", async () => {
  const executor = owned(threadExecutor({ ops, threads: 2 }));
  const fates = fc.constantFrom("finishes", "finishes", "crashes", "is aborted");
  const property = fc.asyncProperty(
    fc.array(fates, { minLength: 5, maxLength: 5 }),
    async (all) => {
      const outcomes = all.map((fate, at) => {
        if (fate === "finishes") return call(executor, op.double, at);
        if (fate === "crashes")
          return failureOf(call(executor, op.exit, 3)).then(({ code }) => code);
        const stop = new AbortController();
        setTimeout(() => stop.abort("aborted"), 20 * at);
        return failureOf(call(executor, op.pause, 600_000, stop.signal));
      });
      const expected = (fate, at) =>
        ({ finishes: 2 * at, crashes: "worker-crashed" })[fate] ?? "aborted";
      expect(await Promise.all(outcomes)).toEqual(all.map(expected));
    },
  );
  await fc.assert(property, { numRuns: 4 });
  // Both threads are back.
  const jobs = [await heldJob(executor), await heldJob(executor)];
  for (const job of jobs) job.finish();
  expect(await Promise.all(jobs.map(({ outcome }) => outcome))).toEqual(["through", "through"]);
});

test("a job that is aborted while the thread loads does not cost a thread", async () => {
  const { path, here } = moduleWith(`fs.appendFileSync(here, "x");
    while (!fs.existsSync(here + ".open")) await new Promise((go) => setTimeout(go, 10));`);
  const [executor, stop] = [
    owned(threadExecutor({ ops: path, threads: 1 })),
    new AbortController(),
  ];
  const aborted = failureOf(call(executor, op.double, 1, stop.signal));
  await eventually(() => expect(existsSync(here)).toBe(true));
  stop.abort("enough");
  expect(await aborted).toBe("enough");
  writeFileSync(`${here}.open`, "");
  expect(await call(executor, op.double, 1)).toBe(2);
  expect(readFileSync(here, "utf8")).toBe("x");
});

test.for([
  ["throws", `throw new Error("no licence")`, /no licence/],
  ["exits", "process.exit(7)", /code 7/],
  ["waits for nothing", "await new Promise(() => {})", /exited/],
])("a module that %s as it loads fails the work, until it is mended", async ([, code, reason]) => {
  const { path, here } = moduleWith(`if (fs.existsSync(here)) ${code};`);
  writeFileSync(here, "");
  const executor = owned(threadExecutor({ ops: path, threads: 1 }));
  const work = [executor.ready(), call(executor, op.double, 1), call(executor, op.double, 2)];
  for (const error of await Promise.all(work.map(failureOf))) {
    expect(error.code).toBe("invalid-module");
    expect(error.message).toMatch(reason);
  }
  rmSync(here);
  expect(await call(executor, op.double, 1)).toBe(2);
});

test("a module that starts threads for itself is refused", async () => {
  const cluster = pathToFileURL(join(root, "packages", "cluster", "src", "index.ts"));
  // The mark ends the recursion, should the refusal ever fail.
  const { path } = moduleWith(`import { threadExecutor } from "${cluster}";
    if (!fs.existsSync(here)) {
      fs.writeFileSync(here, "");
      threadExecutor({ ops: import.meta.url, threads: 1 });
    }`);
  const executor = owned(threadExecutor({ ops: path, threads: 1 }));
  await expect(executor.ready()).rejects.toThrow(/starts threads for itself/);
});

test("a module may post to its parent, and its resolveOp may fail", async () => {
  const { path } =
    moduleWith(`(await import("node:worker_threads")).parentPort.postMessage("hello");
    export function resolveOp() { throw new Error("no table"); }`);
  const executor = owned(threadExecutor({ ops: path, threads: 1 }));
  expect(await call(executor, op.double, 1)).toBe(2);
  await expect(call(executor, { name: "absent" }, 1)).rejects.toMatchObject({
    code: "unknown-op",
    cause: { message: "no table" },
  });
});

test("closing while the threads load fails whoever waits", async () => {
  const executor = threadExecutor({ ops, threads: 1 });
  const waiting = [executor.ready(), call(executor, op.double, 1)].map(failureOf);
  await executor.close();
  expect(await Promise.all(waiting)).toMatchObject([{ code: "closed" }, { code: "closed" }]);
});

test("threads keep the process alive while they work, and no longer", async () => {
  const child = node(
    "--input-type=module",
    "-e",
    `import { threadExecutor } from "portloom/cluster";
    const executor = threadExecutor({ ops: ${JSON.stringify(ops)}, threads: 1 });
    const { signal } = new AbortController();
    console.log(String(await executor.runOp({ name: "pause" }, [100], { signal })));`,
  );
  const [printed, exit] = await Promise.all([child.stdout.toArray(), once(child, "exit")]);
  expect([printed.join(""), exit]).toEqual(["100\n", [0, null]]);
});

test("a message in a later Node's format is the executor's failure, not the op's", () => {
  const header = Uint8Array.of(0xff, 99);
  expect(() => decode(header)).toThrow(expect.objectContaining({ code: "unreadable" }));
});
