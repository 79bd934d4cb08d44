import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { listCommands } from "./commands.js";
import { type ExportListing, listExports } from "./exports.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Where the listing is kept. */
export const API_PAGE = join(root, "docs", "api.md");

const INTRODUCTION = `# API listing

Look a name up here: every export of every entry point with its doc comment, and every command with its flags.
\`npm run api\` writes this page, and a test fails when it is out of date. Private and protected members are not part of the API.`;

/** The text of the listing, and what is wrong with the API. */
export async function describeApi(): Promise<{ page: string; faults: string[] }> {
  const { entries, unexported, faults } = listBuiltExports();
  const sections = [
    INTRODUCTION,
    ...[...entries].map(([name, lines]) => `## ${name}\n\n${fenced(lines)}`),
    "## Declarations that exports refer to",
    "These abbreviate or infer parts of the signatures above. No program needs to name one, so they cannot be imported.",
    fenced(unexported),
    "## Commands",
    fenced(await listCommands()),
  ];
  return { page: `${sections.join("\n\n")}\n`, faults };
}

/** Reads the declarations that the build emits, as those are what users get. */
function listBuiltExports(): ExportListing {
  const folder = mkdtempSync(join(tmpdir(), "portloom-api-"));
  try {
    const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
    const flags = ["--noCheck", "--emitDeclarationOnly", "--outDir", join(folder, "dist")];
    execFileSync(process.execPath, [tsc, "-p", join(root, "tsconfig.build.json"), ...flags], {
      stdio: "inherit",
    });
    const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const entries = Object.entries<{ default: string }>(manifest.exports)
      .filter(([subpath]) => !subpath.endsWith(".json"))
      .map(([subpath, { default: file }]): [string, string] => [
        subpath.replace(".", manifest.name),
        join(folder, file.replace(/js$/, "d.ts")),
      ]);
    // The root entry gathers from the others, so it comes after them.
    return listExports(new Map([...entries.slice(1), entries[0]]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function fenced(lines: readonly string[]): string {
  return ["```text", lines.join("\n").replace(/(?<=[;}]\n)(?=\/\*\*)/g, "\n"), "```"].join("\n");
}
