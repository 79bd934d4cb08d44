// What the package costs a user: disk, start-up time and bundle size, on a fresh install.
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Rolldown } from "vite";
import { time } from "../measure.js";
import { duration, figure, printTable } from "../table.js";

const AND_GATE = "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n";
const RUNS = 11;

const BUNDLES = [
  ["PortGraph", "portloom/core"],
  ["PortGraph", "portloom"],
  ["defineOp, evaluate, program, rewrite, rule, types", "portloom"],
];

function run(folder: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd: folder, encoding: "utf8", stdio: "pipe" });
}

function size(bytes: number): string {
  return bytes < 1e6 ? `${figure(bytes / 1e3)} kB` : `${figure(bytes / 1e6)} MB`;
}

/** A file with two names, as esbuild's binary has, counts once. */
function bytesIn(folder: string): number {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((path) => lstatSync(join(folder, path)))
    .filter((stats) => stats.isFile());
  return [...new Map(files.map(({ ino, size }) => [ino, size])).values()].reduce(
    (a, b) => a + b,
    0,
  );
}

/** Builds and packs in `folder`, since `npm pack` here would remove the running benchmarks. */
function pack(folder: string): string {
  const { scripts: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest, undefined, 2));
  for (const name of ["README.md", "LICENSE"]) copyFileSync(name, join(folder, name));
  const tool = (name: string): string => resolve("node_modules", ".bin", name);
  run(".", tool("tsc"), "-p", "tsconfig.build.json", "--noCheck", "--outDir", join(folder, "dist"));
  run(".", tool("tsx"), "scripts/join-modules.ts", join(folder, "dist"));
  run(".", tool("vite"), "build", "packages/cli", "--outDir", join(folder, "dist/cli/page"));
  return join(folder, run(folder, "npm", "pack", "--silent").trim());
}

function printSizes(tarball: string, project: string): void {
  const modules = join(project, "node_modules");
  const largest = readdirSync(modules)
    .map((name) => ({ name, bytes: name.startsWith(".") ? 0 : bytesIn(join(modules, name)) }))
    .filter(({ name }) => name !== "portloom")
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, 3);
  printTable(
    ["Files", "Size"],
    [
      ["The tarball", size(lstatSync(tarball).size)],
      ["portloom, installed", size(bytesIn(join(modules, "portloom")))],
      ["of which the viewer's page", size(bytesIn(join(modules, "portloom/dist/cli/page")))],
      ["portloom with its dependencies", size(bytesIn(modules))],
      ...largest.map(({ name, bytes }) => [`of which ${name}`, size(bytes)]),
    ],
  );
}

function printStartUp(project: string): void {
  writeFileSync(join(project, "and.aag"), AND_GATE);
  const script = (code: string): string[] => ["--input-type=module", "--eval", code];
  const cases: [string, string[]][] = [
    ["Node alone", script("")],
    ['`import "portloom/core"`', script('import "portloom/core"')],
    ['`import "portloom"`', script('import "portloom"')],
    ["`portloom --version`", ["node_modules/.bin/portloom", "--version"]],
    ["`portloom stats` on one gate", ["node_modules/.bin/portloom", "stats", "and.aag"]],
  ];
  printTable(
    ["Process", "Start to exit"],
    cases.map(([name, args]) => [
      name,
      duration(time(() => run(project, process.execPath, ...args), RUNS)),
    ]),
  );
}

async function bundleRow(project: string, names: string, from: string): Promise<string[]> {
  const input = join(project, "entry.js");
  writeFileSync(input, `export { ${names} } from "${from}";`);
  const built = await build({
    root: project,
    configFile: false,
    logLevel: "error",
    build: { write: false, rolldownOptions: { input, preserveEntrySignatures: "strict" } },
  });
  const code = Buffer.from((built as Rolldown.RolldownOutput).output[0].code);
  return [`\`{ ${names} }\` from \`${from}\``, size(code.length), size(gzipSync(code).length)];
}

const folder = mkdtempSync(join(tmpdir(), "portloom-package-"));
try {
  const [staging, project] = [join(folder, "staging"), join(folder, "project")];
  for (const made of [staging, project]) mkdirSync(made);
  const tarball = pack(staging);
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(project, "npm", "install", "--no-audit", "--no-fund", tarball);
  printSizes(tarball, project);
  printStartUp(project);
  const rows: string[][] = [];
  for (const [names, from] of BUNDLES) rows.push(await bundleRow(project, names, from));
  printTable(["Bundled by Vite", "Minified", "Gzipped"], rows);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
