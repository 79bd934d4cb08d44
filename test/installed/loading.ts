// Part of install.test.ts: portloom and ops modules load under every module system.
import { spawn } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { defineOp, program, types as t, writeProgram } from "portloom";
import { clusterExecutor } from "portloom/cluster";
import { add } from "portloom/math";
import { describe, expect, onTestFinished, test } from "vitest";
import { owned, signal } from "../support/cluster.js";
import { root, scratchFolder } from "../support/environment.js";
import { runProcess, succeed } from "../support/processes.js";
import { redisServer, startRedis } from "../support/redis.js";
import { addCopy, commandIn, project } from "./project.js";

/** `triple` feeds a built-in op, which only works if both come from one copy of portloom. */
const triple = defineOp({ name: "triple", inputs: [t.number], outputs: [t.number] });
const quadruple = program({ x: t.number }, ({ x }) => ({ y: add(triple(x), x) }));

const DEFINITION = `defineOp({ name: "triple", inputs: [t.number], outputs: [t.number], run: (x) => FACTOR * x })`;
const ES = `import { defineOp, types as t } from "portloom";
export { mathOps } from "portloom/math";
export const triple = ${DEFINITION};
`;
const COMMON_JS = `const { defineOp, types: t } = require("portloom");
const FACTOR = 3;
module.exports = { triple: ${DEFINITION}, mathOps: require("portloom/math").mathOps };
`;
/** An enum needs compiling, not just stripping, and the path is that of the compiled file. */
const TYPESCRIPT = `import { Factor } from "./factor.js"; const FACTOR: number = Factor.Three;\n${ES}`;

const FILES = {
  "p.loom.json": writeProgram(quadruple),
  "factor.ts": "export enum Factor { Three = 3 }",
  "ops.ts": TYPESCRIPT,
  "ops.mts": `const FACTOR: number = 3;\n${ES}`,
  "ops.cts": TYPESCRIPT,
  "ops.mjs": `const FACTOR = await Promise.resolve(3);\n${ES}`,
  "ops.cjs": COMMON_JS,
  // Only a loader such as tsx can follow this import.
  "mixed.js": `import { Factor } from "./factor"; const FACTOR = Factor.Three;\n${ES}`,
};

/** Runs the program on threads, op by op and whole, with each module that the arguments name. */
const ON_THREADS = `
import { readFileSync } from "node:fs";
import { evaluateAsync, readProgram, stream } from "portloom";
import { loadOps, threadExecutor } from "portloom/cluster";

async function main() {
  for (const ops of process.argv.slice(2)) {
    const quadruple = readProgram(readFileSync("p.loom.json"), await loadOps(ops));
    const executor = threadExecutor({ ops, threads: 1 });
    const { y } = await evaluateAsync(quadruple, { x: 1 }, { executor });
    for await (const row of stream(quadruple, [{ x: 2 }], { executor })) console.log(\`\${y} \${row.y}\`);
    await executor.close();
  }
}
main();
`;

/** A false rule, so that fast-check must shrink values of an arbitrary that the user made. */
const FALSE_RULE = `
import fc from "fast-check";
import { rule, types } from "portloom";
import { add, mul } from "portloom/math";
import { checkRule } from "portloom/testing";

const wrong = rule("wrong", { from: (a) => add(a, a), to: (a) => mul(a, a) });
console.log(checkRule(wrong, { arbitraries: [[types.number, fc.integer({ min: 7, max: 9999 })]] }).message);
`;

export function describeLoading(installed: () => string, entries: string[]): void {
  const node = (folder, ...args) => succeed(folder, process.execPath, ...args);
  const tsx = (folder, ...args) =>
    succeed(folder, join(installed(), "node_modules", ".bin", "tsx"), ...args);
  const run = (ops) => ["run", "p.loom.json", "--ops", ops, "--set", "x=5"];

  describe("loading", () => {
    test.for([
      ["node", "main.cjs"],
      ["tsx", "main.ts"],
    ])("under %s, require gives the very modules that import does", async ([runner, file]) => {
      const code = `for (const entry of ${JSON.stringify(entries)}) {
        const required = require(entry);
        import(entry).then((imported) => {
          const names = Object.keys(imported);
          const same = names.length > 0 && names.every((name) => required[name] === imported[name]);
          if (same) console.log(entry);
        });
      }`;
      const printed = await { node, tsx }[runner](project(installed(), { [file]: code }), file);
      expect(printed.trim().split("\n").sort()).toEqual(entries.toSorted());
    });

    test("a rule is checked with the user's arbitraries, as an ES module and as CommonJS", async () => {
      const folder = project(installed(), { "main.mjs": FALSE_RULE, "main.ts": FALSE_RULE });
      const message = await node(folder, "main.mjs");
      expect(message).toMatch(/\b14\b.*\b49\b/s);
      expect(await tsx(folder, "main.ts")).toBe(message);
    });

    test.for([
      ["ops.ts", undefined],
      ["ops.ts", "module"],
      ["ops.ts", "commonjs"],
      ["ops.mts", undefined],
      ["ops.cts", "module"],
      ["ops.cjs", "module"],
    ])(
      "plain Node takes %s in a package of type %s, in the command and on threads",
      async ([ops, type]) => {
        const folder = project(installed(), { ...FILES, "main.mjs": ON_THREADS }, type);
        expect(await node(folder, commandIn(installed()), ...run(ops))).toMatch(/\b20\b/);
        expect(await node(folder, "main.mjs", ops)).toBe("4 8\n");
      },
    );

    test("tsx takes each kind of ops module in a package without a type", async () => {
      const folder = project(installed(), { ...FILES, "main.ts": ON_THREADS });
      const modules = ["ops.ts", "ops.mjs", "ops.cjs", "mixed.js"];
      expect(await tsx(folder, "main.ts", ...modules)).toBe("4 8\n".repeat(modules.length));
      expect(await tsx(folder, commandIn(installed()), ...run("ops.ts"))).toMatch(/\b20\b/);
    });

    test("optimize, which has a thread of its own, takes TypeScript", async () => {
      const folder = project(installed(), FILES);
      const args = ["optimize", "p.loom.json", "--ops", "ops.ts", "-o", "p.loom.json"];
      await node(folder, commandIn(installed()), ...args);
      expect(await node(folder, commandIn(installed()), ...run("ops.mjs"))).toMatch(/\b20\b/);
    });

    test("a mistake in TypeScript is reported with its place", async () => {
      const folder = project(installed(), { ...FILES, "factor.ts": "\nexport enum {" });
      const args = [commandIn(installed()), ...run("ops.ts")];
      const { status, stderr } = await runProcess(process.execPath, args, folder);
      expect([status, stderr]).toEqual([2, expect.stringMatching(/ops\.ts.*factor\.ts:2/s)]);
    });

    test.for(["ops.ts", "ops.mjs", "ops.cjs"])(
      "%s gets the command's copy, where it would find another or none",
      async (ops) => {
        const [withOwn, withNone] = [project(installed(), FILES), project(scratchFolder(), FILES)];
        addCopy(installed(), withOwn);
        for (const folder of [withOwn, withNone]) {
          expect(await node(folder, commandIn(installed()), ...run(ops))).toMatch(/\b20\b/);
        }
      },
    );

    test.skipIf(!redisServer)(
      "a worker takes TypeScript that would find another copy",
      async () => {
        const [folder, home] = [project(installed(), FILES), project(installed(), {})];
        addCopy(installed(), home);
        for (const peer of ["bullmq", "ioredis"]) {
          symlinkSync(join(root, "node_modules", peer), join(home, "node_modules", peer));
        }
        const { url } = owned(await startRedis());
        const args = ["worker", "--redis", url, "--ops", "ops.ts", "--concurrency", "1"];
        const worker = spawn(process.execPath, [commandIn(home), ...args], { cwd: folder });
        onTestFinished(() => void worker.kill("SIGKILL"));
        const whole = owned(clusterExecutor({ redis: url })).prepare(quadruple, ["y"]);
        expect(await whole([[5]], signal)).toEqual([[20]]);
      },
    );
  });
}
