// Holds the boundaries between packages, and refuses a cycle of value imports inside one.
// The optional argument is another `packages` folder.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

const engine = ["core", "program", "rewrite", "dataflow"];
const domains = ["math", "logic", "quantum", "onnx"];
const libraries = [
  ...engine,
  ...domains,
  "domain",
  "algo",
  "egraph",
  "cache",
  "tables",
  "testing",
  "cluster",
  "view",
  "portloom",
];

/** What each package may import. `portloom` is the root entry. */
const allowedImports = new Map<string, readonly string[]>([
  ["core", []],
  ["algo", ["core"]],
  ["program", ["core"]],
  ["rewrite", ["core", "program"]],
  ["dataflow", ["core", "program"]],
  ["egraph", ["core", "program", "rewrite"]],
  ["domain", engine],
  ["portloom", [...engine, "domain"]],
  ["testing", engine],
  ...[...domains, "view"].map((name): [string, string[]] => [name, [...engine, "algo", "domain"]]),
  ["cache", ["core", "program", "dataflow"]],
  ["tables", ["core", "program", "dataflow"]],
  ["cluster", ["cache", "core", "dataflow", "domain", "program"]],
  ["cli", libraries],
  ["bench", [...libraries, "cli"]],
]);

/** All other packages also run in a browser. */
const mayUseNode = new Set(["cli", "cluster", "bench"]);

const COMMENT_LINES = /^\s*(?:\/\/|\/?\*).*$/gm;
const SPECIFIERS =
  /(?:^(?:import|export)\b[^;"'`=]*\bfrom|^import|\b(?:import|require)\()\s*["'`]([^"'`]+)["'`]/gm;

/** The files that a module loads before it runs. `import type` and `import()` load none. */
const VALUE_IMPORTS =
  /^(?:(?:import|export)\b(?!\s+type\b)[^;"'`=]*\bfrom|import)\s*["'](\.[^"']+)["']/gm;

/** Why `file`, in the package at `home`, may not import `specifier`. */
function objection(name: string, home: string, file: string, specifier: string): string | false {
  if (isBuiltin(specifier) || specifier.startsWith("node:")) {
    return !mayUseNode.has(name) && `only ${[...mayUseNode].join(", ")} may use Node's modules`;
  }
  if (/^[./]/.test(specifier)) {
    const isInside = resolve(dirname(file), specifier).startsWith(home + sep);
    return !isInside && "import another package by its public name";
  }
  if (specifier.startsWith("@portloom/")) return "that name is private to the workspace";
  if (!/^portloom(\/|$)/.test(specifier) || specifier === "portloom/package.json") return false;
  const allowed = allowedImports.get(name) ?? [];
  const isAllowed = allowed.includes(specifier.replace(/^portloom\//, ""));
  return !isAllowed && `${name} may import ${allowed.join(", ") || "no other package"}`;
}

/** One cycle, as a list of files, for each import that closes one in a depth-first walk. */
function* cyclesIn(imports: ReadonlyMap<string, readonly string[]>): Generator<string[]> {
  const seen = new Set<string>();
  for (const start of imports.keys()) {
    const path = seen.has(start) ? [] : [start];
    while (path.length > 0) {
      const file = path[path.length - 1];
      const targets = imports.get(file) ?? [];
      if (!seen.has(file)) {
        for (const target of targets)
          if (path.includes(target)) yield [...path.slice(path.indexOf(target)), target];
      }
      seen.add(file);
      const next = targets.find((target) => !seen.has(target));
      if (next === undefined) path.pop();
      else path.push(next);
    }
  }
}

function* violations(packages: string): Generator<string> {
  for (const name of readdirSync(packages)) {
    const home = join(packages, name);
    const sources = join(home, "src");
    if (!existsSync(sources)) continue;
    if (!allowedImports.has(name)) yield `${name}: add this package to the table of imports`;
    const imports = new Map<string, string[]>();
    for (const path of readdirSync(sources, { recursive: true, encoding: "utf8" })) {
      if (!/\.[cm]?[jt]sx?$/.test(path)) continue;
      const file = join(sources, path);
      const code = readFileSync(file, "utf8").replace(COMMENT_LINES, "");
      for (const [, specifier] of code.matchAll(SPECIFIERS)) {
        const reason = objection(name, home, file, specifier);
        if (reason) yield `${relative(packages, file)} imports "${specifier}": ${reason}`;
      }
      const targets = [...code.matchAll(VALUE_IMPORTS)].map(([, target]) =>
        resolve(dirname(file), target.replace(/\.js$/, ".ts")),
      );
      imports.set(file, [...new Set(targets)]);
    }
    for (const cycle of cyclesIn(imports)) {
      const [first, ...rest] = cycle.map((file) => relative(packages, file));
      yield `${first} is in a cycle of value imports: ${rest.join(" -> ")}`;
    }
  }
}

const packages = process.argv[2] ?? fileURLToPath(new URL("../packages", import.meta.url));
for (const violation of violations(resolve(packages))) {
  console.error(violation);
  process.exitCode = 1;
}
