import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { root, scratchFolder } from "./support/environment.js";
import { runProcess, runTool } from "./support/processes.js";

function folderOf(files) {
  const folder = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

test("the import check names each file that crosses a boundary, and no other", async () => {
  const good = {
    "core/src/a.ts": '// import("node:fs")\nimport { b } from "./deep/b.js";',
    "logic/src/a.ts": 'import { a } from "portloom/rewrite";\nimport { produce } from "immer";',
    "cli/src/a.ts": 'import "node:fs";\nimport { a } from "portloom";',
    "core/test/a.ts": 'import "node:fs";',
  };
  const bad = {
    "core/src/upward.ts": 'import type {\n  A,\n  B,\n} from "portloom/program";',
    "core/src/deep/relative.ts": 'export * from "../../../program/src/op.js";',
    "rewrite/src/sideways.ts": 'const lazy = await import("portloom/dataflow");',
    "portloom/src/heavy.ts": 'export { a } from "portloom/logic";',
    "logic/src/node.ts": 'import "node:fs";',
    "logic/src/bare-node.ts": 'import fs from "fs";',
    "math/src/private.ts": 'import { a } from "@portloom/core";',
    "math/src/inner.ts": 'import { a } from "portloom/core/storage";',
  };
  const check = (files) => runTool("tsx", "scripts/check-imports.ts", folderOf(files));
  expect(await check(good)).toMatchObject({ status: 0, stderr: "" });
  const { status, stderr } = await check({ ...good, ...bad, "stray/src/a.ts": "" });
  expect(status).toBe(1);
  expect(stderr.match(/^\S+/gm)?.sort()).toEqual([...Object.keys(bad), "stray:"].sort());
});

test("the import check finds a cycle of values, and allows one of types or lazy imports", async () => {
  const check = (back) =>
    runTool(
      "tsx",
      "scripts/check-imports.ts",
      folderOf({
        "core/src/a.ts": 'export { b } from "./deep/b.js";',
        "core/src/deep/b.ts": 'import {\n  c,\n} from "../c.js";',
        "core/src/c.ts": back,
      }),
    );
  const allowed = 'import type { A } from "./a.js";\nconst a = await import("./a.js");';
  expect(await check(allowed)).toMatchObject({ status: 0, stderr: "" });
  expect(await check('import { type A } from "./a.js";')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^core.src.a\.ts is in a cycle.*b\.ts -> .*c\.ts -> .*a\.ts\n$/),
  });
});

test.each([
  ["passed", 0],
  ["skipped", 1],
  ["todo", 1],
])("the check for skipped tests, given a %s test, exits with %i", async (status, exitCode) => {
  const testResults = [{ name: "a.test.ts", assertionResults: [{ fullName: "adds", status }] }];
  const report = join(folderOf({ "report.json": JSON.stringify({ testResults }) }), "report.json");
  expect((await runTool("tsx", "scripts/check-skipped.ts", report)).status).toBe(exitCode);
});

test.each([
  ["fp-ts/lib/Either.js", 0],
  ["fp-ts/lib/Either", 1],
  ["fp-ts/Either", 1],
  ["fp-ts", 1],
])("the linter, given an import of %s, exits with %i", async (specifier, exitCode) => {
  const folder = folderOf({ "a.ts": `export { left } from "${specifier}";\n` });
  copyFileSync(join(root, "biome.json"), join(folder, "biome.json"));
  const biome = join(root, "node_modules", ".bin", "biome");
  const outcome = await runProcess(biome, ["lint", "--vcs-enabled=false", "a.ts"], folder);
  expect(outcome.status, outcome.stderr).toBe(exitCode);
});
