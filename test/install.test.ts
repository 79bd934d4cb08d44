import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { everything } from "../packages/onnx/test/messages.js";
import { describeCopies } from "./installed/copies.js";
import { describeLoading } from "./installed/loading.js";
import { commandIn, project } from "./installed/project.js";
import { chromiumPath, launchBrowser, openPage } from "./support/browser.js";
import { root, scratchFolder } from "./support/environment.js";
import { runProcess, runTool, succeed } from "./support/processes.js";
import { startListener } from "./support/redis.js";

const INSTALL_TIMEOUT = 600_000;
const STALE_FILE = "dist/core/src/stale.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const entries = Object.keys(manifest.exports)
  .filter((subpath) => !subpath.endsWith(".json"))
  .map((subpath) => subpath.replace(".", "portloom"));

/** Valid as JavaScript and as TypeScript. */
const USER_PROGRAM = `
import { defineOp, evaluate, program, rewrite, rule, types as t } from "portloom";

const negate = defineOp({ name: "negate", inputs: [t.number], outputs: [t.number], run: (a) => -a });
const thrice = program({ x: t.number }, ({ x }) => ({ y: negate(negate(negate(x))) }));
const cancel = rule("cancel", { from: (a) => negate(negate(a)), to: (a) => a });
console.log(rewrite(thrice, [cancel]).applied, evaluate(thrice, { x: 2 }).y);
`;

const RULE_CHECK = `
import { rule } from "portloom";
import { not } from "portloom/logic";
import { checkRule } from "portloom/testing";

console.log(checkRule(rule("cancel", { from: (a) => not(not(a)), to: (a) => a })).verdict);
`;

const OPS_MODULE = `
import { defineOp, types as t } from "portloom";

export const square = defineOp({ name: "square", inputs: [t.bigint], outputs: [t.bigint], run: (a) => a * a });
`;

const ON_THREADS = `
import { evaluateAsync, program, types as t } from "portloom";
import { threadExecutor } from "portloom/cluster";
import { square } from "./ops.js";

const executor = threadExecutor({ ops: "ops.js", threads: 2 });
const squaring = program({ x: t.bigint }, ({ x }) => ({ y: square(x) }));
console.log(String((await evaluateAsync(squaring, { x: 2n ** 40n }, { executor })).y));
await executor.close();
`;

/** A module hook that prints the URL of each module that is loaded. */
const LOAD_LOGGER = `
import { writeSync } from "node:fs";

export function load(url, context, next) {
  writeSync(1, url + "\\n");
  return next(url, context);
}
`;

const LOGGED_IMPORT = `
import { register } from "node:module";

register("./logger.js", import.meta.url);
await import("portloom");
`;

const AND_GATE = "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 a\ni1 b\no0 both\n";

/** Packing installs and builds, so it must not happen under the other tests' feet. */
async function copyOfSources() {
  const copy = scratchFolder();
  const listing = await succeed(root, "git", "ls-files", "-z", "-co", "--exclude-standard");
  for (const path of listing.split("\0")) {
    if (path !== "" && existsSync(join(root, path))) cpSync(join(root, path), join(copy, path));
  }
  return copy;
}

async function tarball() {
  const [copy, destination] = [await copyOfSources(), scratchFolder()];
  mkdirSync(dirname(join(copy, STALE_FILE)), { recursive: true });
  writeFileSync(join(copy, STALE_FILE), "");
  await succeed(copy, "npm", "pack", "--pack-destination", destination);
  return join(destination, readdirSync(destination)[0]);
}

async function gitUrl() {
  const copy = await copyOfSources();
  const identity = ["-c", "user.name=portloom", "-c", "user.email=portloom@example.invalid"];
  await succeed(copy, "git", "init");
  await succeed(copy, "git", "add", ".");
  await succeed(copy, "git", ...identity, "commit", "--no-gpg-sign", "-m", "Snapshot");
  return `git+${pathToFileURL(copy)}`;
}

/** A new project with portloom in it, and how two programs ended before fast-check was added. */
async function install(source) {
  const folder = scratchFolder();
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const run = (file) => runProcess(process.execPath, [file], folder);
  write("package.json", JSON.stringify({ private: true, type: "module" }));
  await succeed(folder, "npm", "install", source);
  write("main.js", USER_PROGRAM);
  write("check.js", RULE_CHECK);
  const withoutPeer = { main: await run("main.js"), check: await run("check.js") };
  await succeed(folder, "npm", "install", `fast-check@${manifest.devDependencies["fast-check"]}`);
  return { source, folder, withoutPeer };
}

const installs = {};

beforeAll(async () => {
  // As variables, these also reach the npm that builds a git dependency.
  vi.stubEnv("npm_config_audit", "false");
  vi.stubEnv("npm_config_fund", "false");
  [installs["a tarball"], installs["a git URL"]] = await Promise.all([
    tarball().then(install),
    gitUrl().then(install),
  ]);
}, INSTALL_TIMEOUT);

function installedFiles(kind) {
  const home = join(installs[kind].folder, "node_modules", "portloom");
  const paths = readdirSync(home, { recursive: true }).filter((path) => /\.\w+$/.test(path));
  return new Map(paths.map((path) => [path, readFileSync(join(home, path), "utf8")]));
}

describe("the tarball", () => {
  test("holds no stale file, benchmark or test", () => {
    const paths = [...installedFiles("a tarball").keys()];
    expect(paths).toContain("dist/core/src/index.js");
    expect(paths).not.toContain(STALE_FILE);
    expect(paths.filter((path) => /^dist\/bench\/|\btest\b/.test(path))).toEqual([]);
  });

  test("has the declarations that a git URL gives, so their checks hold for both", () => {
    const declarations = (kind) =>
      new Map([...installedFiles(kind)].filter(([path]) => path.endsWith(".d.ts")));
    expect(declarations("a git URL")).toEqual(declarations("a tarball"));
  });

  test("loads only the engine and immer when portloom is imported", async () => {
    const { folder } = installs["a tarball"];
    writeFileSync(join(folder, "logger.js"), LOAD_LOGGER);
    writeFileSync(join(folder, "logged.js"), LOGGED_IMPORT);
    const urls = (await succeed(folder, process.execPath, "logged.js")).trim().split("\n");
    const homes = urls.map(
      (url) => /.*\/node_modules\/(?:portloom\/dist\/)?([^/]+)/.exec(url)?.[1],
    );
    expect(new Set(homes)).toEqual(
      new Set(["portloom", "core", "program", "rewrite", "dataflow", "domain", "immer"]),
    );
  });

  test.each([
    ["publint", "--strict"],
    ["attw", "--profile=esm-only"],
  ])("passes %s %s", async (tool, flag) => {
    const { status, stdout, stderr } = await runTool(tool, installs["a tarball"].source, flag);
    expect(status, stdout + stderr).toBe(0);
  });

  const typeRoots = [join(root, "node_modules", "@types")];
  // The viewer mounts on an element, so only its entry needs the types of the DOM.
  const projects = [
    { name: "a browser", options: { module: "preserve", lib: ["es2023", "dom"], types: [] } },
    {
      name: "Node",
      without: "portloom/view",
      options: { module: "nodenext", lib: ["es2023"], types: ["node"], typeRoots },
    },
  ];

  describe.each(["typescript", "typescript-5.9"])("under %s", (compiler) => {
    test.each(projects)("type-checks in a project for $name", async ({ without, options }) => {
      const { folder } = installs["a tarball"];
      const imports = entries.filter((entry) => entry !== without);
      const compilerOptions = {
        strict: true,
        skipLibCheck: false,
        skipDefaultLibCheck: true,
        noEmit: true,
        target: "es2023",
        ...options,
      };
      const main = imports.map((entry, at) => `export * as entry${at} from "${entry}";`);
      writeFileSync(join(folder, "main.ts"), USER_PROGRAM + main.join("\n"));
      const config = JSON.stringify({ compilerOptions, files: ["main.ts"] });
      writeFileSync(join(folder, "tsconfig.json"), config);
      await succeed(folder, process.execPath, join(root, "node_modules", compiler, "bin", "tsc"));
    });
  });
});

test("a TypeScript domain goes through every command of the tarball", async () => {
  const folder = project(installs["a tarball"].folder, {
    "lists.ts": readFileSync(join(root, "packages/cli/test/user-domain.ts"), "utf8"),
    "in.steps": "steps\nreverse\nreverse\ntake 2\n",
  });
  const command = [commandIn(installs["a tarball"].folder)];
  const portloom = (line) =>
    succeed(folder, process.execPath, ...command, ...line.split(" "), "--ops", "lists.ts");
  expect(await portloom("stats in.steps --reverse-weight 3")).toMatch(/^reversals +6$/m);
  expect(await portloom("optimize in.steps -o out.steps")).toMatch(/^check +tested/m);
  await portloom("convert out.steps out.loom.json");
  expect(await portloom("verify in.steps out.loom.json")).toMatch(/^tested/);
  expect(await portloom("run out.loom.json --set xs=[1,2,3]")).toBe("ys = [1,2]\n");
  await portloom("draw out.steps -o out.html");
  expect(readFileSync(join(folder, "out.html"), "utf8").includes("first {data}")).toBe(true);
});

describeLoading(() => installs["a tarball"].folder, entries);
describeCopies(() => installs["a tarball"].folder);

describe.each(["a tarball", "a git URL"])("installed from %s", (kind) => {
  let folder = "";
  let withoutPeer = {};
  const write = (name, text) => writeFileSync(join(folder, name), text);

  beforeAll(() => {
    ({ folder, withoutPeer } = installs[kind]);
  });

  test.each(entries)("%s loads in plain Node", async (entry) => {
    const code = `console.log(Object.keys(await import("${entry}")).length)`;
    const exported = await succeed(folder, process.execPath, "--input-type=module", "-e", code);
    expect(Number.parseInt(exported, 10)).toBeGreaterThan(0);
  });

  test("a program is built, rewritten and evaluated without fast-check", () => {
    expect(withoutPeer.main).toMatchObject({ status: 0, stdout: "1 -2\n" });
  });

  test("checking a rule asks for fast-check, and works once it is there", async () => {
    expect(withoutPeer.check.status).toBe(1);
    expect(withoutPeer.check.stderr).toContain("npm install --save-dev fast-check");
    expect(await succeed(folder, process.execPath, "check.js")).toBe("proved\n");
  });

  test("a program runs on threads, and the process then exits", async () => {
    write("ops.js", OPS_MODULE);
    write("threads.js", ON_THREADS);
    expect(await succeed(folder, process.execPath, "threads.js")).toBe(`${2n ** 80n}\n`);
  });

  test("a worker asks for BullMQ and ioredis", async () => {
    write("ops.js", OPS_MODULE);
    const redis = await startListener();
    const command = join(folder, "node_modules", ".bin", "portloom");
    const args = ["worker", "--redis", redis.url, "--ops", "ops.js"];
    const { status, stderr } = await runProcess(command, args, folder).finally(redis.stop);
    expect(status).toBe(2);
    expect(stderr).toContain("npm install bullmq ioredis");
  });

  test("a model needs onnxruntime-web only for its check, and asks for it", async () => {
    const { folder } = installs["a tarball"];
    writeFileSync(join(folder, "in.onnx"), everything);
    const printed = await succeed(
      folder,
      commandIn(folder),
      "optimize",
      "in.onnx",
      "-o",
      "out.onnx",
    );
    expect(printed).toMatch(/undecided.*npm install onnxruntime-web/);
  });

  test("an e-graph needs highs only for exact extraction, and asks for it", async () => {
    const lines = [
      'import { Program } from "portloom";',
      'import { EGraph } from "portloom/egraph";',
      "const egraph = new EGraph(new Program());",
      "console.log(egraph.extract().cost);",
      "await egraph.extract({ exact: true }).catch(({ message }) => console.log(message));",
    ];
    write("exact.js", lines.join("\n"));
    expect(await succeed(folder, process.execPath, "exact.js")).toMatch(/^0\n.*npm install highs/);
  });

  test("the command reads a circuit", async () => {
    write("and.aag", AND_GATE);
    const command = join(folder, "node_modules", ".bin", "portloom");
    const stats = await succeed(folder, command, "stats", "and.aag", "--json");
    expect(JSON.parse(stats)).toMatchObject({ inputs: 2, outputs: 1 });
  });

  test("the command draws a picture and a page, and serves the same page", async () => {
    write("and.aag", AND_GATE);
    const command = join(folder, "node_modules", ".bin", "portloom");
    const read = (name) => readFileSync(join(folder, name), "utf8");
    await succeed(folder, command, "draw", "and.aag", "-o", "and.svg");
    await succeed(folder, command, "draw", "and.aag", "-o", "and.html");
    expect(read("and.svg")).toContain(">both<");
    const server = spawn(command, ["view", "and.aag"], { cwd: folder });
    const exited = once(server, "exit");
    try {
      const [url] = await once(server.stdout, "data");
      expect((await (await fetch(String(url))).text()) === read("and.html")).toBe(true);
    } finally {
      server.kill("SIGINT");
    }
    expect(await exited).toEqual([0, null]);
  });

  test.skipIf(!chromiumPath)("the page that it draws opens", async () => {
    write("and.aag", AND_GATE);
    const command = join(folder, "node_modules", ".bin", "portloom");
    await succeed(folder, command, "draw", "and.aag", "-o", "opened.html");
    const browser = await launchBrowser();
    try {
      const url = pathToFileURL(join(folder, "opened.html")).href;
      const { page, errors } = await openPage(browser, { url }, { offline: true });
      await page.locator("svg text", { hasText: "both" }).waitFor();
      expect(errors).toEqual([]);
    } finally {
      await browser.close();
    }
  });
});
