// Joins the compiled modules of each library package into its index, since Node spends more time
// finding and linking small files than running them. The optional argument is another `dist` folder.
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { build, type Rolldown } from "vite";

/** These find files beside their own modules, or choose among them by condition. */
const KEPT_APART = new Set(["bench", "cli", "cluster", "testing"]);

async function joinModules(folder: string): Promise<void> {
  const { output } = (await build({
    configFile: false,
    logLevel: "warn",
    ssr: { noExternal: ["elkjs"] },
    build: {
      ssr: join(folder, "index.js"),
      write: false,
      target: "esnext",
      rolldownOptions: {
        external: (specifier) =>
          !specifier.startsWith(".") && !isAbsolute(specifier) && !specifier.endsWith("?raw"),
        // V8 can treat a `const` or a `class` as fixed, and a `var` never.
        output: { topLevelVar: false, entryFileNames: "index.js", chunkFileNames: "[name].js" },
      },
    },
  })) as Rolldown.RolldownOutput;
  for (const path of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (path.endsWith(".js")) rmSync(join(folder, path));
  }
  for (const chunk of output) {
    if (chunk.type === "chunk") writeFileSync(join(folder, chunk.fileName), chunk.code);
  }
}

const dist = resolve(process.argv[2] ?? "dist");
for (const name of readdirSync(dist)) {
  if (!KEPT_APART.has(name)) await joinModules(join(dist, name, "src"));
}
